import numpy as np
import pandas as pd
import pytest

import textdsge
from textdsge.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def autoregression(tmp_path, mean, sd, priors=""):
    path = tmp_path / "own.mod"
    path.write_text(
        f"var x y; varexo e; parameters mu; mu = {mean};\n"
        "model(linear); x = 0.5 * x(-1) + e; y = mu + x; end;\n"
        "steady_state_model; x = 0; y = mu; end;\n"
        f"shocks; var e; stderr {sd}; end; varobs y;\n"
        + (f"estimated_params; {priors} end;" if priors else "")
    )
    return textdsge.load_model(path)


def series(mean, sd, columns=("y",)):
    values = mean + sd * np.random.default_rng(1).standard_normal((100, len(columns)))
    return pd.DataFrame(values, pd.period_range("1990Q1", periods=100, freq="Q"), list(columns))


def test_percent_is_refused_by_the_main_model():
    model = textdsge.load_model("medium_nk")
    data = series(np.array([0.005, 0.008, 0.003, 0.004, 0, -0.005]), 0.005, model.observables)
    assert np.isfinite(model.likelihood(data)())
    with pytest.raises(InputError, match=r"inflation, interest_rate.*look like percent.*by 100"):
        textdsge.estimate(model, 100 * data)
    with pytest.raises(InputError, match=r"column interest_rate: .*percent"):
        model.likelihood(data.assign(interest_rate=400 * data["interest_rate"]))


@pytest.mark.parametrize(
    ("mean", "sd", "priors"),
    [
        (0.5, 0.5, ""),
        (0, 0.5, ""),
        (0.005, 0.005, "mu, normal_pdf, 0.4, 0.2; stderr e, uniform_pdf, , , 0, 5;"),
        (0.005, 0.005, "mu, normal_pdf, 0, 1; stderr e, inv_gamma_pdf, 0.1, 2;"),
    ],
)
def test_a_model_in_percent_takes_percent_whatever_its_starting_values(tmp_path, mean, sd, priors):
    assert np.isfinite(autoregression(tmp_path, mean, sd, priors).likelihood(series(0.5, 0.5))())


@pytest.mark.parametrize(
    ("mean", "sd", "priors", "data", "cause"),
    [
        (0.005, 0.005, "", series(0.5, 0.5), "like percent.*The mean"),
        (0.005, 0.005, "mu, 0.005;", series(0.5, 0.5), "like percent.*The mean"),
        (0, 0.005, "stderr e, gamma_pdf, 0.005, 0.002;", series(0, 0.5), "percent.*deviation"),
        (0.5, 0.5, "mu, gamma_pdf, 0.5, 0.1;", series(0.005, 0.005), "like decimals"),
    ],
)
def test_a_doubt_is_a_warning(tmp_path, mean, sd, priors, data, cause):
    with pytest.warns(UserWarning, match=cause):
        assert np.isfinite(autoregression(tmp_path, mean, sd, priors).likelihood(data)())


def test_columns_may_be_spelt_as_words():
    model = textdsge.load_model("medium_nk")
    data = series(0.005, 0.005, model.observables)
    worded = data.rename(columns=lambda name: name.replace("_", " ").title())
    assert model.likelihood(worded)() == model.likelihood(data)()
