"""`textdsge estimate`: a Dynare file and nothing else, to a report."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from scipy.io import savemat

from textdsge.errors import InputError
from textdsge.pipeline.config.request import estimation_config
from textdsge.pipeline.config.resolve import validate_snakemake_config

MODEL = """
var y c m; varexo e u; parameters rho a slope;
rho = 0.5; a = 1; slope = 0.2;
model(linear); y = m + c; c = rho * c(-1) + e; m = m(-1) + u; end;
shocks; var e; stderr 0.5; var u; stderr 0.1; end; varobs y;
observation_trends; y (slope); end;
estimated_params; {} end;
estimation(datafile=levels, first_obs=5, nobs=80, diffuse_filter);
"""
PRIORS = "rho, beta_pdf, 0.5, 0.2; a, gamma_pdf, 1, 0.2; slope, normal_pdf, 0.2, 0.1;"


def write_model(folder, estimated=PRIORS, seed=0):
    shocks = np.random.default_rng(seed).normal(size=(2, 100))
    cycle = signal.lfilter([0.5], [1, -0.6], shocks[0])
    savemat(
        folder / "levels.mat", {"y": 50 + 0.2 * np.arange(100) + cycle + 0.1 * shocks[1].cumsum()}
    )
    (folder / "m.mod").write_text(MODEL.format(estimated))
    return folder / "m.mod"


def test_the_config_follows_the_file(tmp_path):
    config = estimation_config(write_model(tmp_path), None, {}, None, [])
    assert (config.data.start, config.data.end, config.data.undated) == ("1900Q1", "1919Q4", True)
    assert (config.posterior.specs, config.posterior.method) == (("none",), "bayesian")
    assert config.out_folder.parts[-2:] == ("results", "m")
    assert validate_snakemake_config(config.model_dump(mode="json")) == config
    bounded = write_model(tmp_path, "rho, 0.5, 0, 1;")
    assert estimation_config(bounded, None, {}, None, []).posterior.method == "maximum_likelihood"


def test_a_block_needs_dates_and_priors(tmp_path):
    model, block = write_model(tmp_path), {"documents": str(tmp_path)}
    with pytest.raises(InputError, match=r"no dates.*--set data\.start="):
        estimation_config(model, None, block, None, [])
    dated = estimation_config(model, None, block, None, ["data.start=1990Q2"])
    assert (dated.data.end, dated.data.undated) == ("2010Q1", False)
    assert dated.posterior.specs == ("none", "documents_factors")
    with pytest.raises(InputError, match="need priors"):
        estimation_config(
            write_model(tmp_path, "rho, 0.5;"), None, block, None, ["data.start=1990Q2"]
        )


def test_one_command_gives_a_converged_report_that_traces_its_data(checkout, tmp_path):
    model, out = write_model(tmp_path), tmp_path / "out"
    done = checkout.textdsge("estimate", model, "--out", out)
    assert done.returncode == 0, done.stderr
    assert "a is not identified" in done.stderr
    summary = pd.read_csv(out / "tables/posterior.csv", index_col="parameter")
    assert summary["converged"].all()
    assert summary["q05"]["slope"] < 0.2 < summary["q95"]["slope"]
    checked = pd.read_csv(out / "tables/identification.csv", index_col="parameter")
    assert checked["width_ratio"]["a"] == pytest.approx(1, abs=0.15)
    page = (out / "report.html").read_text()
    assert "not identified: a" in page
    assert "quarters are counted from 1900Q1" in page
    write_model(tmp_path, seed=1)
    assert "input changed: user:levels.mat" in checkout.textdsge("verify", out).stdout


def test_a_file_without_priors_gets_standard_errors(checkout, tmp_path):
    model, out = write_model(tmp_path, "rho, 0.3; slope, 0.1;"), tmp_path / "out"
    done = checkout.textdsge(
        "estimate", model, "--out", out, "--", "--until", "maximise_likelihood"
    )
    assert done.returncode == 0, done.stderr
    table = pd.read_csv(out / "tables/maximum_likelihood.csv", index_col="parameter")
    assert (abs(table["estimate"] - [0.6, 0.2]) < 3 * table["standard_error"]).all()
    assert (table["standard_error"] < 0.15).all()
