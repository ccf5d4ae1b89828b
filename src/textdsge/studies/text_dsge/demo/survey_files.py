"""Simulated observables, written as the SPF's files and the two shadow-rate workbooks."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.sources import shadow
from textdsge.sources.spf import HORIZONS, column_name
from textdsge.studies.text_dsge.demo.macro_files import (
    NOTICE,
    Rows,
    greenbook_series,
    projected_paths,
    write_workbook,
)
from textdsge.studies.text_dsge.projections import VARIABLES

_SHADOW_ERROR = 0.05  # percentage points a month


def write_spf(observables: pd.DataFrame, path: Path, rng: np.random.Generator) -> None:
    """One survey a quarter, as noisy as a Greenbook, with levels where the real one has them."""
    sheets: dict[str, Rows] = {}
    for name, variable in VARIABLES.items():
        series = greenbook_series(observables, name)
        paths, noise_sd = projected_paths(series, HORIZONS)
        paths = paths + rng.normal(0, noise_sd, paths.shape)
        if variable.spf_is_level:
            paths[:, 0] = 0
            paths = 1000 * np.exp(np.cumsum(paths / 400, axis=1))
        header = ["YEAR", "QUARTER", *(column_name(variable.spf, h) for h in HORIZONS)]
        sheets[variable.spf] = [header] + [
            [quarter.year, quarter.quarter, *("#N/A" if np.isnan(v) else round(v, 4) for v in row)]
            for quarter, row in zip(series.index, paths.tolist(), strict=True)
        ]
    write_workbook(sheets, path)


def write_release_dates(quarters: pd.PeriodIndex, path: Path) -> None:
    lines = [NOTICE, "", "Survey     True Deadline Date     News Release Date"]
    for quarter in quarters:
        deadline, release = (quarter.start_time + pd.Timedelta(days=days) for days in (40, 45))
        lines.append(
            f"{quarter.year} Q{quarter.quarter}    {deadline:%m/%d/%Y}    {release:%m/%d/%Y}"
        )
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def write_shadow_rates(
    funds_rate: pd.Series, wu_xia: Path, krippner: Path, rng: np.random.Generator
) -> None:
    """The simulated funds rate has no lower bound, so each is that rate with a little error."""
    layouts = (
        (wu_xia, "Data", shadow.WU_XIA_COLUMN),
        (krippner, shadow.KRIPPNER_SHEET, shadow.KRIPPNER_COLUMN),
    )
    for path, sheet, column in layouts:
        rate = funds_rate + rng.normal(0, _SHADOW_ERROR, len(funds_rate))
        rows = [[f"{month.start_time:%Y-%m-%d}", round(value, 4)] for month, value in rate.items()]
        write_workbook({sheet: [["", column], *rows]}, path)
