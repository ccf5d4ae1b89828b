"""The intercepts of the data-rich block, integrated out together with the states.

Many series pin down each intercept plus its loadings times the states' level, so neither can move
alone. Write an intercept as its series' mean plus an offset, which is N(0, R / (n + ridge)) were
the targets zero. The offsets enter the filter only as shifts of the collapsed series. Those shifts
are C c with c standard normal, and the log density is quadratic in c, as it is in `levels`.
"""

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.gains import Gains
from textdsge.kernels.linalg.lanes import LaneArray, greater, sqrt, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
    identity,
    inner,
    product,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import Collapsed
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.indicators import Errors, Indicators


@subkernel
def _add_shifts(
    data: Indicators, errors: Errors, loadings: LaneArray, root: LaneArray, p: int, out: LaneArray
) -> None:
    """How one standard deviation of each offset shifts pattern p's collapsed series."""
    series, k = loadings.shape
    weight = zeros(1, series)
    for m in range(series):
        spread = sqrt(errors.variance[0, m] * (errors.counts[m] + data.ridge))
        weight[0, m] = data.weights[p, m] / spread
    for i in range(k):
        reciprocal = where(greater(root[i, i], 0.0), 1.0 / root[i, i], 0.0)
        for m in range(series):
            remainder = weight[0, m] * loadings[m, i]
            for j in range(i):
                remainder -= root[j, i] * out[j, m]
            out[i, m] = remainder * reciprocal


@subkernel
def with_intercepts(
    data: Indicators, errors: Errors, loadings: LaneArray, evidence: Evidence, gains: Gains
) -> tuple[Gains, LaneArray]:
    """The gains with C in place of the collapsed series' weights, and the `prior` of `levels`."""
    targets, weights, values = gains.collapsed
    (count, k), at = weights.shape, 0
    shifts, prior = zeros(count, len(loadings)), zeros(count + 1, count)
    periods, sums = zeros(count, count), zeros(1, count)
    for p in range(len(evidence.precision)):
        if greater(inner(evidence.precision[p], evidence.precision[p]), 0.0):
            _add_shifts(data, errors, loadings, weights[at:], p, shifts[at:])
            for t in range(len(values)):
                for i in range(at, at + k * (data.pattern[t] == p)):
                    periods[i, i] -= 1.0
                    sums[0, i] -= values[t, i]
            at += k
    root = cholesky(product(shifts, transposed(shifts)))
    # The filter charges for moving the collapsed series from zero. The offsets' prior already has.
    add_product(prior[:count], transposed(root), product(periods, root))
    add_to(prior, identity(count), 1.0)
    add_product(prior[count:], sums, root)
    system, silent, _, shocks, impact, opening, origin, stretches, diffuse = gains
    moving = Collapsed(targets, root, values)
    return Gains(system, silent, moving, shocks, impact, opening, origin, stretches, diffuse), prior
