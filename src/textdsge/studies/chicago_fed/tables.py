"""Tables 1 to 7."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.files import by_stem
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import UNCONVERGED, format_number, with_minus
from textdsge.studies.chicago_fed.calibration import with_rounding
from textdsge.studies.chicago_fed.samples import Samples
from textdsge.studies.chicago_fed.settings import (
    PANDEMIC,
    RATE_ERRORS,
    SAMPLES,
    SECTION,
    STAND_IN_NOTE,
)

NO_DATA = "market_pce"  # parameters named after this series keep their priors
# The numbers of each sample's targets, calibration and estimates
NUMBERS = dict(zip(SAMPLES, ((1, 2, 3), (4, 5, 6)), strict=True))


def write_tables(
    *,
    models: list[Path],
    observables: Path,
    modes: list[Path],
    posterior: Path,
    published: Path,
    tables: list[Path],
    rate_errors: bool,
) -> None:
    """Stage: the paper's numbers beside ours."""
    samples = Samples(models, observables, modes, rate_errors)
    paper, summaries, files = read_csv(published), read_csv(posterior), by_stem(tables)
    for sample, (targets, calibrated, estimated) in NUMBERS.items():
        _write_targets(samples, sample, _printed(paper, targets), files[f"targets_{sample}"])
        values = samples.published(sample).values
        _write_calibration(
            values, sample, _printed(paper, calibrated), files[f"calibration_{sample}"]
        )
        table = estimates(samples, sample, summaries[summaries["spec"] == sample])
        _write_estimates(table, sample, f"Table {estimated}", files[f"estimates_{sample}"])
    _write_pandemic(samples, paper[paper["table"] == 7], files["pandemic"])


def estimates(samples: Samples, sample: str, summary: pd.DataFrame) -> pd.DataFrame:
    model, modes = samples.published(sample).model, samples.mode(sample)
    table = pd.DataFrame(
        {
            "parameter": name,
            "label": model.labels[name],
            "prior": model.priors[name].family,
            "prior_mean": model.priors[name].mean,
            "prior_sd": model.priors[name].sd,
            "published": np.nan if name in RATE_ERRORS else model.values[name],
            "mode": mode,
            "has_data": NO_DATA not in name,
        }
        for name, mode in modes.items()
    )
    return table.merge(summary[["parameter", "q05", "q95", "converged"]], on="parameter")


def _printed(paper: pd.DataFrame, table: int) -> pd.DataFrame:
    return paper.loc[paper["table"] == table, ["parameter", "description", "published"]]


def _span(sample: str) -> str:
    return " to ".join(SAMPLES[sample])


def _digits(values: pd.Series, digits: int) -> pd.Series:
    return values.map(lambda value: format_number(value, digits))


def _as_printed(values: pd.Series) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else with_minus(f"{value:g}"))


def _intervals(low: pd.Series, high: pd.Series, digits: int = 3) -> pd.Series:
    return ("[" + _digits(low, digits) + ", " + _digits(high, digits) + "]").where(low.notna(), "")


def _write_targets(samples: Samples, sample: str, table: pd.DataFrame, files: list[Path]) -> None:
    values, (first, last) = samples.published(sample).values, SAMPLES[sample]
    means = samples.data.loc[first:last].mean()

    def as_printed(rate: float, growth: float, omega: float) -> dict[str, float]:
        gross = np.exp(np.array([rate, growth]) / 100)
        return {"gross_rate": gross[0], "gross_growth": gross[1], "omega_star": omega}

    used = values | as_printed(values["rate_star"], values["growth_star"], values["omega_star"])
    seen = as_printed(*means[["funds_rate", "gdp_growth", "relative_price"]])
    table = table.assign(used=table["parameter"].map(used), data=table["parameter"].map(seen))
    shown = {
        "Target": table["description"],
        "Paper": _as_printed(table["published"]),
        "Used here": _digits(table["used"], 5),
        "Mean of the stand-in": _digits(table["data"], 5),
    }
    caption = Caption(
        f"Calibration targets, {_span(sample)}",
        "The targets are the paper's. The stand-ins' means are for comparison only.",
        SECTION,
        f"Table {NUMBERS[sample][0]}",
        [STAND_IN_NOTE],
    )
    write_table(table, files, caption, pd.DataFrame(shown))


def _write_calibration(
    values: dict[str, float], sample: str, table: pd.DataFrame, files: list[Path]
) -> None:
    table = table.join(with_rounding(values), on="parameter")
    table["ours"] = table["ours"].fillna(table["parameter"].map(values))
    shown = {
        "Parameter": table["description"],
        "Paper": _as_printed(table["published"]),
        "Here": _digits(table["ours"], 4),
        "Within the targets' rounding": _intervals(table["low"], table["high"], 4),
    }
    caption = Caption(
        f"Calibrated parameters, {_span(sample)}",
        "Rows with a range follow from the targets by section 7.1, at the paper's risk aversion. "
        "The others are taken from the paper.",
        SECTION,
        f"Table {NUMBERS[sample][1]}",
    )
    write_table(table, files, caption, pd.DataFrame(shown))


def _mode(value: float) -> str:
    """Without the search's rounding error about zero, and never a root rounded up to one."""
    return format_number(round(value, 8), 4 if 0.999 < value < 0.99995 else 3)


def _write_estimates(table: pd.DataFrame, sample: str, number: str, files: list[Path]) -> None:
    flags = np.select([~table["converged"], ~table["has_data"]], [UNCONVERGED, "no data"], "")
    moments = _digits(table["prior_mean"], 2) + ", " + _digits(table["prior_sd"], 2)
    shown = {
        "Parameter": table["label"],
        "Prior (mean, sd)": table["prior"].str.replace(" (type 1)", "") + " (" + moments + ")",
        "Paper's mode": _as_printed(table["published"]),
        "Mode": table["mode"].map(_mode),
        "90% interval": _intervals(table["q05"], table["q95"]),
        "Flag": flags,
    }
    caption = Caption(
        f"Estimated parameters, {_span(sample)}",
        "The paper reports modes alone. Inverse gamma priors are of type 1. "
        "Market-based core PCE has no stand-in, so its parameters "
        "keep their priors. Rows without the paper's mode are errors of our stand-ins for expected "
        "rates. The second sample takes the first sample's mode as known.",
        SECTION,
        number,
        notes(table["converged"]),
    )
    write_table(table, files, caption, pd.DataFrame(shown))


def notes(converged: Sequence[bool] | pd.Series) -> list[str]:
    return [STAND_IN_NOTE] + ([] if all(converged) else [f"some chains have {UNCONVERGED}"])


def _write_pandemic(samples: Samples, paper: pd.DataFrame, files: list[Path]) -> None:
    values = {quarter: samples.regime(quarter).values for quarter in PANDEMIC}
    modes = [values[row.quarter][row.parameter] for row in paper.itertuples()]
    table = paper.drop(columns="table").assign(mode=modes)
    shown = pd.DataFrame({"Parameter": table["description"].unique()})
    for quarter, rows in table.groupby("quarter"):
        shown[f"{quarter}: paper"] = _as_printed(rows["published"]).to_numpy()
        shown[f"{quarter}: here"] = rows["mode"].to_numpy()
    caption = Caption(
        "The pandemic shock",
        "Each quarter's mode, given that quarter's data and the state before it. The weights are "
        "estimated in 2020Q2 alone. Liquidity preference and the impact are normalised to one.",
        SECTION,
        "Table 7",
        [STAND_IN_NOTE],
    )
    write_table(table, files, caption, shown)
