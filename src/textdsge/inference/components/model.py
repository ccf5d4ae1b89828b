"""Describe an unobserved-components model once, for the sampler and the forecasts to work from.

Each declaration returns a polynomial, so that equations read as they do on paper.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

ONE = "1"
PRESAMPLE = 2  # the periods that only supply lags
UNBOUNDED = (-math.inf, math.inf)

Factor = tuple[str, int]  # a variable and its lag
Kind = Literal["series", "trend", "drift", "volatility", "coefficient", "variance"]


class Normal(NamedTuple):
    mean: float
    variance: float


class InverseGamma(NamedTuple):
    shape: float
    scale: float


@dataclass(frozen=True)
class Polynomial:
    """The multiple of each product of lagged variables."""

    terms: Mapping[tuple[Factor, ...], float]

    def lag(self, periods: int = 1) -> "Polynomial":
        """Only paths may be lagged: multiply by the coefficients afterwards."""
        return _summed(
            (tuple((name, lag + periods) for name, lag in factors), multiple)
            for factors, multiple in self.terms.items()
        )

    def change(self) -> "Polynomial":
        return self - self.lag()

    def __add__(self, other: "Polynomial | float") -> "Polynomial":
        return _summed([*self.terms.items(), *_polynomial(other).terms.items()])

    def __sub__(self, other: "Polynomial | float") -> "Polynomial":
        return self + _polynomial(other) * -1.0

    def __mul__(self, other: "Polynomial | float") -> "Polynomial":
        return _summed(
            (tuple(sorted(left + right)), a * b)
            for left, a in self.terms.items()
            for right, b in _polynomial(other).terms.items()
        )

    @property
    def name(self) -> str:
        """Of a lone variable."""
        (((name, _),),) = self.terms
        return name


def symbol(name: str) -> Polynomial:
    return Polynomial({((name, 0),): 1.0})


def _polynomial(value: Polynomial | float) -> Polynomial:
    return value if isinstance(value, Polynomial) else Polynomial({(): value})


def _summed(terms: Iterable[tuple[tuple[Factor, ...], float]]) -> Polynomial:
    total: dict[tuple[Factor, ...], float] = {}
    for factors, multiple in terms:
        total[factors] = total.get(factors, 0.0) + multiple
    return Polynomial({factors: multiple for factors, multiple in total.items() if multiple})


class Variable(NamedTuple):
    kind: Kind
    start: float | str = 0.0  # where a chain starts: at a number, or at a series' smooth trend
    bounds: tuple[float, float] = UNBOUNDED

    @property
    def is_constant(self) -> bool:
        return self.kind in ("coefficient", "variance")


class Equation(NamedTuple):
    """`residual` is normal around zero in the periods `start` to `stop`, or to the last."""

    residual: Polynomial
    variance: str | float  # a number, a variance's name or a volatility's
    start: int = PRESAMPLE
    stop: int | None = None
    needs: str | None = None  # a series in whose gaps the equation is dropped


@dataclass
class Components:
    variables: dict[str, Variable] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    laws: dict[str, Equation] = field(default_factory=dict)  # what carries each path forward
    priors: dict[str, Normal | InverseGamma] = field(default_factory=dict)
    blocks: list[tuple[str, ...]] = field(default_factory=list)
    loops: list[tuple[str, str]] = field(default_factory=list)
    autoregressions: list[tuple[str, str]] = field(default_factory=list)

    def declare(self, name: str, variable: Variable) -> Polynomial:
        self.variables[name] = variable
        return symbol(name)

    def series(self, name: str) -> Polynomial:
        return self.declare(name, Variable("series"))

    def coefficient(
        self, name: str, prior: Normal, bounds: tuple[float, float] = UNBOUNDED
    ) -> Polynomial:
        """Its prior is truncated to `bounds`."""
        self.priors[name] = prior
        self.begin(symbol(name), prior)
        return self.declare(name, Variable("coefficient", _inside(prior.mean, bounds), bounds))

    def autoregression(self, name: str, first: Normal, second: Normal) -> list[Polynomial]:
        """The coefficients of two lags, which are held to be stationary."""
        self.autoregressions.append((f"{name}_1", f"{name}_2"))
        return [self.coefficient(f"{name}_1", first), self.coefficient(f"{name}_2", second)]

    def variance(self, name: str, prior: InverseGamma) -> str:
        self.priors[name] = prior
        return self.declare(name, Variable("variance")).name

    def walk(
        self,
        name: str,
        kind: Kind,
        first: Normal,
        steps: str | float,
        bounds: tuple[float, float] = UNBOUNDED,
    ) -> Polynomial:
        """A random walk, each of whose steps is truncated to `bounds`."""
        path = self.declare(name, Variable(kind, _inside(first.mean, bounds), bounds))
        self.begin(path, first)
        self.law(name, Equation(path.change(), steps, start=1))
        return path

    def begin(self, value: Polynomial, prior: Normal, start: int = 0, stop: int = 1) -> None:
        """The prior of `value` in each of the first periods."""
        self.equations.append(Equation(value - prior.mean, prior.variance, start, stop))

    def law(self, name: str, equation: Equation) -> None:
        self.equations.append(equation)
        self.laws[name] = equation

    def simultaneous(self, one: Polynomial, other: Polynomial) -> None:
        """Two series load on each other with these coefficients, a and b, in the same period.

        The likelihood then has the Jacobian |1 - ab|. To second order its logarithm is that of a
        standard normal residual 1 + ab, which shapes the proposals; the sampler corrects the rest.
        """
        self.loops.append((one.name, other.name))
        self.equations.append(Equation(one * other + 1.0, 1.0))

    def together(self, *names: str) -> None:
        """Draw these jointly, but for any that the model lacks. The rest are drawn one by one."""
        self.blocks.append(names)


def _inside(value: float, bounds: tuple[float, float]) -> float:
    return min(max(value, bounds[0] + 0.1), bounds[1] - 0.1)
