"""The New Keynesian model under dispersed information, solved by Proposition 1.

Households and firms see the policy shock v through private signals (OA.4). Polynomials are arrays
of coefficients on rising powers of the lag operator z. Shocks have a standard deviation of one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import block_diag, convolution_matrix
from scipy.signal import lfilter

Floats = NDArray[np.float64]

ROOTS = 3
# Inflation loads on a root near one in proportion to its distance from one, so little is cut off.
MOMENT_LAGS = 10_000
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Economy:
    """The defaults are Table 4 of the main paper."""

    beta: float = 0.99
    sigma: float = 1.0
    inverse_frisch: float = 5.0
    alpha: float = 0.25
    epsilon: float = 9.0
    theta: float = 0.89
    rho: float = 0.5
    phi_pi: float = 1.5
    phi_y: float = 0.125

    @property
    def kappa(self) -> float:
        """The slope of the Phillips curve (OA.35)."""
        labour = 1 - self.alpha
        cost = self.sigma + (self.inverse_frisch + self.alpha) / labour
        stickiness = (1 - self.theta) * (1 - self.beta * self.theta) / self.theta
        return stickiness * labour / (labour + self.alpha * self.epsilon) * cost


class Noise(NamedTuple):
    """The variance of each group's noise. Zero is full information."""

    households: float
    firms: float


@dataclass(frozen=True)
class Equilibrium:
    """The output gap is `output`(z) v / D(z), and the price level `prices`(z) v / D(z).

    D(z) is the product of 1 - root z over the `roots`, which are the paper's varthetas.
    """

    economy: Economy
    noise: Noise
    roots: NDArray[np.complex128]
    output: Floats
    prices: Floats

    def responses(self, count: int) -> Floats:
        """(3, count): the output gap, the price level and inflation after a unit innovation."""
        shock, denominator = self.economy.rho ** np.arange(count), np.poly(self.roots).real
        numerators = self.output, self.prices, np.convolve(self.prices, [1, -1])
        return np.array([lfilter(numerator, denominator, shock) for numerator in numerators])

    def persistence(self) -> float:
        """The first autocorrelation of inflation."""
        inflation = self.responses(MOMENT_LAGS)[2]
        return float(inflation[1:] @ inflation[:-1] / (inflation @ inflation))

    def revision_slope(self, group: str) -> float:
        """The slope of the group's average error on its average revision, for annual inflation."""
        rho = self.economy.rho
        inertia = belief_inertia(getattr(self.noise, group), rho)
        # Inflation from t-1 to t+3, on the innovations from t+3 backwards
        annual = lfilter(np.ones(4), 1, self.responses(MOMENT_LAGS)[2])[3:]
        # A signal's surprise averages to the innovations discounted at `inertia`, and its
        # precision is `_precision`. So these are the forecast's weights on past surprises.
        weights = _precision(inertia, rho) * lfilter([1], [1, -inertia], annual[::-1])[::-1]
        error = annual - lfilter([1], [1, -inertia], weights)
        revision = weights[0] * inertia ** np.arange(len(annual))
        return float(error @ revision / (revision @ revision))


def belief_inertia(variance: float, rho: float) -> float:
    """Lambda, the weight of the last belief about v in the next (OA.17): from zero up to rho."""
    middle = 1 + (1 + rho**2) * variance
    return 2 * rho * variance / (middle + float(np.sqrt(middle**2 - (2 * rho * variance) ** 2)))


def _precision(inertia: float, rho: float) -> float:
    return (1 - inertia / rho) * (1 - rho * inertia)


def solve(economy: Economy, noise: Noise) -> Equilibrium:
    """Solve C(z) (output, prices) = d(z) D(z) for the two numerators and the constants in d.

    Matching coefficients does what the proof does by evaluating at the inside roots, and still
    works when roots coincide, as they do at zero noise.
    """
    matrix, forcing = _conditions(economy, noise)
    roots = _stable_roots(matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0])
    denominator, size = np.poly(roots).real, 2 * ROOTS + 1

    def times(coefficients: ArrayLike, unknowns: int) -> Floats:
        product = convolution_matrix(coefficients, unknowns)
        return np.pad(product, ((0, size - len(product)), (0, 0)))

    # Each d(z) is its forcing term plus (1 - rho z) times a line, whose two constants are free.
    free = times(np.convolve(denominator, [1, -economy.rho]), 2)
    numerators = np.block([[times(cell.coef, ROOTS) for cell in row] for row in matrix])
    system = np.hstack([numerators, block_diag(free, free)])
    known = np.concatenate([times((d * Polynomial(denominator)).coef, 1)[:, 0] for d in forcing])
    solution = np.linalg.lstsq(system, known)[0]
    if np.abs(system @ solution - known).max() > _TOLERANCE * np.abs(known).max():
        raise ValueError(f"no stable equilibrium of {economy} with {noise}")
    return Equilibrium(economy, noise, roots, solution[:ROOTS], solution[ROOTS : 2 * ROOTS])


def _conditions(economy: Economy, noise: Noise) -> tuple[list[list[Polynomial]], list[Polynomial]]:
    """C(z) of (OA.6), and the part of d(z) that holds no free constant.

    The second unknown is the price level, not the reset price, which removes the root at theta.
    """
    z, beta, theta, rho = Polynomial([0, 1]), economy.beta, economy.theta, economy.rho
    households, firms = (belief_inertia(variance, rho) for variance in noise)
    rate = beta / economy.sigma

    def own(discount: float, inertia: float) -> Polynomial:
        return (z - discount) * (z - inertia) * (1 - inertia * z)

    seen_by_households, seen_by_firms = (_precision(each, rho) * z for each in (households, firms))
    spending = [
        own(beta, households) - seen_by_households * z * (1 - beta - rate * economy.phi_y),
        -seen_by_households * rate * (1 - z) * (1 - economy.phi_pi * z),
    ]
    pricing = [
        -seen_by_firms * z * economy.kappa * theta,
        own(beta * theta, firms) * (1 - theta * z)
        - seen_by_firms * z * (1 - theta) * (1 - beta * theta),
    ]
    return [spending, pricing], [-rate * (1 - households / rho) * z * (z - households), 0 * z]


def _stable_roots(determinant: Polynomial) -> NDArray[np.complex128]:
    """Reciprocals of the outside roots. Informed firms give the price level a root of one."""
    coefficients = np.pad(determinant.coef, (0, 2 * ROOTS + 2 - len(determinant.coef)))
    reciprocals = np.roots(coefficients).astype(complex)
    stable = reciprocals[np.abs(reciprocals) <= 1 + _TOLERANCE]
    if len(stable) != ROOTS:
        raise ValueError(f"{len(stable)} stable roots, where a unique equilibrium has {ROOTS}")
    return stable[np.argsort(-np.abs(stable), kind="stable")]
