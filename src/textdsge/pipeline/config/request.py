"""Turn the words and options of `textdsge run` or `textdsge estimate` into a config."""

from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.config.implied import own_definition
from textdsge.pipeline.config.keys import suggestion
from textdsge.pipeline.config.layers import (
    Entry,
    Layer,
    assignment_layer,
    mapping_layer,
    read_layer,
)
from textdsge.pipeline.config.resolve import resolve
from textdsge.pipeline.config.schema import PRESETS, Config
from textdsge.pipeline.config.targets import TARGETS
from textdsge.stages.settings.data import DATAFILE
from textdsge.storage import bundle_root


def requested_config(
    words: list[str], data: Path | None, out: Path | None, assignments: list[str]
) -> Config:
    presets, files, targets = _sort_words(words)
    layer = _file_layer(Path(files[0])) if files else {}
    if presets:
        layer["preset"] = Entry(presets[0], "The command line")
    for assignment in assignments:
        layer |= assignment_layer(assignment)
    layer |= _folder("data_dir", "--data", data) | _folder("out_dir", "--out", out)
    if targets == ["report"]:  # A report of nothing else is a report of all that the config lists.
        targets = [*resolve(layer).targets, "report"]
    if targets:
        layer["targets"] = Entry([name for name in TARGETS if name in targets], "The command line")
    return resolve(layer)


def estimation_config(
    model: Path,
    observables: Path | None,
    blocks: dict[str, str],
    out: Path | None,
    assignments: list[str],
) -> Config:
    """`blocks` maps `documents` or `series` to its path. Each is a block of that name."""
    from textdsge.model.priors import has_no_priors  # Slow to load.

    values = {
        "preset": "paper",
        "model": str(model),
        "data.observables": str(observables or DATAFILE),
    }
    values |= {f"blocks.{kind}.{kind}": path for kind, path in blocks.items()}
    layer = read_layer(bundle_root() / "config" / "estimate.yaml")
    layer |= mapping_layer(values, "The command line")
    definition = own_definition(layer)
    if definition and has_no_priors(definition.priors) and not blocks:
        layer["posterior.method"] = Entry("maximum_likelihood", "The model file")
    for assignment in assignments:
        layer |= assignment_layer(assignment)
    folder = _folder("out_dir", "--out", out)
    return resolve(_folder("out_dir", "The default", Path("results", model.stem)) | layer | folder)


def _file_layer(path: Path) -> Layer:
    """An installed package has the examples of `config/` too, and runs them as a clone would."""
    if not path.exists() and path.parent == Path("config") and (bundle_root() / path).is_file():
        return read_layer(bundle_root() / path, path.parent.absolute())
    return read_layer(path)


def _sort_words(words: list[str]) -> tuple[list[str], list[str], list[str]]:
    words = list(dict.fromkeys(words))
    presets: list[str] = [word for word in words if word in PRESETS]
    files = [word for word in words if word.lower().endswith((".yaml", ".yml"))]
    targets: list[str] = [word for word in words if word in TARGETS]
    for word in words:
        if word not in presets + files + targets:
            remedy = suggestion(word, [*PRESETS, *TARGETS])
            raise InputError(f"{word}: not a preset, a .yaml file or a target. {remedy}")
    for kind, named in (("preset", presets), ("file", files)):
        if len(named) > 1:
            raise InputError(f"{' and '.join(named)}: a run takes one {kind}. Keep one.")
    return presets, files, targets


def _folder(key: str, option: str, folder: Path | None) -> Layer:
    return {key: Entry(str(folder.absolute()), option)} if folder else {}
