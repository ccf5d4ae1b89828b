"""The slopes of the price and wage Phillips curves around zero inflation (section 3.1)."""

from collections.abc import Callable, Collection
from typing import Any

SLOPE_LABELS = {"kappa_p": "Price Phillips curve slope", "kappa_w": "Wage Phillips curve slope"}
_INGREDIENTS = {"beta_pct", "theta_p", "chi_p", "theta_w", "chi_w", "eta", "vartheta"}


def phillips_slopes(value: Callable[[str], Any], known: Collection[str]) -> dict[str, Any]:
    """`value` gives a parameter's number or draws. Empty if the model lacks those parameters."""
    if not _INGREDIENTS.issubset(known):
        return {}
    beta = 1 / (1 + value("beta_pct") / 100)

    def slope(stickiness: Any, indexation: Any) -> Any:
        return (1 - stickiness) * (1 - beta * stickiness) / (stickiness * (1 + beta * indexation))

    return {
        "kappa_p": slope(value("theta_p"), value("chi_p")),
        "kappa_w": slope(value("theta_w"), value("chi_w")) / (1 + value("eta") * value("vartheta")),
    }
