import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.model.check import describe
from textdsge.model.load import load_model

DATA = Path(__file__).parents[1] / "data"
CASES = {
    case["name"]: case["parameters"]
    for case in json.loads((DATA / "likelihood/cases.json").read_text())["cases"]
}


@pytest.fixture(scope="module")
def medium_nk():
    return load_model("medium_nk")


def test_impulse_responses_match_dynares(medium_nk):
    expected = pd.read_csv(DATA / "likelihood/impulse_responses.csv")
    ours = medium_nk.impulse_responses(CASES["truth"])
    pd.testing.assert_frame_equal(ours, expected, rtol=0, atol=1e-11)


def test_names_sizes_and_neutral_values(medium_nk):
    assert medium_nk.estimated == list(CASES["truth"])
    assert (len(medium_nk.program.lagged), len(medium_nk.program.leading)) == (12, 10)
    assert all(medium_nk.values[name] == prior.mean for name, prior in medium_nk.priors.items())
    assert medium_nk.labels["stderr_hours"] == "Hours worked: measurement error sd"


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [
        (CASES["indeterminate"], "indeterminacy"),
        (CASES["indeterminate_through_trend_inflation"], "indeterminacy"),
        (CASES["no_steady_state"], "no steady state"),
        ({"theta_w": 0.86}, "no steady state"),  # only the sum of wage setters' costs diverges
        ({"g_share": 0.95}, "no steady state"),
        ({"rho_g": 1.1}, "no stable solution"),
        ({"h": float("nan")}, "`h` is not a number"),
        ({"h": "0.8"}, "Give a number"),
        ({"theta_P": 0.8}, "Did you mean `theta_p`"),
        ({"psi": 1}, "computed by steady_state_model"),
    ],
)
def test_a_failure_gives_its_reason(medium_nk, parameters, reason):
    with pytest.raises(InputError, match=reason):
        medium_nk.solve(parameters)


def test_calibrated_parameters_can_be_set_without_changing_the_model(medium_nk):
    before = medium_nk.steady_state()
    assert medium_nk.steady_state({"delta": 0.05})["k"] < before["k"]
    assert medium_nk.steady_state() == before


def small(load_text, variables, equations, extra=""):
    shocks = "shocks; var e = 1; end;"
    return load_text(f"var {variables}; varexo e; model; {equations} end; {shocks} {extra}")


@pytest.mark.parametrize(
    ("variables", "equations", "path"),
    [
        ("y", "y = 2*e;", [2, 0, 0]),
        ("y", "y = 0.5*y(+1) + e + e(+1);", [1, 0, 0]),
        ("y", "y = y(-1) + e;", [1, 1, 1]),
        ("y", "y = 0.5*y(-2) + e(-1);", [0, 1, 0, 0.5]),
        ("y a", "y = a(+3); a = 0.5*a(-1) + e;", [1 / 8, 1 / 16]),
        ("y a", "y = 0.5*y(+1) + a/1e12; a = 0.8*a(-1) + 1e12*e;", [1 / 0.6, 0.8 / 0.6]),
        ("y a", "y(+1) = 2*y - a; a = 0.5*a(-1) + e;", [2 / 3, 1 / 3]),
    ],
)
def test_solutions_known_in_closed_form(load_text, variables, equations, path):
    table = small(load_text, variables, equations).impulse_responses(horizon=len(path) - 1)
    assert list(table) == ["shock", "horizon", *variables.split()]
    assert list(table["y"]) == pytest.approx(path, abs=1e-12)


@pytest.mark.parametrize(
    ("equations", "extra", "reason"),
    [
        ("y = 2*y(-1) + e; x = 2*x(+1);", "", "rank condition fails"),
        ("y + x = e; 2*y + 2*x = 2*e;", "", "do not determine every variable"),
        ("y = sqrt(x); x = e;", "", "no finite derivative"),
        ("[name='Void'] y^2 = -1; x = e;", "", "'Void' is off by.*initval"),
        ("y = 1; x = e;", "steady_state_model; y = 2; x = 0; end;", "off by 1.*steady_state_model"),
    ],
)
def test_models_without_a_solution(load_text, equations, extra, reason):
    with pytest.raises(InputError, match=reason):
        small(load_text, "y x", equations, extra).solve()


def test_steady_state_operator_in_a_numerical_steady_state(load_text):
    equations = "y = 2 + 3*(y - steady_state(y)) + e; x = y;"
    assert small(load_text, "y x", equations).steady_state() == pytest.approx({"y": 2, "x": 2})


def test_a_shock_may_have_a_mean(load_text):
    model = small(load_text, "y", "y = exp(e) + e(-1) + e(+1);", "initval; e = 1; end;")
    assert model.steady_state()["y"] == pytest.approx(np.e + 2)
    assert list(model.impulse_responses(horizon=1)["y"]) == pytest.approx([np.e, 1])


@pytest.mark.parametrize("horizon", [-1, 2.5, 10**9])
def test_bad_horizon(medium_nk, horizon):
    with pytest.raises(InputError, match="horizon"):
        medium_nk.impulse_responses(horizon=horizon)


def test_unknown_model_lists_the_bundled_ones():
    with pytest.raises(InputError, match=r"no such model.*medium_nk"):
        load_model("medium-nk")


def test_describe():
    text, ok = describe("medium_nk")
    assert ok
    assert "unique and stable" in text
    assert "Warning" not in text
    habit = next(line for line in text.splitlines() if line.startswith("  h "))
    assert habit.split()[1:4] == ["beta", "0.7", "0.1"]


def test_describe_says_what_is_wrong(tmp_path):
    path = tmp_path / "m.mod"
    path.write_text("var y; varexo e; model; y = 2*y(+1) + e; end;")
    text, ok = describe(path)
    assert not ok
    assert "indeterminacy" in text
    path.write_text("var y; varexo e; model; y = y(-1) + e; end; varobs y;")
    text, ok = describe(path)
    assert ok
    assert "singular" in text
    assert "without a variance move nothing: e." in text
    path.write_text(path.read_text() + "shocks; var e = 1; end;")
    assert "unit root, in y" in describe(path)[0]


def test_describe_names_the_steady_state_file_and_the_ignored_root():
    text, ok = describe(DATA / "models/calibrated.mod")
    assert ok
    assert "from calibrated_steadystate.m" in text
    assert "A unit root moves price, nominal_output, but no observable" in text
    assert "Warning" not in text
