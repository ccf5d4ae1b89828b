import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import solve_discrete_lyapunov
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import textdsge
from textdsge.errors import InputError

REFERENCE = Path(__file__).parents[1] / "data" / "likelihood"
CASES = json.loads((REFERENCE / "cases.json").read_text())["cases"]


@pytest.fixture(scope="module")
def model():
    return textdsge.load_model("medium_nk")


@pytest.fixture(scope="module")
def data():
    return textdsge.read_series(REFERENCE / "observables.csv")


def direct(model, data, parameters):
    """QZ and statsmodels' filter, on the state (s_{t-1}, e_t)."""
    try:
        solution = model.solve(parameters)
    except InputError:
        return -np.inf
    states, shocks = solution.impact.shape
    transition = np.zeros((states + shocks, states + shocks))
    transition[:states] = np.hstack([solution.transition, solution.impact])
    selection = np.eye(states + shocks)[:, states:]
    kalman = KalmanFilter(len(model.observables), states + shocks, shocks, tolerance=0)
    kalman.bind(np.array(data[model.observables], order="C"))
    kalman["design"] = np.hstack([solution.measurement, solution.direct])
    kalman["obs_intercept"], kalman["obs_cov"] = solution.mean, solution.error_covariance
    kalman["transition"], kalman["selection"] = transition, selection
    kalman["state_cov"] = solution.shock_covariance
    noise = selection @ solution.shock_covariance @ selection.T
    kalman.initialize_known(np.zeros(states + shocks), solve_discrete_lyapunov(transition, noise))
    return kalman.loglike()


@pytest.mark.parametrize(
    ("file", "key"),
    [("observables", "log_likelihood"), ("observables_gaps", "log_likelihood_gaps")],
)
def test_matches_dynare_in_every_case(model, file, key):
    loglik = model.likelihood(textdsge.read_series(REFERENCE / f"{file}.csv"))
    expected = pytest.approx([case.get(key) or -np.inf for case in CASES], abs=1e-6)
    assert [loglik(case["parameters"]) for case in CASES] == expected
    draws = [[case["parameters"][name] for name in model.estimated] for case in CASES]
    assert loglik(np.array(draws)) == expected


def test_matches_direct_method_across_the_prior(model, data):
    rng = np.random.default_rng(0)
    draws = pd.DataFrame({name: model.priors[name].sample(rng, 150) for name in model.estimated})
    draws["gamma_pi"] = rng.uniform(0.8, 1.6, len(draws))
    draws["theta_w"] = rng.uniform(0.3, 0.97, len(draws))
    expected = np.array([direct(model, data, dict(row)) for _, row in draws.iterrows()])
    assert 30 < np.isinf(expected).sum() < 120
    assert model.likelihood(data)(draws) == pytest.approx(expected, rel=1e-7)


def test_without_measurement_errors(model, data):
    parameters = CASES[0]["parameters"] | {f"stderr_{name}": 0 for name in model.observables}
    expected = direct(model, data, parameters)
    assert model.likelihood(data)(parameters) == pytest.approx(expected, rel=1e-7)


SMALL_MODELS = {
    # Today's c is in no equation of its own, so x_t is not a function of the leads alone.
    "singular": "var c k; varexo e; parameters a; a = 0.6; model(linear); "
    "c(+1) = 1.8*k + 0.1*k(-1); k = a*k(-1) + e; end;",
    "pinned_by_stability": "var c k r; varexo e; parameters a; a = 0.6; model(linear); "
    "k = 1.3*k(-1) - c + e; r = c(+1) - c; r = -a*k; end;",
    "no_lags": "var c; varexo e; parameters a; a = 0.6; model(linear); c = a*c(+1) + e; end;",
    "no_leads": "var c; varexo e; parameters a; a = 0.6; model(linear); c = a*c(-1) + e; end;",
    "not_invertible": "var c; varexo e; parameters a; a = 2; model(linear); c = e + a*e(-1); end;",
    "seen_late": "var c k; varexo e; parameters a; a = 0.6; model(linear); "
    "c = k(-1); k = a*k(-1) + e; end;",
    "singular_but_determinate": "var c k; varexo e; parameters a; a = 0.6; model(linear); "
    "k(+1) = a*k + 0.2*k(-1); k = 0.5*k(-1) + c(-1) + e; end;",
    "rank_failure": "var c k; varexo e; parameters a; a = 2; model(linear); "
    "k = a*k(-1) + e; c = a*c(+1) + e; end;",
}


@pytest.mark.parametrize("name", SMALL_MODELS)
def test_awkward_small_models(name, tmp_path):
    path = tmp_path / "small.mod"
    path.write_text(SMALL_MODELS[name] + " shocks; var e; stderr 0.7; end; varobs c;")
    model = textdsge.load_model(path)
    data = pd.DataFrame({"c": np.random.default_rng(0).normal(size=60)})
    expected = direct(model, data, {})
    assert np.isinf(expected) == (name in ("singular", "rank_failure"))
    assert model.likelihood(data)({}) == pytest.approx(expected, abs=1e-8)


def test_order_of_rows_and_columns_does_not_matter(model, data):
    untidy = data.iloc[::-1, ::-1].rename(columns=str.upper).assign(note="text")
    assert model.likelihood(untidy)({"h": 0.8}) == model.likelihood(data)({"h": 0.8})


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.drop(columns="hours"), "no columns named 'hours'"),
        (lambda data: data.drop(data.index[5]), "1988Q3 is followed by 1989Q1"),
        (lambda data: data.assign(hours=np.inf), "column hours, row 1987Q3"),
    ],
)
def test_bad_data_are_named(model, data, spoil, message):
    with pytest.raises(InputError, match=message):
        model.likelihood(spoil(data))


def test_draws_of_the_wrong_shape_are_refused(model, data):
    with pytest.raises(InputError, match=r"\(n, 30\)"):
        model.likelihood(data)(np.zeros((3, 29)))
