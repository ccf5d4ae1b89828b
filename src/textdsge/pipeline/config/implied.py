"""Defaults that follow from a user's own files. They replace the preset's."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textdsge.errors import InputError
from textdsge.pipeline.config.layers import Entry, Layer, block_name
from textdsge.stages.settings.base import spell_quarter
from textdsge.stages.settings.data import DATAFILE
from textdsge.stages.settings.posterior import LENGTHS
from textdsge.stages.settings.specs import FACTORS, NO_BLOCK

if TYPE_CHECKING:
    from textdsge.model.dynare.definition import Definition

SCORED_ORIGINS = 12
_TARGETS = ["corpus", "topics", "posterior", "forecast", "report"]
_SAMPLE_KEYS = ("data.start", "data.end", "forecast.first_origin")
LENGTH_KEYS = tuple(f"posterior.{name}" for name in LENGTHS)
UNTIL_CONVERGED = "posterior.until_converged"
# A study's chains run on to this limit, unless one of its lengths is set.
STUDY_LENGTHS = {
    "chicago_fed.longest": ("chicago_fed.warmup", "chicago_fed.draws", "chicago_fed.thin"),
    "robustness.longest": ("robustness.sweeps", "robustness.placebo_sweeps"),
    "stars.longest": ("stars.warmup", "stars.draws", "stars.thin", "stars.variant_thin"),
}
# A user's own chains begin far shorter than the paper's, and may grow further.
_OWN_CHAINS = {
    "posterior.start": "mode",
    "posterior.mode_starts": 4,
    "posterior.chains": 2,
    "posterior.warmup": 1000,
    "posterior.thin": 24,
    "posterior.core_warmup": 600,
    "posterior.core_thin": 16,
    "posterior.longest": 40,
    "forecast.first_warmup": 1000,
}
IMPLIED_KEYS = (
    *_OWN_CHAINS,
    UNTIL_CONVERGED,
    *("targets", "posterior.specs", "forecast.specs", "data.start", "data.end"),
    *("forecast.first_origin", "forecast.effort", "forecast.cold_origins"),
    "forecast.more_replicates",
    *("real_time.specs", "real_time.first_origin"),
)


def implied_layer(overrides: Layer) -> Layer:
    blocks = [name for name in dict.fromkeys(map(block_name, overrides)) if name]
    vintages = _value(overrides, "real_time.vintages")
    table = _value(overrides, "data.observables", vintages)
    values: dict[str, Any] = {"data.observables": table} if vintages else {}
    if has_lengths := any(key in overrides for key in LENGTH_KEYS):
        values[UNTIL_CONVERGED] = False
    values |= {limit: 1 for limit, keys in STUDY_LENGTHS.items() if overrides.keys() & set(keys)}
    if blocks or table or "forecast.replicates" in overrides:
        values["forecast.more_replicates"] = {}
    runs_on = _value(overrides, UNTIL_CONVERGED, not has_lengths)
    if (blocks or table) and runs_on and _value(overrides, "preset") == "paper":
        values |= _OWN_CHAINS
    if blocks or table:
        equation = "" if _value(overrides, "posterior.factors") is None else FACTORS
        specs = [NO_BLOCK, *(block + equation for block in blocks)]
        values |= {"targets": _TARGETS, "posterior.specs": specs, "forecast.specs": specs}
        values["real_time.specs"] = specs
    if vintages:
        values["targets"] = [*_TARGETS[:-1], "real_time", _TARGETS[-1]]
    if table:
        values |= {"demo.simulate": False, "forecast.effort": {}, "forecast.cold_origins": []}
        is_settled = all(key in overrides for key in (*_SAMPLE_KEYS, "posterior.method"))
        if not is_settled and (model := own_definition(overrides)):
            values |= _from_files(model, str(table), overrides, blocks)
        if (
            _value(overrides, "posterior.method", values.get("posterior.method"))
            == "maximum_likelihood"
        ):
            values["targets"] = [name for name in _TARGETS if name != "forecast"]
    if first := vintages and _value(overrides, _SAMPLE_KEYS[2], values.get(_SAMPLE_KEYS[2])):
        values["real_time.first_origin"] = first
    return {key: Entry(value, "The defaults for your own data") for key, value in values.items()}


def own_definition(overrides: Layer) -> "Definition | None":
    """None if there is no such file, which the schema reports with its line."""
    # Imported late: these are slow to load, and most configs do not need them.
    from textdsge.model.dynare.reader import read_definition
    from textdsge.model.load import model_path

    try:
        path = model_path(str(_value(overrides, "model", "medium_nk")))
    except InputError:
        return None
    return read_definition(path) if path.is_file() else None


def _value(overrides: Layer, key: str, default: Any = None) -> Any:
    return overrides[key].value if key in overrides else default


def _from_files(
    model: "Definition", table: str, overrides: Layer, blocks: list[str]
) -> dict[str, Any]:
    """The method, the table's span, and the last few quarters of the sample as forecast origins."""
    import pandas as pd

    from textdsge.model.priors import cannot_be_sampled
    from textdsge.sources.tables.datafile import dated_from
    from textdsge.stages.own_table import placeholder_start, read_own_table

    values: dict[str, Any] = {}
    if cannot_be_sampled(model.priors):
        values["posterior.method"] = "maximum_likelihood"
    if not model.observables or (table != DATAFILE and not Path(table).is_file()):
        return values
    try:
        given = [_value(overrides, key) for key in _SAMPLE_KEYS[:2]]
        start, end = (None if own is None else pd.Period(spell_quarter(own), "Q") for own in given)
    except ValueError:  # The schema reports it, with its line.
        return values
    formulas = _value(overrides, "data.formulas") or {}
    if not isinstance(formulas, dict):
        return values
    formulas = {str(name): str(text) for name, text in formulas.items()}
    with warnings.catch_warnings(action="ignore"):  # The job that reads the table gives them.
        data = read_own_table(model, None if table == DATAFILE else Path(table), formulas)
    is_dated = isinstance(data.index, pd.PeriodIndex)
    if not is_dated and start is None and blocks:
        raise InputError(
            f"{model.origin if table == DATAFILE else table}: the observables have no dates, so "
            f"the block {blocks[0]} cannot be matched with them. Give the quarter of their first "
            "row, as in --set data.start=1959Q1."
        )
    if not is_dated:
        values["data.undated"] = start is None
        data = dated_from(data, placeholder_start(len(data), table) if start is None else start)
    is_filled = data.notna().any(axis=1) | (table == DATAFILE or not is_dated)
    filled = data.index[is_filled] if is_filled.any() else data.index
    start, end = filled[0] if start is None else start, filled[-1] if end is None else end
    first_origin = end - min(SCORED_ORIGINS, (end - start).n // 4)
    return values | dict(zip(_SAMPLE_KEYS, map(str, (start, end, first_origin)), strict=True))
