"""Non-core series arranged for the factor equation, with the number of factors that they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, Self

import numpy as np
import pandas as pd

from textdsge.chains import Arrays
from textdsge.errors import InputError
from textdsge.inference.factors.link_prior import link_prior
from textdsge.inference.limits import MAX_FACTORS
from textdsge.inference.principal_components import principal_components
from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import FactorPanel, FactorState
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.panel import TREND_UNIT, build_panel

Factors = int | Literal["auto"] | None  # None is the paper's equation
LEAST_NOISE = 0.2  # in first estimates, as a share of a series' standard deviation
LAWLEY_STEPS = 20
IDLE_SHOCK = 1e-6  # in standard deviations: the observables say nothing of such a shock


def check_factors(
    factors: Factors, series: pd.DataFrame | None, states: Sequence[str], what: str
) -> None:
    if factors is None:
        return
    if states:
        raise InputError("factors: the factor equation links series to shocks. Leave `states` out.")
    most = MAX_FACTORS if series is None else min(series.shape[1], MAX_FACTORS)
    is_whole = isinstance(factors, Integral) and not isinstance(factors, bool)
    if not (0 <= int(factors) <= most if is_whole else factors == "auto"):
        raise InputError(
            f'{what}: got {str(factors)[:40]} for the number of factors. Give "auto", or a whole '
            f"number from 0 to {most}."
        )


def factor_panel(series: Floats, trend: bool, shocks: int) -> FactorPanel:
    """From `series` (periods, series) with NaN for gaps. The first row serves only as a lag.

    No link can come or go until the panel has its prior odds.
    """
    padded = np.vstack([np.full(series.shape[1], np.nan), series])
    columns = build_panel(padded, np.ones(shocks), trend=trend).columns
    own = columns.reshape(*series.shape, -1).transpose(1, 2, 0)
    regressors, values, usable = (
        np.array(part, order="C") for part in (own[:, :-1], own[:, -1], own[:, 0])
    )
    guide, odds = np.zeros((shocks, len(series))), np.zeros(shocks)
    return FactorPanel(regressors, values, usable, usable.max(axis=0), guide, odds, 1.0)


def own_autoregressions(panel: FactorPanel) -> tuple[Floats, Floats]:
    """Each series' least-squares coefficients, and its errors (series, periods), zero in gaps."""
    pairs = zip(panel.regressors, panel.values, strict=True)
    fit = np.array([np.linalg.lstsq(regressors.T, values)[0] for regressors, values in pairs])
    return fit, panel.values - np.einsum("ki,kit->kt", fit, panel.regressors)


def count_own_factors(errors: Floats) -> int:
    """The fewest factors of `errors` (periods, series) that leave no more correlation than chance.

    Chance is the largest eigenvalue of independent noise (Marchenko and Pastur 1967). Each number
    is fitted by Lawley's iteration for factor analysis. At most half the series count.
    """
    periods, series = errors.shape
    most, noise = min(series // 2, periods // 3, MAX_FACTORS), np.ones(series)
    errors = (errors - errors.mean(axis=0)) / np.maximum(errors.std(axis=0), 1e-300)
    for count in range(most):
        for _ in range(LAWLEY_STEPS if count else 1):
            _, sizes, axes = np.linalg.svd(errors / np.sqrt(noise * periods), full_matrices=False)
            common = np.maximum(sizes[:count] ** 2 - 1, 0) @ axes[:count] ** 2 * noise
            noise = np.maximum(1 - common, LEAST_NOISE**2)
        if sizes[count] <= 1 + np.sqrt((series - count) / periods):
            return count
    return most


@dataclass(frozen=True)
class FactorBlock:
    """The panel holds each series less its `centre`, over its `scale`."""

    panel: FactorPanel
    centre: Floats
    scale: Floats
    count: int  # of factors
    prior_probability: Floats  # of a link with each shock

    @classmethod
    def of(cls, series: pd.DataFrame, factors: Factors, trend: bool, smoothed: Floats) -> Self:
        """`smoothed` (periods, shocks) estimates the standardised shocks from the observables."""
        linkable = smoothed.std(axis=0) > IDLE_SHOCK
        centre = series.mean().to_numpy(float)
        centred = series.to_numpy(float) - centre
        raw = factor_panel(centred, trend, len(linkable))
        errors = own_autoregressions(raw)[1]
        scale = np.sqrt((errors**2).sum(axis=1) / raw.usable.sum(axis=1))
        scale = np.maximum(scale, 1e-6 * series.std().to_numpy())  # A trend may fit exactly.
        covered = errors[:, raw.covered > 0].T
        count = count_own_factors(covered) if factors in ("auto", None) else int(factors or 0)
        prior = link_prior(int(linkable.sum()), count, len(scale))
        panel = factor_panel(centred / scale, trend, len(linkable))._replace(
            guide=np.array(smoothed.T, order="C"),
            shock_odds=linkable * prior.shock_odds,
            link_odds=prior.link_odds,
        )
        return cls(panel, centre, scale, count, linkable * prior.shock_probability)

    def first_state(self) -> FactorState:
        """Principal components for factors, with no persistence and no links."""
        fit, errors = own_autoregressions(self.panel)
        (series, periods), components = errors.shape, principal_components(errors.T)
        loadings, factors = np.zeros((series, self.count)), np.zeros((self.count, 1 + periods))
        found = min(self.count, components.scores.shape[1])
        loadings[:, :found] = components.loadings[:, :found]
        factors[:found, 1:] = components.scores[:, :found].T
        one_lane = FactorState(
            coefficients=np.hstack([fit, loadings]),
            noise_sd=np.sqrt(np.maximum(1 - (loadings**2).sum(axis=1), LEAST_NOISE**2)),
            local_variance=np.ones_like(loadings),
            factor_variance=np.ones(self.count),
            persistence=np.zeros(self.count),
            factors=factors,
            innovations=np.zeros((self.count + series, periods)),
            links=np.zeros((len(self.panel.shock_odds), self.count + series)),
        )
        return FactorState(*(np.repeat(array[None], WIDTH, axis=0) for array in one_lane))

    def lengthened(self, state: FactorState) -> FactorState:
        """A shorter sample's `state`, as a start for this one."""
        later = [(0, 0), (0, 0), (0, len(self.panel.covered) - state.innovations.shape[-1])]
        return state._replace(
            factors=np.pad(state.factors, later),
            innovations=np.pad(state.innovations, later),
            links=state.links * (self.panel.shock_odds > 0)[:, None],
        )

    def in_own_units(self, state: FactorState, shock_sd: Floats) -> Arrays:
        """The variables of the draws, for each lane. `shock_sd` is (WIDTH, 1, shocks)."""
        own = self.panel.regressors.shape[1]
        scaled, lag = state.coefficients * self.scale[:, None], state.coefficients[..., 1]
        on_factors, noise_sd = scaled[..., own:], state.noise_sd * self.scale
        with_factors, with_noise = np.split(state.links.mT, [self.count], axis=1)
        trend = {"trend": scaled[..., 2] / TREND_UNIT} if own > 2 else {}
        return trend | {
            "loading": (on_factors @ with_factors + noise_sd[..., None] * with_noise) / shock_sd,
            "intercept": scaled[..., 0] + (1 - lag) * self.centre,
            "own_lag": lag,
            "noise_sd": noise_sd,
            "explained_share": (state.links**2).sum(axis=2),
            "noise_link": with_noise,
            "factor_link": with_factors,
            "factor_loading": on_factors,
            "factor_persistence": state.persistence,
            "factors": state.factors[..., 1:].mT,
            "prior_link_probability": np.tile(self.prior_probability, (WIDTH, 1)),
        }
