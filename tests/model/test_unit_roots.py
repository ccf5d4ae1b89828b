import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.model.model import extend_model

DATA = pd.DataFrame({"x": [1.0, -0.5, 0.2]}, pd.period_range("2000Q1", periods=3, freq="Q"))


@pytest.fixture
def load(load_text):
    def with_equations(equations, extra="", observed="x"):
        return load_text(
            "var x p w; varexo e; parameters rho; rho = 1; shocks; var e = 1; end;"
            f"model; x = 0.5*x(-1) + e; {equations} end; varobs {observed};\n{extra}"
        )

    return with_equations


@pytest.mark.parametrize("command", ["", "estimation(diffuse_filter);", "estimation(lik_init=3);"])
def test_a_root_that_reaches_no_observable_leaves_the_likelihood_alone(load, command):
    model = load("x = p - rho*p(-1); w = 0.5*w(+1) + p;", command)
    assert model.wandering == ["p", "w"]
    assert model.likelihood(DATA)({}) == pytest.approx(load("p = x; w = x;").likelihood(DATA)({}))
    assert model.solve().responses(2)[0, :, 1] == pytest.approx([1, 1.5, 1.75])
    with pytest.raises(InputError, match="cannot load on `w`, which has a unit root"):
        extend_model(model, ["x", "w"])


@pytest.mark.parametrize(
    ("equations", "extra"),
    [
        ("p = rho*p(-1) + x; w = x;", "estimated_params; rho; end;"),
        ("p = 1.1*p(-1) + x; w = x;", ""),
    ],
)
def test_an_estimated_or_explosive_root_stays(load, equations, extra):
    model = load(equations, extra)
    assert not model.wandering
    assert model.likelihood(DATA)({}) == -np.inf


def test_a_root_that_the_files_values_put_at_one_can_start_diffusely(load):
    model = load(
        "p = rho*p(-1) + x; w = x;", "estimated_params; rho; end; estimation(diffuse_filter);"
    )
    assert model.likelihood(DATA)({}) == pytest.approx(model.likelihood(DATA)({"rho": 0.5}))
