"""The stages, from simulated raw files to the findings; and the real data against the paper."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.report.files import figure_files, table_files
from textdsge.report.findings import read_sections
from textdsge.report.tables import read_csv
from textdsge.storage import resource_path
from textdsge.studies.noisy_information import calibration, findings
from textdsge.studies.noisy_information.data import build_data, read_sample
from textdsge.studies.noisy_information.evidence import show_evidence
from textdsge.studies.noisy_information.iteration import iterated_responses
from textdsge.studies.noisy_information.regressions import regression_table
from textdsge.studies.noisy_information.settings import EVIDENCE_FIGURES, REGRESSION_TABLES
from textdsge.studies.noisy_information.theory import show_model

START, END = "1969Q2", "2000Q4"
QUARTERS = pd.period_range("1965Q1", "2003Q4", freq="Q")
MONTHS = pd.period_range("1965-01", "2003-12", freq="M")
FRED = {"deflator": "GDPDEF", "cpi": "CPIAUCSL", "pce": "PCECTPI", "oil": "WTISPLC"}
FILES = {name: f"fred/{series}.csv" for name, series in FRED.items()} | {
    "michigan": "fred/MICH.csv",
    "spf": "spf/meanLevel.xlsx",
    "individual": "spf/Individual_PGDP.xlsx",
    "vintages": "rtdsm/PQvQd.xlsx",
    "livingston": "other/Livingston_MedianGrowthRate_CPI.csv",
    "shocks": "other/rrshocks_acosta.csv",
}


def write_raw(folder, noise):
    """Every survey foresees prices exactly, but for errors of the size of `noise`."""
    rng, files = np.random.default_rng(0), {name: folder / f"{name}.csv" for name in FILES}

    def level(index, scale=1.0):
        growth = 1 + lfilter([0.3], [1, -0.7], rng.normal(size=len(index)))
        return pd.Series(100 * np.exp(scale * growth.cumsum() / 100), index)

    def blurred(values):
        return values + noise * rng.normal(size=values.shape)

    def forecasts(levels, name):
        table = pd.DataFrame({f"{name}{h + 2}": levels.shift(-h) for h in range(-1, 5)})
        return blurred(table).assign(YEAR=QUARTERS.year, QUARTER=QUARTERS.quarter).dropna()

    prices, cpi = level(QUARTERS), level(MONTHS, 1 / 3)
    fred = {"deflator": prices, "cpi": cpi, "pce": level(QUARTERS), "oil": level(QUARTERS, 5)}
    for name, series in fred.items():
        series.rename("value").to_csv(files[name], index_label="date")
    quarterly = cpi.groupby(MONTHS.asfreq("Q")).mean()
    michigan = blurred(100 * (quarterly.shift(-3) / quarterly.shift() - 1))
    michigan["1978Q1":].rename("MICH").to_csv(files["michigan"], index_label="date")
    files["spf"] = folder / "spf.xlsx"
    with pd.ExcelWriter(files["spf"], engine="xlsxwriter") as workbook:
        for name, levels in (("PGDP", prices), ("RGDP", level(QUARTERS))):
            forecasts(levels, name).to_excel(workbook, sheet_name=name, index=False)
    people = [forecasts(prices, "PGDP").assign(ID=number) for number in (1, 2, 3)]
    pd.concat(people).to_csv(files["individual"], index=False)
    # Each vintage has its own base year, and revises all but the growth of its last year.
    vintages = {}
    for vintage in QUARTERS[3:]:
        revised = prices.where(vintage - 5 <= QUARTERS, 1.1 * prices)[: vintage - 1]
        vintages[f"P{vintage.year % 100:02}Q{vintage.quarter}"] = rng.uniform(1, 2) * revised
    pd.DataFrame(vintages).to_csv(files["vintages"], index_label="DATE")
    rates = {
        "G_BP_To_6M": 100 * ((cpi.shift(-6) / cpi.shift(2)) ** 1.5 - 1),
        "G_6M_To_12M": 100 * ((cpi.shift(-12) / cpi.shift(-4)) ** 1.5 - 1),
    }
    blurred(pd.DataFrame(rates))[5::6].to_csv(files["livingston"], index_label="Date")
    shocks = pd.Series(rng.normal(scale=0.2, size=len(MONTHS)), MONTHS.to_timestamp())
    shocks.rename("rr_update").to_csv(files["shocks"], index_label="fomc")
    return files


def build(files, folder, end=END):
    made = {name: folder / f"{name}.csv" for name in ("series", "forecasters", "semiannual")}
    build_data(**files, **made, start=START, end=end)
    return made


@pytest.fixture(scope="module")
def exact(tmp_path_factory):
    return write_raw(tmp_path_factory.mktemp("exact"), noise=0)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("noisy")
    published, notes = partial(resource_path, "published"), ["simulated data"]
    show_evidence(
        **build(write_raw(tmp_path_factory.mktemp("raw"), noise=0.3), out),
        published=published("noisy_regressions.csv"),
        published_roots=published("noisy_roots.csv"),
        regressions=[out / "regressions.csv", out / "regressions.tex"],
        tables=[
            f for n in (*REGRESSION_TABLES.values(), "unit_roots") for f in table_files(out / n)
        ],
        figures=[file for name in EVIDENCE_FIGURES for file in figure_files(out / name)[2:]],
        start=START,
        hac_lags=4,
        window=18,
        notes=notes,
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calibration, "iterated_responses", partial(iterated_responses, memory=60))
        show_model(
            regressions=out / "regressions.csv",
            published=published("noisy_model.csv"),
            table=table_files(out / "model"),
            responses=[out / "responses.csv"],
            curve=[out / "noise.csv"],
            notes=notes,
        )
    findings.state_findings(
        regressions=out / "regressions.csv",
        roots=out / "unit_roots.csv",
        errors=out / "error_responses.csv",
        disagreement=out / "disagreement_responses.csv",
        model=out / "model.csv",
        findings=out / "findings.json",
        start=START,
        end=END,
        notes=notes,
    )
    return out


def test_perfect_foresight_leaves_no_error_and_no_revision(exact, tmp_path):
    sample = read_sample(**build(exact, tmp_path), start=START)
    columns = sample.series[START:][["error", "revision", "michigan_error", "disagreement"]]
    for frame in (columns, sample.forecasters, sample.livingston):
        assert (frame.abs().max() < 1e-9).all()
    assert str(columns["error"].last_valid_index()) == "1999Q4"  # first published in 2000Q4


def test_a_sample_beyond_a_file_names_the_file(exact, tmp_path):
    with pytest.raises(InputError, match=r"deflator.csv: nothing usable for 2004Q1.*\.end"):
        build(exact, tmp_path, end="2005Q1")
    assert not list(tmp_path.iterdir())


def test_growth_rates_in_place_of_levels_are_refused(exact, tmp_path):
    oil = pd.read_csv(exact["oil"], index_col=0)
    (oil.diff() - oil.diff().mean()).to_csv(tmp_path / "oil.csv")
    with pytest.raises(InputError, match=r"oil.csv: the value for \d+Q\d is not positive"):
        build(exact | {"oil": tmp_path / "oil.csv"}, tmp_path)


@pytest.mark.parametrize(
    ("setting", "message"),
    [("start=1980Q1", "1969Q1 to 1975Q1"), ("end=1990Q1", "1994Q4 or later")],
)
def test_the_sample_must_straddle_the_break(setting, message):
    with pytest.raises(InputError, match=message):
        requested_config(["paper"], None, None, [f"noisy_information.{setting}"])


def test_every_published_estimate_has_ours_beside_it(out):
    table = read_csv(out / "regressions.csv")
    assert list(table)[:6] == ["table", "column", "term", "estimate", "se", "n"]
    published = pd.read_csv(resource_path("published", "noisy_regressions.csv"))
    assert table["published"].count() == len(published)
    assert table[["estimate", "se"]].notna().all(axis=None)


def test_the_simulated_slopes_are_recovered(out):
    """Independent errors in two forecasts give a slope of minus a half on their difference."""
    table = read_csv(out / "regressions.csv").query("column == 'full' and term != 'constant'")
    table = table.set_index("table")
    for number, truth in (("2A", 0.7), ("2B", -0.5), ("OA.4", -0.5)):
        assert abs(table["estimate"][number] - truth) < 3 * table["se"][number] < 0.3


def test_the_verdicts_follow_the_data(out):
    (section,) = read_sections([out / "findings.json"])
    verdicts = {claim.claim: claim.verdict for claim in section.claims}
    assert verdicts["SPF errors on revisions (Table 2B): Before 1985"] == "differs"
    assert verdicts["Michigan errors on revisions (Table OA.6): Whole sample"] == "not run"
    persistence = [v for claim, v in verdicts.items() if "autocorrelation of inflation" in claim]
    assert persistence == ["reproduced", "reproduced", "reproduced", "differs"]
    assert section.notes == ["simulated data"]


@pytest.mark.parametrize(
    ("response", "verdicts"),
    [
        (-4.0, ["reproduced", "differs", "differs"]),
        (4.0, ["differs", "differs", "differs"]),
        (-2.5, ["differs", "reproduced", "reproduced"]),
    ],
)
def test_one_horizon_in_many_must_clear_a_higher_bar(response, verdicts):
    index = pd.MultiIndex.from_product([["before_1985", "from_1985"], range(13)])
    table = index.to_frame(index=False, name=["period", "horizon"]).assign(se=1.0)
    table["estimate"] = response * (table["horizon"] == 4)
    assert [claim.verdict for claim in findings.projection_claims(table, table)] == verdicts


def test_the_real_data_give_the_published_slopes(shared, tmp_path):
    files = {name: shared / "data" / file for name, file in FILES.items()}
    sample = read_sample(**build(files, tmp_path, "2020Q3"), start=START)
    paper = pd.read_csv(resource_path("published", "noisy_regressions.csv"))
    paper = paper[paper["table"].isin(["2A", "2B", "OA.1"])].set_index(["table", "column", "term"])
    ours = regression_table(sample, 4).set_index(paper.index.names).loc[paper.index]
    assert list(ours["n"]) == list(paper["n"])
    assert ((ours["estimate"] - paper["estimate"]).abs() < paper["se"]).all()
