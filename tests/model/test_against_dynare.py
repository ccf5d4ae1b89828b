import json
import re
from pathlib import Path

import dynare_oracle
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from textdsge.errors import InputError
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.model.load import load_model, model_path

DATA = Path(__file__).parents[1] / "data"
EXAMPLES = Path("/usr/share/doc/dynare/examples")

ask_dynare = dynare_oracle.ask_dynare
pytestmark = [
    pytest.mark.skipif(not dynare_oracle.INSTALLED, reason="Dynare is not installed"),
    pytest.mark.filterwarnings("ignore:.*does not cut the data"),
]


def print_gap(what, ours, theirs):
    finite = np.isfinite(ours)
    print(f"largest gap in {what}: {np.abs(ours[finite] - theirs[finite]).max():.1e}")


def assert_same_solution(model, reply):
    solution = model.solve()
    print_gap("impulse responses", solution.responses(20), reply["responses"])
    np.testing.assert_allclose(solution.steady_state, reply["steady_state"], rtol=1e-9, atol=1e-9)
    np.testing.assert_allclose(solution.responses(20), reply["responses"], rtol=0, atol=1e-8)


def assert_same_densities(model, data, points, reply):
    likelihoods = model.likelihood(data)(points.to_numpy())
    assert np.isfinite(likelihoods).any()
    print_gap("log likelihood", likelihoods, reply["log_likelihood"])
    np.testing.assert_allclose(likelihoods, reply["log_likelihood"], rtol=0, atol=1e-6)
    priors = np.array([log_prior(model.prior_table, point) for point in points.to_numpy().copy()])
    inside = np.isfinite(priors)
    assert inside.any()
    if all(prior.family != "flat" for prior in model.priors.values()):
        np.testing.assert_allclose(priors[inside], reply["log_prior"][inside], rtol=0, atol=1e-8)


def simulate(model, quarters=60):
    generator, solution = np.random.default_rng(1), model.solve()
    state, rows = np.zeros(len(solution.states)), []
    for _ in range(quarters):
        shock = generator.multivariate_normal(
            np.zeros(len(model.shocks)), solution.shock_covariance
        )
        mean = solution.mean + solution.measurement @ state + solution.direct @ shock
        rows.append(generator.multivariate_normal(mean, solution.error_covariance))
        state = solution.transition @ state + solution.impact @ shock
    index = pd.period_range("2000Q1", periods=quarters, freq="Q")
    return pd.DataFrame(rows, index, model.observables)


def points_near_file_values(model):
    centre = np.array([model.values[name] for name in model.estimated])
    return pd.DataFrame(np.outer([1, 0.999, 1.002], centre), columns=model.estimated)


def test_main_model_runs_unchanged_and_gives_the_reference_likelihoods(tmp_path):
    model = load_model("medium_nk")
    cases = json.loads((DATA / "likelihood/cases.json").read_text())["cases"]
    points = pd.DataFrame([case["parameters"] for case in cases])
    data = pd.read_csv(DATA / "likelihood/observables.csv", index_col=0)
    data.index = pd.PeriodIndex(data.index, freq="Q")
    reply = ask_dynare(tmp_path, model_path("medium_nk").read_text(), data=data, points=points)
    expected = [case["log_likelihood"] or -np.inf for case in cases]
    np.testing.assert_allclose(reply["log_likelihood"], expected, rtol=0, atol=1e-6)
    assert_same_solution(model, reply)
    assert_same_densities(model, data, points, reply)


@pytest.mark.parametrize("name", ["growth", "linear_nk", "sectors", "calibrated"])
def test_small_models(name, tmp_path):
    path = DATA / "models" / f"{name}.mod"
    model = load_model(path)
    data, points = simulate(model), points_near_file_values(model)
    reply = ask_dynare(tmp_path, path.read_text(), data=data, points=points, source=path)
    assert_same_solution(model, reply)
    assert_same_densities(model, data, points, reply)


def test_the_model_with_money(tmp_path):
    model = load_model("money_in_utility")
    data, points = simulate(model), points_near_file_values(model)
    reply = ask_dynare(
        tmp_path, model_path("money_in_utility").read_text(), data=data, points=points
    )
    assert_same_solution(model, reply)
    assert_same_densities(model, data, points, reply)


def test_matlabs_variables_and_past_expectations(tmp_path):
    savemat(tmp_path / "saved.mat", {"rho": 0.1, "s": {"grid": [[0.2, 0.3], [0.4, 0.6]]}})
    text = """var y x y; varexo e; parameters rho share spare;
    rho = 0.8;
    load saved
    weights = s.grid'*[rho; 1];
    spare = share;
    set_param_value('share', weights(2) + mod(-1, 0.3));
    model;
    y = 1 + rho*y(-1) + e;
    x = share*EXPECTATION(-2)(x(+1)/2 + log(y)) + EXPECTATION(-1)(e(-1)) + y;
    end;
    initval; y = 5; end; shocks; var e; stderr erfinv(0.9); end;"""
    reply = ask_dynare(tmp_path, text)
    reply["responses"] = reply["responses"][None]
    assert_same_solution(load_model(tmp_path / "model.mod"), reply)


def example(name):
    if not (EXAMPLES / f"{name}.mod").exists():
        pytest.skip("Dynare's examples are not installed")
    return EXAMPLES / f"{name}.mod"


def before_computing(path):
    return re.split(r"^(?:stoch_simul|estimation)", path.read_text(errors="replace"), flags=re.M)[0]


@pytest.mark.parametrize(
    "name",
    [
        *("NK_baseline", "agtrend", "bkk", "fs2000_nonstationary"),
        *("example1", "example1_reporting", "example2", "example3"),
    ],
)
def test_dynares_examples(name, tmp_path):
    reply = ask_dynare(tmp_path, before_computing(example(name)), source=example(name))
    assert_same_solution(load_model(example(name)), reply)


def test_dynares_example_with_a_diffuse_filter_on_simulated_data(tmp_path):
    path = example("Gali_2015")
    model = load_model(path)
    data, points = simulate(model, 100), points_near_file_values(model)
    estimated = re.search(r"^estimated_params;.*?^varobs.*?;", path.read_text(), re.M | re.S)[0]
    reply = ask_dynare(tmp_path, before_computing(path) + estimated, data=data, points=points)
    assert_same_solution(model, reply)
    assert_same_densities(model, data, points, reply)


def test_dynares_estimation_example_with_its_data(tmp_path):
    model = load_model(example("fs2000"))
    script = (EXAMPLES / "fsdat_simul.m").read_text()
    series = re.findall(r"(\w+)\s*=\s*\[(.*?)\]", script, flags=re.S)
    data = pd.DataFrame({name: np.array(text.split(), dtype=float) for name, text in series})
    data.index = pd.period_range("1950Q1", periods=len(data), freq="Q")
    points = points_near_file_values(model)
    text = before_computing(example("fs2000"))
    reply = ask_dynare(tmp_path, text, data=data, points=points, loglinear=True)
    assert_same_solution(model, reply)
    assert_same_densities(model, data, points, reply)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("Occbin_example", "occasionally binding"),
        ("Ramsey_Example", "optimal policy"),
        ("Ramsey_steady_file", "optimal policy"),
        ("ramst", "deterministic"),
    ],
)
def test_examples_beyond_the_reader_are_refused(name, reason):
    with pytest.raises(InputError, match=reason):
        load_model(example(name))
