"""Why a result may differ, and what benchmarks/noisy_information_readings.py ruled out."""

import pandas as pd

from textdsge.report.verdicts import UNKNOWN_CAUSE
from textdsge.studies.noisy_information.names import STAND_INS

LAGS = f"{UNKNOWN_CAUSE} The paper does not give its lags."
ORDER = (
    "The paper does not give the order of its autoregression, and the result depends on it. We "
    "searched the orders from 1 to 12, and an order of 3 comes nearest to the paper's roots."
)
SHOCKS = (
    "The paper names neither its update of the shocks nor its test. We searched over the shocks' "
    "last year: the errors' response is significant with shocks to 2007 or 2019, and falls just "
    "short with the original series' end in 1996."
)
PARAMETERS = (
    "The appendix prints no parameters, and ours are from a later main text. A search ruled out "
    "reading the noise as a standard deviation, exchanging the two groups' noise, and keeping "
    "households' earlier noise."
)
MODEL_SLOPE = (
    "We had the main text's numbers without its formulas, so it may define the slope in another "
    "way. A search ruled out other readings of its noise, and ours gives its persistence."
)
_RULED_OUT = {
    "OA.3": "dropping rare respondents, dropping outliers, and forecasters' own means",
    "OA.4": "later starts of the sample",
    "OA.6": "least squares in place of the instrument",
}


def slope_cause(row: pd.Series) -> str:
    suspects = [STAND_INS[row["table"]]] if row["table"] in STAND_INS else []
    if pd.notna(row["published_n"]) and row["n"] != row["published_n"]:
        suspects.append(
            f"we have {row['n']:,} observations to the paper's {row['published_n']:,.0f}"
        )
    parts = [f"The data differ: {', and '.join(suspects)}."] * bool(suspects)
    if row["table"] in _RULED_OUT:
        parts.append(f"A search ruled out {_RULED_OUT[row['table']]}.")
    return " ".join(parts) or UNKNOWN_CAUSE
