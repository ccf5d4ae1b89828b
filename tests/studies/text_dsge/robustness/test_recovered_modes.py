import numpy as np
import pandas as pd
import pytest
import xarray as xr

from textdsge.analysis.placebos import bare_trends
from textdsge.studies.text_dsge.robustness.masses import typical_position
from textdsge.studies.text_dsge.robustness.recovered_modes import DESCRIBED, mode_table


def test_starts_that_share_a_mode_share_its_weight():
    ends = {"fresh": (0, -10.1), "warm": (9, -10 - np.log(3)), "prior_1": (0.5, -9.9)}
    rows = [
        {"origin": origin, "start": start, "parameter": name, "sd": 1, "mc_se": 0.2}
        | {"mean": place * (name == "theta_w"), "log_mass": mass + level}
        for origin, level in (("2005Q2", 0), ("2019Q4", 500))
        for start, (place, mass) in ends.items()
        for name in DESCRIBED
    ]
    table = mode_table(pd.DataFrame(rows))
    assert table["mode"].tolist() == [1, 2, 1] * 2
    assert table["weight"].tolist() == pytest.approx([0.75, 0.25, 0.75] * 2)
    assert table["log_mass"].tolist() == pytest.approx([-0.1, -np.log(3), 0.1] * 2)


def test_a_stray_walker_does_not_stand_for_its_recursion():
    means = np.array([[[9.0], [1.2], [1.0], [0.8], [0.0]]])
    dimensions = "replicate", "walker", "parameter"
    run = xr.Dataset(
        {"parameter_mean": (dimensions, means), "parameter_sd": (dimensions, means**0)}
    )
    run["position"] = ("replicate", "walker", "coordinate"), np.arange(5.0)[None, :, None]
    assert typical_position(run) == [2]


def test_bare_trends_keep_the_line_and_the_gaps_and_nothing_else():
    time = np.arange(400)
    series = pd.DataFrame({"a": 0.01 * time + np.cos(time * np.pi / 20)}).drop(7).reindex(time)
    trends = bare_trends(series, np.random.default_rng(0))["a"]
    assert trends.isna().equals(series["a"].isna())
    noise = trends - 0.01 * time
    assert (noise.mean(), noise.std(), noise.autocorr()) == pytest.approx((0, 0.71, 0), abs=0.12)
