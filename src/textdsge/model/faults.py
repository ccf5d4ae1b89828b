"""Why a solved model has no likelihood: stochastic singularity, or an undeclared unit root."""

from collections.abc import Sequence

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.model.dynare.definition import Definition
from textdsge.model.solution import Solution, lower_factor
from textdsge.model.unit_roots import unit_root_basis

_FREQUENCIES = np.array([0.7, 2.1])  # arbitrary: a spectrum's rank is the same almost everywhere
SINGULAR = 1e-6  # of a standard deviation, as in the filter
MOST_NAMED = 20


def likelihood_fault(
    model: Definition, solutions: Sequence[Solution], seen: np.ndarray | None = None
) -> str | None:
    """What is wrong at all of the `solutions`. `seen` marks the observables that count."""
    if not solutions or not model.observables:
        return None
    seen = np.ones(len(model.observables), bool) if seen is None else seen
    tied = [_tied_observables(solution, seen) for solution in solutions]
    if all(own.any() for own in tied):
        return _singularity(model, solutions[0], min(tied, key=np.sum), int(seen.sum()))
    bases = [unit_root_basis(solution) for solution in solutions]
    if model.options.lik_init in (1, 5) and all(basis.size for basis in bases):
        return _unit_root(model, solutions[0], bases[0])
    return None


def _tied_observables(solution: Solution, seen: np.ndarray) -> np.ndarray:
    """Those in a combination, perhaps with lags, that nothing moves."""
    shocks = solution.transfer(_FREQUENCIES) @ lower_factor(solution.shock_covariance)
    errors, tied = lower_factor(solution.error_covariance), np.zeros(len(seen), bool)
    tied[seen] = True
    for effects in shocks:
        rows = np.hstack([effects, errors])[seen]
        sizes = np.linalg.norm(rows, axis=1, keepdims=True)
        moves = sizes > 1e-12 * sizes.max(initial=0)
        left, values, _ = np.linalg.svd(rows * moves / np.where(moves, sizes, 1))
        tied[seen] &= np.linalg.norm(left[:, values < SINGULAR], axis=1) > 1e-4
    return tied


def _singularity(model: Definition, solution: Solution, tied: np.ndarray, seen: int) -> str:
    names = _listed(model.observables, tied)
    cause = f"the model ties {names} together exactly, so that one follows from the others"
    if tied.sum() == 1:
        cause = f"no shock moves the observable {names}"
    variances = [np.diag(solution.shock_covariance), np.diag(solution.error_covariance)]
    if (sources := np.count_nonzero(np.concatenate(variances))) < seen:
        cause += (
            f". There are more observables ({seen}) than shocks and measurement errors with a "
            f"variance ({sources})"
        )
    return (
        f"{model.origin}: stochastic singularity: {cause}. The likelihood is singular, so nothing "
        f"can be estimated. Take {'it' if tied.sum() == 1 else 'one of them'} out of varobs, or "
        "add a shock or a measurement error."
    )


def _unit_root(model: Definition, solution: Solution, basis: Floats) -> str:
    names = _listed(solution.states, np.linalg.norm(basis, axis=1) > 1e-6)
    return (
        f"{model.origin}: the model has a unit root, in {names}, so the filter has no stationary "
        "distribution to start from. Add the option diffuse_filter to the estimation command, or "
        "write the model in growth rates."
    )


def _listed(names: Sequence[str], chosen: np.ndarray) -> str:
    own = [name for name, is_chosen in zip(names, chosen, strict=True) if is_chosen]
    own = [*own[:MOST_NAMED], "others"] if len(own) > MOST_NAMED else own
    return " and ".join(filter(None, [", ".join(own[:-1]), own[-1]]))
