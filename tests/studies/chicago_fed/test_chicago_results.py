"""The exhibits, from modes that are known: the paper's, with one parameter moved."""

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_unconstrained
from textdsge.inference.draws import label_parameters, write_draws
from textdsge.inference.mode import Mode, write_modes
from textdsge.inference.regimes.history import History
from textdsge.model.priors import prior_table
from textdsge.pipeline.config.request import requested_config
from textdsge.report.findings import read_sections
from textdsge.report.tables import read_csv
from textdsge.storage import resource_path
from textdsge.studies.chicago_fed import outlook
from textdsge.studies.chicago_fed.findings import coverage_claim, state_findings
from textdsge.studies.chicago_fed.responses import response_table
from textdsge.studies.chicago_fed.samples import Samples
from textdsge.studies.chicago_fed.settings import PANDEMIC, SAMPLES
from textdsge.studies.chicago_fed.tables import write_tables

MOVED = {"zeta_p": 0.7, "phi_nu": 0.3}


@pytest.fixture(scope="module")
def files(chicago, chicago_files, tmp_path_factory):
    modes, path = {}, tmp_path_factory.mktemp("modes") / "modes.json"
    for step in (*SAMPLES, *PANDEMIC):
        regime = chicago.published(step).at(MOVED)
        priors = prior_table(regime.model.priors[name] for name in regime.estimated)
        free = to_unconstrained(
            priors, np.array([regime.values[name] for name in regime.estimated])
        )
        modes[step] = [Mode(free, 0.0, np.eye(len(free)), 0, 4)]
    write_modes(modes, path)
    return chicago_files | {"modes": [path]}


def test_later_steps_inherit_earlier_modes(files):
    samples = Samples(**files)
    values = samples.regime("2020Q4").values
    assert [values["zeta_p"], values["phi_nu"]] == pytest.approx([0.7, 0.3])
    assert values["target_1"] == pytest.approx(0.202)  # the second sample's, not the first's
    assert "phi_nu" not in samples.posterior("2020Q3").regime.estimated
    with pytest.raises(InputError, match=r"Lower chicago_fed.forecast_origin"):
        samples.spells(pd.Period("2030Q1"))


def test_expected_rates_can_be_exact_as_in_the_paper(chicago, chicago_files):
    exact = Samples(**chicago_files | {"rate_errors": False}, modes=[])
    counts = [[len(each.published(s).estimated) for s in SAMPLES] for each in (exact, chicago)]
    assert counts == [[76, 69], [80, 79]]
    assert exact.regime("2020Q2").values["stderr_funds_rate_1"] == 0


def test_tables_and_verdicts(files, tmp_path):
    samples = Samples(**files)
    rows = [
        (sample, name, value - 0.01, value + 0.01, name != "habit")
        for sample in SAMPLES
        for name, value in samples.mode(sample).items()
    ]
    summary = pd.DataFrame(rows, columns=["spec", "parameter", "q05", "q95", "converged"])
    summary.to_csv(tmp_path / "posterior.csv", index=False)
    names = [f"{k}_{s}" for s in SAMPLES for k in ("targets", "calibration", "estimates")]
    tables = [tmp_path / f"{name}.csv" for name in [*names, "pandemic"]]
    published = resource_path("published", "chicago_fed.csv")
    write_tables(**files, posterior=tmp_path / "posterior.csv", published=published, tables=tables)
    calibration = read_csv(tables[1])
    taken = calibration[calibration["low"].isna()]
    assert list(taken["ours"]) == pytest.approx(list(taken["published"]))

    state_findings(tables=tables, modes=files["modes"], findings=tmp_path / "findings.json")
    (found,) = read_sections([tmp_path / "findings.json"])
    verdicts = {claim.claim: claim.verdict for claim in found.claims}
    expected = {
        "Table 1's targets give Table 2's depreciation rate": "reproduced",
        "Table 1's targets give Table 2's marginal depreciation cost": "differs",
        "Table 1's targets give Table 2's discount factor": "differs",
        # One parameter of the first sample has not converged, so none gets a verdict.
        "Wage stickiness, first sample": "not run",
        "The first sample's estimates as a whole": "not run",
        "The second sample's estimates as a whole": "reproduced",
        "The pandemic shock lowers technology and raises investment demand": "differs",
    }
    assert {claim: verdicts[claim] for claim in expected} == expected
    assert any("capital-output ratio of 10.51" in claim.explanation for claim in found.claims)
    assert "68 of 68 in the second" in found.headlines[1]
    assert "some chains have not converged" in found.notes


@pytest.mark.parametrize(
    ("inside", "converged", "expected"),
    [(4, 4, "reproduced"), (4, 3, "not run"), (1, 3, "not run"), (3, 4, "differs")],
)
def test_unconverged_intervals_decide_no_verdict(inside, converged, expected):
    table = pd.DataFrame(
        {"published": np.arange(4) >= inside, "converged": np.arange(4) < converged}
    )
    table = table.astype({"published": float}).assign(q05=-0.5, q95=0.5, has_data=True)
    assert coverage_claim(table, "first").verdict == expected


def test_responses_are_levels_and_annual_rates(files, tmp_path):
    samples, sample = Samples(**files), "first_sample"
    mode = samples.mode(sample)
    kept = {"theta": np.tile(list(mode.values()), (1, 2, 1)), "acceptance_rate": np.ones((1, 2))}
    write_draws(label_parameters(kept, list(mode)), tmp_path / "draws.nc")
    table = response_table(samples, sample, tmp_path / "draws.nc", {})
    np.testing.assert_allclose(table["q05"], table["ours"], atol=1e-8)
    direct = samples.published(sample).model.impulse_responses().query("shock == 'e_nu'")
    ours = table.query("shock == 'e_nu'").set_index("variable")
    np.testing.assert_allclose(ours["published"]["GDP"], direct["gdp_growth"].cumsum(), atol=1e-8)
    rate = ours.loc["Federal funds rate"]
    np.testing.assert_allclose(rate["published"], 4 * direct["funds_rate"], atol=1e-8)
    assert np.abs(rate["published"] - rate["ours"]).max() > 0.01


def test_the_decomposition_adds_up_and_the_forecast_follows_expected_rates(chicago):
    origin = pd.Period("2020Q4")
    history = History(chicago.spells(origin, outlook.HORIZON))
    parts = outlook.decomposition_table(history, origin)
    np.testing.assert_allclose(
        parts[[*outlook.GROUPS, outlook.REST]].sum(axis=1), parts["deviation"]
    )
    assert (parts.loc[parts["quarter"] < PANDEMIC[0], "Pandemic"] == 0).all()
    grouped = {shock for shocks in outlook.GROUPS.values() for shock in shocks}
    hours = {
        s for s, effect in history.contributions().items() if effect["hours"].abs().max() > 1e-8
    }
    assert hours == grouped

    forecast = outlook.forecast_table(history, chicago.data, origin).dropna(subset="mean")
    rates = forecast.loc[forecast["variable"] == "Federal funds rate", "mean"].iloc[:10]
    expected = chicago.data.loc[origin, [f"funds_rate_{j}" for j in range(1, 11)]]
    np.testing.assert_allclose(rates, 4 * expected, atol=1e-6)


def test_an_origin_inside_the_sample_is_refused():
    with pytest.raises(InputError, match="Give 2016Q4 or later"):
        requested_config(["paper"], None, None, ["chicago_fed.forecast_origin=2010Q1"])
