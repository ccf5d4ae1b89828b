"""The study's series, with public stand-ins for the surveys, and the backcast of A4."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.components.model import PRESAMPLE
from textdsge.sources.publishers.frbus import read_frbus
from textdsge.sources.publishers.fred import read_fred, read_fred_qd
from textdsge.sources.publishers.shadow import read_wu_xia
from textdsge.sources.publishers.spf import read_long_run
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import write_series
from textdsge.studies.stars.settings import START

GROWTH_RATES = {
    "gdp_growth": "GDPC1",
    "productivity": "OPHNFB",
    "inflation": "PCECTPI",
    "core_inflation": "PCEPILFE",
    "wage": "AHETPIx",
    "consumption_growth": "PCECC96",
    "payroll_growth": "PAYEMS",
}
RATES = ("UNRATE", "FEDFUNDS", "GS10", "BAA10YM")
FIRST = pd.Period(START) - PRESAMPLE
LOWER_BOUND = 0.25  # below this funds rate, the shadow rate takes its place
HELD = 3  # quarters for which a yearly survey's answer stands after its own
FEWEST_FOR_BACKCAST = 20


def build_series(
    *,
    fred_qd: Path,
    natural_rate: Path,
    potential: Path,
    frbus: Path,
    spf: Path,
    shadow_rate: Path,
    series: Path,
    end: str,
) -> None:
    """Stage: every series in percent, at annual rates, from two quarters before the sample."""
    quarters = pd.period_range(FIRST, end, name="quarter")
    levels = read_fred_qd(fred_qd, [*GROWTH_RATES.values(), *RATES])
    if levels.index[-1] < quarters[-1]:
        raise InputError(
            f"{fred_qd}: the data end in {levels.index[-1]}, before stars.end ({end}). Download a "
            "later vintage, or set an earlier end."
        )
    levels["AHETPIx"] *= levels["PCEPILFE"]  # FRED-QD has deflated it
    logs = _logs(levels[list(GROWTH_RATES.values())], fred_qd)
    table = 4 * logs.diff().set_axis(list(GROWTH_RATES), axis=1).reindex(quarters)
    levels, output = levels.reindex(quarters), logs["GDPC1"].reindex(quarters)
    if levels["UNRATE"].max() < 1 or levels["FEDFUNDS"].max() < 1:
        raise InputError(f"{fred_qd}: UNRATE or FEDFUNDS looks like decimals. Supply percent.")

    expected = read_frbus(frbus, ("PTR", "RTR")).reindex(quarters)
    funds, shadow = levels["FEDFUNDS"], read_wu_xia(shadow_rate).reindex(quarters)
    table = table.assign(
        unemployment=levels["UNRATE"],
        output=output - output.bfill().iloc[0],
        policy_rate=funds.mask((funds < LOWER_BOUND) & shadow.notna(), shadow),
        real_yield=levels["GS10"] - expected["PTR"].bfill(limit_area="outside"),
        term_spread=levels["GS10"] - funds,
        risk_spread=levels["BAA10YM"],
        survey_pi=expected["PTR"],
    )
    for name in table.columns[table.isna().all()]:
        source = frbus if name in ("real_yield", "survey_pi") else fred_qd
        raise InputError(f"{source}: nothing for {name} from {FIRST} to {end}. Use the whole file.")

    surveys = read_long_run(spf, ("RGDP10", "UBAR", "PROD10")).reindex(quarters).ffill(limit=HELD)
    cbo_rate = to_quarters(read_fred(natural_rate, "NROU").to_frame())["NROU"]
    cbo_level = _logs(to_quarters(read_fred(potential, "GDPPOT").to_frame()), potential)["GDPPOT"]
    table["survey_u"] = _preceded(surveys["UBAR"], cbo_rate)
    table["survey_g"] = _preceded(surveys["RGDP10"], 4 * cbo_level.diff())
    table["survey_p"] = surveys["PROD10"]
    table["surveyed_r"] = _after_placeholder(expected["RTR"] - expected["PTR"])
    try:
        table["survey_r"] = backcast(table["surveyed_r"], table["survey_g"])
    except np.linalg.LinAlgError:
        raise InputError(
            f"{frbus}: RTR less PTR varies in under {FEWEST_FOR_BACKCAST} quarters that have a "
            "survey of growth, too few for the backcast. Use the whole of HISTDATA.TXT."
        ) from None
    write_series(table, series)


def model_data(series: pd.DataFrame) -> pd.DataFrame:
    """Add the long real rate, net of these quarters' mean term premium.

    It is exogenous, so the model cannot fill its gaps: they are interpolated.
    """
    real = series["real_yield"].interpolate(limit_direction="both")
    return series.assign(long_rate=real - series["term_spread"].mean())


def backcast_coefficients(rate: pd.Series, growth: pd.Series) -> np.ndarray:
    """Least squares on (24): a constant, the lagged gap to growth, and two lags."""
    columns = [rate, rate * 0 + 1, (growth - rate).shift(), rate.shift(), rate.shift(2)]
    rows = pd.concat(columns, axis=1).dropna().to_numpy()
    if len(rows) < FEWEST_FOR_BACKCAST:
        raise np.linalg.LinAlgError
    return np.linalg.lstsq(rows[:, 1:], rows[:, 0])[0]


def backcast(rate: pd.Series, growth: pd.Series) -> pd.Series:
    """`rate`, preceded by a simulation of (24) that starts from `growth`."""
    coefficients = backcast_coefficients(rate, growth)
    driver = growth.interpolate(limit_direction="both").to_numpy()
    path = rate.to_numpy(copy=True)
    path[:2] = np.where(np.isnan(path[:2]), driver[:2], path[:2])
    for t in range(2, rate.index.get_loc(rate.first_valid_index())):
        path[t] = coefficients @ [1, driver[t - 1] - path[t - 1], path[t - 1], path[t - 2]]
    return pd.Series(path, rate.index)


def _after_placeholder(rate: pd.Series) -> pd.Series:
    """Before the surveys begin, FRB/US fills in a constant real rate."""
    return rate.where(((rate - rate.bfill().iloc[0]).abs() > 0.01).cummax())


def _preceded(survey: pd.Series, earlier: pd.Series) -> pd.Series:
    return survey.where(survey.notna().cummax(), earlier.reindex(survey.index))


def _logs(levels: pd.DataFrame, path: Path) -> pd.DataFrame:
    for name, column in levels.items():
        for quarter in column.index[column <= 0]:
            raise InputError(
                f"{path}, {quarter}: {name} is not positive. Supply levels, not growth rates."
            )
    return 100 * np.log(levels)
