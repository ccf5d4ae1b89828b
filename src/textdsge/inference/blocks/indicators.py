"""The posterior of a data-rich model: a model's observables, and many indicators of its states."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.estimation import Estimation
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.target import align_series, check_gap_patterns, find_targets, smoothed_paths
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.indicator_sampler import RichProblem, sweep_indicators
from textdsge.kernels.measurement.indicators import Block, Indicators
from textdsge.model.model import Model, extend_model, require_plain_filter
from textdsge.model.sample import as_sample

# Kryshko's (2011) prior for every error variance, for data in percent.
PRIOR_SCALE, PRIOR_DEGREES = 0.001, 3.0
INTERCEPT_RIDGE = 1e-8  # the intercepts' prior is worth so many observations
MIN_SQUARES = 100 * PRIOR_SCALE  # of a series, for that prior to be weak
MAX_STATES = 12  # the sampler moves the square of this many numbers at once
MAX_SERIES = 2000
# At the start, a series' error has at least this share of its variance.
FIRST_ERROR_SHARE = 0.1
RESERVED_NAMES = {"states", "state", "autocorrelation"}


@dataclass(frozen=True)
class RichEstimation:
    regular: Estimation  # of the observables alone, as the model file has it
    series: pd.DataFrame  # the observables and then the indicators, demeaned; non-core ones scaled
    measures: Mapping[str, str]  # the observable that each core series measures
    states: tuple[str, ...]
    autoregressive: bool
    means: pd.Series  # what was taken from each of `series`, which only centres the prior

    @classmethod
    def checked(
        cls,
        model: Model,
        data: pd.DataFrame,
        indicators: pd.DataFrame,
        states: Sequence[str],
        measures: Mapping[str, str],
        autoregressive: bool = False,
        names: tuple[str, str] = ("The data", "The indicators"),
    ) -> Self:
        """`names` say where `data` and `indicators` came from, for messages."""
        _check_states(model, states)
        require_plain_filter(model, "the data-rich model")
        regular = Estimation.checked(extend_model(model, states), data, names=names)
        indicators = align_series(indicators, regular.data.index, names[1])
        _check_names(model, indicators, measures, names[1])
        sample = regular.core.sample
        observed = pd.DataFrame(sample.values, regular.data.index, model.observables)
        series = pd.concat([observed.where(sample.present), indicators], axis=1)
        check_gap_patterns(
            series, (len(states) + observed.shape[1]) * (1 + autoregressive), names[1]
        )
        measures = {name: name for name in model.observables} | dict(measures)
        spread = series.std().where(~series.columns.isin(list(measures)), 1.0)
        scaled, means = (series - series.mean()) / spread, series.mean() / spread
        _check_units(scaled, names[0])
        return cls(regular, scaled, measures, tuple(states), bool(autoregressive), means)

    @property
    def quarters(self) -> pd.Index:
        """With autoregressive errors, the first row serves only as a lag."""
        return self.series.index[int(self.autoregressive) :]

    @cached_property
    def problem(self) -> RichProblem:
        """With no turning of the loadings; see `turning`."""
        core, values = self.regular.core, self.series.to_numpy()
        now, lags = (values[1:], values[:-1]) if self.autoregressive else (values, 0 * values)
        usable = ~np.isnan(now + lags)
        weights, pattern = np.unique(usable, axis=0, return_inverse=True)
        model, count = self.regular.model, len(self.states)
        places = {name: count + i for i, name in enumerate(model.observables)}
        data = Indicators(
            values=np.ascontiguousarray(np.where(usable, now, 0.0)),
            lags=np.ascontiguousarray(np.where(usable, lags, 0.0)),
            pattern=pattern.ravel().astype(np.int64),
            weights=np.ascontiguousarray(weights, dtype=float),
            targets=np.array([*find_targets(model, self.states), *core.program.observed]),
            states=count,
            concept=np.array([places.get(self.measures.get(s, ""), -1) for s in self.series]),
            is_tight=np.array([name in places for name in self.series]),
            autoregressive=self.autoregressive,
            scale=PRIOR_SCALE,
            degrees=PRIOR_DEGREES,
            ridge=INTERCEPT_RIDGE,
        )
        centre, projection = np.zeros((values.shape[1], count)), np.zeros((0, values.shape[1]))
        blank = as_sample(np.empty((len(now), 0)))
        return RichProblem(core.program, core.priors, data, blank, centre, projection, True)

    def regular_paths(self, unconstrained: Floats) -> Floats:
        """The targets in `quarters`, smoothed by the regular model at these coordinates."""
        core, targets = self.regular.core, list(self.problem.data.targets)
        paths = smoothed_paths(core, to_parameters(core.priors, unconstrained), True, targets)
        return paths[int(self.autoregressive) :]


def _check_states(model: Model, states: Sequence[str]) -> None:
    if isinstance(states, str) or not 1 <= len(states) <= MAX_STATES:
        raise InputError(
            f"states: got {str(states)[:80]!r}. List from 1 to {MAX_STATES} of the model's "
            "variables or shocks for the indicators to load on."
        )
    for name in sorted(RESERVED_NAMES.intersection(model.estimated)):
        raise InputError(f"{model.origin}: the draws use the name `{name}`. Rename the parameter.")
    if with_errors := [name for name in model.observables if model.values.get(f"stderr_{name}")]:
        warnings.warn(
            f"{model.origin}: the data-rich model estimates its own measurement errors, and the "
            f"file's for {', '.join(with_errors)} only guide where it starts.",
            stacklevel=2,
        )


def _check_names(
    model: Model, indicators: pd.DataFrame, measures: Mapping[str, str], what: str
) -> None:
    if indicators.shape[1] > MAX_SERIES:
        raise InputError(f"{what}: more than {MAX_SERIES} series. Drop some.")
    names = pd.Index([*model.observables, *indicators.columns])
    for name in names[names.duplicated()]:
        raise InputError(
            f"{what}, column {name}: an observable or another column has that name. Drop or "
            "rename it."
        )
    for name, observable in measures.items():
        if name not in indicators.columns:
            raise InputError(f"measures: `{name}` is no column of the indicators. Correct it.")
        if observable not in model.observables:
            raise InputError(
                f"measures: `{name}` cannot measure `{observable}`, which {model.origin} does not "
                f"observe. Choose among: {', '.join(model.observables)}."
            )


def _check_units(series: pd.DataFrame, what: str) -> None:
    small = series.columns[(series**2).sum() < MIN_SQUARES]
    if len(small):
        warnings.warn(
            f"{what}: the prior of the measurement errors is made for percent, and outweighs "
            f"series as small as {', '.join(map(str, small[:5]))}. Put the model's observables "
            "and the series that measure them in percent.",
            stacklevel=2,
        )


def _concepts(data: Indicators, paths: Floats) -> Floats:
    """What the model says that each series is, before its departures: (periods, series)."""
    return np.where(data.concept >= 0, paths[:, data.concept], 0.0)


def _regress(values: Floats, states: Floats) -> Floats:
    """With a unit ridge, as in the prior, so that collinear states do no harm."""
    gram = states.T @ states + np.eye(states.shape[1])
    return np.asarray(np.linalg.solve(gram, states.T @ values).T, dtype=float)


def regressed_block(data: Indicators, paths: Sequence[Floats]) -> Block:
    """In each lane, the series regressed on that lane's `paths` of the targets."""
    lanes = [_regressed(data, each) for each in paths]
    return Block(*(np.array(part, order="C") for part in zip(*lanes, strict=True)))


def _regressed(data: Indicators, paths: Floats) -> tuple[Floats, Floats, Floats]:
    states, usable = paths[:, : data.states], data.weights[data.pattern]
    excess = usable * (data.values - _concepts(data, paths))
    departures = _regress(excess, states) * ~data.is_tight[:, None]
    squares = usable * (excess - states @ departures.T) ** 2 + FIRST_ERROR_SHARE * data.values**2
    variance = (data.scale + squares.sum(axis=0)) / (data.degrees + usable.sum(axis=0))
    return departures, variance, np.zeros_like(variance)


def draw_intercepts(
    data: Indicators, block: Block, paths: Floats, rng: np.random.Generator
) -> Floats:
    """Each error's mean, (lanes, series), given `paths` of the targets and any lags."""
    k, usable, psi = len(data.targets), data.weights[data.pattern], block.autocorrelation
    loadings = np.zeros((*psi.shape, k)) + (data.concept[:, None] == np.arange(k))
    loadings[..., : data.states] += block.departures
    sums, counts = usable.T @ paths, usable.sum(axis=0) + data.ridge
    now = data.values.sum(axis=0) - (loadings * sums[..., :k]).sum(axis=-1)
    before = data.lags.sum(axis=0) - (loadings * sums[..., -k:]).sum(axis=-1)
    return rng.normal((now - psi * before) / counts, np.sqrt(block.variance / counts)) / (1 - psi)


def in_every_lane(*parts: Floats) -> Block:
    return Block(*(np.array([part] * WIDTH, dtype=float, order="C") for part in parts))


def log_densities(problem: RichProblem, block: Block, positions: Floats) -> tuple[Floats, Floats]:
    """The log likelihood at each position, and its log density given the rest of the block.

    They come from the sampler's own kernel, which spares compiling the filter a second time.
    """
    count, size = positions.shape
    unused = make_mixture(np.ones(1), np.zeros((1, size)), np.eye(size)[None])
    rng, found = np.random.default_rng(0), []
    for unconstrained in np.resize(positions, (-(-count // WIDTH), WIDTH, size)):
        copy = Block(*(part.copy() for part in block))
        swept = sweep_indicators(problem, unconstrained, copy, unused, 0.0, 0, 1, rng)
        found.append((swept.likelihood, swept.density))
    both = np.hstack(found)[:, :count]
    likelihood, density = np.where(np.isfinite(both), both, -np.inf)
    return likelihood, density


def turning(problem: RichProblem, block: Block, paths: Floats) -> RichProblem:
    """Let the sampler turn the loadings, from A = I at those of the first lane.

    `paths` of the targets say how the concepts load on the states. They affect only efficiency.
    """
    data = problem.data
    loose = ~data.is_tight[:, None]
    if loose.sum() < data.states:
        return problem
    centre = _regress(_concepts(data, paths), paths[:, : data.states]) * loose
    weights = 1 / np.sqrt(block.variance[0])
    loadings = (block.departures[0] + centre) * weights[:, None]
    projection = np.linalg.pinv(loadings) * weights
    return problem._replace(
        centre=np.ascontiguousarray(centre), projection=np.ascontiguousarray(projection)
    )
