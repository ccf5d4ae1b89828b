"""Notice impulse responses that rounding decides, as when equations nearly repeat each other."""

import numpy as np

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.solve.program import Program
from textdsge.model.solution import Solution, solve

NUDGE = 1e-13  # of each derivative: some hundreds of times the rounding error
MOVED = 1e-3  # of a variable's largest response
NEGLIGIBLE = 1e-6  # of the largest response of any variable
HORIZON = 20


def undetermined_variables(
    program: Program, registers: Floats, variables: list[str], solution: Solution
) -> list[str]:
    """Those whose responses change when the equations' derivatives change in their last digits."""
    entries, declared = program.jacobian.copy(), len(solution.steady_state)
    nudges = 1 + NUDGE * np.random.default_rng(0).standard_normal(len(entries))
    registers = np.concatenate([registers, registers[entries[:, 2]] * nudges])
    entries[:, 2] = np.arange(len(registers) - len(entries), len(registers))
    try:
        other = solve(program._replace(jacobian=entries), registers, variables, declared)
    except InputError:
        return variables[:declared]
    own = solution.responses(HORIZON)
    if not own.size:
        return []
    sizes, gaps = (
        np.abs(paths).max(axis=(0, 1)) for paths in (own, own - other.responses(HORIZON))
    )
    moved = gaps > MOVED * np.maximum(sizes, NEGLIGIBLE * sizes.max())
    return [variables[i] for i in np.flatnonzero(moved)]
