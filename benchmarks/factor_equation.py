"""How often the factor equation is right, on data simulated from the main model.

    python benchmarks/factor_equation.py linked|unlinked [--first 1] [--last 20] [--out FILE.csv]

Each data set has its own draw of the prior for parameters, and 130 quarters of 40 series with three
persistent factors. In `linked` sets, a quarter of the series load directly on each of three shocks,
as in the paper's equation. That is not the form that is estimated, so it is a test of the form too.
"""

import argparse
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

import textdsge
from textdsge.analysis.rules import Rules
from textdsge.model.model import Model
from textdsge.model.solution import Solution
from textdsge.report.verdicts import STRONG_EVIDENCE

QUARTERS = pd.period_range("1987Q3", periods=130, freq="Q")
BURN_IN, SERIES, LOADED_SHOCKS, LOADED_SERIES = 500, 40, 3, 10
PERSISTENCE = (0.9, 0.6, 0.0)
LONGEST = 6  # A set whose chains have not converged by then is flagged, and still counts.


def draw_model(model: Model, rng: np.random.Generator) -> tuple[pd.Series, Solution]:
    while True:
        truth = {name: float(prior.sample(rng)) for name, prior in model.priors.items()}
        try:
            return pd.Series(truth), model.solve(truth)
        except textdsge.InputError:  # The prior has no weight where there is no solution.
            continue


def simulate_series(
    shocks: np.ndarray, loadings: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    periods = len(shocks)
    factors = [signal.lfilter([1], [1, -phi], rng.normal(size=periods)) for phi in PERSISTENCE]
    news = shocks @ loadings.T + rng.normal(size=(periods, SERIES))
    news += np.transpose(factors) @ rng.normal(0, 0.6, (len(factors), SERIES))
    own_lags = rng.uniform(0, 0.7, SERIES)
    return np.column_stack(
        [signal.lfilter([1], [1, -lag], own) for lag, own in zip(own_lags, news.T, strict=True)]
    )


def draw_economy(
    model: Model, rng: np.random.Generator
) -> tuple[pd.Series, Solution, np.ndarray, pd.DataFrame]:
    while True:
        truth, solution = draw_model(model, rng)
        shocks = rng.normal(size=(BURN_IN + len(QUARTERS), len(model.shocks)))
        rules = Rules.of(model, [solution], model.observables)
        sized = rules.shock_sizes[:, None] @ shocks[..., None]
        paths = rules.steady + rules.paths(sized)[0, ..., 0]
        paths += rng.normal(size=paths.shape) * np.sqrt(np.diag(solution.error_covariance))
        data = pd.DataFrame(paths[BURN_IN:], QUARTERS, model.observables)
        try:
            model.likelihood(data)
        except textdsge.InputError:  # A wild draw gives data that are refused as being in percent.
            continue
        return truth, solution, shocks, data


def trial(model: Model, number: int, is_linked: bool) -> dict[str, float]:
    rng, started = np.random.default_rng([number, is_linked]), time.process_time()
    truth, solution, shocks, data = draw_economy(model, rng)
    loadings = np.zeros((SERIES, len(model.shocks)))
    loaded = rng.choice(len(model.shocks), LOADED_SHOCKS * is_linked, replace=False)
    for shock in loaded:
        sizes = rng.uniform(0.3, 1.0, LOADED_SERIES) * rng.choice([-1, 1], LOADED_SERIES)
        loadings[rng.choice(SERIES, LOADED_SERIES, replace=False), shock] = sizes
    series = pd.DataFrame(simulate_series(shocks, loadings, rng)[BURN_IN:], QUARTERS).add_prefix(
        "x"
    )

    def fit(noncore: pd.DataFrame | None) -> textdsge.Posterior:
        options = {"draws": 250, "until_converged": True, "longest": LONGEST}
        options |= {"cores": 1, "progress": False}
        draws = textdsge.estimate(model, data, noncore, number, factors="auto", **options)
        return textdsge.Posterior(model, data, draws, noncore)

    found = fit(series)
    summary, links = found.summary().set_index("parameter"), found.links()
    row = {
        "number": number,
        "converged": found.converged,
        "bayes_factor": links["bayes_factor"].iloc[0],
        "parameters_covered": truth.between(summary["q05"], summary["q95"]).mean(),
    }
    if is_linked:
        sds = np.sqrt(np.diag(solution.shock_covariance))
        table, true = found.loadings(), (loadings / sds).ravel()
        covered = (table["q05"] <= true) & (true <= table["q95"])
        row |= {"loadings_covered": covered.mean(), "nonzero_covered": covered[true != 0].mean()}
        row["links_found"] = (links["probability"].to_numpy()[1 + loaded] > 0.5).mean()
        for name, posterior in {"with": found, "without": fit(None)}.items():
            means = posterior.smoothed_shocks()["mean"].to_numpy().reshape(len(QUARTERS), -1)
            errors = (means / sds - shocks[BURN_IN:])[:, loaded]
            row[f"shock_error_{name}"] = np.sqrt((errors**2).mean())
    return row | {"seconds": time.process_time() - started}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=["linked", "unlinked"])
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--last", type=int, default=20)
    parser.add_argument("--out", type=Path)
    asked, model, rows = parser.parse_args(), textdsge.load_model("medium_nk"), []
    warnings.filterwarnings("ignore", ".*not converged")  # Each row says so.
    for number in range(asked.first, asked.last + 1):
        rows.append(trial(model, number, asked.kind == "linked"))
        print(", ".join(f"{name} {value:.3g}" for name, value in rows[-1].items()), flush=True)
        if asked.out:
            pd.DataFrame(rows).to_csv(asked.out, index=False)
    table = pd.DataFrame(rows).set_index("number")
    table["reports_a_link"] = table.pop("bayes_factor") >= STRONG_EVIDENCE
    print(f"\nMeans over {len(table)} simulated data sets:\n{table.mean().round(3).to_string()}")


if __name__ == "__main__":
    main()
