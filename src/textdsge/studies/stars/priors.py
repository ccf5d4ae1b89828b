"""The priors of Table 1 (A5.b), and the looser ones of A7."""

from collections.abc import Collection
from typing import NamedTuple

from textdsge.inference.components.model import InverseGamma, Normal


def _around(variance: float) -> InverseGamma:
    """The paper's IG(10, 9 x), whose mean is x."""
    return InverseGamma(10, 9 * variance)


COEFFICIENTS = {
    "a_r": Normal(0, 1),
    "rho_g_1": Normal(1.3, 0.1**2),
    "rho_g_2": Normal(-0.5, 0.1**2),
    "rho_u_1": Normal(1.3, 0.1**2),
    "rho_u_2": Normal(-0.5, 0.1**2),
    "rho_p": Normal(0.1, 1),
    "m": Normal(1, 0.1),
    "rho_i": Normal(0.85, 0.1**2),
    "lambda_i": Normal(-0.3, 0.1**2),
    "kappa_i": Normal(0.075, 0.1**2),
    "lambda_g": Normal(-0.02, 1),
    "phi_u": Normal(-0.02, 1),
    "beta_g": Normal(1, 0.1**2),
    "beta_u": Normal(1, 0.05**2),
    "beta_r": Normal(1, 0.1**2),
    "beta_pi": Normal(1, 0.05**2),
    # First values
    "pi_star": Normal(3, 5**2),
    "u_star": Normal(5, 5**2),
    "p_star": Normal(3, 5**2),
    "w_star": Normal(6, 5**2),
    "gdp_star": Normal(0, 10**2),  # output is measured from its first value
    "d": Normal(0, 0.1),
    "intercept": Normal(0, 0.1),
    # The paper gives none of these.
    "wedge": Normal(0, 0.1),
    "r_star": Normal(2, 5**2),
    "g_other": Normal(0, 5**2),
    "gap": Normal(0, 5**2),
    "drift": Normal(0, 1),
    "volatility": Normal(0, 5),
    "psi": Normal(1, 0.1),
    "gamma_pi": Normal(0, 1),
}
VARIANCES = {
    "pi_star": _around(0.1**2),
    "p_star": _around(0.142**2),
    "u_star": _around(0.1**2),
    "gdp_star": _around(0.01**2),
    "d": _around(0.1**2),
    "w_star": _around(0.03**2),
    "wedge": _around(0.1**2),
    **{f"h_{name}": _around(0.707**2) for name in ("g", "u")},
    **{f"h_{name}": _around(0.316**2) for name in ("p", "pi", "w", "i")},
    **{f"lambda_{name}": _around(0.04**2) for name in ("pi", "w", "p")},
    **{name: _around(0.04**2) for name in ("kappa_w", "rho_w", "rho_pi")},
    **{f"c_{name}": _around(0.1**2) for name in ("pi", "u", "g", "r")},
    "z_pi": _around(0.2),
    "z_u": _around(0.3),
    "z_g": _around(0.1),
    "z_r": _around(0.2),
    # The paper gives none of these. A star that walks freely steps as its nearest relative does.
    "r_star": _around(0.1**2),
    "w_star_walk": _around(0.1**2 + 0.142**2),
    "g_other": _around(0.01**2),
    **{f"e_{name}": InverseGamma(2, 0.5) for name in ("u", "g", "p", "pi", "w", "i")},
}


class Priors(NamedTuple):
    normal: dict[str, Normal]
    variance: dict[str, InverseGamma]


def priors_for(switches: Collection[str]) -> Priors:
    normal, variance = dict(COEFFICIENTS), dict(VARIANCES)
    if "loose_priors" in switches:
        variance |= dict.fromkeys(("pi_star", "p_star", "u_star", "d"), _around(0.03))
    return Priors(normal, variance)
