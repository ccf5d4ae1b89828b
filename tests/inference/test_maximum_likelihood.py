import numpy as np
import pandas as pd
import pytest
from scipy import signal
from statsmodels.tsa.statespace.sarimax import SARIMAX

import textdsge

MODEL = """
var y; varexo e; parameters rho theta a;
rho = 0.5; theta = 0.1; a = 1;
model(linear); y = a * rho * y(-1) + e + theta * e(-1); end;
shocks; var e; stderr 1; end; varobs y;
estimated_params; {} end;
"""
DATA = pd.DataFrame(
    {"y": signal.lfilter([1, 0.4], [1, -0.7], np.random.default_rng(0).normal(size=150))}
)


def fitted(tmp_path, estimated, **options):
    (tmp_path / "m.mod").write_text(MODEL.format(estimated))
    model = textdsge.load_model(tmp_path / "m.mod")
    draws = textdsge.estimate(model, DATA, progress=False, draws=100, **options)
    return textdsge.Posterior(model, DATA, draws), draws


def test_estimates_and_standard_errors_match_statsmodels(tmp_path):
    fit, draws = fitted(tmp_path, "rho, 0.2; theta, 0; stderr e, 2;")
    theirs = SARIMAX(DATA["y"], order=(1, 0, 1)).fit(disp=False, cov_type="approx", pgtol=1e-10)
    sd, summary = np.sqrt(theirs.params.iloc[2]), fit.summary()
    assert list(summary["mean"]) == pytest.approx([*theirs.params[:2], sd], abs=2e-4)
    assert list(summary["sd"]) == pytest.approx(list(theirs.bse / [1, 1, 2 * sd]), rel=2e-3)
    assert draws.posterior.attrs["log_likelihood"] == pytest.approx(theirs.llf, abs=1e-5)
    assert fit.converged
    assert float(draws.posterior["rho"].std()) == pytest.approx(summary["sd"][0], rel=0.1)
    assert len(fit.forecast(4)) == 4


def test_a_maximum_on_a_bound_has_no_standard_error(tmp_path):
    with pytest.warns(UserWarning, match="bounds of rho"):
        fit, _ = fitted(
            tmp_path, "rho, 0.2, 0, 0.4; stderr e, 2, 0, 9;", method="maximum_likelihood"
        )
    summary = fit.summary()
    assert summary["mean"][0] == pytest.approx(0.4, abs=1e-4)
    assert list(summary["sd"].isna()) == [True, False]


def test_confounded_parameters_have_none_and_leave_the_others_theirs(tmp_path):
    alone = fitted(tmp_path, "rho, 0.2; theta, 0; stderr e, 2;")[0].summary()
    with pytest.warns(UserWarning, match="a and rho are not identified apart"):
        summary = fitted(tmp_path, "a, 0.9; rho, 0.2; theta, 0; stderr e, 2;")[0].summary()
    assert summary["sd"][:2].isna().all()
    assert list(summary["sd"][2:]) == pytest.approx(list(alone["sd"][1:]), rel=0.01)


def test_bounds_without_densities_are_still_uniform_priors(tmp_path):
    fit, _ = fitted(tmp_path, "rho, 0.2, 0, 0.99; stderr e, 2, 0, 9;", until_converged=True)
    assert fit.summary()["rhat"].notna().all()
