"""The files that an `estimation` command names: the data, and a mode to start from."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition
from textdsge.sources.matlab import read_mat
from textdsge.sources.tables.datafile import dated_from, read_datafile
from textdsge.sources.tables.dates import parse_dates

_DATA_SUFFIXES = (".m", ".mat", ".xls", ".xlsx", ".csv")


def find_datafile(model: Definition) -> Path:
    name, place = model.options.datafile, model.options.place
    if not name:
        raise InputError(
            f"{model.origin}: no estimation command names a datafile. Add one, or give a table of "
            "the observables."
        )
    found = _beside(model, name, _DATA_SUFFIXES)
    if len(found) > 1:
        raise InputError(
            f"{place}: the datafile could be {' or '.join(path.name for path in found)}. Write its "
            "whole name, in quotes."
        )
    if not found:
        raise InputError(
            f"{place}: there is no datafile {name} beside the model. Put it there, or give a table "
            "of the observables."
        )
    return found[0]


def find_mode_file(model: Definition) -> Path | None:
    name = model.options.mode_file
    return next(iter(_beside(model, name, (".mat",)) if name else []), None)


def _beside(model: Definition, name: str, suffixes: tuple[str, ...]) -> list[Path]:
    """Files written on Windows may spell the name in another case, and with backslashes."""
    path = Path(model.origin).parent / name.replace("\\", "/")
    names = [path.name] if path.suffix.lower() in suffixes else [path.name + s for s in suffixes]
    try:
        files = sorted(file for file in path.parent.iterdir() if file.is_file())
    except OSError:
        return []
    loosely = [file for file in files if file.name.lower() in map(str.lower, names)]
    exactly = [file for file in loosely if file.name in names]
    return exactly or loosely or [file for file in files if file.name == path.name]


def read_data(model: Definition, start: str | pd.Period | None) -> pd.DataFrame:
    path, options = find_datafile(model), model.options
    if not model.observables:
        raise InputError(f"{model.origin}: nothing is observed. Add a `varobs` line.")
    data = read_datafile(path, model.observables, options.xls_sheet, options.xls_range)
    if "Q" in options.set_time and not isinstance(data.index, pd.PeriodIndex):
        data = dated_from(data, _quarter(options.set_time, f"{model.origin}, set_time"))
    first = _row(model, data, path, "first_obs", options.first_obs or "1")
    stop = _row(model, data, path, "last_obs", options.last_obs or str(len(data))) + 1
    stop = first + options.nobs if options.nobs else stop
    if not first < stop <= len(data):
        raise InputError(
            f"{options.place}: the sample asks for observations {first + 1} to {stop}, but {path} "
            f"has 1 to {len(data)}. Correct first_obs or nobs."
        )
    data = data.iloc[first:stop]
    if start is None:
        return data
    quarter = _quarter(start, "start")
    if isinstance(data.index, pd.PeriodIndex) and data.index[0] != quarter:
        raise InputError(
            f"start: {path} has dates of its own, and its sample starts in {data.index[0]}. Leave "
            "the argument out."
        )
    return dated_from(data, quarter)


def _quarter(text: str | pd.Period, what: str) -> pd.Period:
    try:
        if not isinstance(text, int | float):
            return parse_dates(pd.Series([str(text)]), "")[0].asfreq("Q")
    except InputError:
        pass
    raise InputError(f"{what}: {str(text)[:40]!r} is not a quarter. Write it like 1959Q1.")


def _row(model: Definition, data: pd.DataFrame, path: Path, key: str, value: str) -> int:
    if value.isdecimal():
        return int(value) - 1
    if value not in (labels := list(data.index.astype(str))):
        raise InputError(
            f"{model.options.place}: {key}={value} is not a date of {path}, which runs from "
            f"{labels[0]} to {labels[-1]}. Give one of those."
        )
    return labels.index(value)


def read_mode_file(model: Definition) -> dict[str, float]:
    """The estimated parameters that it holds. It names them, or else has Dynare's order."""
    if (path := find_mode_file(model)) is None:
        return {}
    stored, names = read_mat(path), in_dynares_order(model)
    values = np.ravel(stored.get("xparam1", []))
    if "parameter_names" in stored:
        spellings = {spelling: name for name in names for spelling in _spellings(model, name)}
        names = [spellings.get(str(own).strip(), "") for own in np.ravel(stored["parameter_names"])]
    if len(values) != len(names) or values.dtype.kind not in "fiu" or not np.isfinite(values).all():
        raise InputError(
            f"{path}: `xparam1` does not hold one number for each of {len(names)} estimated "
            "parameters. Give this model's mode file, or remove the option mode_file."
        )
    return {name: float(value) for name, value in zip(names, values, strict=True) if name}


def in_dynares_order(model: Definition) -> list[str]:
    shocks = model.names("shock")

    def kind(name: str) -> int:
        if name in model.symbols:
            return 4
        if name.startswith("stderr_"):
            return int(name.removeprefix("stderr_") not in shocks)
        return 2 if any(name.startswith(f"corr_{shock}_") for shock in shocks) else 3

    return sorted(model.priors, key=kind)


def _spellings(model: Definition, name: str) -> list[str]:
    """In the mode files of several versions of Dynare."""
    if name in model.symbols:
        return [name]
    if name.startswith("stderr_"):
        subject = name.removeprefix("stderr_")
        return [subject, f"SE_{subject}", f"SE_EOBS_{subject}", f"stderr {subject}"]
    subjects = [*model.names("shock"), *model.observables]
    firsts = [first for first in subjects if name.startswith(f"corr_{first}_")]
    pairs = [(first, name.removeprefix(f"corr_{first}_")) for first in firsts]
    return [f"corr {a}, {b}" for pair in pairs for a, b in (pair, pair[::-1])]
