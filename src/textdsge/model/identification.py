"""Local identification, by the rank test of Iskrev (2010).

Parameters are identified if the Jacobian of the observables' means and autocovariances in them has
full column rank. The autocovariances enter through their Fourier transform, the spectrum, which
has the same rank (Qu and Tkachenko 2012), covers every lag and also exists with unit roots.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.kernels.arrays import Floats
from textdsge.model.solution import Solution
from textdsge.model.trials import Trial, Trials
from textdsge.model.unit_roots import level_directions

FEWEST_FREQUENCIES = 12
STEP = 1e-4  # of a parameter's size
NO_EFFECT = 1e-9  # of the moments' own size, for a change of the parameter's own size
DEPENDENT = 1e-6  # a singular value of the Jacobian, once its columns have length one
INVOLVED = 1e-3  # a parameter's part in a direction that changes nothing


def identification_table(trials: Trials, points: Sequence[Trial]) -> pd.DataFrame:
    """At the one of `points` where the rank is highest."""
    names, best = list(trials.priors), None
    for point in points:
        columns = _jacobian(trials, point)
        _, values, right = np.linalg.svd(np.linalg.qr(columns, mode="r"))
        flat = right[np.count_nonzero(values > DEPENDENT) :]
        if best is None or len(flat) < len(best[0]):
            best = flat, columns
        if not len(flat):
            break
    assert best is not None, "the caller has a point at which the model solves"
    flat, columns = best
    together = np.abs(flat.T @ flat) > INVOLVED**2
    others = [[names[j] for j in np.flatnonzero(row) if j != i] for i, row in enumerate(together)]
    table = {
        "identified": ~together.diagonal(),
        "confounded_with": [", ".join(own) for own in others],
        "collinearity": [_collinearity(columns, i) for i in range(len(names))],
    }
    return pd.DataFrame(table, pd.Index(names, name="parameter"))


def identification_warnings(table: pd.DataFrame) -> list[str]:
    """A sentence for each parameter or group that the data cannot pin down."""
    sentences = []
    for name, others in table.loc[~table["identified"], "confounded_with"].items():
        group = [own for own in table.index if own == name or own in others.split(", ")]
        if not others:
            sentences.append(
                f"{name} is not identified: it has no effect on the likelihood, so the data cannot "
                "change its prior. Calibrate it. If another parameter should follow it, define "
                "that one inside the model block, with #."
            )
        else:
            sentences.append(
                f"{', '.join(group[:-1])} and {group[-1]} are not identified apart: some change in "
                "them together leaves the likelihood as it is. Calibrate one, or observe more."
            )
    return list(dict.fromkeys(sentences))


def _collinearity(columns: Floats, i: int) -> float:
    """Iskrev's multiple correlation of one parameter's effect with those of all the others."""
    others = np.delete(columns, i, axis=1)
    fitted = others @ np.linalg.lstsq(others, columns[:, i], rcond=DEPENDENT)[0]
    return min(float(np.linalg.norm(fitted)), 1.0) if columns[:, i].any() else np.nan


def _jacobian(trials: Trials, point: Trial) -> Floats:
    """With moments in units of the observables' spectra, and columns of length one or zero."""
    observables, count = len(point.solution.mean), len(trials.priors)
    number = max(FEWEST_FREQUENCIES, 2 * count // observables)
    frequencies = np.pi * ((np.arange(number) + 0.63) / number) ** 2  # closer where most happens
    variances = _spectrum(point.solution, frequencies).diagonal(axis1=1, axis2=2).real
    sds, levels = np.sqrt(np.where(variances > 0, variances, 1)), level_directions(point.solution)

    def moments(solution: Solution) -> Floats:
        spectrum = _spectrum(solution, frequencies) / (sds[:, :, None] * sds[:, None])
        mean = solution.mean - levels @ levels.T @ solution.mean  # a unit root hides the rest
        first = np.concatenate([mean, solution.trend]) / np.tile(np.median(sds, axis=0), 2)
        return np.concatenate([first, spectrum.real.ravel(), spectrum.imag.ravel()])

    centre, columns = moments(point.solution), []
    for name, prior in trials.priors.items():
        value = point.values[name]
        spread = 0.0 if name.startswith("stderr_") else np.fmin(np.nan_to_num(prior.sd), 1.0)
        size, slope = max(abs(value), spread) or 1.0, np.zeros_like(centre)
        for step in STEP, STEP / 100:  # the second is for a point beside the edge
            sides = [trials.at(point.values | {name: value + s * step * size}) for s in (1, -1)]
            if sides[0] and sides[1]:
                slope = (moments(sides[0].solution) - moments(sides[1].solution)) / (2 * step)
                break
        length = np.linalg.norm(slope)
        columns.append(slope / length if length > NO_EFFECT * np.linalg.norm(centre) else 0 * slope)
    return np.pad(np.transpose(columns), [(0, count), (0, 0)])


def _spectrum(solution: Solution, frequencies: Floats) -> np.ndarray:
    transfer = solution.transfer(frequencies)
    return transfer @ solution.shock_covariance @ transfer.conj().mT + solution.error_covariance
