"""Sweeps, smoothing and prediction under the factor equation, for one walker in each lane.

The parameters move given the innovations z and the links, with the shocks integrated out. Without
a link, that is the step of the model that has no series at all.
"""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import (
    FactorPanel,
    FactorState,
    find_pull,
    in_lane,
    link_evidence,
)
from textdsge.kernels.factors.jumps import propose_links
from textdsge.kernels.factors.links import draw_links
from textdsge.kernels.factors.series import draw_coefficients, draw_latent, find_innovations
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import draw_smoothed
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.kalman.prediction import predict_given
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.smoothed_shocks import Smoothing, smooth_given
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.linalg.matrices import transposed, unpack, zeros
from textdsge.kernels.mcmc.hamiltonian import Dynamics
from textdsge.kernels.mcmc.mixture import Mixture
from textdsge.kernels.mcmc.posterior import BlockPrior, Problem
from textdsge.kernels.mcmc.sampler import Plan, density_at, move_parameters, solve_at
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System, solve_model


@subkernel
def _draw_shocks(
    system: System, sample: Sample, evidence: Evidence, rng: np.random.Generator
) -> Floats:
    """g, (WIDTH, shocks, periods)."""
    gains = find_gains(system, sample, evidence, True)
    return unpack(transposed(draw_smoothed(gains, sample, rng)[0]))


@subkernel
def _current_evidence(panel: FactorPanel, state: FactorState) -> Evidence:
    for w in range(WIDTH):
        find_innovations(panel, in_lane(state, w))
    return link_evidence(panel, state.links, state.innovations)


@subkernel
def _jump_links(
    core: Problem,
    panel: FactorPanel,
    state: FactorState,
    no_prior: BlockPrior,
    system: System,
    unconstrained: Floats,
    current: Floats,
    rng: np.random.Generator,
) -> None:
    """One Metropolis step of `propose_links`. Updates the log densities `current` too."""
    links, log_ratio = state.links.copy(), np.empty(WIDTH)
    for w in range(WIDTH):
        log_ratio[w] = propose_links(panel, links[w], state.innovations[w], rng)
        if log_ratio[w] == -np.inf:  # It may not even be a distribution.
            links[w].fill(0.0)
    evidence = link_evidence(panel, links, state.innovations)
    density = density_at(core, evidence, no_prior, system, unconstrained)
    for w in range(WIDTH):
        if density[w] - current[w] + log_ratio[w] > -rng.standard_exponential():
            current[w] = density[w]
            for i in range(links.shape[1]):
                for m in range(links.shape[2]):
                    state.links[w, i, m] = links[w, i, m]


@kernel
def sweep_linked(
    core: Problem,
    panel: FactorPanel,
    unconstrained: Floats,
    state: FactorState,
    mixture: Mixture,
    dynamics: Dynamics,
    plan: Plan,
    sweeps: int,
    rng: np.random.Generator,
) -> tuple[float, Floats]:
    """As `sweep`. The log densities are those of the parameters and the observables, given z."""
    accepted, current, system = 0.0, np.empty(WIDTH), solve_at(core, unconstrained)
    evidence = _current_evidence(panel, state)
    no_prior = BlockPrior(zeros(2, len(panel.shock_odds)), zeros(0, 0))
    for _ in range(sweeps):
        moved, current = move_parameters(
            core, evidence, no_prior, system, unconstrained, mixture, dynamics, plan, rng
        )
        accepted, system = accepted + moved, solve_at(core, unconstrained)
        for _ in range(plan.link_jumps):
            _jump_links(core, panel, state, no_prior, system, unconstrained, current, rng)
        evidence = link_evidence(panel, state.links, state.innovations)
        shocks = _draw_shocks(system, core.sample, evidence, rng)
        for w in range(WIDTH):
            own = in_lane(state, w)
            for i in range(len(panel.shock_odds)):
                if panel.shock_odds[i]:
                    draw_links(panel, own, shocks[w], i, rng)
            pull = find_pull(panel, own, shocks[w], -1)
            draw_latent(panel, own, pull, rng)
            draw_coefficients(panel, own, pull, rng)
        evidence = link_evidence(panel, state.links, state.innovations)
    return accepted / (sweeps * WIDTH), current


@kernel
def smooth_linked(
    program: Program,
    sample: Sample,
    panel: FactorPanel,
    state: FactorState,
    theta: Floats,
    rounds: int,
    rng: np.random.Generator,
) -> Smoothing:
    """Given z, after so many `rounds` of drawing the shocks and then the unobserved part of z."""
    system, evidence = solve_model(program, theta), _current_evidence(panel, state)
    for _ in range(rounds):
        shocks = _draw_shocks(system, sample, evidence, rng)
        for w in range(WIDTH):
            own = in_lane(state, w)
            draw_latent(panel, own, find_pull(panel, own, shocks[w], -1), rng)
        evidence = link_evidence(panel, state.links, state.innovations)
    return smooth_given(system, sample, evidence, rng)


@kernel
def predict_linked(
    program: Program,
    sample: Sample,
    panel: FactorPanel,
    state: FactorState,
    theta: Floats,
    horizons: int,
) -> tuple[Floats, Floats]:
    """As `predict`, given z."""
    return predict_given(
        solve_model(program, theta),
        sample,
        link_evidence(panel, state.links, state.innovations),
        horizons,
    )
