"""The stages from a simulated panel to the findings, with very short chains."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import simulated_panel

import textdsge
from textdsge.errors import InputError
from textdsge.inference.draws import read_groups
from textdsge.model.load import model_path
from textdsge.pipeline.config.request import requested_config
from textdsge.report.files import figure_files, table_files
from textdsge.report.findings import read_sections
from textdsge.report.tables import read_csv
from textdsge.sources.tables.series import write_series
from textdsge.stages import chains as regular_chains
from textdsge.stages.posterior_tables import summarise_posteriors
from textdsge.storage import resource_path
from textdsge.studies.data_rich import chains, dynamics
from textdsge.studies.data_rich.claims import Results, judge_claims
from textdsge.studies.data_rich.exhibits import draw_exhibits
from textdsge.studies.data_rich.findings import PAPER_DESIGN, state_findings
from textdsge.studies.data_rich.names import SPECS

MODEL = model_path("money_in_utility")
TABLES = ("estimates", "variance_groups", "variance_core", "variance_at_published", "modes")
FIGURES = ("states", "responses_primary", "responses_policy", "responses_technology")

pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")


@pytest.fixture(scope="module")
def model():
    return textdsge.load_model(MODEL)


@pytest.fixture(scope="module")
def out(model, tmp_path_factory):
    out = tmp_path_factory.mktemp("data_rich")
    panel, modes, ends = out / "panel.csv", out / "modes.json", out / "ends.nc"
    draws = [out / f"{spec}.nc" for spec in SPECS]
    write_series(simulated_panel.simulate_panel(model, 120, np.random.default_rng(0)), panel)
    regular_chains.find_core_modes(model=MODEL, observables=panel, modes=modes, starts=1, seed=1)
    common = {"model": MODEL, "modes": modes, "seed": 1, "progress": lambda done, total: None}
    chain = {"checkpoint": None, **common}
    regular_chains.sample_chain(
        **chain, observables=panel, chain=draws[0], stream=["chain", "regular", "1"],
        sampler="hamiltonian", schedule={"warmup": 50, "draws": 10, "thin": 1},
    )  # fmt: skip
    rich = {"panel": panel, "ends": ends, "errors": "iid"}
    chains.search_modes(**common, **rich, starts=4, sweeps=240)
    schedule = {"warmup": 50, "draws": 10, "thin": 1}
    chains.sample_chain(**chain, **rich, number="1", chain=draws[1], schedule=schedule)
    published = resource_path("published", "data_rich_posterior.csv")
    chains.sample_at_published(
        model=MODEL, panel=panel, published=published, draws=out / "held.nc", errors="iid", seed=1,
        schedule={"warmup": 50, "draws": 5, "thin": 1},
    )  # fmt: skip
    summarise_posteriors(draws=draws, table=[out / "posterior.csv"], specs=list(SPECS), notes=[])
    draw_exhibits(
        model=MODEL,
        panel=panel,
        draws=draws,
        posterior=out / "posterior.csv",
        ends=ends,
        at_published=out / "held.nc",
        published_posterior=published,
        published_variance=resource_path("published", "data_rich_variance.csv"),
        tables=[file for name in TABLES for file in table_files(out / name)],
        figures=[file for name in FIGURES for file in figure_files(out / name)[1:]],
    )
    return out


def assert_recovered(model, posterior):
    for name in model.estimated:
        truth, draws = (model.values | simulated_panel.TRUTH)[name], posterior[name]
        print(f"{name}: {truth:.3f}, found {draws.mean():.3f} with sd {draws.std():.3f}")
        assert abs(draws.mean() - truth) < 4 * draws.std(), name
    assert posterior["zeta"].std() < 0.06  # the prior's is 0.15


def test_the_regular_model_recovers_known_parameters(model):
    data = simulated_panel.simulate_variables(model, 200, np.random.default_rng(1))
    assert_recovered(model, textdsge.estimate(model, data, draws=50).posterior)


def test_the_data_rich_model_recovers_known_parameters(model, out):
    panel = textdsge.read_series(out / "panel.csv")
    drawn = simulated_panel.estimate_panel(model, panel, draws=20, chains=4, cores=1)
    assert_recovered(model, drawn.posterior)


def test_held_parameters_are_the_papers_and_lie_below_the_mode_of_other_data(out):
    held = read_groups(out / "held.nc")["posterior"]
    np.testing.assert_allclose(held["zeta"], 0.797)
    assert (held["noise_sd"].std("draw") > 0).all()
    last = read_csv(out / "modes.csv").iloc[-1]
    assert last["s_2"] == pytest.approx(30.754) and last["below_best"] > 15


def test_variance_shares_are_those_of_summed_squared_responses(model, out):
    posterior = read_groups(out / "data_rich.nc")["posterior"].isel(chain=[0], draw=[0])
    posterior["autocorrelation"] += 0.6
    measured = dynamics.measure(model, posterior)
    paths = measured.solutions[0].responses(3000) @ measured.loadings[0].T
    error = posterior["noise_sd"].to_numpy()[0] ** 2 / 0.64
    parts = np.vstack([(paths**2).sum(axis=1), error]).T
    expected = parts / parts.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(dynamics.variance_shares(measured), expected, atol=1e-6)


def test_money_demand_moves_real_m2_alone_among_the_primary_series(out):
    table = read_csv(out / "responses_primary.csv").query("shock == 'e_chi'")
    largest = table["mean"].abs().groupby(table["variable"]).max()
    assert largest.pop("inverse_velocity") > 0.1 and largest.max() == 0


@pytest.mark.parametrize("panel", ["stock_watson", "fred_qd"])
def test_findings_flag_short_chains_and_judge_only_the_papers_design(out, panel):
    files = {"variance": "variance_core", "policy": FIGURES[2], "technology": FIGURES[3]}
    files |= {"groups": "variance_groups", "at_published": "variance_at_published"}
    files |= {name: name for name in ("posterior", "estimates", "modes", "states")}
    state_findings(
        **{key: out / f"{name}.csv" for key, name in files.items()},
        **dict(zip(("start", "end", "errors"), PAPER_DESIGN[1:], strict=True)),
        findings=out / "findings.json",
        panel=panel,
    )
    (found,) = read_sections([out / "findings.json"])
    assert "not converged (data-rich model)" in found.notes
    assert all("not converged" in claim.ours for claim in found.claims)
    assert {claim.verdict for claim in found.claims} == {"not run"}
    assert {"paper's panel" in claim.explanation for claim in found.claims} == {panel == "fred_qd"}


def test_the_papers_own_numbers_reproduce_its_claims_and_their_exchange_does_not(out):
    tables = {}
    for name, key in ("estimates", "parameter"), ("variance_core", "series"):
        table = read_csv(out / f"{name}.csv").set_index(["spec", key])
        theirs = table.filter(like="published_")
        tables[name] = table.assign(**theirs.rename(columns=lambda c: c.removeprefix("published_")))
    responses = pd.concat(read_csv(out / f"{name}.csv") for name in FIGURES[2:])
    results = Results(*tables.values(), read_csv(out / "states.csv"), responses, [], True)
    exchanged = results.estimates.assign(mean=np.roll(results.estimates["mean"], 12))

    def verdicts(results):
        claims = judge_claims(results)
        return [claim.verdict for claim in claims if not claim.published.startswith("Figure")]

    assert set(verdicts(results)) == {"reproduced"}
    assert verdicts(replace(results, estimates=exchanged)).count("differs") >= 5


def test_only_real_data_run_the_study():
    assert requested_config(["paper"], None, None, []).runs("data_rich")
    assert not requested_config([], None, None, []).runs("data_rich")
    assert not requested_config(["paper"], None, None, ["demo.simulate=true"]).runs("data_rich")
    with pytest.raises(InputError, match="data_rich needs real data"):
        requested_config(["data_rich"], None, None, [])
    with pytest.raises(InputError, match="at least 5 years after"):
        requested_config(["paper"], None, None, ["data_rich.end=1985Q1"])
