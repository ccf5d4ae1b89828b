"""Predictive likelihoods (A5.d) and the forecast comparisons of Tables 4 to 6."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.forecast.significance import diebold_mariano
from textdsge.report.captions import Caption
from textdsge.report.files import by_stem
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import with_minus
from textdsge.sources.tables.series import read_series
from textdsge.studies.stars.names import SERIES
from textdsge.studies.stars.records import read_records
from textdsge.studies.stars.settings import (
    BASE,
    FORECASTING,
    RECURSIVE_NOTES,
    SECTION,
    STAND_IN_NOTE,
    variant_label,
)

MEASURES = {"rmse": "RMSE ratio", "log_score": "Log score gain", "crps": "CRPS difference"}
LEVEL = 0.1
KEY = (
    f"Columns are quarters ahead. A star marks p < {LEVEL} by Diebold and Mariano's test, and the "
    "paper's real-time figure is in parentheses."
)


def write_comparisons(
    *,
    series: Path,
    recursive: list[Path],
    ucsv: Path,
    bvar: list[Path],
    published: Path,
    tables: list[Path],
    variants: list[str],
) -> None:
    """Stage: `bvar` holds the forecasts anchored by the stars, and by the surveys."""
    records = dict(zip(variants, map(read_records, recursive), strict=True))
    files, base = by_stem(tables), records[BASE]
    pairs = {name: (base, records[name]) for name in FORECASTING if name in records}
    pairs |= {
        "ucsv": (base, read_records(ucsv)),
        "bvar": (read_records(bvar[0]), read_records(bvar[1])),
    }
    table = compare_forecasts(pairs, read_series(series), read_csv(published))
    origins = base["likelihood"].index.unique("origin")
    span = f"Outcomes run from {origins[0] + 1} to {origins[-1] + 1}."

    def write(name: str, rows: pd.DataFrame, shown: pd.DataFrame, *words: str) -> None:
        title, text, counterpart = words
        notes = [STAND_IN_NOTE, *RECURSIVE_NOTES]
        write_table(
            rows, files[name], Caption(title, f"{text} {span}", SECTION, counterpart, notes), shown
        )

    rows = table[table["rival"].isin(FORECASTING)]
    text = f"Base's RMSE over the variant's, so below 1 favours Base. {KEY}"
    shown = _shown(rows.assign(Variant=rows["rival"].map(variant_label)), "Variant")
    write(
        "forecasts_variants", rows, shown, "Forecasts: Base against its variants", text, "Table 4"
    )

    measured = table.assign(Measure=table["measure"].map(MEASURES))
    own = table["rival"] == "ucsv"
    text = f"A ratio below 1, or a positive gain, favours Base. {KEY}"
    title = "Forecasts: Base against a UC-SV benchmark"
    write(
        "forecasts_benchmark", table[own], _shown(measured[own], "Measure"), title, text, "Table 5"
    )

    own = table["rival"] == "bvar"
    text = f"A ratio below 1, or a negative difference, favours the stars. {KEY}"
    title = "A steady-state BVAR: anchored by the stars against the surveys"
    write("forecasts_bvar", table[own], _shown(measured[own], "Measure"), title, text, "Table 6")

    rows = predictive_likelihoods(records)
    text = (
        "Sums of one-quarter log predictive densities, with Monte Carlo standard errors. Each "
        "series is predicted from the past and from the quarter's other series and surveys. "
        "Variants show their difference from Base, so a negative figure favours Base."
    )
    write(
        "predictive_likelihood",
        rows,
        _shown_likelihoods(rows),
        "Predictive likelihoods",
        text,
        "A5.d",
    )


def compare_forecasts(
    pairs: Mapping[str, tuple[pd.Series, pd.Series]], data: pd.DataFrame, published: pd.DataFrame
) -> pd.DataFrame:
    """A row for each of the paper's cells: our first forecaster against our second."""
    cells, rows = published[published["rival"].isin(pairs)], []
    for rival, name, measure, horizon, _ in cells.itertuples(index=False):
        both = [_losses(own, data[name], measure, horizon) for own in pairs[rival]]
        losses = pd.concat(both, axis=1).dropna()
        ours, theirs = losses.mean()
        value = {
            "rmse": np.sqrt(abs(ours / theirs)),
            "log_score": theirs - ours,
            "crps": ours - theirs,
        }
        p_value = diebold_mariano(losses.to_numpy(float) @ [-1, 1], horizon)[1]
        rows.append((value[measure], p_value, len(losses)))
    return cells.join(pd.DataFrame(rows, cells.index, ["ours", "p_value", "origins"]))


def _losses(records: pd.Series, outcomes: pd.Series, measure: str, horizon: int) -> pd.Series:
    """By origin."""
    stored = records["mean" if measure == "rmse" else measure]
    level = stored.index.get_level_values
    own = stored[(level("series") == outcomes.name) & (level("horizon") == horizon)].droplevel(
        [1, 2]
    )
    if measure == "rmse":
        return (outcomes.shift(-horizon).reindex(own.index) - own) ** 2
    return -own if measure == "log_score" else own


def predictive_likelihoods(records: Mapping[str, pd.Series]) -> pd.DataFrame:
    """The standard error comes from how the two halves of each origin's draws disagree."""

    def sums() -> Iterator[tuple[str, str, float, float]]:
        for variant, own in records.items():
            totals = own["likelihood"].groupby("series").sum()
            variances = ((own["first_half"] - own["second_half"]) ** 2 / 4).groupby("series").sum()
            yield from (
                (variant, n, totals[n], np.sqrt(variances[n])) for n in SERIES if n in totals
            )

    table = pd.DataFrame(sums(), columns=["spec", "series", "log_likelihood", "mc_se"])
    base = (
        table[table["spec"] == BASE].set_index("series").loc[table["series"]].set_axis(table.index)
    )
    return table.assign(
        difference=table["log_likelihood"] - base["log_likelihood"],
        difference_se=np.hypot(table["mc_se"], base["mc_se"]).where(table["spec"] != BASE, 0.0),
    )


def _shown_likelihoods(table: pd.DataFrame) -> pd.DataFrame:
    cells: dict[str, dict[str, str]] = {}
    for row in table.itertuples():
        figures = (
            (row.log_likelihood, row.mc_se)
            if row.spec == BASE
            else (row.difference, row.difference_se)
        )
        cells.setdefault(variant_label(row.spec), {})[SERIES[row.series]] = with_minus(
            "{:z.1f} ({:.1f})".format(*figures)
        )
    return (
        pd.DataFrame.from_dict(cells, "index")
        .reindex(list(cells))
        .rename_axis("Model")
        .reset_index()
    )


def _shown(table: pd.DataFrame, group: str) -> pd.DataFrame:
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for _, cell in table.iterrows():
        key = cell[group], SERIES[cell["series"]]
        digits = 3 if cell["measure"] == "log_score" else 2
        ours = (
            f"{cell['ours']:z.{digits}f}{'*' * (cell['p_value'] < LEVEL)}"
            if cell["origins"]
            else ""
        )
        row = rows.setdefault(key, {group: key[0], "Series": key[1]})
        row[str(cell["horizon"])] = with_minus(f"{ours} ({cell['published']:.{digits}f})")
    return pd.DataFrame(rows.values())
