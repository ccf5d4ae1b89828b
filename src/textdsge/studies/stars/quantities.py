"""What is reported, from draws of the model's own variables."""

from collections.abc import Mapping

import numpy as np

from textdsge.inference.components.model import Components
from textdsge.kernels.arrays import Floats

STARS = ("u_star", "pi_star", "p_star", "w_star", "g_star", "r_star", "output_gap")
SERIES = ("output", "inflation", "productivity", "wage", "unemployment", "policy_rate")


def reported_paths(model: Components, draws: Mapping[str, Floats]) -> dict[str, Floats]:
    """(draws, periods) each. Growth is a gap in the first period."""
    growth = draws.get("g_star", 4 * np.diff(draws["gdp_star"], prepend=np.nan))
    derived = {"g_star": growth, "output_gap": draws["output"] - draws["gdp_star"]}
    paths = {name: derived[name] if name in derived else draws[name] for name in STARS}
    paths["unemployment_gap"] = draws["unemployment"] - draws["u_star"]
    if "policy_rate" in draws:
        paths["policy_gap"] = draws["policy_rate"] - draws["pi_star"] - draws["r_star"]
    if "wedge" in draws:
        paths["wedge"] = draws["wedge"]
    if "m" in draws:
        paths |= {"m_g_star": draws["m"] * growth, "d": draws["r_star"] - draws["m"] * growth}
    for name, variable in model.variables.items():
        if variable.kind == "drift":
            paths[name] = draws[name]
        elif variable.kind == "volatility":
            paths[name.replace("h_", "sd_")] = np.exp(draws[name] / 2)
    return paths


def reported_parameters(model: Components, draws: Mapping[str, Floats]) -> dict[str, Floats]:
    """(draws,) each, with the sums and the Okun coefficient of Table 2."""
    own = {n: draws[n][:, 0].copy() for n, kind in model.variables.items() if kind.is_constant}
    sums = {name: own[f"{name}_1"] + own[f"{name}_2"] for name in ("rho_g", "rho_u")}
    return own | sums | {"okun": (1 - sums["rho_u"]) / own["phi_u"]}
