import numpy as np
import pandas as pd
import pytest

from textdsge.inference.chain import Schedule
from textdsge.inference.draws import join_chains, write_draws
from textdsge.inference.mode import write_modes
from textdsge.stages.chains import load_estimation
from textdsge.studies.text_dsge.robustness.masses import weigh_chains
from textdsge.studies.text_dsge.robustness.recovered_modes import mode_table, show_variant_modes

EQUATION = {"states": ["e"], "trend": True}


def weigh(signs, folder, starts):
    """The masses of one stored chain from each of the modes whose signs are in `starts`."""
    model, data, series = signs
    files = {"model": model.origin, "observables": folder / "y.csv", "noncore": [folder / "x.csv"]}
    quarters = pd.period_range("1980Q1", periods=len(data), freq="Q", name="date")
    data.set_index(quarters).to_csv(files["observables"])
    series.add(0.02 * series.index, axis=0).set_index(quarters).to_csv(*files["noncore"])
    estimation, rng = load_estimation(**files, **EQUATION), np.random.default_rng(0)
    modes = {np.sign(mode.location[0]): mode for mode in estimation.find_modes(12, rng)}
    write_modes({"last": [modes[1]]}, folder / "modes.json")
    runs = [
        estimation.sample([modes[sign]], "hamiltonian", Schedule(300, 100, 2), rng, start={})
        for sign in starts
    ]
    first_walkers = [{"posterior": run["posterior"].isel(chain=[0])} for run in runs]
    write_draws(join_chains(first_walkers), folder / "chain.nc")
    stored = {"modes": folder / "modes.json", "chains": [folder / "chain.nc"]}
    settings = {"variant": "trend", "equation": EQUATION, "sweeps": 400, "seed": 1}
    weigh_chains(**files, **stored, masses=folder / "m.csv", **settings, progress=lambda *_: None)
    return folder / "m.csv"


def test_chains_in_separate_modes_get_the_modes_known_weights(signs, tmp_path):
    table = mode_table(pd.read_csv(weigh(signs, tmp_path, [1, -1, 1])), "variant", ["a"])
    assert table["mode"].tolist() == [1, 2, 1]
    assert table["a"].tolist() == pytest.approx([1, -1, 1], abs=0.05)
    assert table["weight"][0] == pytest.approx(1 / (1 + np.exp(-1)), abs=0.06)


def test_chains_that_agree_are_not_weighed(signs, tmp_path):
    masses, table = [weigh(signs, tmp_path, [1, 1])], [tmp_path / "t.csv", tmp_path / "t.json"]
    show_variant_modes(model="medium_nk", masses=masses, table=table, notes=[])
    assert pd.read_csv(table[0]).empty
