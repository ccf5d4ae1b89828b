"""Stage: the study's tables and figures."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.files import by_stem
from textdsge.report.tables import read_csv
from textdsge.sources.tables.series import read_series
from textdsge.studies.data_rich import dynamics
from textdsge.studies.data_rich.figures import write_figures
from textdsge.studies.data_rich.names import REGULAR, RICH, SECTION, SPECS
from textdsge.studies.data_rich.notes import notes_on
from textdsge.studies.data_rich.tables import (
    estimates,
    shares_by_group,
    shares_by_series,
    write_estimates,
    write_modes,
    write_shares,
)

_SHARES = "Posterior mean shares of the unconditional variance, with the paper's in brackets."


def draw_exhibits(
    *,
    model: Path,
    panel: Path,
    draws: list[Path],
    posterior: Path,
    ends: Path,
    at_published: Path,
    published_posterior: Path,
    published_variance: Path,
    tables: list[Path],
    figures: list[Path],
) -> None:
    """`draws` are the regular model's and then the data-rich model's."""
    loaded, summary, files = load_model(model), read_csv(posterior), by_stem(tables)
    drawn = {spec: read_groups(path)["posterior"] for spec, path in zip(SPECS, draws, strict=True)}
    measured = {spec: dynamics.measure(loaded, found) for spec, found in drawn.items()}
    notes = notes_on(summary)

    table = estimates(loaded, summary, drawn, pd.read_csv(published_posterior))
    write_estimates(table, files["estimates"], notes)
    shares = {spec: dynamics.variance_shares(each) for spec, each in measured.items()}
    theirs = pd.read_csv(published_variance)
    text = f"{_SHARES} Each row is a mean over series, in the data-rich model."
    caption = Caption("What moves each group of series", text, SECTION, "Table D4", notes)
    write_shares(loaded, shares_by_group(shares[RICH]), theirs, files["variance_groups"], caption)
    caption = Caption("What moves the core series", _SHARES, SECTION, "Table D5", notes)
    write_shares(loaded, shares_by_series(shares), theirs, files["variance_core"], caption)

    held = read_groups(at_published)
    there = dynamics.variance_shares(dynamics.measure(loaded, held["posterior"]))
    text = (
        f"{_SHARES} The model's parameters are held at the paper's data-rich means, and only the "
        "loadings and errors are estimated."
    )
    caption = Caption("What moves the series at the paper's estimates", text, SECTION, notes=notes)
    both = pd.concat([shares_by_series({RICH: there}), shares_by_group(there)])
    write_shares(loaded, both, theirs, files["variance_at_published"], caption)
    point = held["posterior"].isel(chain=0, draw=0, drop=True)
    point["level"] = held["sample_stats"]["level"].mean()
    write_modes(loaded, read_groups(ends, ["ends"])["ends"], point, files["modes"], notes)

    regular = dynamics.regular_states(loaded, drawn[REGULAR], read_series(panel))
    states = _by_spec({REGULAR: regular, RICH: dynamics.rich_states(drawn[RICH])})
    states.insert(3, "label", states["state"].map(loaded.labels))
    responses = _by_spec({spec: dynamics.responses(each) for spec, each in measured.items()})
    write_figures(states, responses, by_stem(figures), notes)


def _by_spec(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["spec"]).reset_index("spec").reset_index(drop=True)
