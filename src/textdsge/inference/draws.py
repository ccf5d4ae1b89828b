"""Posterior draws in ArviZ's layout, and their netCDF files. Each walker is one ArviZ chain."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from textdsge.errors import InputError
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, atomic_path, check_format, ensure_cache

if TYPE_CHECKING:
    from arviz import InferenceData

Groups = dict[str, xr.Dataset]

_DRAW = ("chain", "draw")
_BLOCK = {
    "loading": ("series", "shock"),
    "inclusion_probability": ("series",),
    "intercept": ("series",),
    "own_lag": ("series",),
    "noise_sd": ("series",),
}
RESERVED_NAMES = {*_DRAW, *_BLOCK, "shocks", "series", "shock", "quarter"}
_FACTOR_BLOCK = {
    "explained_share": ("shock",),
    "noise_link": ("series", "shock"),
    "factor_link": ("factor", "shock"),
    "factor_loading": ("series", "factor"),
    "factor_persistence": ("factor",),
    "factors": ("quarter", "factor"),
}
RESERVED_WITH_FACTORS = {*_FACTOR_BLOCK, "factor", "prior_link_probability"}


def import_arviz() -> ModuleType:
    """Late, as the import is slow, and without its notice about its own future releases."""
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        ensure_cache()
        import arviz
    return arviz


def label_parameters(kept: Mapping[str, np.ndarray], parameters: Sequence[str]) -> Groups:
    """The model's parameters and the acceptance rate, from the arrays that `Chain.run` returns."""
    chains, draws = kept["theta"].shape[:2]
    coordinates = {"chain": np.arange(chains), "draw": np.arange(draws)}
    stats = xr.Dataset({"acceptance_rate": (_DRAW, kept["acceptance_rate"])}, coordinates)
    posterior = xr.Dataset(
        {name: (_DRAW, kept["theta"][..., i]) for i, name in enumerate(parameters)}, coordinates
    )
    return {"posterior": posterior, "sample_stats": stats}


def label_draws(
    kept: Mapping[str, np.ndarray],
    parameters: Sequence[str],
    shocks: Sequence[str],
    quarters: Sequence[object],
    series: Sequence[object],
    states: Sequence[str] = (),
) -> Groups:
    """From the arrays that `Chain.run` returns. `states` are loaded on, if not the shocks."""
    groups = label_parameters(kept, parameters)
    posterior = groups["posterior"]
    posterior["shocks"] = (*_DRAW, "quarter", "shock"), kept["shocks"].astype(np.float32)
    posterior.coords.update({"quarter": list(map(str, quarters)), "shock": list(shocks)})
    if len(series):
        block = _BLOCK | _FACTOR_BLOCK | {"trend": ("series",)}
        block = {name: dims for name, dims in block.items() if name in kept and kept[name].size}
        if states:
            block["loading"], posterior.coords["state"] = ("series", "state"), list(states)
        posterior.update({name: ((*_DRAW, *dims), kept[name]) for name, dims in block.items()})
        posterior.coords["series"] = list(map(str, series))
    if "prior_link_probability" in kept:
        posterior.coords["prior_link_probability"] = "shock", kept["prior_link_probability"][0, 0]
    if "factors" in posterior.data_vars and "factors" not in parameters:
        posterior["factors"] = posterior["factors"].astype(np.float32)
    return groups


def join_chains(parts: Sequence[Groups]) -> Groups:
    joined = {name: xr.concat([part[name] for part in parts], "chain") for name in parts[0]}
    return {
        name: group.assign_coords(chain=np.arange(group.sizes["chain"]))
        for name, group in joined.items()
    }


def write_draws(groups: Groups, path: Path) -> None:
    with atomic_path(path) as temporary:
        for index, (name, group) in enumerate(groups.items()):
            stamped = group.assign_attrs({FORMAT_KEY: FORMAT_VERSION})
            stamped.to_netcdf(temporary, mode="a" if index else "w", group=name, engine="h5netcdf")


def read_groups(path: Path, names: Sequence[str] = ("posterior", "sample_stats")) -> Groups:
    try:
        groups = {name: xr.load_dataset(path, group=name, engine="h5netcdf") for name in names}
    except OSError as error:
        raise InputError(f"{path}: not a file of {names[0]} ({error}). Regenerate it.") from None
    check_format(path, groups[names[0]].attrs.get(FORMAT_KEY))
    return groups


def as_inference_data(groups: Groups) -> "InferenceData":
    """Stamped, so that `read_groups` opens the file that ArviZ saves."""
    stamp = {FORMAT_KEY: FORMAT_VERSION}
    return import_arviz().InferenceData(**{k: v.assign_attrs(stamp) for k, v in groups.items()})
