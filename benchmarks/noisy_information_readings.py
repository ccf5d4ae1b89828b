"""A search for what gives the numbers of the noisy-information paper that ours differ from.

Run `python benchmarks/noisy_information_readings.py RESULTS DATA` after
`./run paper noisy_information --data DATA`. It prints each reading beside the paper's number.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.sources.publishers.spf_individual import read_forecasters
from textdsge.studies.noisy_information.data import Sample, read_sample, year_ahead
from textdsge.studies.noisy_information.dynamics import dominant_root, local_projections, periods
from textdsge.studies.noisy_information.estimators import design, least_squares
from textdsge.studies.noisy_information.model import Economy, Noise, solve
from textdsge.studies.noisy_information.settings import BREAK, PERIODS

START, LAGS = "1969Q2", 4


def slope(frame: pd.DataFrame, *breaking: str) -> str:
    fit = least_squares(frame["error"], design(frame[["revision"]], breaking), LAGS)
    return f"{fit.estimates.filter(like='revision').round(2).tolist()}, n {fit.n}"


def individual(sample: Sample, workbook: Path) -> None:
    print("Table OA.3: 1.13, n 2294 before 1985; -0.09, n 4394 after")
    each = year_ahead(read_forecasters(workbook, "PGDP")).dropna().rename("forecast")
    rows = each.reset_index("forecaster").join(sample.series)[START:].dropna(subset="error")
    rows["error"] += rows["inflation_year_ahead"] - rows["forecast"]
    by_person, by_survey = rows.groupby("forecaster"), rows.groupby(level=0)["forecast"]
    spread = by_survey.transform(lambda own: own.quantile(0.75) - own.quantile(0.25))
    distance = (rows["forecast"] - by_survey.transform("median")).abs() / spread
    within = {
        name: rows[name] - by_person[name].transform("mean") for name in ("error", "revision")
    }
    readings = {
        "As here": rows,
        "Ten answers or more": rows[by_person["error"].transform("size") >= 10],
        "No outliers": rows[distance <= 5],
        "Forecasters' own means": rows.assign(**within),
    }
    for name, own in readings.items():
        print(f"  {name}: {slope(own[own.index < BREAK])}; {slope(own[own.index >= BREAK])}")


def other_surveys(sample: Sample) -> None:
    print("Table OA.4 (stand-in data): 0.36, n 148; with a break 0.38 and -0.96")
    for first in ("1947Q1", "1950Q1", START):
        own = sample.livingston[first:]
        print(f"  From {first}: {slope(own)}; {slope(own, 'revision')}")
    print("Table OA.6 (stand-in data): 1.01, n 182")
    michigan = sample.series.filter(like="michigan_").rename(columns=lambda c: c.partition("_")[2])
    print(f"  Least squares: {slope(michigan)}")


def dynamics(sample: Sample) -> None:
    print("Dominant roots: 0.870 before 1985, 0.841 after")
    parts = periods(sample.series[["deflator"]][START:])
    for order in range(1, 13):
        roots = [dominant_root(parts[period, "deflator"].to_numpy(), order) for period in PERIODS]
        print(f"  Order {order}: {np.round(roots, 3)}")
    print("Figure OA.4: no response of forecast errors from 1985")
    for last in ("1996Q4", "2007Q4", "2019Q4"):
        series = sample.series[START:]
        table = local_projections(
            series["error"], series["shock"][:last].reindex(series.index), LAGS
        )
        ratios = table["estimate"].abs() / table["se"]
        print(f"  Shocks to {last}: largest t {ratios[table['period'] == PERIODS[1]].max():.2f}")


def model() -> None:
    print("Persistence from 1985 with both groups' noise: 0.709")
    for noise in (12.041, 0.018), (13.535, 0.018), (0.018, 12.041), (12.041, 0.018**0.5):
        print(
            f"  Variances {np.round(noise, 3)}: {solve(Economy(), Noise(*noise)).persistence():.3f}"
        )
    print("Firms' slope before 1985: 1.501, with a persistence of 0.728")
    for name, variance in {"precision": 1 / 0.0715, "variance": 0.0715, "1/sd": 0.0715**-2}.items():
        found = solve(Economy(), Noise(0, variance))
        print(
            f"  0.0715 as a {name}: {found.revision_slope('firms'):.2f}, {found.persistence():.3f}"
        )


def main() -> None:
    folder = Path(sys.argv[1], "noisy_information/data")
    files = [folder / f"{name}.csv" for name in ("series", "forecasters", "semiannual")]
    sample = read_sample(*files, START)
    individual(sample, Path(sys.argv[2], "spf/Individual_PGDP.xlsx"))
    other_surveys(sample)
    dynamics(sample)
    model()


if __name__ == "__main__":
    main()
