"""Posterior densities of the parameters and of the Phillips slopes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.analysis.densities import density
from textdsge.model.model import Model
from textdsge.stages.units import is_paper_model
from textdsge.studies.text_dsge.exhibits.estimates import Estimate
from textdsge.studies.text_dsge.exhibits.slopes import SLOPE_LABELS, phillips_slopes

MAIN_PARAMETERS = (
    *("gamma_pi", "gamma_y", "gamma_r"),
    *("theta_p", "chi_p", "h"),
    *("theta_w", "chi_w", "kappa"),
)
_COLUMNS = ["parameter", "label", "unit", "spec", "value", "density", "mean", "published"]
_UNITS = {
    **dict.fromkeys(["beta_pct", "pi_pct", "lambda_mu_pct", "lambda_a_pct"], "Percent a quarter"),
    **dict.fromkeys(["theta_p", "theta_w"], "Share not reset each quarter"),
    **dict.fromkeys(["chi_p", "chi_w"], "Weight on last quarter's inflation"),
    **dict.fromkeys(["rho_d", "rho_phi", "rho_g"], "Quarterly autocorrelation"),
    **dict.fromkeys(["gamma_pi", "gamma_y"], "Long-run elasticity of the rate"),
    **dict.fromkeys(["alpha", "g_share"], "Share"),
    "gamma_r": "Weight on last quarter's rate",
    "h": "Weight on past consumption",
    "kappa": "Curvature of the cost",
    "kappa_p": "Quarterly inflation per unit of marginal cost",
    "kappa_w": "Quarterly wage inflation per unit of wage gap",
}


def parameter_groups(model: Model) -> dict[str, list[str]]:
    """The estimated parameters, shared out among the paper's three figures."""
    errors = [name for name in model.estimated if name.removeprefix("stderr_") in model.observables]
    rest = [name for name in model.estimated if name not in errors]
    known = MAIN_PARAMETERS if is_paper_model(model) else ()
    main = [name for name in known if name in rest] or rest[: len(MAIN_PARAMETERS)]
    return {"main": main, "other": [name for name in rest if name not in main], "errors": errors}


def parameter_densities(
    estimates: Sequence[Estimate], names: Sequence[str], published: pd.DataFrame
) -> pd.DataFrame:
    curves = [
        density(estimate.values(name), estimate.model.priors[name].bounds).assign(
            parameter=name, label=estimate.model.labels[name], spec=estimate.spec
        )
        for name in names
        for estimate in estimates
    ]
    return _with_context(curves, published, _UNITS if is_paper_model(estimates[0].model) else {})


def slope_densities(estimates: Sequence[Estimate], published: pd.DataFrame) -> pd.DataFrame:
    curves = [
        density(draws, (0, np.inf)).assign(
            parameter=name, label=SLOPE_LABELS[name], spec=estimate.spec
        )
        for estimate in estimates
        for name, draws in phillips_slopes(estimate.values, estimate.model.values).items()
    ]
    return _with_context(curves, published, _UNITS)


def _with_context(
    curves: list[pd.DataFrame], published: pd.DataFrame, units: dict[str, str]
) -> pd.DataFrame:
    if not curves:
        return pd.DataFrame(columns=_COLUMNS)
    table = pd.concat(curves, ignore_index=True)
    table["unit"] = [
        "Standard deviation" if name.startswith("stderr_") else units.get(name, "Value")
        for name in table["parameter"]
    ]
    return table.join(published["mean"].rename("published"), on=["spec", "parameter"])[_COLUMNS]
