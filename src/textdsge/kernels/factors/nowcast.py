"""As `kalman.nowcast`, under the factor equation and given z."""

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import FactorPanel, FactorState, link_evidence
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman.nowcast import last_slopes_given
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import solve_model


@kernel
def last_slopes_linked(
    program: Program,
    sample: Sample,
    panel: FactorPanel,
    state: FactorState,
    theta: Floats,
    trials: Floats,
) -> Floats:
    evidence = link_evidence(panel, state.links, state.innovations)
    return last_slopes_given(solve_model(program, theta), sample, evidence, trials)
