"""A better guess at the steady state, where Newton's method fails from the file's own.

Dynare's solvers are slower but reach further, so many files give poor guesses or none. The search
here is made once, at the file's parameter values, and every draw then starts from its result.
"""

import numpy as np
from scipy import optimize

from textdsge.kernels.arrays import Floats
from textdsge.kernels.solve.interpreter import evaluate
from textdsge.kernels.solve.program import Op, Program
from textdsge.model.dynare.definition import STEADY_STATE_TOLERANCE

MAX_VARIABLES = 300
MAX_EVALUATIONS = 500
SOLVED = 1e-10
UNDEFINED = 1e10  # as a residual, so that the search steps back


def with_workable_guess(program: Program) -> Program:
    if not program.newton or len(program.steady) > MAX_VARIABLES:
        return program
    if _largest_residual(program) < STEADY_STATE_TOLERANCE:
        return program
    registers = evaluate(program._replace(newton=False))
    given = registers[program.steady]
    # A variable without a guess starts at zero, where it may have no logarithm.
    for start in (given, np.where(given == 0, 1.0, given)):
        for method in ("hybr", "lm"):
            found = _starting_from(program, _search(program, registers, start, method))
            if _largest_residual(found) < SOLVED:
                return found
    return program


def _largest_residual(program: Program) -> float:
    return float(np.abs(evaluate(program)[program.residuals]).max())


def _search(program: Program, registers: Floats, start: Floats, method: str) -> Floats:
    alone = program._replace(registers=registers.copy(), setup=program.setup[:0], newton=False)
    rows, columns, entries = program.static_jacobian.T

    def residuals(point: Floats) -> tuple[Floats, Floats]:
        alone.registers[program.steady] = point
        found, slopes = evaluate(alone), np.zeros((len(point), len(point)))
        slopes[rows, columns] = np.nan_to_num(found[entries], posinf=0, neginf=0)
        gaps = found[program.residuals]
        return np.where(np.isfinite(gaps), gaps, UNDEFINED), slopes

    limit = {"maxfev" if method == "hybr" else "maxiter": MAX_EVALUATIONS}
    with np.errstate(all="ignore"):
        return optimize.root(residuals, start, method=method, jac=True, options=limit).x


def _starting_from(program: Program, guess: Floats) -> Program:
    setup, first = program.setup.copy(), len(program.registers)
    sources = {register: first + i for i, register in enumerate(program.steady)}
    for instruction in setup:
        if instruction[0] == Op.COPY:
            instruction[2:] = sources[instruction[1]]
    return program._replace(registers=np.concatenate([program.registers, guess]), setup=setup)
