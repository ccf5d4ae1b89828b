"""A search for the reading of Kryshko (2011) that gives his data-rich estimates.

Run `python benchmarks/data_rich_readings.py RESULTS` after `./run paper data_rich`. Each reading
gets the paper's start and sampler: 20,000 sweeps of one random-walk step, less the first 4,000.
A reading would be chosen by Table D3. The variance shares of Tables D4 and D5 then test it, except
for the four error shares that one reading takes as given.
"""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.inference.blocks.indicator_search import FIRST_STEP, TARGET_ACCEPTANCE, WIDENING
from textdsge.inference.blocks.indicator_walkers import RichWalkers, label_rich
from textdsge.inference.blocks.indicators import RichEstimation
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode, read_sample_modes
from textdsge.kernels.measurement.indicators import Indicators
from textdsge.model.load import model_path
from textdsge.storage import resource_path
from textdsge.studies.data_rich import dynamics
from textdsge.studies.data_rich.chains import load_estimation
from textdsge.studies.data_rich.series import PRIMARY
from textdsge.studies.data_rich.tables import shares_by_group

STRETCH, STRETCHES, DISCARDED = 100, 200, 40
NO_INTERCEPTS = 1e12  # a ridge that holds them at zero
SHOWN = ["zeta", "iota", "s_2", "stderr_e_chi"]


def published(name: str, key: str) -> pd.DataFrame:
    table = pd.read_csv(resource_path("published", f"data_rich_{name}.csv"))
    return table.set_index(["spec", key]).loc["data_rich"]


def implied_errors(estimation: RichEstimation) -> pd.Series:
    """The primary series' error variances that Tables D3 and D5 imply together."""
    model = estimation.regular.model
    means = published("posterior", "parameter")["mean"][model.estimated]
    variances = (model.solve(means.to_dict()).responses(2000) ** 2).sum(axis=(0, 1))
    shares = published("variance", "series")["error"][PRIMARY]
    return pd.Series(variances, model.variables)[PRIMARY] * shares / (1 - shares)


def readings(estimation: RichEstimation) -> Iterator[tuple[str, Indicators, Mapping[str, float]]]:
    """Each one's name, its measurement block, and the error variances that it holds fixed."""
    ours = estimation.problem.data
    demeaned, small = ours._replace(ridge=NO_INTERCEPTS), 0.01 * estimation.series[PRIMARY].var()
    yield "Intercepts, as here", ours, {}
    yield "No intercepts, as printed", demeaned, {}
    yield "Every core series tied", demeaned._replace(is_tight=ours.concept >= 0), {}
    yield "Funds rate nearly exact", demeaned, small[["interest_rate"]].to_dict()
    yield "Primary series nearly exact", demeaned, small.to_dict()
    yield "Primary errors from Table D5", demeaned, implied_errors(estimation).to_dict()


def run(
    estimation: RichEstimation, regular: Mode, data: Indicators, fixed: Mapping[str, float]
) -> dict[str, np.ndarray]:
    rng, priors = np.random.default_rng(1), estimation.problem.priors
    walkers = RichWalkers.held(estimation, to_parameters(priors, regular.location), rng)
    walkers.rich, walkers.moves = walkers.rich._replace(data=data), 1
    walkers.block.departures[:, data.is_tight] = 0.0
    wide = WIDENING**2 * regular.covariance[None]
    walkers.proposal = make_mixture(np.ones(1), regular.location[None], wide)
    walkers.step, kept = FIRST_STEP / WIDENING, []
    places = estimation.series.columns.get_indexer(list(fixed))
    for stretch in range(STRETCHES):
        accepted = 0.0
        for _ in range(STRETCH):
            acceptance, log_mass = walkers.advance(estimation.regular.core, 1, rng)
            walkers.block.variance[:, places] = list(fixed.values())
            accepted += acceptance / STRETCH
        if stretch < DISCARDED:
            walkers.step *= float(np.exp(2 * (accepted - TARGET_ACCEPTANCE)))
        else:
            draw = {name: value.copy() for name, value in walkers.draw(rng).items()}
            kept.append(draw | {"log_density": log_mass, "acceptance_rate": 0 * log_mass})
    return {name: np.stack([draw[name] for draw in kept], axis=1) for name in kept[0]}


def compare(estimation: RichEstimation, kept: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each of the four walkers, as any of them could be the paper's one chain."""
    model, rows = estimation.regular.model, []
    means = published("posterior", "parameter").loc[model.estimated]
    theirs = published("variance", "series")
    theirs.loc[PRIMARY, "error"] = np.nan
    posterior = label_rich(estimation, dict(kept))["posterior"]
    for walker in posterior["chain"].to_numpy():
        own = posterior.sel(chain=[walker])
        found = pd.Series({name: float(own[name].mean()) for name in model.estimated})
        shares = dynamics.variance_shares(dynamics.measure(model, own))
        shares = pd.concat([shares, shares_by_group(shares).loc["data_rich"]])
        states = own["states"].mean(("chain", "draw")).to_pandas()
        series = estimation.series.set_axis(states.index)
        rows.append(
            found[SHOWN].to_dict()
            | {
                "inside_d3": found.between(means["q05"], means["q95"]).sum(),
                "share_gap": (shares - theirs).abs().stack().mean(),
                "tracks_inflation": states["pi_hat"].corr(series["inflation"]),
                "tracks_rate": states["r_hat"].corr(series["interest_rate"]),
                "log_mass": kept["log_density"][walker].mean(),
            }
        )
    return pd.DataFrame(rows)


def main() -> None:
    folder = Path(sys.argv[1], "data_rich")
    estimation = load_estimation(model_path("money_in_utility"), folder / "data/panel.csv", "iid")
    regular = read_sample_modes(folder / "posterior/regular/modes.json")[0]
    variances = {"error": implied_errors(estimation), "series": estimation.series[PRIMARY].var()}
    print(f"Variances that the paper's tables imply:\n{pd.DataFrame(variances).round(2)}")
    for name, data, fixed in readings(estimation):
        table = compare(estimation, run(estimation, regular, data, fixed))
        print(f"\n{name} (short chains, not converged)\n{table.round(3).to_string()}", flush=True)


if __name__ == "__main__":
    main()
