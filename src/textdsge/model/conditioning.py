"""Notice impulse responses that rounding decides, as in the log of what should be zero."""

import numpy as np

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.solve.interpreter import evaluate
from textdsge.kernels.solve.program import Program
from textdsge.model.solution import Solution, solve

NUDGE = 1e-13  # of each number: some hundreds of times the rounding error
MOVED = 1e-3  # of a variable's largest response
NEGLIGIBLE = 1e-6  # of the largest response of any variable
HORIZON = 20


def undetermined_variables(
    program: Program, registers: Floats, variables: list[str], solution: Solution
) -> list[str]:
    """Those whose responses change with the last digits of the parameters and the derivatives."""
    entries, declared = program.jacobian.copy(), len(solution.steady_state)
    rng = np.random.default_rng(0)

    def nudged(numbers: Floats) -> Floats:
        return numbers * (1 + NUDGE * rng.standard_normal(len(numbers)))

    # Whole numbers are exact, and may be exponents or switches.
    inputs = np.where(registers == np.rint(registers), registers, nudged(registers))
    again = evaluate(program._replace(registers=inputs))
    # A parameter may be at the very edge of its range, which is no fault.
    derivatives = (again if np.isfinite(again[entries[:, 2]]).all() else registers)[entries[:, 2]]
    registers = np.concatenate([registers, nudged(derivatives)])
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
