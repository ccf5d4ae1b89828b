"""The stages on a user's own small model, which shares no parameter or shock with the paper's."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from textdsge.inference.draws import label_draws, read_groups, write_draws
from textdsge.report.captions import read_caption
from textdsge.report.files import table_files
from textdsge.report.tables import read_csv
from textdsge.sources.tables.series import write_series
from textdsge.stages.settings.specs import parse_spec
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.exhibits.catalogue import comparison_files
from textdsge.studies.text_dsge.exhibits.comparison import draw_comparison
from textdsge.studies.text_dsge.exhibits.tables import tabulate_estimates

MODEL = """
var gap; varexo news; parameters rho;
rho = 0.5;
model(linear); gap = rho*gap(-1) + news; end;
shocks; var news; stderr 1; end;
varobs gap;
estimated_params; rho, beta_pdf, 0.5, 0.2; end;
"""
QUARTERS = pd.period_range("2000Q1", periods=16, freq="Q", name="quarter")
SERIES = [r"1 $\bad{$ <b>", "=2+2"]


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    generator = np.random.default_rng(0)
    Path("own.mod").write_text(MODEL)
    write_series(pd.DataFrame({"gap": generator.normal(size=16)}, QUARTERS), Path("data.csv"))
    write_series(pd.DataFrame(generator.normal(size=(16, 2)), QUARTERS, SERIES), Path("series.csv"))
    shapes = {"theta": (1,), "acceptance_rate": (), "shocks": (16, 1), "loading": (2, 1)}
    shapes |= dict.fromkeys(["inclusion_probability", "intercept", "own_lag", "noise_sd"], (2,))
    for spec, series in (("none", []), ("k2_both", SERIES)):
        kept = {name: generator.uniform(0.4, 0.6, (2, 5, *shape)) for name, shape in shapes.items()}
        write_draws(label_draws(kept, ["rho"], ["news"], QUARTERS, series), Path(f"{spec}.nc"))
    Path("posterior.csv").write_text(
        "spec,parameter,mean,sd,q05,q95,rhat,ess_bulk,converged\n"
        "none,rho,0.5,0.1,0.4,0.6,1.0,900,True\nk2_both,rho,0.5,0.1,0.4,0.6,,9,False\n"
    )
    return {
        "model": Path("own.mod"),
        "posterior": Path("posterior.csv"),
        "published": resource_path("published", "text_dsge_densities.csv"),
        "notes": ["simulated data"],
    }


@pytest.mark.parametrize(
    ("specs", "stamp"),
    [
        (["none"], "simulated data"),
        (["none", "k2_both"], "simulated data; not converged (2 topics)"),
    ],
)
def test_every_listed_exhibit_is_written_and_stamped(inputs, specs, stamp):
    # PDFs are slow to write, and the writer's own tests cover them.
    files = [
        Path(file) for file in comparison_files(parse_spec(specs[-1])) if not file.endswith(".pdf")
    ]
    draws = [Path(f"{spec}.nc") for spec in specs]
    draw_comparison(
        **inputs,
        draws=draws,
        specs=specs,
        noncore=[Path("series.csv")] * (len(specs) - 1),
        observables=Path("data.csv"),
        exhibits=files,
        featured=True,
    )
    assert all(file.exists() for file in files)
    assert {read_caption(file)[0].stamp for file in files if file.suffix == ".json"} == {stamp}
    responses = read_csv(Path(f"figures/responses_main_{specs[-1]}.csv"))
    assert list(responses["spec"].unique()) == specs
    assert responses.loc[responses["horizon"] == 0, "mean"].tolist() == pytest.approx(
        [1] * len(specs)
    )
    assert read_caption(Path(f"figures/phillips_slopes_{specs[-1]}.json"))[1]["empty"]


@pytest.mark.parametrize(("state", "label"), [("gap", "gap"), ("gap(-1)", "gap (last quarter)")])
def test_loadings_on_states_in_a_study_without_the_paper(inputs, state, label):
    groups = read_groups(Path("k2_both.nc"))
    loading = groups["posterior"]["loading"].rename(shock="state").assign_coords(state=[state])
    groups["posterior"] = groups["posterior"].assign(
        loading=loading, rho=0 * loading[..., 0, 0].reset_coords(drop=True) + 0.6
    )
    write_draws(groups, Path("states.nc"))
    files = [
        Path(f) for f in comparison_files(parse_spec("k2_both")) if f.endswith((".csv", ".json"))
    ]
    draw_comparison(
        **inputs | {"published": None},
        draws=[Path("states.nc")],
        specs=["k2_both"],
        noncore=[Path("series.csv")],
        observables=Path("data.csv"),
        exhibits=files,
        featured=True,
    )
    table = read_csv(Path("figures/loadings_k2_both.csv"))
    assert set(table["shock"]) == {state}
    assert set(table["shock_label"]) == {label}
    np.testing.assert_allclose(table["median_per_sd"], table["median"] / np.sqrt(1 - 0.6**2))
    captions = [read_caption(file)[0] for file in files if file.suffix == ".json"]
    assert not any(caption.counterpart or "paper" in caption.text for caption in captions)


def test_tables_flag_an_unconverged_specification(inputs):
    names = ("estimates", "slopes", "priors", "convergence")
    outputs = {name: list(map(Path, table_files(name))) for name in names}
    draws = [Path("none.nc"), Path("k2_both.nc")]
    tabulate_estimates(**inputs, **outputs, draws=draws, specs=["none", "k2_both"])
    assert "not converged (2 topics)" in Path("estimates.tex").read_text()
    assert "Paper" not in Path("estimates.tex").read_text()
    assert read_csv(Path("convergence.csv"))["converged"].tolist() == [True, False]
