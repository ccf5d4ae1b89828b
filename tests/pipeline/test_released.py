"""What earlier releases offered, and what users stored with them, keeps working."""

import inspect
import json
import tarfile
from pathlib import Path

import pandas as pd
import pytest

import textdsge
from textdsge.pipeline.config.layers import mapping_layer
from textdsge.pipeline.config.resolve import resolve
from textdsge.pipeline.config.targets import TARGETS
from textdsge.pipeline.provenance.records import recorded_results
from textdsge.report.findings import read_findings

RELEASED = Path(__file__).parents[1] / "data" / "released"
SURFACE = json.loads((RELEASED / "surface.json").read_text(encoding="utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_a_released_call_binds_as_it_did(name, two_shocks):
    owner, _, function = name.rpartition(".")
    called = getattr(two_shocks[0] if owner else textdsge, function)
    now = list(inspect.signature(called).parameters.values())
    released = SURFACE["calls"][name]
    assert [str(each.replace(annotation=each.empty)) for each in now][: len(released)] == released
    assert all(each.default is not each.empty for each in now[len(released) :])


def test_a_model_keeps_its_attributes(two_shocks):
    assert [name for name in SURFACE["model"] if not hasattr(two_shocks[0], name)] == []


def test_every_released_setting_and_target_is_accepted():
    config = resolve(mapping_layer(SURFACE["config"], "The released config"))
    assert config.targets == TARGETS
    assert config.posterior.thin == SURFACE["config"]["posterior"]["thin"]


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_every_released_flag_is_offered(checkout, command):
    text = checkout.textdsge(*command.split(), "--help").stdout
    assert "Usage" in text
    assert [flag for flag in SURFACE["flags"][command] if flag not in text] == []


@pytest.fixture
def project(tmp_path):
    """A small study on simulated data, with the results that commit 0d83c85 wrote for it."""
    with tarfile.open(RELEASED / "format_1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def test_stored_results_open_from_python(project):
    out, model = project / "results", textdsge.load_model(project / "model.mod")
    data, series = (
        textdsge.read_series(out / f) for f in ("data/observables.csv", "noncore/notes.csv")
    )
    fit = textdsge.Posterior(model, data, out / "posterior/notes/draws.nc", series)
    stored = pd.read_csv(out / "tables/posterior.csv").query("spec == 'notes'").drop(columns="note")
    assert list(fit.summary()) == list(stored)
    assert fit.summary()["mean"].tolist() == pytest.approx(stored["mean"].tolist())
    assert fit.forecast(2)["mean"].notna().all()
    topics = textdsge.load_topics(out / "blocks/notes/best.parquet")
    assert list(topics.top_terms()["topic"].unique()) == list(series)
    assert read_findings([out / "findings/text_dsge.json"]).headlines


def test_a_released_folder_opens_in_why_verify_and_a_new_run(checkout, project):
    out = project / "results"
    results = recorded_results(out)
    columns = {
        f: list(pd.read_csv(out / f))
        for f in results
        if f.startswith(("tables/", "figures/")) and f.endswith(".csv")
    }
    why = checkout.textdsge("why", out / "figures/loadings_notes.pdf")
    assert why.returncode == 0, why.stderr
    assert "user:simulated_documents.csv" in why.stdout

    # The results are whole, and stale only because the code that made them has changed.
    faults = [line for line in checkout.textdsge("verify", out).stdout.splitlines() if ": " in line]
    stale = [line for line in faults if line.partition(": ")[0] in results]
    assert stale
    assert all(": stale, code changed" in line or ": stale, made from" in line for line in stale)

    done = checkout.textdsge("run", project / "config.yaml")
    assert done.returncode == 0, done.stderr
    unknown = {
        line.partition(":")[0] for line in done.stdout.splitlines() if "no record of" in line
    }
    # Rules that it did not have, and one that has gained `tables/last_origin`.
    new = {"check_estimation", "show_identification", "state_links"}
    assert unknown == {*new, "evaluate_forecasts"}
    assert checkout.textdsge("verify", out).returncode == 0
    assert set(results) <= set(recorded_results(out))
    for file, names in columns.items():
        if "topic_shares" not in file:  # Its columns are the topics themselves.
            assert [name for name in pd.read_csv(out / file) if name in names] == names, file

    # From Python, the stages' topics give the stages' series.
    topics = textdsge.load_topics(out / "blocks/notes/best.parquet")
    documents = textdsge.read_documents(project / "simulated_documents.csv")
    stored = textdsge.read_series(out / "noncore/notes.csv")
    pd.testing.assert_frame_equal(topics.series(documents), stored)
