import numpy as np
import pytest

from textdsge.inference.decompositions import shock_contributions, variance_shares

RNG = np.random.default_rng(3)
TRANSITION = RNG.normal(size=(2, 3, 3)) * 0.3  # two draws
IMPACT = RNG.normal(size=(2, 3, 2))
RESPONSES = np.stack([np.linalg.matrix_power(TRANSITION, h) @ IMPACT for h in range(12)], axis=1)


def simulate(draw, shocks):
    """Paths (..., periods, variables) from a zero state, by the recursion itself."""
    state, path = np.zeros((*shocks.shape[:-2], 3)), []
    for now in np.moveaxis(shocks, -2, 0):
        state = state @ TRANSITION[draw].T + now @ IMPACT[draw].T
        path.append(state)
    return np.stack(path, axis=-2)


@pytest.mark.parametrize("draw", [0, 1])
def test_a_contribution_is_the_path_with_that_shock_alone(draw):
    shocks = np.random.default_rng(1).normal(size=(2, 10, 2))
    contributions = shock_contributions(RESPONSES, shocks)[draw]
    for shock, alone in enumerate(np.eye(2)):
        np.testing.assert_allclose(contributions[..., shock], simulate(draw, shocks[draw] * alone))


def test_variance_shares_match_simulated_forecast_errors():
    shocks = np.random.default_rng(2).normal(size=(40_000, 4, 2))
    error_variance = np.array([[1.0, 1.0, 1.0], [0.5, 0.0, 2.0]])
    shares = variance_shares(RESPONSES, error_variance, [1, 4])[1]
    for row, period in enumerate([0, 3]):
        parts = [simulate(1, shocks * alone)[:, period].var(axis=0) for alone in np.eye(2)]
        variances = np.column_stack([*parts, error_variance[1]])
        np.testing.assert_allclose(shares[row], variances / variances.sum(1)[:, None], atol=0.01)


def test_too_few_horizons_are_refused():
    with pytest.raises(ValueError, match="between 1 and 12"):
        variance_shares(RESPONSES, np.zeros((2, 3)), [13])
    with pytest.raises(ValueError, match="13 periods"):
        shock_contributions(RESPONSES, np.zeros((2, 13, 2)))
