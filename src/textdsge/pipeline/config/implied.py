"""Defaults that follow from a user's own observables and blocks. They replace the preset's."""

from pathlib import Path
from typing import Any

from textdsge.pipeline.config.layers import Entry, Layer, block_name
from textdsge.stages.settings.base import spell_quarter
from textdsge.stages.settings.specs import NO_BLOCK

SCORED_ORIGINS = 12
_TARGETS = ["corpus", "topics", "posterior", "forecast", "report"]
IMPLIED_KEYS = (
    *("targets", "posterior.specs", "forecast.specs", "data.start", "data.end"),
    *("forecast.first_origin", "forecast.effort", "forecast.cold_origins"),
)


def implied_layer(overrides: Layer) -> Layer:
    blocks = [name for name in dict.fromkeys(map(block_name, overrides)) if name]
    table = overrides["data.observables"].value if "data.observables" in overrides else None
    values: dict[str, Any] = {}
    if blocks or table:
        specs = [NO_BLOCK, *blocks]
        values |= {"targets": _TARGETS, "posterior.specs": specs, "forecast.specs": specs}
    if table:
        values |= {"demo.simulate": False, "forecast.effort": {}, "forecast.cold_origins": []}
        values |= _sample(Path(str(table)), overrides)
    return {key: Entry(value, "The defaults for your own data") for key, value in values.items()}


def _sample(table: Path, overrides: Layer) -> dict[str, str]:
    """The table's span, and the last few quarters of the sample as forecast origins."""
    keys = ("data.start", "data.end", "forecast.first_origin")
    if not table.is_file() or all(key in overrides for key in keys):
        return {}
    # Imported late: pandas is slow to load, and most configs do not need it.
    import pandas as pd

    from textdsge.sources.tables.series import read_series

    data = read_series(table)
    filled = data.index[data.notna().any(axis=1)] if data.notna().any(axis=None) else data.index
    try:
        start, end = (
            pd.Period(spell_quarter(overrides[key].value), "Q") if key in overrides else quarter
            for key, quarter in zip(keys, filled[[0, -1]], strict=False)
        )
    except ValueError:  # The schema reports it, with its line.
        return {}
    first_origin = end - min(SCORED_ORIGINS, (end - start).n // 4)
    return dict(zip(keys, map(str, (start, end, first_origin)), strict=True))
