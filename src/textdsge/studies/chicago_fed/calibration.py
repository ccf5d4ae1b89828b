"""First moments first (7.1), and how far the rounding of the printed targets could move it."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

# Half of the last digit printed, in the model's units
ROUNDING = {
    "growth_star": 0.05,
    "omega_star": 0.0005,
    "investment_share": 0.00005,
    "capital_ratio": 0.00005,
    "spending_share": 0.00005,
    "alpha": 0.0005,
    "gamma_c": 0.0005,
}


def calibrate(values: Mapping[str, float]) -> dict[str, float]:
    """Equations (58) to (64). The model file has the same, but does not report its beta."""
    omega, spending_inflation = values["omega_star"] / 100, values["spending_inflation"] / 100
    shares = np.array([values["investment_share"], values["spending_share"]])
    prices = np.array([omega, -spending_inflation])
    chain = np.log1p(shares @ np.expm1(prices)) - np.log1p(shares @ np.expm1(-prices))
    z_star = values["growth_star"] - 50 * chain
    trend = np.exp(z_star / 100 + omega)
    found = {
        "z_star": z_star,
        "delta_0": 1 + (values["investment_share"] / values["capital_ratio"] - 1) * trend,
        "delta_1": values["alpha"] / values["capital_ratio"] * trend,
    }
    return found | {"beta": discount_factor({**values, **found})}


def discount_factor(values: Mapping[str, float]) -> float:
    growth = (values["omega_star"] + values["gamma_c"] * values["z_star"]) / 100
    return float(np.exp(growth) / (1 - values["delta_0"] + values["delta_1"]))


def with_rounding(values: Mapping[str, float]) -> pd.DataFrame:
    """`ours` for each derived parameter, and the `low` and `high` that rounding allows."""
    ends = [(values[name] - half, values[name] + half) for name, half in ROUNDING.items()]
    corners = pd.DataFrame(
        calibrate({**values, **dict(zip(ROUNDING, corner, strict=True))})
        for corner in product(*ends)
    )
    return pd.DataFrame({"ours": calibrate(values), "low": corners.min(), "high": corners.max()})
