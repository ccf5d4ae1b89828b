"""The options of `estimation` against Dynare, and models that cannot be estimated."""

import json
import warnings

import dynare_oracle
import numpy as np
import pandas as pd
import pytest
from scipy import linalg
from scipy.io import savemat

import textdsge
from textdsge import InputError
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.model.check import describe
from textdsge.model.panel import empty_panel, regressions_without_loadings
from textdsge.model.sample import as_sample

MODEL = """
var y z m n c g; varexo e u w; parameters rho b slope;
rho = 0.6; b = 0.7; slope = 0.05;
model(linear);
m = {root} * m(-1) + {drift} * n(-1) + 0.3 * c(-1) + u;
n = {second} * n(-1) + {follows} * b * m(-1) + w;
c = rho * c(-1) + 0.2 * c(+1) + 0.1 * c(-2) + e;
y = m + c; z = n + 0.5 * c(-1); g = y - y(-1);
end;
shocks; var e; stderr 0.5; var u; stderr 0.3; var w; stderr 0.2; var y; stderr 0.2; end;
varobs {seen};
estimated_params; rho, 0.6; b, 0.7; end;
{blocks}
options_.riccati_tol = 0;
estimation(datafile=observed, mode_compute=0, mh_replic=0, plot_priors=0, nograph, {options});
"""
USUAL = {"root": 0.8, "drift": 0, "second": 0.5, "follows": 1, "seen": "y z", "blocks": ""}
TRENDS = "observation_trends; y (slope); z (b * slope); end;"
CHANGES = """heteroskedastic_shocks; var e; periods 1:4 30:32, 45; scales 2 (1 + b), 0.5;
var u; periods 31; values 1.5; end;"""
WALKS = {"root": 1, "second": 1, "follows": 0}
CASES = {
    "wide start": {"options": "lik_init=2, presample=3", "seen": "y n"},
    "steady start": {"options": "lik_init=4"},
    "trends": {"options": "first_obs=7, nobs=40", "blocks": TRENDS},
    "prefilter": {"options": "prefilter=1, first_obs=3", "blocks": TRENDS},
    "variances": {"options": "heteroskedastic_filter, first_obs=3", "blocks": CHANGES},
    "common trend": {"options": "diffuse_filter", "root": 1, "blocks": TRENDS},
    "two walks": WALKS | {"options": "diffuse_filter, presample=2"},
    "moving slope": WALKS | {"options": "diffuse_filter, presample=1", "drift": 1, "seen": "y"},
    "unseen walk": WALKS | {"options": "diffuse_filter", "seen": "y"},
}


def write_case(folder, case):
    values = np.random.default_rng(0).normal(size=(3, 60)).cumsum(axis=1) * 0.3
    values[1, 20] = np.nan
    savemat(folder / "observed.mat", dict(zip("yzn", values, strict=True)), oned_as="column")
    (folder / "m.mod").write_text(MODEL.format(**USUAL | case))
    return folder / "m.mod"


@pytest.mark.skipif(not dynare_oracle.INSTALLED, reason="Dynare is not installed")
@pytest.mark.filterwarnings("ignore:.*in the data")
@pytest.mark.parametrize("name", CASES)
def test_the_likelihood_is_dynares(name, tmp_path):
    path = write_case(tmp_path, CASES[name])
    model = textdsge.load_model(path)
    ours = model.likelihood(model.read_data())()
    assert ours == pytest.approx(dynare_oracle.dynares_first_density(path), abs=1e-6)


def test_the_reference_cases_give_dynares_values(shared):
    folder = shared / "reference/dynare_cases"
    cases = json.loads((folder / "expected.json").read_text())
    for name, case in cases.items():
        model = textdsge.load_model(folder / f"{name}.mod")
        if "irfs" in case:
            assert list(model.impulse_responses(horizon=3)["y"]) == pytest.approx(
                case["irfs"]["y_e"]
            )
        if "at" in case:
            with warnings.catch_warnings(action="ignore"):
                ours = model.likelihood(model.read_data())(case["at"])
            prior = sum(model.priors[key].logpdf(value) for key, value in case["at"].items())
            expected = case["log_likelihood"], case["log_posterior"]
            assert (ours, ours + prior) == pytest.approx(expected, abs=1e-6), name


def small(load_text, equations, seen, estimated="rho, beta_pdf, 0.5, 0.2;", rest=""):
    return load_text(
        "var y z s; varexo e u v; parameters rho a b; rho = 0.7; a = 0.8; b = 0.5;"
        f"model(linear); {equations} end;"
        "shocks; var e; stderr 0.5; var u; stderr 0.3; var v; stderr 0.3; end;"
        f"varobs {seen}; estimated_params; {estimated} end; {rest}"
    )


def noise(rows=60):
    values = np.random.default_rng(0).normal(0, 0.5, (rows, 3))
    return pd.DataFrame(values, pd.period_range("2000Q1", periods=rows, freq="Q"), [*"yzs"])


@pytest.mark.parametrize(
    ("equations", "seen", "message"),
    [
        ("y = rho * y(-1) + e; z = u; s = y + z / 3;", "y z s", "singularity.*ties y, z and s"),
        ("y = rho * y(-1) + e; z = y - y(-2); s = u + v;", "y z s", "singularity.*ties y and z"),
        (
            "y = rho * y(-1) + e; z = 0; s = u;",
            "y z",
            "singularity: no shock moves the observable z",
        ),
        ("y = z + s; z = z(-1) + u; s = rho * s(-1) + e;", "y", "unit root, in z.*diffuse_filter"),
    ],
)
def test_a_model_without_a_likelihood_is_refused_everywhere(load_text, equations, seen, message):
    model = small(load_text, equations, seen)
    for use in model.likelihood, lambda data: textdsge.estimate(model, data):
        with pytest.raises(InputError, match=message):
            use(noise())
    text, is_fine = describe(model.origin)
    assert not is_fine
    assert "cannot be estimated" in text

    # The filter itself gives no value either, even where the data obey the identity.
    data = noise().assign(z=lambda own: own.y - own.y.shift(2), s=lambda own: own.y + own.z / 3)
    panel, theta = empty_panel(58, 3), np.linspace(0.1, 0.9, 20)[:, None].copy()
    sample, block = as_sample(data[model.observables][2:]), regressions_without_loadings(panel)
    for with_runs in True, False:
        assert np.isneginf(
            log_likelihoods(model.program, sample, panel, block, theta, with_runs)
        ).all()


def test_tied_series_that_are_never_seen_together_have_a_likelihood(load_text):
    model, data = small(load_text, "y = rho * y(-1) + e; z = 2 * y; s = 0;", "y z"), noise()
    spliced = data.assign(y=data.y[:30], z=2 * data.y[30:])
    alone = small(load_text, "y = rho * y(-1) + e; z = 2 * y; s = 0;", "y").likelihood(data)()
    assert model.likelihood(spliced)() == pytest.approx(alone - 30 * np.log(2))


def test_a_unit_root_that_a_call_can_remove_is_refused_only_in_the_call(load_text):
    model = small(load_text, "y = 2 * b * y(-1) + rho * e; z = u; s = v;", "y")
    likelihood = model.likelihood(noise())
    assert np.isfinite(likelihood({"b": 0.3}))
    with pytest.raises(InputError, match="diffuse_filter"):
        likelihood()


def test_the_blanchard_kahn_conditions_are_named(load_text):
    model = small(load_text, "rho * y = y(+1) + e; z = u; s = v;", "y")
    with pytest.raises(InputError, match="Blanchard-Kahn conditions fail through indeterminacy"):
        textdsge.estimate(model, noise())


THREE = "rho, beta_pdf, 0.5, 0.2; a, beta_pdf, 0.5, 0.2; b, beta_pdf, 0.5, 0.2;"


@pytest.mark.parametrize(
    ("equations", "confounded"),
    [
        ("y = a * b * y(-1) + e; z = rho * z(-1) + u; s = v;", {"a": "b", "b": "a"}),
        ("y = a * y(-1) + e; z = rho * z(-1) + u; s = b * s(-1) + v;", {"b": ""}),
        ("y = b + a * y(-1) + e; z = rho * z(-1) + u; s = v;", {}),  # by the mean alone
        ("y = a * y(-1) + e - b * e(-1); z = rho * z(-1) + u; s = v;", {}),
        ("y = s + b; s = s(-1) + a * e; z = rho * z(-1) + u;", {"b": ""}),  # a walk hides a mean
    ],
)
def test_identification_names_what_is_confounded(load_text, equations, confounded):
    rest = "steady_state_model; y = b; end; estimation(diffuse_filter);" * ("s + b" in equations)
    table = small(load_text, equations, "y z", THREE, rest).identification()
    assert table["identified"].dtype == bool
    assert table.loc[~table["identified"], "confounded_with"].to_dict() == confounded


def test_identification_can_fail_at_one_point(load_text):
    model = small(load_text, "y = a * y(-1) + e - b * e(-1); z = rho * u; s = v;", "y z", THREE)
    assert list(model.identification({"a": 0.6, "b": 0.6})["identified"]) == [True, False, False]


def test_the_rank_is_that_of_the_autocovariances_jacobian(load_text):
    """An ARMA(1, 1) has three moments that matter, and here five parameters stand behind them."""
    sizes = "stderr e, gamma_pdf, 0.5, 0.1; stderr u, gamma_pdf, 0.3, 0.1;"
    equations = "y = z + u; z = rho * z(-1) + e + a * e(-1); s = b * s(-1) + v;"
    model = small(load_text, equations, "y s", THREE + sizes)

    def autocovariances(values):
        own = model.solve(values)
        a, b, c, d, q = (
            own.transition,
            own.impact,
            own.measurement,
            own.direct,
            own.shock_covariance,
        )
        state = linalg.solve_discrete_lyapunov(a, b @ q @ b.T)
        cross = a @ state @ c.T + b @ q @ d.T
        later = [c @ np.linalg.matrix_power(a, lag) @ cross for lag in range(10)]
        return np.ravel([c @ state @ c.T + d @ q @ d.T, *later])

    at = {name: model.values[name] for name in model.estimated}
    sides = [[autocovariances(at | {n: at[n] + h}) for n in at] for h in (1e-6, -1e-6)]
    flat = linalg.null_space(np.subtract(*sides).T, rcond=1e-7)
    assert flat.shape[1] == 1
    assert list(model.identification(at)["identified"]) == list(np.abs(flat[:, 0]) < 1e-5)


AUTOREGRESSION = "y = rho * y(-1) + e; z = u; s = v;"


@pytest.mark.parametrize(
    ("added", "message"),
    [
        (5, "mean of y is .* far outside"),
        (0.3 * np.arange(60), "y has a trend, and the model is sta"),
    ],
)
def test_data_that_the_model_cannot_produce_get_a_warning(load_text, added, message):
    with pytest.warns(UserWarning, match=message):
        small(load_text, AUTOREGRESSION, "y").likelihood(
            noise().assign(y=lambda own: own.y + added)
        )


@pytest.mark.filterwarnings("error")
def test_data_that_the_model_can_produce_get_none(load_text, simulate_solution):
    model, rng = small(load_text, AUTOREGRESSION, "y"), np.random.default_rng(0)
    for rho in rng.beta(2.6, 2.6, 40):
        model.likelihood(simulate_solution(model.solve({"rho": rho}), ["y"], noise().index, rng)[0])
    shifted, rising = noise() + 5, noise().add(0.3 * np.arange(60), axis=0)
    small(load_text, AUTOREGRESSION, "y", rest="estimation(prefilter=1);").likelihood(shifted)
    level = "y = b + s; s = rho * s(-1) + e; z = u;"
    small(load_text, level, "y", "b, normal_pdf, 0.5, 3;").likelihood(shifted)
    trend = "observation_trends; y (b); end;"
    small(load_text, AUTOREGRESSION, "y", "b, normal_pdf, 0, 1;", trend).likelihood(rising)


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("heteroskedastic_shocks; var e; periods 3 5; scales 2; end;", "1 scales for 2 spans"),
        ("heteroskedastic_shocks; var e; periods soon; scales 2; end;", "not numbers of obs"),
        ("heteroskedastic_shocks; var e; scales 2; end;", "not complete"),
        ("observation_trends; z (b); end;", "`z` has an observation trend. Add it to varobs"),
        ("observation_trends; y (z); end;", "`z` is not a parameter"),
        ("estimation(presample=60);", "leaves none of the 60"),
        ("estimation(lik_init=7);", "lik_init=7.* from 1 to 5"),
        ("estimation(lik_init=2, diffuse_filter);", "contradicts"),
    ],
)
def test_mistakes_in_the_options_are_named(load_text, block, message):
    with pytest.raises(InputError, match=message):
        small(load_text, AUTOREGRESSION, "y", rest=block).likelihood(noise())


def test_variances_may_change_by_date(load_text):
    block = "heteroskedastic_shocks; var e; periods {}; scales 4; end;"
    block += "estimation(heteroskedastic_filter);"
    by_date, by_number = (
        small(load_text, AUTOREGRESSION, "y", rest=block.format(span)).likelihood(noise())()
        for span in ("2002Q1:2002Q3", "9:11")
    )
    assert by_date == by_number != small(load_text, AUTOREGRESSION, "y").likelihood(noise())()
