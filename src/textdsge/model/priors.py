"""Dynare's prior families, each given by its mean and standard deviation."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special, stats

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.priors import WIDTH, Form


class Density(NamedTuple):
    """A frozen scipy distribution, then its columns in `kernels.priors`."""

    distribution: Any
    form: Form
    constant: float
    location: float = 0.0
    a: float = 0.0
    b: float = 0.0
    width: float = 0.0


@dataclass(frozen=True)
class Prior:
    """`mean` and `sd` describe the density before it is cut to `bounds`."""

    place: str
    family: str
    mean: float
    sd: float
    bounds: tuple[float, float]
    density: Density
    is_stated: bool = True  # whether the file gives a density

    @property
    def is_proper(self) -> bool:
        return self.density.distribution is not None

    @property
    def mass(self) -> float:
        """The probability within the bounds: `logpdf` less its log integrates to one."""
        low, high = self._proper().cdf(self.bounds)
        return float(high - low)

    def logpdf(self, x: ArrayLike) -> Floats:
        """-inf outside the bounds. As in Dynare, truncation does not rescale the density."""
        x = np.asarray(x, dtype=float)
        distribution = self.density.distribution
        inside = (self.bounds[0] <= x) & (x <= self.bounds[1])
        return np.where(inside, distribution.logpdf(x) if distribution else 0.0, -np.inf)

    def quantiles(self, probabilities: ArrayLike) -> Floats:
        """Quantiles of the prior within its bounds."""
        low, high = self._proper().cdf(self.bounds)
        levels = low + np.asarray(probabilities) * (high - low)
        return np.clip(self._proper().ppf(levels), *self.bounds)

    def sample(self, generator: np.random.Generator, size: int | None = None) -> Floats:
        """Draws within the bounds."""
        return self.quantiles(generator.random(size))

    def _proper(self) -> Any:
        if self.density.distribution is None:
            raise InputError(f"{self.place}: no prior. Give this parameter a density or bounds.")
        return self.density.distribution


def has_no_priors(priors: Mapping[str, Prior]) -> bool:
    """Whether parameters are estimated, and none of them has a density."""
    return bool(priors) and not any(prior.is_stated for prior in priors.values())


def cannot_be_sampled(priors: Mapping[str, Prior]) -> bool:
    """Without densities, and without the bounds that would make them uniform."""
    return has_no_priors(priors) and not all(prior.is_proper for prior in priors.values())


def prior_table(priors: Iterable[Prior]) -> Floats:
    """The argument of `kernels.priors.log_prior`."""
    rows = [(*prior.bounds, *prior.density[1:]) for prior in priors]
    return np.array(rows, dtype=float).reshape(-1, WIDTH + 1)


def flat_prior(place: str, bounds: tuple[float, float]) -> Prior:
    """For a parameter listed without a density: uniform if it has two bounds, else improper."""
    if math.isfinite(bounds[1] - bounds[0]):
        uniform = make_prior(place, "uniform_pdf", [math.nan, math.nan, *bounds], bounds)
        return replace(uniform, is_stated=False)
    return improper_prior(place, bounds)


def improper_prior(place: str, bounds: tuple[float, float]) -> Prior:
    """A log density of zero within the bounds."""
    return Prior(place, "flat", math.nan, math.nan, bounds, Density(None, Form.NORMAL, 0.0), False)


def make_prior(place: str, shape: str, numbers: list[float], bounds: tuple[float, float]) -> Prior:
    """`numbers` are Dynare's mean, sd, third and fourth parameters, with NaN for an empty one."""
    family, build = SHAPES[shape]
    mean, sd, start, end = numbers
    if family == "uniform" and not math.isnan(start + end):
        mean, sd = (start + end) / 2, (end - start) / math.sqrt(12)
    if "inverse" in family and not math.isnan(start):
        mean += start  # for these two families alone, Dynare measures the mean from the shift
    try:
        _require(math.isfinite(mean) and sd > 0, "a mean and a positive standard deviation")
        _require(math.isfinite(sd) or "inverse" in family, "a finite standard deviation")
        density = build(mean, sd, start, end)
    except (ValueError, ArithmeticError) as error:
        need = error if isinstance(error, InputError) else "a less extreme standard deviation"
        raise InputError(f"{place}: this {family} prior needs {need}. Correct it.") from None
    low, high = density.distribution.support()
    if family == "normal":
        low, high = np.fmax(low, start), np.fmin(high, end)
    bounds = (float(max(low, bounds[0])), float(min(high, bounds[1])))
    prior = Prior(place, family, mean, sd, bounds, density)
    if not prior.mass > 0:
        raise InputError(f"{place}: the prior has no mass between its bounds. Widen them.")
    return prior


def _require(condition: bool, need: str) -> None:
    if not condition:
        raise InputError(need)


def _shifted(mean: float, start: float) -> tuple[float, float]:
    start = 0.0 if math.isnan(start) else start
    _require(mean > start, f"a mean above {start:g}")
    return mean - start, start


def _normal(mean: float, sd: float, start: float, end: float) -> Density:
    constant = -math.log(sd * math.sqrt(2 * math.pi))
    return Density(stats.norm(mean, sd), Form.NORMAL, constant, mean, b=0.5 / sd**2)


def _uniform(mean: float, sd: float, start: float, end: float) -> Density:
    if math.isnan(start + end):
        _require(math.isnan(start) and math.isnan(end), "both of its ends, or neither")
        start, end = mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd
    return Density(stats.uniform(start, end - start), Form.NORMAL, -math.log(end - start))


def _beta(mean: float, sd: float, start: float, end: float) -> Density:
    mean, start = _shifted(mean, start)
    width = (1.0 if math.isnan(end) else end) - start
    _require(mean < width, f"a mean below {start + width:g}")
    widest = math.sqrt(mean * (width - mean))
    _require(sd < widest, f"a standard deviation below {widest:g}")
    total = (widest / sd) ** 2 - 1
    a, b = total * mean / width, total * (1 - mean / width)
    constant = -special.betaln(a, b) - (total - 1) * math.log(width)
    return Density(stats.beta(a, b, start, width), Form.BETA, constant, start, a - 1, b - 1, width)


def _gamma(mean: float, sd: float, start: float, end: float) -> Density:
    mean, start = _shifted(mean, start)
    shape, rate = (mean / sd) ** 2, mean / sd**2
    constant = shape * math.log(rate) - math.lgamma(shape)
    distribution = stats.gamma(shape, start, 1 / rate)
    return Density(distribution, Form.GAMMA, constant, start, shape - 1, rate)


def _inverse_gamma_1(mean: float, sd: float, start: float, end: float) -> Density:
    """The square of the parameter is inverse gamma."""
    mean, start = _shifted(mean, start)

    def excess(shape: float) -> float:
        return (shape - 1) / special.poch(shape - 0.5, 0.5) ** 2 - 1 / (1 + (sd / mean) ** 2)

    shape = optimize.brentq(excess, 1, 1e9, xtol=1e-15)
    scale = (mean * special.poch(shape - 0.5, 0.5)) ** 2
    constant = math.log(2) + shape * math.log(scale) - math.lgamma(shape)
    distribution = stats.gengamma(shape, -2, start, math.sqrt(scale))
    return Density(distribution, Form.INVERSE_GAMMA_1, constant, start, -2 * shape - 1, scale)


def _inverse_gamma_2(mean: float, sd: float, start: float, end: float) -> Density:
    """The parameter itself is inverse gamma."""
    mean, start = _shifted(mean, start)
    shape = 2 + (mean / sd) ** 2
    scale = mean * (shape - 1)
    constant = shape * math.log(scale) - math.lgamma(shape)
    distribution = stats.invgamma(shape, start, scale)
    return Density(distribution, Form.INVERSE_GAMMA_2, constant, start, -shape - 1, scale)


def _weibull(mean: float, sd: float, start: float, end: float) -> Density:
    mean, start = _shifted(mean, start)

    def excess(k: float) -> float:
        return math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - math.log1p((sd / mean) ** 2)

    shape = optimize.brentq(excess, 0.02, 1e5, xtol=1e-15)
    scale = mean / math.gamma(1 + 1 / shape)
    constant = math.log(shape) - shape * math.log(scale)
    distribution = stats.weibull_min(shape, start, scale)
    return Density(distribution, Form.WEIBULL, constant, start, shape - 1, scale)


SHAPES: dict[str, tuple[str, Callable[[float, float, float, float], Density]]] = {
    "normal_pdf": ("normal", _normal),
    "uniform_pdf": ("uniform", _uniform),
    "beta_pdf": ("beta", _beta),
    "gamma_pdf": ("gamma", _gamma),
    "inv_gamma_pdf": ("inverse gamma (type 1)", _inverse_gamma_1),
    "inv_gamma1_pdf": ("inverse gamma (type 1)", _inverse_gamma_1),
    "inv_gamma2_pdf": ("inverse gamma (type 2)", _inverse_gamma_2),
    "weibull_pdf": ("Weibull", _weibull),
}
