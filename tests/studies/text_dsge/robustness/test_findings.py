"""The rules and the words, on made-up estimates that fall one way and then the other."""

from pathlib import Path

import pandas as pd
import pytest

from textdsge.report.files import figure_files, table_files
from textdsge.report.findings import read_findings
from textdsge.report.tables import read_csv, write_csv
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.robustness.findings import state_robustness
from textdsge.studies.text_dsge.robustness.modes import PAPER_REGION
from textdsge.studies.text_dsge.robustness.scores import with_gains
from textdsge.studies.text_dsge.robustness.tables import list_placebos, show_variants
from textdsge.studies.text_dsge.robustness.variants import (
    BY_NAME,
    FURTHER,
    READINGS,
    REFERENCES,
    VARIANTS,
    placebo_variants,
)
from textdsge.studies.text_dsge.robustness.verdicts import Panel

PUBLISHED = resource_path("published/text_dsge_densities.csv")
PAPER = read_published(PUBLISHED)
READING_NAMES = [variant.name for variant in VARIANTS if variant.family in READINGS]
PLACEBOS = [placebo.name for placebo in placebo_variants(2)]


def estimates(usual, unconverged=(), **own):
    """Each run lies some share of the way from the paper's means without text to those with."""
    start, end = PAPER.loc["none", "mean"], PAPER.loc["k40_both", "mean"]
    parts = []
    for name in [*BY_NAME, *PLACEBOS]:
        has_text = name in BY_NAME and BY_NAME[name].family != REFERENCES
        mean = start + own.get(name, usual * has_text) * (end - start)
        columns = {"variant": name, "label": mean.index, "mean": mean, "sd": 0.1 * start}
        columns |= {"q05": 0.9 * mean, "q95": 1.1 * mean, "mc_se": 0.01 * (end - start).abs()}
        columns |= {"rhat": 1.0, "ess_bulk": 900.0, "converged": name not in unconverged}
        columns |= {"region_share": 0.5, "region_mean": end}
        parts.append(pd.DataFrame(columns).reset_index())
    return pd.concat(parts, ignore_index=True)


def findings(folder, table, gain=20.0, ratios=(9.0, 5.0, 0.0), notes=(), spec="k40_both"):
    scores = {
        variant.name: pd.DataFrame(
            {"score": 100 + gain * (variant.family != REFERENCES), "mc_se": 1.0}, [1, 4, 8]
        )
        for variant in VARIANTS
        if variant.scored
    }
    sources = {"source": ["paper_start", "tempering"], "weight": [0.25, 0.0]}
    links = {"link": [1, 0.6, 0], "log_ratio": ratios, "mc_se": 1.0, "round_trips": 50}
    tables = {
        "estimates": table,
        "scores": with_gains(scores),
        "modes": pd.DataFrame({"mode": PAPER_REGION, **sources}),
        "links": pd.DataFrame(links),
    }
    paths = {name: folder / f"{name}.csv" for name in tables}
    for name, path in paths.items():
        write_csv(tables[name], path)
    out = folder / "findings.json"
    paths["tempering"] = [paths.pop("modes"), paths.pop("links")] * (spec == "k40_both")
    state_robustness(**paths, published=PUBLISHED, findings=out, spec=spec, notes=[*notes])
    return read_findings([out])


def test_a_claim_is_judged_in_direction_and_size_from_its_own_reference():
    table = estimates(
        0.6, trend=0.4, floor=0.51, gibbs=-1, none_wu_xia=0.6, seed_2=1, unconverged=["seed_2"]
    )
    verdicts = Panel(table, PAPER).verdicts["theta_p"]
    names = ["baseline", "trend", "floor", "gibbs", "wu_xia", "seed_2"]
    assert verdicts[names].tolist() == [
        "holds",
        "direction only",
        "direction only",
        "fails",
        "too close",
        "not converged",
    ]


def test_placebos_count_in_either_direction():
    table = estimates(0.5, shifted_1=-0.7, shifted_2=1.2, correlated_1=0.4)
    counts = Panel(table, PAPER).placebo_counts.query("parameter == 'overall'")
    assert counts["kind"].tolist() == ["independent", "correlated", "shifted"]
    assert counts["as_far_as_text"].tolist() == [0, 0, 2]
    assert counts["as_far_as_paper"].tolist() == [0, 0, 1]


def test_the_words_when_the_paper_is_borne_out(tmp_path):
    found = findings(tmp_path, estimates(0.9, gibbs=1))
    claims, causes = found.headlines
    assert (
        "and raises wage indexation under all of them, by about as much as in the paper." in claims
    )
    assert "the nearest, “Gibbs sampler”, is 0.0" in claims
    assert "quarters ahead are better under “Baseline”" in causes
    assert "is distinct from that of noise" in causes
    assert "the highest" not in causes
    assert {claim.verdict for claim in found.claims} == {"reproduced"}
    assert "not converged" not in claims + causes
    assert not found.caveats


def test_the_words_when_it_is_not(tmp_path):
    table = estimates(-1, unconverged=["trend"], processes=0.55, shifted_1=2)
    unmoved = table.eval("variant == 'processes' and parameter != 'theta_p'")
    table.loc[unmoved, "mean"] = table["parameter"].map(PAPER.loc["none", "mean"])
    found = findings(tmp_path, table, gain=-20, ratios=(-30, 5, 0))
    claims, causes = found.headlines
    assert f"have converged under {len(READING_NAMES) - 1} of them" in claims
    assert "stickiness under 1 of them, by about as much as in the paper (“Loadings on" in claims
    assert "No variant comes near" in claims
    assert "quarters ahead are worse under" in causes
    assert "1 of 2 with topics shifted in time" in causes
    assert "is not distinct from that of noise" in causes
    assert "spend 25% of draws" in causes
    assert "correlation with the shocks is 0.60" in causes
    assert {claim.verdict for claim in found.claims} == {"differs"}
    assert found.caveats


def test_the_recovered_equation_needs_only_the_usual_readings(tmp_path):
    table = estimates(1, seed_2=0, gibbs_3=0, shifted_1=0.8, time_trend=0)
    table = table[~table["variant"].isin([variant.name for variant in FURTHER])]
    found = findings(tmp_path, table, spec="k40_both_recovered")
    claims, causes = found.headlines
    far = Panel(table, PAPER).agreement.loc["none"].sum()
    assert far < 14
    assert (
        f"is 21, {far} and 21 for the seeds of the baseline's engine, and 21, 21 and {far}"
        in claims
    )
    assert "On those draws alone the counts are 21, 21, 21, 21, 21 and 21." in claims
    assert "Of the 6 placebos that have converged, 1 flatten" in causes
    assert {claim.spec for claim in found.claims} == {"k40_both_recovered"}


def test_every_placebo_is_listed_under_each_equation(tmp_path):
    paths = [tmp_path / "printed.csv", tmp_path / "recovered.csv"]
    for path, share in zip(paths, (0.5, -1), strict=True):
        write_csv(estimates(1, shifted_2=share), path)
    specs, out = ["k40_both", "k40_both_recovered"], tmp_path / "placebos.csv"
    list_placebos(estimates=paths, published=PUBLISHED, table=out, specs=specs)
    table = read_csv(out)
    assert list(table)[:4] == ["spec", "kind", "number", "shift"]
    moved = table.query("shift > 0")
    assert moved[["spec", "kind", "number"]].to_numpy().tolist() == [
        [s, "shifted", 2] for s in specs
    ]
    assert moved["shift"].iloc[1] == pytest.approx(2 * moved["shift"].iloc[0])


def test_simulated_data_settle_no_claim(tmp_path):
    found = findings(tmp_path, estimates(1), notes=["simulated data"])
    assert {claim.verdict for claim in found.claims} == {"not run"}
    assert all("simulated data" in headline for headline in found.headlines)


def test_the_exhibits_show_every_variant_and_flag_the_unconverged(tmp_path):
    table = estimates(0.7, unconverged=["trend"])
    write_csv(table, tmp_path / "estimates.csv")
    columns = ["shock_correlation", "policy_correlation", "policy_autocorrelation", "error_ratio"]
    shocks = pd.DataFrame({"variant": table["variant"].unique(), **dict.fromkeys(columns, 1.0)})
    write_csv(shocks, tmp_path / "shocks.csv")
    names = [f"robustness{name}" for name in ("", "_claims", "_seeds", "_placebos", "_shocks")]
    files = [file for name in names for file in table_files(tmp_path / name)]
    show_variants(
        estimates=tmp_path / "estimates.csv",
        shocks=tmp_path / "shocks.csv",
        published=PUBLISHED,
        exhibits=list(map(Path, files + figure_files(tmp_path / "robustness_curve")[2:])),
        notes=[],
    )
    shown = read_csv(tmp_path / "robustness.csv")
    assert set(shown["variant"]) == set(BY_NAME)
    assert set(shown.query("not converged")["variant"]) == {"trend"}
    assert "A linear trend *" in (tmp_path / "robustness.json").read_text()
    curve = read_csv(tmp_path / "robustness_curve.csv")
    assert {*READING_NAMES, *PLACEBOS} < set(curve["variant"])
    assert curve.query("parameter == 'theta_p'")["published"].unique() == pytest.approx([0.8686])


def test_the_manual_lists_every_variant():
    page = (Path(__file__).parents[4] / "docs" / "robustness.md").read_text(encoding="utf-8")
    assert [v.name for v in VARIANTS if v.family != REFERENCES and f"`{v.name}`" not in page] == []
