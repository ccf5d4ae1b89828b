"""The same equilibrium by brute force, as a check on Proposition 1.

Each agent's action is a truncated moving average of its signals. Expectations are regressions on
those signals, and the best responses (OA.9) and (OA.10) are iterated to their fixed point.
"""

import numpy as np
from scipy.linalg import toeplitz

from textdsge.studies.noisy_information.model import Economy, Floats, Noise

MEMORY = 500
DAMPING = 0.5
MAX_DOUBLINGS = 30


def iterated_responses(economy: Economy, noise: Noise, count: int, memory: int = MEMORY) -> Floats:
    """As `Equilibrium.responses`, for a `count` well below the number of signals in `memory`."""
    lags = np.arange(memory)
    price_level = np.tril(toeplitz((1 - economy.theta) * economy.theta**lags))
    reaction, constant = _best_responses(economy, noise, price_level)
    consumption, reset_price = np.split(_fixed_point(reaction, constant), 2)
    shock = np.tril(toeplitz(economy.rho**lags))[:count]
    output, prices = shock @ consumption, shock @ price_level @ reset_price
    return np.array([output, prices, np.diff(prices, prepend=0)])


def _best_responses(economy: Economy, noise: Noise, price_level: Floats) -> tuple[Floats, Floats]:
    """The groups' new weights are `reaction` times their old ones, plus `constant`."""
    beta, theta, rate = economy.beta, economy.theta, economy.beta / economy.sigma
    memory = len(price_level)
    ahead, now, behind, own = _expectations(noise.households, economy.rho, memory)
    real_rate = economy.phi_pi * (now - behind) - (ahead - now)
    spending = [
        (1 - beta - rate * economy.phi_y) * now + beta * own,
        -rate * real_rate @ price_level,
    ]
    constant = np.concatenate([-rate * now[:, 0], np.zeros(memory)])
    _, now, _, own = _expectations(noise.firms, economy.rho, memory)
    pricing = [
        economy.kappa * theta / (1 - theta) * now,
        (1 - beta * theta) * now @ price_level + beta * theta * own,
    ]
    return np.block([spending, pricing]), constant


def _expectations(
    variance: float, rho: float, memory: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Maps from a variable's weights to the weights of its expectation on the agent's signals.

    They are for an aggregate at t+1, t and t-1, and for the agent's own action at t+1.
    """
    covariance = toeplitz(rho ** np.arange(memory + 2)) / (1 - rho**2)  # of v from t+1 backwards
    with_signals = covariance[1:-1]
    beliefs = np.linalg.solve(with_signals[:, 1:-1] + variance * np.eye(memory), with_signals)
    # Of the signals behind its next action, the agent has seen all but the newest.
    own = np.column_stack([beliefs[:, 0], np.eye(memory, memory - 1)])
    return beliefs[:, :-2], beliefs[:, 1:-1], beliefs[:, 2:], own


def _fixed_point(reaction: Floats, constant: Floats) -> Floats:
    """Damped rounds of best responses from zero. Each pass doubles the number of rounds."""
    rounds = (1 - DAMPING) * np.eye(len(constant)) + DAMPING * reaction
    weights = DAMPING * constant
    for _ in range(MAX_DOUBLINGS):
        weights, rounds = weights + rounds @ weights, rounds @ rounds
        if np.abs(reaction @ weights + constant - weights).max() < 1e-12:
            return weights
    raise ValueError("the best responses do not converge")
