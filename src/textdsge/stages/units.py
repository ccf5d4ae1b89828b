"""The units in which exhibits show the bundled model's observables."""

from textdsge.model.model import Model
from textdsge.stages.names import AS_GIVEN

PAPER_SHOCKS = ("e_phi", "e_a", "e_m", "e_mu", "e_d", "e_g")  # Figure 8's, then Figure D.3's
_ANNUALISED = (400.0, "Points, annual rate")
_SCALES = {
    "inflation": _ANNUALISED,
    "interest_rate": _ANNUALISED,
    "wage_growth": _ANNUALISED,
    "output_growth": _ANNUALISED,
    "investment_price_growth": _ANNUALISED,
    "hours": (100.0, "Percent"),
}


def is_paper_model(model: Model) -> bool:
    """Whether names mean what they do in the paper: `inflation` may be in any units elsewhere."""
    has_variables = {"y", "inflation", "interest_rate"} <= {*model.variables}
    return {*PAPER_SHOCKS} <= {*model.shocks} and has_variables


def display_scale(model: Model, name: str) -> tuple[float, str]:
    return _SCALES[name] if name in _SCALES and is_paper_model(model) else AS_GIVEN
