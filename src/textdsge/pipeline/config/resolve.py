"""A run's config: a preset, then the user's file, then the command line, checked as a whole."""

import json
import shlex
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from textdsge.errors import InputError
from textdsge.pipeline.config.implied import (
    IMPLIED_KEYS,
    LENGTH_KEYS,
    STUDY_LENGTHS,
    UNTIL_CONVERGED,
    implied_layer,
)
from textdsge.pipeline.config.keys import ANY_NAME, accepts, suggestion
from textdsge.pipeline.config.layers import (
    FIELDS,
    Entry,
    Layer,
    general_key,
    in_data_folder,
    mapping_layer,
    read_layer,
)
from textdsge.pipeline.config.schema import DEFAULT_PRESET, PRESETS, Config
from textdsge.pipeline.config.targets import STUDIES
from textdsge.pipeline.provenance.places import short_name
from textdsge.storage import bundle_root

_NOT_REPEATED = ("preset", "data_dir", "out_dir", "downloads.")  # keys, or their beginnings


def resolve(overrides: Layer) -> Config:
    """The preset that `overrides` names, with `overrides` laid over it."""
    preset = overrides["preset"].value if "preset" in overrides else DEFAULT_PRESET
    if preset not in PRESETS:
        remedy = suggestion(str(preset), list(PRESETS))
        raise InputError(f"{overrides['preset'].place}: {preset} is not a preset. {remedy}")
    layer = read_layer(bundle_root() / "config" / f"{preset}.yaml")
    overrides = in_data_folder(overrides)
    layer |= implied_layer(overrides) | overrides
    if "data_dir" in layer and layer["data_dir"].value is not None:
        layer.pop("demo.simulate", None)
    try:
        return Config.model_validate(_nested(layer))
    except ValidationError as error:
        raise InputError(_explain(error.errors()[0], layer, overrides)) from None


def validate_snakemake_config(config: dict[str, Any]) -> Config:
    return resolve(mapping_layer(config, "Snakemake's --config or --configfile"))


def repeating_command(config: Config) -> str:
    """A command that gives the same results on another machine: it names no folder of this one."""
    preset = flat_settings(resolve({"preset": Entry(config.preset, "The preset")}))
    implied: tuple[str, ...] = IMPLIED_KEYS if config.blocks or config.data.observables else ()
    if any(flat_settings(config)[key] != preset[key] for key in LENGTH_KEYS):
        implied += (UNTIL_CONVERGED,) * config.posterior.until_converged
    for limit, keys in STUDY_LENGTHS.items():
        implied += (limit,) * any(flat_settings(config)[key] != preset[key] for key in keys)
    words = ["./run", config.preset, *(["--data", "DIR"] if config.data_dir else [])]
    for key, value in flat_settings(config).items():
        is_repeated = key == "downloads.vintage" or not key.startswith(_NOT_REPEATED)
        usual = preset.get(key, FIELDS[general_key(key)].default)
        if is_repeated and (value != usual or key in implied):
            words += ["--set", f"{key}={_spelt(key, value, config)}"]
    return shlex.join(words)


def tuning(config: Config) -> dict[str, str]:
    """For each target with a block of settings, those that are single values, in one line."""
    lines: dict[str, str] = {}
    for target in config.targets:
        if target in Config.model_fields and (target not in STUDIES or config.runs(target)):
            values = getattr(config, target)
            lines[target] = ", ".join(
                f"{key}={str(value).lower() if isinstance(value, bool) else value}"
                for key, value in values
                if isinstance(value, str | int | float)
            )
    return lines


def _spelt(key: str, value: Any, config: Config) -> str:
    if isinstance(value, Path):
        return short_name(value, user_files(config))
    if isinstance(value, str) and accepts(FIELDS[general_key(key)], Path):
        return value  # A bundled name, which --set reads without YAML's quotes.
    return json.dumps(to_jsonable_python(value))


def flat_settings(config: Config) -> dict[str, Any]:
    """Every setting, by its dotted key."""
    fixed = [key for key in FIELDS if ANY_NAME not in key]
    return {key: reduce(getattr, key.split("."), config) for key in fixed} | {
        f"blocks.{name}.{key}": value
        for name, block in config.blocks.items()
        for key, value in block
    }


def user_files(config: Config) -> tuple[Path, ...]:
    """The files and folders that the config names, but for those of raw files and results."""
    folders = ("data_dir", "out_dir", "downloads.folder")
    values = [value for key, value in flat_settings(config).items() if key not in folders]
    return tuple(value for value in values if isinstance(value, Path))


def _nested(layer: Layer) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, entry in layer.items():
        *blocks, name = key.split(".")
        reduce(lambda parent, block: parent.setdefault(block, {}), blocks, values)[name] = (
            entry.value
        )
    return values


def _explain(fault: Mapping[str, Any], layer: Layer, overrides: Layer) -> str:
    location = ".".join(map(str, fault["loc"]))
    key = next((key for key in (*FIELDS, *layer) if f"{location}.".startswith(f"{key}.")), None)
    if fault["type"] == "value_error":
        problem = str(fault["ctx"]["error"])
    else:
        wanted = fault["msg"].replace("Input should", "It should")
        problem = f"{str(fault['input'])[:80] or 'an empty value'} will not do. {wanted}."
    if key:
        return f"{layer[key].place if key in layer else 'The defaults'}: {key}: {problem}"
    # Several keys disagree. Point to those that the message names, or else to their block.
    suspects = [key for key in overrides if key in problem]
    suspects = suspects or [
        key for key in overrides if not location or key.startswith(f"{location}.")
    ]
    places = dict.fromkeys(overrides[key].place for key in suspects)
    return f"{'; '.join(places) or 'The preset'}: {problem}"
