"""Read settings from a YAML file or from --set, remembering where each one was written."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from textdsge.errors import InputError
from textdsge.pipeline.config.keys import ANY_NAME, accepts, fields_of, suggestion
from textdsge.pipeline.config.schema import Config, bundled_models
from textdsge.sources.decoding import read_text
from textdsge.stages.settings.blocks import MINUTES
from textdsge.stages.settings.data import DATAFILE
from textdsge.stages.settings.specs import is_own_block

MAX_BYTES = 100_000
MAX_DEPTH = 10
IN_DATA_FOLDER = "raw:"  # as in raw:ecb/speeches

FIELDS = fields_of(Config)
_BLOCKS = {key.rpartition(".")[0] for key in FIELDS} | {"blocks"}


@dataclass(frozen=True)
class Entry:
    value: Any
    place: str


Layer = dict[str, Entry]


def block_name(key: str) -> str | None:
    """The name of the user's non-core block that the key belongs to, if any."""
    parts = key.split(".")
    return parts[1] if parts[0] == "blocks" and len(parts) > 1 else None


def general_key(key: str) -> str:
    """The key as `FIELDS` spells it."""
    name = block_name(key)
    return key if name is None else key.replace(f"blocks.{name}", f"blocks.{ANY_NAME}", 1)


def read_layer(path: Path, folder: Path | None = None) -> Layer:
    """Paths in the file start from `folder`, which is by default the file's own."""
    root = _parse(read_text(path, max_bytes=MAX_BYTES), str(path))
    layer: Layer = {}
    if root is not None:
        _collect(root, "", str(path), folder or path.absolute().parent, layer)
    return layer


def assignment_layer(assignment: str) -> Layer:
    key, equals, text = (part.strip() for part in assignment.partition("="))
    place = f"--set {assignment[:80]}"
    if not equals:
        raise InputError(f"{place}: no value. Write --set KEY=VALUE.")
    if general_key(key) in _BLOCKS:
        remedy = suggestion(f"{general_key(key)}.?", list(FIELDS))
        raise InputError(f"{place}: not a single key. {remedy}")
    _require_key(key, place)
    if accepts(FIELDS[general_key(key)], Path) and text not in ("", "null"):
        return {key: _entry(key, text, place, Path.cwd())}
    node = _parse(text, place)
    return {key: _entry(key, _value(node, place) if node else None, place, Path.cwd())}


def mapping_layer(values: dict[str, Any], place: str, prefix: str = "") -> Layer:
    layer: Layer = {}
    for name, value in values.items():
        key = f"{prefix}{name}"
        if general_key(key) in _BLOCKS and isinstance(value, dict):
            layer |= mapping_layer(value, place, f"{key}.")
        else:
            _require_key(key, place)
            layer[key] = _entry(key, value, place, Path.cwd())
    return layer


def in_data_folder(layer: Layer) -> Layer:
    """With the paths that begin `raw:` made whole."""
    folders = [layer[key].value for key in ("data_dir", "downloads.folder") if key in layer]
    folder = Path(str(next(filter(None, folders), "data"))).resolve()
    return layer | {
        key: Entry(str(folder / entry.value.removeprefix(IN_DATA_FOLDER)), entry.place)
        for key, entry in layer.items()
        if isinstance(entry.value, str) and entry.value.startswith(IN_DATA_FOLDER)
    }


def _parse(text: str, origin: str) -> yaml.Node | None:
    try:
        _check_shape(text, origin)
        return yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{origin}, line {mark.line + 1}" if mark and "\n" in text else origin
        problem = getattr(error, "problem", None) or "it holds control characters"
        raise InputError(
            f"{place}: not valid YAML ({problem}). Write `key: value`, and indent with spaces."
        ) from None


def _check_shape(text: str, origin: str) -> None:
    depth = 0
    for event in yaml.parse(text, yaml.SafeLoader):
        place = f"{origin}, line {event.start_mark.line + 1}" if event.start_mark else origin
        if isinstance(event, yaml.AliasEvent):
            raise InputError(f"{place}: YAML aliases are not read. Write the value out.")
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > MAX_DEPTH:
            raise InputError(f"{place}: nested more than {MAX_DEPTH} deep. No setting needs that.")


def _collect(node: yaml.Node, block: str, origin: str, folder: Path, layer: Layer) -> None:
    if node.tag.endswith(":null"):  # A block whose lines are all commented out.
        return
    if not isinstance(node, yaml.MappingNode):
        raise InputError(
            f"{origin}, line {node.start_mark.line + 1}: {block or 'the file'} must hold "
            "`key: value` lines, with a space after each colon."
        )
    for name, value in node.value:
        place = f"{origin}, line {name.start_mark.line + 1}"
        key = f"{block}.{name.value}" if block else str(name.value)
        if key and general_key(key) in _BLOCKS:
            _collect(value, key, origin, folder, layer)
            continue
        _require_key(key, place)
        if key in layer:
            raise InputError(f"{place}: {key} is set twice. Keep one of them.")
        layer[key] = _entry(key, _value(value, place), place, folder)


def _value(node: yaml.Node, place: str) -> Any:
    # YAML reads 010 as eight and 1e3 as text; the schema reads numbers as people mean them.
    if isinstance(node, yaml.SequenceNode):
        return [_value(item, place) for item in node.value]
    if isinstance(node, yaml.ScalarNode) and node.tag.endswith((":int", ":timestamp")):
        return int(node.value) if node.value.isdecimal() and len(node.value) < 99 else node.value
    try:
        return yaml.SafeLoader("").construct_document(node)
    except (yaml.YAMLError, ValueError):
        raise InputError(f"{place}: cannot read this value. Write it without a tag.") from None


def _require_key(key: str, place: str) -> None:
    name = block_name(key)
    if name is not None and not is_own_block(name):
        raise InputError(
            f"{place}: {name[:50]!r} cannot name a block. Choose up to 40 lower-case letters, "
            "digits and underscores, starting with a letter and unlike the study's own "
            "specifications."
        )
    if general_key(key) not in FIELDS:
        known = [*FIELDS, *sorted(_BLOCKS - {""})]
        known = [each.replace(ANY_NAME, name or ANY_NAME) for each in known]
        raise InputError(f"{place}: {key} is not a setting. {suggestion(key, known)}")


def _entry(key: str, value: Any, place: str, folder: Path) -> Entry:
    field = FIELDS[general_key(key)]
    if accepts(field, list, tuple) and isinstance(value, str | int | float):
        value = [item.strip() for item in str(value).split(",")]
    elif accepts(field, Path) and isinstance(value, str):
        is_bundled = key == "model" and value in bundled_models()
        is_bundled |= key.endswith(".documents") and value == MINUTES
        is_bundled |= key == "data.observables" and value == DATAFILE
        is_bundled |= value.startswith(IN_DATA_FOLDER)
        value = value if is_bundled else str(folder / os.path.expanduser(value))  # noqa: PTH111
    return Entry(value, place)
