"""Every variant's and placebo's chains, reduced to two tidy tables."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.draws import join_chains, read_groups
from textdsge.model.load import load_model
from textdsge.model.model import Model
from textdsge.report.tables import write_csv
from textdsge.stages.names import SEARCHED
from textdsge.studies.text_dsge.exhibits.slopes import SLOPE_LABELS, phillips_slopes
from textdsge.studies.text_dsge.robustness.modes import in_paper_region
from textdsge.studies.text_dsge.robustness.variants import POLICY_SHOCK, variant_named


def summarise_runs(
    *,
    model: Path,
    chains: list[Path],
    estimates: Path,
    shocks: Path,
    owners: list[str],
    notes: list[str],
    progress: Callable[[int, int], None],
    suffix: str = "",
) -> None:
    """Stage: `owners` names the variant or placebo of each file in `chains`."""
    notes = [*notes, *[SEARCHED] * bool(suffix)]
    loaded, names = load_model(model), list(dict.fromkeys(owners))
    summaries, means = {}, {}
    for name in names:
        files = [path for path, owner in zip(chains, owners, strict=True) if owner == name]
        posterior = join_chains([read_groups(path, ["posterior"]) for path in files])["posterior"]
        parameters = with_slopes(posterior, loaded)
        summaries[name] = summarise(parameters).join(summarise_region(parameters), on="parameter")
        means[name] = posterior.mean(["chain", "draw"])
        progress(len(means), len(names))
    table = pd.concat(summaries, names=["variant"]).reset_index("variant")
    table.insert(2, "label", table["parameter"].map({**loaded.labels, **SLOPE_LABELS}))
    write_csv(table, estimates, "; ".join(notes))
    errors = [f"stderr_{name}" for name in loaded.observables]
    rows = [
        {"variant": name} | compare_shocks(own, means[variant_named(name).reference], errors)
        for name, own in means.items()
    ]
    write_csv(pd.DataFrame(rows), shocks, "; ".join(notes))


def with_slopes(posterior: xr.Dataset, model: Model) -> xr.Dataset:
    """The estimated parameters, and the Phillips curves' slopes draw by draw."""
    parameters = posterior[list(model.estimated)]
    values = {**model.values, **{name: parameters[name] for name in model.estimated}}
    return parameters.assign(phillips_slopes(values.__getitem__, values))


def summarise(parameters: xr.Dataset) -> pd.DataFrame:
    """The usual summary, with each mean's Monte Carlo error.

    The effective sample size misses a mode that walkers never leave, and a few walkers' means may
    agree by luck, so the error is the larger of the two estimates.
    """
    table = summarise_parameters(parameters).set_index("parameter")
    between = parameters.mean("draw").to_dataframe().sem()
    table["mc_se"] = np.fmax(table["sd"] / np.sqrt(table["ess_bulk"]), between[table.index])
    return table.reset_index()


def summarise_region(parameters: xr.Dataset) -> pd.DataFrame:
    """By parameter: the share of draws in the paper's region, and their mean."""
    draws = parameters.to_dataframe()
    inside = in_paper_region(draws)
    return pd.DataFrame({"region_share": inside.mean(), "region_mean": draws[inside].mean()})


def compare_shocks(own: xr.Dataset, reference: xr.Dataset, errors: list[str]) -> dict[str, float]:
    """From posterior means: whether a block sharpens the shocks, or replaces them."""
    shocks = own["shocks"].to_pandas().astype(float)
    agreement = shocks.corrwith(reference["shocks"].to_pandas().astype(float))
    ratios = [float(own[name] / reference[name]) for name in errors]
    return {
        "shock_correlation": agreement.mean(),
        "policy_correlation": agreement[POLICY_SHOCK],
        "policy_autocorrelation": shocks[POLICY_SHOCK].autocorr(),
        "error_ratio": float(np.exp(np.log(ratios).mean())),
    }
