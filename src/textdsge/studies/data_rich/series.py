"""The study's series, as resources/panels/data_rich.csv lists them (Section IV and Appendix C)."""

import pandas as pd

from textdsge.storage import resource_path

STATES = ("pi_hat", "r_hat", "x_hat", "g_hat", "chi_hat", "z_hat")
# The observable of the model that each group of core series measures. It names the group's first.
CORE_GROUPS = {
    "Real output": "output",
    "Inflation": "inflation",
    "Interest rates": "interest_rate",
    "Money velocities": "inverse_velocity",
}
PRIMARY = list(CORE_GROUPS.values())


def listed_series() -> pd.DataFrame:
    """By series: label, group, transform, detrended, and a formula for each source, if any."""
    return pd.read_csv(resource_path("panels", "data_rich.csv"), index_col="series")


def measures() -> dict[str, str]:
    """The observable that each core series measures."""
    return listed_series()["group"].map(CORE_GROUPS).dropna().to_dict()
