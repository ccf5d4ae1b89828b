import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from textdsge.studies.noisy_information import dynamics
from textdsge.studies.noisy_information.estimators import design, instrumented, least_squares

LAGS = 3


@pytest.fixture
def frame():
    """Regressor x shares the error u; z and w do not. Some quarters are gaps."""
    quarters = pd.period_range("1960Q1", periods=240, freq="Q")
    draws = lfilter([1], [1, -0.5], np.random.default_rng(0).normal(size=(3, 240)))
    frame = pd.DataFrame(draws.T, quarters, ["z", "w", "u"]).eval("x = z + w + u")
    frame["y"] = (1 + 2 * frame["x"] + frame["u"]).mask(np.arange(240) % 7 == 3)
    return frame


def long_run(moments, quarters):
    """Bartlett's weights, by the distance between rows on the calendar."""
    distance = np.abs(quarters.asi8[:, None] - quarters.asi8)
    return moments.T @ np.clip(1 - distance / (LAGS + 1), 0, None) @ moments


@pytest.mark.parametrize("is_panel", [False, True])
def test_least_squares_allows_for_gaps_and_shared_quarters(frame, is_panel):
    if is_panel:
        frame = pd.concat([frame, frame[::2].assign(y=frame["w"])]).sort_index()
    fit, rows = least_squares(frame["y"], design(frame[["x"]]), LAGS), frame.dropna()
    x, y = design(rows[["x"]]).to_numpy(), rows["y"].to_numpy()
    bread = np.linalg.inv(x.T @ x)
    slopes = bread @ x.T @ y
    meat = long_run(x * (y - x @ slopes)[:, None], rows.index)
    assert fit.n == len(rows)
    assert fit.estimates.to_numpy() == pytest.approx(slopes)
    assert fit.covariance.to_numpy() == pytest.approx(bread @ meat @ bread)


@pytest.mark.parametrize("names", [["z"], ["z", "w"]])
def test_instruments_give_two_step_gmm(frame, names):
    fit, rows = instrumented(frame["y"], frame[["x"]], frame[names], LAGS), frame.dropna()
    x, z, y = design(rows[["x"]]).to_numpy(), design(rows[names]).to_numpy(), rows["y"].to_numpy()
    spread = z.T @ z
    for _ in range(2):
        weighted = np.linalg.solve(spread, z.T @ x).T
        combine = np.linalg.solve(weighted @ z.T @ x, weighted)
        slopes = combine @ z.T @ y
        spread = long_run(z * (y - x @ slopes)[:, None], rows.index)
    assert fit.estimates.to_numpy() == pytest.approx(slopes)
    assert fit.covariance.to_numpy() == pytest.approx(combine @ spread @ combine.T)
    assert (fit.n, fit.estimates["x"]) == (len(rows), pytest.approx(2, abs=0.2))
    assert fit.first_stage_f > 10


def test_an_irrelevant_instrument_is_weak(frame):
    assert instrumented(frame["y"], frame[["z"]], frame[["w"]], LAGS).first_stage_f < 10


def test_the_slope_after_a_break_is_that_of_the_later_sample(frame):
    both = least_squares(frame["y"], design(frame[["x"]], ["x", "constant"]), LAGS).with_sum("x")
    later = least_squares(frame["y"]["1985Q1":], design(frame[["x"]]["1985Q1":]), LAGS)
    ours, direct = both.table().loc["x_after"], later.table().loc["x"]
    assert list(ours[["estimate", "se"]]) == pytest.approx(list(direct[["estimate", "se"]]))


def test_a_window_is_dated_by_its_last_quarter(frame):
    slopes = dynamics.rolling_slopes(frame["x"][:45], frame["z"][:45], 10, LAGS)
    assert list(slopes["quarter"][[0, 5]]) == ["1969Q4", "1971Q1"]
    direct = np.polyfit(frame["z"][5:45], frame["x"][5:45], 1)[0]
    assert slopes["estimate"].iloc[-1] == pytest.approx(direct)


def test_projections_find_a_response_that_ends_at_the_break():
    quarters, rng = pd.period_range("1785Q1", periods=1600, freq="Q"), np.random.default_rng(0)
    shock = pd.Series(rng.normal(size=1600), quarters)
    outcome = (shock * (quarters < "1985Q1")).shift(5) + rng.normal(scale=0.3, size=1600)
    table = dynamics.local_projections(outcome, shock, 0)
    paths = table.pivot(index="horizon", columns="period", values="estimate")
    truth = np.outer(paths.index == 5, [1, -1, 0])
    assert paths[["before_1985", "change", "from_1985"]].to_numpy() == pytest.approx(
        truth, abs=0.15
    )


def test_a_unit_root_is_told_from_a_known_stable_root():
    draws = np.random.default_rng(0).normal(size=1600)
    series = {"walk": draws.cumsum(), "stable": lfilter([1], np.poly([0.8, -0.3]), draws)}
    inflation = pd.DataFrame(series, pd.period_range("1785Q1", periods=1600, freq="Q"))
    roots = dynamics.unit_roots(inflation).set_index(["period", "measure"]).loc["full"]
    rejects = roots[["dickey_fuller", "phillips_perron"]] < 0.05
    assert rejects.loc["stable"].all() and not rejects.loc["walk"].any()
    assert list(roots["dominant_root_2"]) == pytest.approx([1, 0.8], abs=0.03)
