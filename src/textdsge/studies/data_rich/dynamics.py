"""Impulse responses, variance decompositions and states, over a few hundred posterior draws."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy.linalg import solve_discrete_lyapunov

from textdsge.analysis.draws import Draws
from textdsge.inference.summaries import summarise
from textdsge.inference.target import core_problem, find_targets, smoothed_paths
from textdsge.kernels.arrays import Floats
from textdsge.model.model import Model
from textdsge.model.solution import Solution
from textdsge.studies.data_rich.series import PRIMARY, STATES, listed_series, measures

HORIZON = 40
ROUNDING = 1e-9  # a smaller response is zero, and must not set the scale of a figure
ERROR = "error"
MONEY = "inverse_velocity"
_UNITS = {"output": "Percent", MONEY: "Percent"}


@dataclass(frozen=True)
class Measured:
    """How the series follow from the model's variables, at each of some draws."""

    model: Model
    series: list[str]
    solutions: list[Solution]
    loadings: Floats  # (draws, series, variables)
    error_variance: Floats  # (draws, series), unconditional


def measure(model: Model, posterior: xr.Dataset) -> Measured:
    """At draws spread evenly over all chains. The regular model has four exact series."""
    solved = Draws(model, posterior).solutions
    draws = posterior.stack(row=("chain", "draw")).transpose("row", ...).isel(row=list(solved))
    solutions = list(solved.values())
    is_rich = "loading" in draws
    series = list(map(str, draws["series"].to_numpy())) if is_rich else PRIMARY
    loadings = np.zeros((len(solutions), len(series), len(model.variables)))
    for name, observable in measures().items():
        if name in series:
            loadings[:, series.index(name), model.variables.index(observable)] = 1.0
    error_variance = np.zeros(loadings.shape[:2])
    if is_rich:
        loadings[..., find_targets(model, STATES)] += draws["loading"].to_numpy()
        error_variance += (draws["noise_sd"] ** 2 / (1 - draws["autocorrelation"] ** 2)).to_numpy()
    return Measured(model, series, solutions, loadings, error_variance)


def variance_shares(measured: Measured) -> pd.DataFrame:
    """By series, the posterior mean share of its unconditional variance due to each source."""
    shares = []
    for solution, loadings, error in zip(
        measured.solutions, measured.loadings, measured.error_variance, strict=True
    ):
        past, now = loadings @ solution.variable_transition, loadings @ solution.variable_impact
        parts = []
        for shock, variance in enumerate(np.diag(solution.shock_covariance)):
            impact = solution.impact[:, shock]
            states = solve_discrete_lyapunov(solution.transition, np.outer(impact, impact))
            parts.append(variance * (((past @ states) * past).sum(axis=1) + now[:, shock] ** 2))
        variances = np.column_stack([*parts, error])
        shares.append(variances / variances.sum(axis=1, keepdims=True))
    return pd.DataFrame(np.mean(shares, axis=0), measured.series, [*measured.model.shocks, ERROR])


def responses(measured: Measured) -> pd.DataFrame:
    """Of every core series; one that this model lacks responds as the observable it measures.

    As in the paper, money is shown as real balances: its ratio to GDP, plus real GDP.
    """
    model, labels = measured.model, listed_series()["label"]
    variables = np.array([solution.responses(HORIZON) for solution in measured.solutions])
    paths = np.einsum("dshv,dmv->mdsh", variables, measured.loadings)
    paths[abs(paths) < ROUNDING] = 0.0
    by_series, parts = dict(zip(measured.series, paths, strict=True)), []
    for place, shock in enumerate(model.shocks):
        for name, observable in measures().items():
            path, label = by_series.get(name, by_series[observable]), labels[name]
            if observable == MONEY:
                real = label.removesuffix(" over GDP").replace("Monetary", "monetary")
                path, label = path + by_series["output"], f"Real {real}"
            words = {
                "shock_label": f"{model.labels[shock]} shock",
                "variable_label": label,
                "unit": _UNITS.get(observable, "Points, annual rate"),
            }
            keys = {"shock": shock, "variable": name, **words, "horizon": range(HORIZON + 1)}
            parts.append(pd.DataFrame(keys | summarise(path[:, place])))
    return pd.concat(parts, ignore_index=True)


def rich_states(posterior: xr.Dataset) -> pd.DataFrame:
    paths = posterior["states"].to_numpy().astype(float)
    index = pd.MultiIndex.from_product(
        [posterior["quarter"].to_numpy(), STATES], names=["quarter", "state"]
    )
    return pd.DataFrame(summarise(paths.reshape(-1, len(index))), index).reset_index()


def regular_states(model: Model, posterior: xr.Dataset, data: pd.DataFrame) -> pd.DataFrame:
    """Smoothed at the posterior mean, as in the paper."""
    theta = np.array([float(posterior[name].mean()) for name in model.estimated])
    paths = smoothed_paths(core_problem(model, data), theta, True, find_targets(model, STATES))
    index = pd.MultiIndex.from_product([data.index.astype(str), STATES], names=["quarter", "state"])
    return pd.DataFrame({"mean": paths.ravel()}, index).reset_index()
