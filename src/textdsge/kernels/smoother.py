"""The shocks given the data, callable from Python."""

import numpy as np

from textdsge.kernels.gains import find_gains
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman import Sample, draw_smoothed, smooth, target_paths
from textdsge.kernels.matrices import unpack
from textdsge.kernels.noncore import Panel, Regressions, summarise
from textdsge.kernels.program import Floats, Program
from textdsge.kernels.solver import solve_model


@kernel
def smooth_shocks(
    program: Program,
    sample: Sample,
    panel: Panel,
    regressions: Regressions,
    theta: Floats,
    standardised: bool,
    rng: np.random.Generator,
) -> tuple[Floats, Floats, Floats]:
    """The mean of g_t and a draw, each (WIDTH, periods, shocks), and e_t / g_t (WIDTH, 1, shocks).

    g_t, which the loadings multiply, has unit variance if `standardised`; otherwise it is e_t.
    If the panel has targets, g_t is e_t, and the mean is that of the targets instead.
    """
    evidence = summarise(panel, regressions, standardised)
    gains = find_gains(solve_model(program, theta), sample.present, evidence, np.bool_(True))
    means = smooth(gains, sample, panel.pattern)
    loaded = target_paths(gains, panel.targets, means.shocks, means.first_state)
    draw = draw_smoothed(gains, sample, panel.pattern, rng)[0]
    return unpack(loaded), unpack(draw), unpack(gains.shocks.scale)
