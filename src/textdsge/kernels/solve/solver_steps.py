"""The solver and its gradient as separate steps, so that Python can extend the system between them.

Arrays have the lanes on their first axis.
"""

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import kernel
from textdsge.kernels.linalg.matrices import add_to, identity, pack, split_columns, unpack, zeros
from textdsge.kernels.measurement.collapse import Collapsed
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.program_gradient import parameter_gradient
from textdsge.kernels.solve.solver import System, solve_model
from textdsge.kernels.solve.solver_gradient import SystemGradient, register_gradient


@kernel
def solve_rules(program: Program, theta: Floats) -> tuple[Floats, Floats, Floats]:
    """The `rules`, `registers` (WIDTH, 1, registers) and `impact` of a `System`."""
    system = solve_model(program, theta)
    registers = zeros(1, len(system.registers))
    for i in range(len(system.registers)):
        registers[0, i] = system.registers[i]
    return unpack(system.rules), unpack(registers), unpack(system.impact)


@kernel
def rule_gradient(
    program: Program,
    rules: Floats,
    registers: Floats,
    targets: Indices,
    in_rules: Floats,
    in_registers: Floats,
) -> Floats:
    """The gradient (WIDTH, estimated) of a function of the rules and registers, given its own.

    The rows of `in_rules` are for the observables, the variables `targets`, and the states.
    """
    values, none = pack(registers)[0], zeros(0, 0)
    system = System(none, none, none, none, none, pack(rules), values)
    response, impact = split_columns(pack(in_rules), len(program.lagged))
    observables, shocks = len(program.observed), impact.shape[1]
    adjoints = SystemGradient(
        zeros(2, observables),
        response,
        impact,
        zeros(shocks, shocks),
        zeros(observables, observables),
    )
    collapsed = Collapsed(targets, identity(len(targets)), none)
    through_rules = register_gradient(program, system, collapsed, adjoints)
    total = add_to(pack(in_registers), through_rules.reshape(1, -1), 1.0)
    return parameter_gradient(program, values, total[0])
