"""The log posterior given the observables alone, and its gradient, callable from Python."""

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel
from textdsge.kernels.mcmc.posterior import Problem, block_prior, log_posterior_and_gradient
from textdsge.kernels.measurement.noncore import Regressions, summarise
from textdsge.kernels.solve.solver import solve_model


@kernel
def posterior_gradient(
    problem: Problem, regressions: Regressions, theta: Floats
) -> tuple[Floats, Floats]:
    """At `theta` (WIDTH, estimated), in the parameters' own units."""
    evidence = summarise(problem.panel, regressions, True)
    prior = block_prior(problem, regressions, False)
    system = solve_model(problem.program, theta)
    return log_posterior_and_gradient(problem, evidence, prior, system, theta)
