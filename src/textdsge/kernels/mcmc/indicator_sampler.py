"""Sweeps for the data-rich model, for one walker in each lane.

Many series pin down the product of loadings and states, so Gibbs steps turn and rescale the two
against each other very slowly. Write the loadings as U A, where the square matrix A is a fixed
linear function of them. Given U, a Metropolis step moves A together with the model's parameters,
with the states and the intercepts integrated out by the filter.
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import draw_smoothed, log_likelihood, target_paths
from textdsge.kernels.kalman.gains import Gains, find_gains
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, Lanes, broadcast, lane, with_lane
from textdsge.kernels.linalg.matrices import (
    add_sandwich,
    add_to,
    copy_to,
    identity,
    log_determinant,
    pack,
    product,
    scaled,
    solve,
    split_columns,
    transposed,
    unpack,
    zeros,
)
from textdsge.kernels.mcmc.mixture import Mixture, propose
from textdsge.kernels.mcmc.posterior import constrain
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.kernels.measurement.collapse import target_rules
from textdsge.kernels.measurement.indicators import (
    Block,
    Errors,
    Indicators,
    draw_indicators,
    log_departure_prior,
    summarise_errors,
    target_loadings,
    weigh,
    weigh_each,
)
from textdsge.kernels.measurement.intercepts import with_intercepts
from textdsge.kernels.measurement.levels import centre_levels, draw_level
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System, solve_model

JUMP_PROBABILITY = 0.2


class RichProblem(NamedTuple):
    """A walker's position is its parameters in unconstrained coordinates, and then A by rows."""

    program: Program
    priors: Floats
    data: Indicators
    blank: Sample  # with no columns: every series is in `data`
    centre: Floats  # (series, states): roughly the concepts' loadings. U A is this plus d
    projection: Floats  # (states, series): A is this times U A. With no rows, there is no A
    collapsed: bool  # if not, the filter sees every series


class Swept(NamedTuple):
    """Each walker in the last sweep, just before its block was drawn."""

    acceptance: float  # the share of all sweeps' steps
    likelihood: Floats  # in logs, as are the next two
    density: Floats  # of the position, given the rest of the block
    # The posterior density plus the entropy of the block given the states. Its mean over a mode
    # approximates the log of that mode's mass.
    log_mass: Floats
    paths: Floats  # a draw of the targets and any lags, (WIDTH, periods, .)


@subkernel
def _state_space(problem: RichProblem, system: System, loadings: LaneArray) -> System:
    """With no observables. The `rules` are of the targets, any lags, and uncollapsed series."""
    data, first = problem.data, len(system.error_covariance)
    states, shocks = system.response.shape[1], system.impact.shape[1]
    past, present = split_columns(target_rules(system, data.targets), states)
    k, lags = len(past), len(past) * data.autoregressive
    response = add_to(zeros(states + lags, states + lags), system.response[first:], 1.0)
    impact = add_to(zeros(states + lags, shocks), system.impact[first:], 1.0)
    add_to(response[states:], past[:lags], 1.0)
    add_to(impact[states:], present[:lags], 1.0)
    series = 0 if problem.collapsed else len(loadings)
    rules = add_to(zeros(k + lags + series, states + lags + shocks), past, 1.0)
    unsolved = 0.0 * system.impact[0, 0]  # NaN in a lane with no solution
    for i in range(k):
        for j in range(shocks):
            rules[i, states + lags + j] = present[i, j] + unsolved
    for i in range(lags):
        rules[k + i, states + i] = broadcast(1.0)
    if series:
        add_to(rules[k + lags :], product(loadings, rules[: k + lags]), 1.0)
    covariance = system.shock_covariance
    return System(zeros(1, 0), response, impact, covariance, zeros(0, 0), rules, system.registers)


@subkernel
def _state_covariance(gains: Gains, states: int) -> LaneArray:
    past, present = split_columns(gains.system.rules[:states], gains.system.response.shape[1])
    covariance = add_sandwich(zeros(states, states), past, gains.origin.covariance)
    return add_sandwich(covariance, present, gains.system.shock_covariance)


@subkernel
def _factorise(problem: RichProblem, block: Block) -> tuple[LaneArray, LaneArray]:
    """U and A; or else d, and nothing."""
    loadings = pack(block.departures)
    if not len(problem.projection):
        return loadings, zeros(0, 0)
    add_to(loadings, scaled(problem.centre, 1.0), 1.0)
    turn = product(scaled(problem.projection, 1.0), loadings)
    return transposed(solve(transposed(turn), transposed(loadings))), turn


@subkernel
def _departures(
    problem: RichProblem, base: LaneArray, unconstrained: Floats
) -> tuple[LaneArray, Lanes]:
    """d at the A in `unconstrained`, given U, and the log Jacobian of the map from U and A to d."""
    n, first = len(problem.projection), len(problem.priors)
    if not n:
        return base, broadcast(0.0)
    turn, loose = zeros(n, n), -n
    for i in range(n):
        for j in range(n):
            for w in range(WIDTH):
                turn[i, j] = with_lane(turn[i, j], unconstrained[w, first + i * n + j], w)
    for m in range(len(base)):
        loose += 0 if problem.data.is_tight[m] else 1
    departures = add_to(product(base, turn), scaled(problem.centre, 1.0), -1.0)
    solve(turn, zeros(n, 1))
    return departures, loose * log_determinant(turn)


@subkernel
def _parameters(priors: Floats, unconstrained: Floats) -> tuple[Floats, Lanes]:
    """The model's parameters, and the log prior of their unconstrained coordinates."""
    own = np.empty((WIDTH, len(priors)))
    for w in range(WIDTH):
        for i in range(len(priors)):
            own[w, i] = unconstrained[w, i]
    theta, log_jacobian = constrain(priors, own)
    density = broadcast(0.0)
    for w in range(WIDTH):
        density = with_lane(density, log_jacobian[w] + log_prior(priors, theta[w]), w)
    return theta, density


@subkernel
def _evaluate(
    problem: RichProblem, errors: Errors, base: LaneArray, unconstrained: Floats
) -> tuple[Gains, LaneArray, LaneArray, Lanes, Lanes]:
    """What `with_intercepts` gives, the states' covariance, and the log prior and Jacobian."""
    data = problem.data
    theta, prior = _parameters(problem.priors, unconstrained)
    departures, log_jacobian = _departures(problem, base, unconstrained)
    loadings = target_loadings(data, errors, departures)
    system = _state_space(problem, solve_model(problem.program, theta), loadings)
    if problem.collapsed:
        evidence = weigh(data, errors, loadings)
    else:
        evidence, loadings = weigh_each(data, errors, loadings.shape[1]), identity(len(loadings))
    gains = find_gains(system, problem.blank, evidence, True)
    gains, offsets = with_intercepts(data, errors, loadings, evidence, gains)
    spread = _state_covariance(gains, data.states)
    priors = prior + log_departure_prior(data, errors, departures, spread)
    return gains, offsets, spread, priors, log_jacobian


@subkernel
def _integrated_likelihood(gains: Gains, blank: Sample, offsets: LaneArray) -> Lanes:
    """It leaves the collapsed series as they were."""
    values = scaled(gains.collapsed.values, 1.0)
    likelihood = centre_levels(gains, blank, offsets)
    likelihood += log_likelihood(gains, blank)
    copy_to(gains.collapsed.values, values)
    return likelihood


@subkernel
def _record_turn(problem: RichProblem, block: Block, unconstrained: Floats) -> LaneArray:
    """Write the block's A to `unconstrained`, and return its U."""
    base, turn = _factorise(problem, block)
    n, first = len(turn), len(problem.priors)
    for i in range(n):
        for j in range(n):
            for w in range(WIDTH):
                unconstrained[w, first + i * n + j] = lane(turn[i, j], w)
    return base


@kernel
def sweep_indicators(
    problem: RichProblem,
    unconstrained: Floats,
    block: Block,
    mixture: Mixture,
    step: float,
    moves: int,
    sweeps: int,
    rng: np.random.Generator,
) -> Swept:
    """Advance `unconstrained` and `block` in place.

    A sweep takes `moves` Metropolis steps, draws the states, and then the block. The A in
    `unconstrained` is where the first sweep turns the block to.
    """
    data, size = problem.data, unconstrained.shape[1]
    base, paths = _factorise(problem, block)[0], zeros(0, 0)
    accepted, current, ratio, log_mass = 0, np.empty(WIDTH), np.zeros(WIDTH), np.empty(WIDTH)
    proposal, fit = np.empty((WIDTH, size)), np.empty(WIDTH)
    for _ in range(sweeps):
        errors = summarise_errors(data, block)
        # The first and the last pass evaluate the walkers' own positions.
        for move in range(0 if moves else 1, moves + 2):
            is_move = 0 < move <= moves
            for w in range(WIDTH if is_move else 0):
                length = min(1.0, step * math.exp(0.5 * rng.standard_normal()))
                jump = rng.random() < JUMP_PROBABILITY
                ratio[w] = propose(mixture, unconstrained[w], length, jump, proposal[w], rng)
            position = proposal if is_move else unconstrained
            gains, offsets, spread, prior, log_jacobian = _evaluate(problem, errors, base, position)
            likelihood = _integrated_likelihood(gains, problem.blank, offsets)
            for w in range(WIDTH):
                density = lane(likelihood + prior + log_jacobian, w)
                if not is_move:
                    current[w] = density
                elif density - current[w] + ratio[w] > -rng.standard_exponential():
                    accepted, current[w] = accepted + 1, density
                    for i in range(size):
                        unconstrained[w, i] = proposal[w, i]
            if move > moves:
                draw_level(gains, problem.blank, offsets, rng)
                shocks, first = draw_smoothed(gains, problem.blank, rng)
                targets = np.arange(0, len(data.targets) * (1 + data.autoregressive))
                paths = target_paths(gains, targets, shocks, first)
                volume = draw_indicators(data, errors, paths, spread, block, rng)
                for w in range(WIDTH):
                    fit[w], log_mass[w] = lane(likelihood, w), lane(likelihood + prior + volume, w)
        base = _record_turn(problem, block, unconstrained)
    return Swept(accepted / max(1, sweeps * moves * WIDTH), fit, current, log_mass, unpack(paths))
