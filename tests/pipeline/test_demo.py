"""Reruns, crashes and provenance, on a small demo made by the real command."""

import csv
import json
import os
import re
import shlex
import shutil
import time
from dataclasses import replace
from html import escape

import pypdfium2
import pytest

from textdsge.pipeline.provenance.hashing import files_in, hash_path
from textdsge.pipeline.provenance.records import read_record, recorded_results
from textdsge.pipeline.provenance.trail import trail, trails
from textdsge.pipeline.provenance.verify import verify
from textdsge.report.captions import Caption
from textdsge.report.files import figure_files, table_files
from textdsge.report.findings import Findings
from textdsge.report.markdown import markdown_text
from textdsge.report.page import render_page
from textdsge.report.replication import render_readme
from textdsge.report.tables import read_csv, write_table
from textdsge.report.trails import sources_behind
from textdsge.sources.tables.series import read_series, write_series
from textdsge.studies.text_dsge.exhibits.topics import show_topics
from textdsge.text.lexicon import Lexicon
from textdsge.text.topics import read_topics, write_topics

SMALL = {
    "data": {"start": "2005Q1"},
    "topics": {"seeds": 1, "engine": "gibbs", "burn_in": 30, "sweeps": 10},
    "posterior": {"mode_starts": 1, "chains": 1, "draws": 20, "thin": 1, "core_thin": 1}
    | {"warmup": 150, "core_warmup": 150},
    "forecast": {"first_warmup": 150, "warmup": 0, "draws": 8, "thin": 1},
}
SETTINGS = [
    f"--set={block}.{key}={value}" for block in SMALL for key, value in SMALL[block].items()
]
TEXT = {"split_transcripts", "preprocess_utterances", "fit_topics", "infer_topic_shares"}
ESTIMATION = {"find_core_modes", "sample_chain", "find_origin_modes", "forecast_origins"}

# Makes a job save at every chance, and kills the whole run at its third save, once a stage.
KILLER = """
import os, pathlib, signal, sys, traceback
if any(word.endswith(".preloading") or word.startswith("stages.") for word in sys.orig_argv):
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    from textdsge import chains
    save, saves = chains.Checkpoint.save_if_due, []
    def save_and_die(self, state):
        callers = {frame.f_code.co_name for frame, _ in traceback.walk_stack(None)}
        for stage in callers & {"fit_topics", "sample_chain", "forecast_origins"}:
            if not (mark := pathlib.Path(__file__).with_name(f"killed-{stage}")).exists():
                self._due = 0
                saves.append(save(self, state))
                if len(saves) == 3:
                    mark.touch()
                    os.killpg(0, signal.SIGKILL)
    chains.Checkpoint.save_if_due = save_and_die
"""


def run(code, out, *arguments, **environment):
    return code.textdsge("run", "--out", out, *SETTINGS, *arguments, **environment)


def succeeded(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def planned(code, out, *arguments):
    """The reason of each rule that would run."""
    *lines, _ = succeeded(run(code, out, "--dry-run", *arguments)).splitlines()
    return {re.split("[ :]", line)[0]: line for line in lines}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.fixture(scope="session")
def demo(checkout, tmp_path_factory):
    out = tmp_path_factory.mktemp("demo")
    succeeded(run(checkout, out, "--cores", "2"))
    return out


@pytest.fixture
def out(demo, tmp_path):
    return shutil.copytree(demo, tmp_path / "moved results")


@pytest.fixture(scope="session")
def demo_as_data(checkout, demo, tmp_path_factory):
    """The demo with its raw files read from a folder, as real ones are, and not made by a job."""
    folder = tmp_path_factory.mktemp("as_data")
    shutil.copytree(demo, folder / "out")
    shutil.copytree(demo / "demo/raw", folder / "raw")
    readers = ("--", "data/observables.csv", "text/utterances.parquet")
    succeeded(run(checkout, folder / "out", "--data", folder / "raw", *readers))
    return folder


def test_a_second_run_does_nothing(checkout, demo):
    assert succeeded(run(checkout, demo)).startswith("Up to date: 0 jobs")


def test_nor_does_one_after_cloning_moving_and_touching_every_file(clone, out):
    shutil.rmtree(out / ".snakemake")
    for age, path in enumerate([*clone.root.rglob("*"), *out.rglob("*")]):
        os.utime(path, (time.time() + 9999 - age,) * 2)
    assert succeeded(run(clone, out)).startswith("Up to date: 0 jobs")


def test_editing_plotting_code_reruns_no_estimation(clone, demo):
    edit(clone.root / "src/textdsge/report/plots/style.py", "WIDTH = ", "WIDTH = 1 + ")
    plan = planned(clone, demo)
    assert "code changed: report/plots/style.py" in plan["draw_k8_both"]
    assert not plan.keys() & (ESTIMATION | TEXT)


def test_editing_a_prior_reruns_no_text_stage(clone, demo_as_data):
    edit(clone.root / "resources/models/medium_nk.mod", "gamma_pdf,  0.25,", "gamma_pdf,  0.35,")
    plan = planned(clone, demo_as_data / "out", "--data", demo_as_data / "raw")
    assert all("input changed: bundled:resources/models" in plan[rule] for rule in ESTIMATION)
    assert not plan.keys() & TEXT


def test_editing_a_kernel_reruns_the_chains(clone, demo_as_data):
    edit(clone.root / "src/textdsge/kernels/kalman/filter.py", "\n@", "\nEDITED = True\n@")
    plan = planned(clone, demo_as_data / "out", "--data", demo_as_data / "raw")
    assert "code changed: kernels/kalman/filter.py" in plan["sample_chain"]
    assert not plan.keys() & TEXT


def test_an_edited_kernel_is_compiled_afresh_inside_its_callers(clone, tmp_path):
    kernels, header = clone.root / "src/textdsge/kernels", "from textdsge.kernels.jit import kernel"
    (kernels / "callee.py").write_text(f"{header}\n@kernel\ndef inner():\n    return 1\n")
    (kernels / "caller.py").write_text(
        f"{header}\nfrom textdsge.kernels.callee import inner\n"
        "@kernel\ndef outer():\n    return inner()\n"
    )
    call = "from textdsge.kernels.caller import outer; print(outer(), len(outer.stats.cache_hits))"

    def value_and_cache_hits():
        return succeeded(clone.python("-B", "-c", call, NUMBA_CACHE_DIR=str(tmp_path))).split()

    assert [value_and_cache_hits(), value_and_cache_hits()] == [["1", "0"], ["1", "1"]]
    edit(kernels / "callee.py", "return 1", "return 2")
    assert value_and_cache_hits() == ["2", "0"]


def test_one_fred_value_reruns_the_estimates_but_not_the_topics(checkout, demo_as_data, tmp_path):
    folder = shutil.copytree(demo_as_data, tmp_path / "copy")
    out, data = folder / "out", ("--data", folder / "raw")
    edit(folder / "raw/fred/GDPDEF.csv", "2010-01-01,", "2010-01-01,1")
    done = run(checkout, out, *data, "--", "data/observables.csv", "noncore/k8_both.csv")
    assert succeeded(done).startswith("build_observables: input changed: raw:fred/GDPDEF.csv\nFin")
    plan = planned(checkout, out, *data)
    assert all("input changed: data/observables.csv" in plan[rule] for rule in ESTIMATION)
    assert not plan.keys() & TEXT


def test_one_core_and_three_kills_give_the_tables_of_two_cores(checkout, demo, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(KILLER)
    out = tmp_path / "out"
    tables = [f"tables/{name}.csv" for name in ("topics", "estimates", "log_scores")]
    path = os.pathsep.join([str(checkout.root / "src"), str(tmp_path)])
    for _ in range(3):
        assert run(checkout, out, "--cores", "1", "--", *tables, PYTHONPATH=path).returncode == -9
    assert list(out.rglob("checkpoint-*"))
    succeeded(run(checkout, out, "--cores", "1", "--", *tables))
    results = recorded_results(out)
    assert {*tables, "tables/posterior.csv"} <= set(results)
    assert [name for name in results if hash_path(out / name) != hash_path(demo / name)] == []


def test_why_reaches_raw_files_for_every_figure(checkout, demo):
    def files(node):
        return {node["file"]}.union(*map(files, node["inputs"]))

    figures = sorted(demo.glob("figures/*.pdf"))
    assert len(figures) > 10
    for figure in figures:
        chain = trail(demo, f"figures/{figure.name}", hash_path(figure))
        assert files(chain) & {"demo/raw/fred/GDPDEF.csv", "demo/raw/fomc/transcripts"}
        assert all(source["file"].startswith("bundled:") for source in sources_behind(chain))
        assert chain["record"]["id"] in pypdfium2.PdfDocument(figure).get_metadata_value("Keywords")
    assert json.loads(succeeded(checkout.textdsge("why", figures[-1], "--json"))) == chain


def test_simulated_files_are_credited_to_no_publisher(demo_as_data):
    record = read_record(demo_as_data / "out", "data/observables.csv")
    assert record["inputs"]["fred"][0]["file"].startswith("raw:fred/")
    assert record["origins"] == {}


def test_verify_fails_after_one_byte_of_any_result_changes(checkout, out):
    succeeded(checkout.textdsge("verify", out))
    for path in files_in(out):
        is_result = path.relative_to(out).parts[0] not in ("provenance", "logs")
        if is_result and (path.parent.name != "transcripts" or "20190" in path.name):
            content = bytearray(path.read_bytes())
            content[len(content) // 2] ^= 1
            path.write_bytes(content)
    verdict = verify(out)
    assert verdict.faults == dict.fromkeys(recorded_results(out), "edited")
    assert not verdict.strays
    assert checkout.textdsge("verify", out).returncode == 1


def test_markup_in_a_stem_a_series_name_or_a_title_stays_text(demo, tmp_path):
    markup = r"=1+1|<script>$\input{x}$"
    topics = read_topics(demo / "topics/k8/best.parquet")
    topics = replace(topics, lexicon=Lexicon([markup + stem for stem in topics.vocabulary]))
    write_topics(topics, tmp_path / "topics.parquet")
    shares = read_series(demo / "topics/k8/shares_both.csv").set_axis(topics.names(), axis=1)
    write_series(shares, tmp_path / "shares.csv")
    table, titled = ([tmp_path / file for file in table_files(stem)] for stem in ("t", "titled"))
    figure = [tmp_path / file for file in figure_files("f")]
    inputs = {"topics": tmp_path / "topics.parquet", "shares": tmp_path / "shares.csv"}
    show_topics(**inputs, table=table, figure=figure, spec="k8_both", notes=[])
    write_table(read_csv(table[0]), titled, Caption(markup))

    with table[0].open(encoding="utf-8") as file:
        assert all(row["top_stems"].startswith(f"'{markup}") for row in csv.DictReader(file))
    for latex in (table[1].read_text(), titled[1].read_text()):
        assert r"\textbackslash{}input" in latex and r"\input" not in latex
    assert markup in pypdfium2.PdfDocument(figure[0])[0].get_textpage().get_text_range()
    page = render_page("", "", Findings(), [*table, *figure, *titled], {})
    assert escape(markup) in page and "<script" not in page
    chain = trails(demo, {"tables/priors.csv": hash_path(demo / "tables/priors.csv")})
    readme = render_readme("", "", "", [], dict.fromkeys(titled, *chain.values()))
    assert r"| =1+1\|&lt;script>\$\\input{x}\$ |" in readme


def test_the_readme_lists_every_exhibit_and_a_command_that_makes_them(checkout, demo):
    readme = (demo / "replication/README.md").read_text(encoding="utf-8")
    for figure in demo.glob("figures/*.pdf"):
        name = f"figures/{figure.name}"
        row = re.search(rf"\| {name} \| {read_record(demo, name)['rule']} \| (\S+) \|", readme)
        assert (checkout.root / row[1]).is_file()
    assert "simulated data" in readme and "| numpy |" in readme
    assert re.search("Seed 1: .*sample_chain", readme)
    assert str(demo) not in readme and str(checkout.root) not in readme
    arguments = shlex.split(re.search(r"^    \./run (.*)", readme, re.MULTILINE)[1])
    plan = checkout.textdsge("run", *arguments, "--out", demo, "--dry-run")
    assert succeeded(plan) == "0 jobs to run\n"


def test_snakemakes_own_report_has_the_captions(checkout, out):
    succeeded(run(checkout, out, "--", "--report", out / "snakemake.html"))
    page = (out / "snakemake.html").read_text(encoding="utf-8")
    assert all(figure.name in page for figure in out.glob("figures/*.png"))
    assert "Two topics over time. Percent of members" in page


def test_the_summary_holds_its_pictures_every_claim_and_every_jobs_cost(demo):
    summary = (demo / "summary/results.md").read_text(encoding="utf-8")
    pictures = re.findall(r"^!\[.*\]\((.*)\)$", summary, re.MULTILINE)
    assert sorted(pictures) == sorted(f"results/{p.name}" for p in demo.glob("summary/results/*"))
    assert hash_path(demo / "summary/results/topic_shares.png") == hash_path(
        demo / "figures/topic_shares.png"
    )
    claims = read_csv(demo / "tables/claims.csv")
    assert all(f"| {markdown_text(claim)} |" in summary for claim in claims["claim"])
    assert "1. Simulated data settle nothing." in summary and str(demo) not in summary
    rules = [read_record(demo, name) for name in recorded_results(demo)]
    jobs = {job["id"] for job in rules if not job["rule"].startswith(("write_", "state_findings"))}
    assert f"| All | {len(jobs)} |" in summary
