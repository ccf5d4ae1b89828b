import numpy as np
import pandas as pd
import pytest
import xarray as xr

from textdsge.studies.text_dsge.robustness.modes import PAPER_REGION, name_modes
from textdsge.studies.text_dsge.robustness.summaries import summarise, summarise_region
from textdsge.studies.text_dsge.robustness.weights import DESCRIBED, link_table_of, mode_table

NAMES = [*DESCRIBED, "rho_phi", "rho_g"]
LABELS = {name: name for name in NAMES}


def draws(rng, count, upper_share=0.0, persistence=0.8):
    table = pd.DataFrame(0.7 + 0.01 * rng.standard_normal((count, len(NAMES))), columns=NAMES)
    table["theta_p"] += 0.06 * (rng.random(count) < upper_share)
    table[["rho_phi", "rho_g"]] += persistence - 0.7
    return table


def test_a_skewed_posterior_is_one_mode():
    rng = np.random.default_rng(0)
    table = draws(rng, 3000).assign(gamma_pi=rng.gamma(2, size=3000))
    assert set(name_modes(table, LABELS)) == {"All other draws"}


def test_modes_get_their_known_weights_from_each_source():
    rng = np.random.default_rng(1)
    batches = {
        "tempering": [draws(rng, 200, upper_share=0.3) for _ in range(8)],
        "paper_start": [draws(rng, 200, persistence=1.05), draws(rng, 200)],
    }
    table = mode_table(batches, LABELS).set_index(["source", "mode"])
    tempered = table.loc["tempering"].sort_values("weight")
    assert tempered["weight"].tolist() == pytest.approx([0, 0.3, 0.7], abs=0.03)
    assert tempered.index[1].startswith("Theta_p above 0.7")
    assert tempered["theta_p"].iloc[1] == pytest.approx(0.76, abs=0.002)
    assert tempered["mc_se"].iloc[1] == pytest.approx(np.sqrt(0.21 / 1600), rel=0.6)
    stuck = table.loc[("paper_start", PAPER_REGION)]
    assert (stuck["weight"], stuck["mc_se"]) == pytest.approx((0.5, 0.5))


def test_the_error_of_a_mean_covers_walkers_that_disagree():
    noise = np.random.default_rng(2).standard_normal((8, 400))
    apart = noise + 10 * (np.arange(8) % 2)[:, None]
    variables = {"mixed": (("chain", "draw"), noise), "stuck": (("chain", "draw"), apart)}
    table = summarise(xr.Dataset(variables)).set_index("parameter")
    assert table.loc["mixed", "mc_se"] == pytest.approx(3200**-0.5, rel=0.4)
    assert table.loc["stuck", "mc_se"] == pytest.approx(5 / np.sqrt(7), rel=0.05)
    assert table["converged"].tolist() == [True, False]


def test_runs_of_tempering_are_compared_at_the_same_links():
    def run(links, slope):
        links = np.array(links)
        variables = {
            "theta": (("level", "draw", "parameter"), links[:, None, None] + np.zeros((3, 5, 6))),
            "link": ("level", links),
            "log_ratio": ("level", slope * links),
            "log_ratio_se": ("level", np.full(3, 2.0)),
        }
        return xr.Dataset(variables, {"level": range(3), "parameter": NAMES})

    table = link_table_of([run([1, 0.5, 0], 10), run([1, 0.8, 0], 20)])
    assert table["link"].tolist() == [1, 0.5, 0]
    assert table["theta_p"].tolist() == pytest.approx([1, 0.5, 0])
    assert table["log_ratio"].tolist() == pytest.approx([15, 7.5, 0])
    assert table["mc_se"].tolist() == pytest.approx([5, 2.5, np.sqrt(2)])


def test_the_papers_region_needs_both_persistences_near_one():
    draws = {"rho_phi": [0.99, 0.99, 0.9, 1], "rho_g": [0.99, 0.8, 0.99, 1], "h": [1, 9, 9, 3]}
    parameters = xr.Dataset({name: (("chain", "draw"), [own]) for name, own in draws.items()})
    assert summarise_region(parameters).loc["h"].tolist() == [0.5, 2]
