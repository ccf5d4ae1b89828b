"""The posterior mass of the mode that walkers are in, for series that load on states.

Chains that never pass between modes say nothing of their weights. So each mode's marginal
likelihood is found on its own, by reduced runs as in Chib (1995). The series' slopes and variances
are held at their means, a few more in each run. Holding series j multiplies the marginal likelihood
by the mean, over draws of the states f, of p(y_j | held values, f) / p(y_j | f), and a bridge
between two successive runs estimates that. With all of them held, only the intercepts and the
model's parameters are left to integrate over. The held values anchor every run in the same mode.

The series' priors are improper, so only differences between modes of one posterior have a meaning.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from textdsge.chains import Arrays
from textdsge.errors import InputError
from textdsge.inference.bridge import log_bridge, log_integral
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.mixture_fit import refit
from textdsge.inference.walkers import Walkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.given_loadings import given_loadings
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.measurement.noncore import Panel
from textdsge.kernels.measurement.regression_evidence import log_evidences
from textdsge.model.panel import fixed_regressions

MAX_STATES = 10  # every set of loadings is visited
MOST_HELD_AT_ONCE = 3
SETTLING_SWEEPS, THIN = 20, 3
PROPOSALS = 1000  # for each walker, in the integral over the parameters
_LOG_TAU_STEP = 0.9
_TAUS = np.exp(np.arange(-8, 13, _LOG_TAU_STEP))


class Mass(NamedTuple):
    log_mass: float
    mc_se: float


def weigh_mode(
    problem: Problem,
    walkers: Walkers,
    sweeps: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> Mass:
    """`walkers` are tuned and in one mode; they are used up. Each run has about `sweeps`."""
    panel, draws = problem.panel, max(sweeps // THIN, 10)
    _check(panel)
    series, held, steps = len(panel.squares), 0, []
    # The first runs must also explore the ways in which the states can be mixed with each other.
    kept = _run(problem, walkers, 3 * draws, rng)
    while held < series:
        group = range(held, min(series, held + np.clip(held // 4, 1, MOST_HELD_AT_ONCE)))
        for array, name in zip(walkers.regressions, ("coefficients", "variance"), strict=False):
            array[:, group] = kept[name][:, :, group].mean(axis=(0, 1))
        lower, held = _log_ratios(panel, walkers, group, kept["states"]), group.stop
        problem = problem._replace(panel=panel._replace(held=held))
        longer = held < len(panel.spread) or held == series
        kept = _run(problem, walkers, draws * (1 + longer), rng)
        steps.append((_log_ratios(panel, walkers, group, kept["states"]), lower))
        if progress:
            progress(held, series)
    last = _given_slopes(problem, walkers, kept["unconstrained"], rng)
    return Mass(
        last.mean() - sum(log_bridge(upper.ravel(), lower.ravel()) for upper, lower in steps),
        float(np.sqrt(stats.sem(last) ** 2 + sum(_jackknife_variance(*step) for step in steps))),
    )


def _check(panel: Panel) -> None:
    if not 1 <= len(panel.targets) <= min(MAX_STATES, len(panel.squares)):
        raise InputError(
            f"Modes can be weighed if the series load on 1 to {MAX_STATES} states, and on no more "
            "states than there are series. Name fewer states."
        )
    if np.ptp(panel.usable, axis=1).any():
        raise InputError("Modes can be weighed only if all series have the same gaps. Align them.")


def _run(problem: Problem, walkers: Walkers, draws: int, rng: np.random.Generator) -> Arrays:
    def observe(problem: Problem, walkers: Walkers, rng: np.random.Generator) -> Arrays:
        states = given_loadings(problem, walkers.regressions, walkers.unconstrained, rng).draw
        return {"states": states} | walkers.regressions._asdict()

    return Chain(problem, walkers, Schedule(SETTLING_SWEEPS, draws, THIN), rng, observe, True).run()


def _jackknife_variance(upper: Floats, lower: Floats) -> float:
    without = [
        log_bridge(np.delete(upper, w, 0).ravel(), np.delete(lower, w, 0).ravel())
        for w in range(WIDTH)
    ]
    return float(np.var(without) * (WIDTH - 1))


def log_set_priors(states: int) -> Floats:
    """The prior of one set of loadings of each size with each tau of the grid; q is integrated."""
    q = 0.5 * (1 + np.tanh(np.linspace(-9, 9, 721)))[:, None, None]
    step, size, tau = 2 * q * (1 - q) * 18 / 720, np.arange(states + 1), _TAUS[:, None]
    slab = states * q * tau / (states * q + tau) ** 2 * _LOG_TAU_STEP
    return np.log((q**size * (1 - q) ** (states - size) * slab * step).sum(axis=0))


def _log_ratios(panel: Panel, walkers: Walkers, group: range, states: Floats) -> Floats:
    """log p(y | held values, f) - log p(y | f) for the `group`'s series, (walkers, draws)."""
    paths, weights = states.reshape(-1, *states.shape[2:]), log_set_priors(len(panel.spread))
    columns = panel.columns.reshape(len(panel.columns), len(panel.squares), -1)
    total = np.zeros(len(paths))
    for m in group:
        usable = columns[:, m, 0] > 0
        own = np.broadcast_to(columns[usable, m], (len(paths), *columns[usable, m].shape))
        rows = np.concatenate([own[..., :-1], paths[:, usable], own[..., -1:]], axis=-1)
        total -= log_evidences(rows.mT @ rows, panel.spread, _TAUS, weights)
        residuals = rows[..., -1] - rows[..., :-1] @ walkers.regressions.coefficients[0, m]
        count, variance = int(usable.sum()), walkers.regressions.variance[0, m]
        total -= 0.5 * ((count - 1) * np.log(2 * np.pi * variance) + np.log(count))
        total -= 0.5 * count * residuals.var(axis=1) / variance
    return total.reshape(states.shape[:2])


def _given_slopes(
    problem: Problem, walkers: Walkers, unconstrained: Floats, rng: np.random.Generator
) -> Floats:
    """Each walker's estimate of the log likelihood of the held values alone.

    With the intercepts at the mean residuals, the integral over them is that over the states'
    levels times a closed form.
    """
    squares, count = problem.panel.squares, len(problem.panel.spread)
    coefficients, variance = (array[0].copy() for array in walkers.regressions[:2])
    means = squares[:, 0] / squares[:, :1, 0]
    coefficients[:, 0] = means[:, -1] - (coefficients[:, 1:-count] * means[:, 1:-1]).sum(axis=1)
    regressions, loadings = fixed_regressions(coefficients, variance), coefficients[:, -count:]
    precision = squares[:, 0, 0] / variance
    constant = np.linalg.slogdet(loadings.T * precision @ loadings)[1]
    constant -= np.log(precision / (2 * np.pi)).sum()

    def log_density(points: Floats) -> Floats:
        batches = np.resize(points, (-(-len(points) // WIDTH), WIDTH, points.shape[1]))
        values = [given_loadings(problem, regressions, batch, rng).log_density for batch in batches]
        return np.nan_to_num(np.hstack(values)[: len(points)], nan=-np.inf, neginf=-np.inf)

    training, held_out = np.array_split(unconstrained, 2, axis=1)
    mixture = refit(refit(walkers.proposal, training), training)
    integrals = [log_integral(log_density, own, mixture, PROPOSALS, rng) for own in held_out]
    return np.array(integrals) + 0.5 * constant
