"""What an estimated model says, as tables and as figures."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.analysis import decompositions
from textdsge.analysis.draws import Draws
from textdsge.analysis.links import link_table
from textdsge.analysis.loadings import loading_table
from textdsge.analysis.responses import response_table
from textdsge.analysis.smoothing import Smoothed
from textdsge.errors import InputError
from textdsge.forecast.conditional import MAX_HORIZON, forecast_table
from textdsge.inference.convergence import (
    convergence_problem,
    is_maximum_likelihood,
    summarise_parameters,
)
from textdsge.inference.draws import read_groups
from textdsge.inference.estimation import Estimation
from textdsge.inference.limits import BY_LIKELIHOOD
from textdsge.inference.target import align_series
from textdsge.interface.running import check_whole
from textdsge.model.model import Model, observed_data

if TYPE_CHECKING:
    from arviz import InferenceData
    from matplotlib.figure import Figure

Names = Sequence[str] | str | None
MAX_RESPONSE_HORIZON = 1000
MODE_STARTS = 4
FEWEST_DRAWS = 100  # for a marginal likelihood


class Unconverged(UserWarning):
    """A table rests on chains that have not converged."""


class Posterior:
    """An estimated model. Each table has a `plot_` method that takes the same arguments.

    Tables are in the model's own units. They average over at most 300 draws, spread evenly over
    the chains; `q05` and `q95` bound a 90% interval. `variables` is by default the observables.
    It may name any of the model's variables, or a log such as `"log(y)"`. If the chains have not
    converged, every table comes with a warning and every figure with a note.

    Args:
        model: The model that was estimated.
        data: Its observables. They may run later than those of the estimate.
        draws: What `estimate` returned, or the path of a netCDF file of such draws.
        noncore: The non-core series, if the estimate had any.
    """

    def __init__(
        self,
        model: Model,
        data: pd.DataFrame,
        draws: "InferenceData | xr.Dataset | str | Path",
        noncore: pd.DataFrame | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise InputError("model: give what textdsge.load_model returns.")
        self._model, self._given = model, data
        self._draws = Draws(model, _posterior_group(draws, model))
        self._data = observed_data(model, data)
        self._is_data_rich = "autocorrelation" in self._draws.posterior and bool(self._draws.states)
        self._has_block = "series" in self._draws.posterior.dims
        self._series = None if self._is_data_rich else self._matched(noncore)

    @property
    def converged(self) -> bool:
        """Whether every parameter has an R-hat of at most 1.02 and a bulk ESS of at least 400."""
        return not self._doubt

    def summary(self) -> pd.DataFrame:
        """A row a parameter, with the columns of `tables/posterior.csv`.

        They are `spec` ("none" or "noncore"), `parameter`, `mean`, `sd`, `q05`, `q95`, `rhat`,
        `ess_bulk` and `converged`. After maximum likelihood, `mean` is the estimate and `sd` its
        standard error.
        """
        table = self._summary.copy()
        table.insert(0, "spec", "noncore" if self._has_block else "none")
        return table

    def impulse_responses(self, horizon: int = 20, variables: Names = None) -> pd.DataFrame:
        """Responses to shocks of one standard deviation, from the impact (0) to `horizon`.

        The columns are `shock`, `variable`, `horizon`, `mean`, `q05` and `q95`. As in Dynare,
        correlated shocks are made orthogonal in the order of their declaration.
        """
        check_whole("horizon", horizon, 0, MAX_RESPONSE_HORIZON)
        return self._flagged(response_table(self._draws, self._names(variables), horizon))

    def smoothed_variables(self, variables: Names = None) -> pd.DataFrame:
        """Variables given all the data, without measurement error.

        The columns are `quarter`, `variable`, `mean`, `q05` and `q95`.
        """
        return self._flagged(self._smoothed.variable_table(self._names(variables)))

    def smoothed_shocks(self) -> pd.DataFrame:
        """Shocks given all the data: `quarter`, `shock`, `mean`, `q05` and `q95`."""
        return self._flagged(self._smoothed.shock_table())

    def variance_decomposition(
        self,
        horizons: Sequence[int] = (1, 4, 8, 40),
        variables: Names = None,
        groups: Mapping[str, Sequence[str]] | None = None,
    ) -> pd.DataFrame:
        """Each source's percent of the variance of forecast errors, `horizons` quarters ahead.

        The columns are `horizon`, `variable`, `source`, `mean`, `q05` and `q95`. A source is a
        shock, "measurement error", or one of `groups`, such as `{"supply": ["e_a", "e_mu"]}`.
        """
        horizons = list(dict.fromkeys(np.ravel(np.array(horizons, dtype=object)))) or [0]
        for horizon in horizons:
            check_whole("horizons", horizon, 1, MAX_RESPONSE_HORIZON)
        if self._is_data_rich:
            self._refuse_data_rich("a variance decomposition")
        names = self._names(variables)
        table = decompositions.variance_table(self._draws, names, horizons, groups or {})
        return self._flagged(table)

    def historical_decomposition(
        self, variables: Names = None, groups: Mapping[str, Sequence[str]] | None = None
    ) -> pd.DataFrame:
        """What each source adds to each variable's distance from its steady state.

        The columns are `quarter`, `variable`, `source` and `mean`. The sources are the shocks or
        their `groups`, "initial state" and "measurement error". For an observable they add up to
        the data less the steady state, and less any trend or mean that the filter takes out.
        """
        names = self._names(variables)
        return self._flagged(decompositions.history_table(self._smoothed, names, groups or {}))

    def forecast(
        self,
        horizon: int = 8,
        conditions: Mapping[str, Any] | None = None,
        shocks: Names = None,
        variables: Names = None,
    ) -> pd.DataFrame:
        """Forecasts from the end of the data: `quarter`, `variable`, `mean`, `q05` and `q95`.

        The intervals cover the parameters, the last state, future shocks and measurement error.
        Conditions do not change the weights of the parameters' draws.

        Args:
            horizon: The number of quarters, at most 100.
            conditions: Paths that variables must follow, such as `{"interest_rate": [0.01, 0.01]}`.
                A list starts in the first quarter of the forecast, and None leaves a quarter free.
                A Series or a dictionary may be dated by quarters instead.
            shocks: The shocks that deliver the conditions, as surprises; all else keeps its
                distribution. By default the conditions are treated as data, so every shock, the
                last state and the measurement errors adjust to them.
            variables: The variables to show.
        """
        check_whole("horizon", horizon, 1, MAX_HORIZON)
        if not isinstance(conditions, Mapping | pd.DataFrame | None):
            raise InputError('conditions: give a dictionary, as in {"interest_rate": [0.01]}.')
        paths = {} if conditions is None else dict(conditions.items())
        if shocks is not None and not paths:
            raise InputError("shocks: there are no conditions for them to deliver. Give some.")
        driving = None if shocks is None else [shocks] if isinstance(shocks, str) else list(shocks)
        names = self._names(variables)
        return self._flagged(forecast_table(self._smoothed, names, horizon, paths, driving))

    def loadings(self) -> pd.DataFrame:
        """A row for each non-core `series` and each `shock` or state that it may load on.

        `included` is the probability that the loading is not zero. `median_per_sd` is the median
        effect of one standard deviation. `median`, `mean`, `q05` and `q95` are in own units.
        """
        if not self._has_block:
            raise InputError("This estimate has no non-core series, so it has no loadings.")
        return self._flagged(loading_table(self._draws))

    def links(self) -> pd.DataFrame:
        """Whether the non-core series carry information about the shocks. It needs `factors`.

        The first row, whose `shock` is "any", sets a link with any shock against none. Each shock
        has a row after it. The columns are `shock`, `shock_label`, `prior_probability`,
        `probability` with its `mc_se`, and `bayes_factor`, which is infinite if every draw has the
        link. `explained_mean`, `explained_q05` and `explained_q95` are the share of the shock's
        variance that the series' innovations explain.
        """
        if not self._draws.has_links:
            raise InputError(
                "Only the factor equation can say whether series are linked to the shocks. "
                'Estimate with non-core series and factors="auto".'
            )
        return self._flagged(link_table(self._draws))

    def marginal_likelihood(self) -> pd.DataFrame:
        """`log_marginal_likelihood` and its `mc_se`, with a row for each `method`.

        Only a model without non-core series has one, since the series' priors are improper.
        """
        return self._flagged(self._evidence.copy())

    def plot_summary(self) -> "Figure":
        """Draw the posterior density of each parameter, with its prior."""
        return _plots().plot_densities(self._draws, self._notes)

    def plot_impulse_responses(self, horizon: int = 20, variables: Names = None) -> "Figure":
        """Draw a row of panels for each shock."""
        table = self.impulse_responses(horizon, variables)
        return _plots().plot_responses(table, self._draws, self._notes)

    def plot_smoothed_variables(self, variables: Names = None) -> "Figure":
        """Draw each variable, with the data if it is observed."""
        table = self.smoothed_variables(variables)
        return _plots().plot_paths(table, self._draws, self._notes, self._data)

    def plot_smoothed_shocks(self) -> "Figure":
        """Draw each shock over time."""
        table = self.smoothed_shocks().rename(columns={"shock": "variable"})
        return _plots().plot_paths(table, self._draws, self._notes)

    def plot_variance_decomposition(
        self,
        horizons: Sequence[int] = (1, 4, 8, 40),
        variables: Names = None,
        groups: Mapping[str, Sequence[str]] | None = None,
    ) -> "Figure":
        """Draw a bar for each horizon."""
        table = self.variance_decomposition(horizons, variables, groups)
        return _plots().plot_variances(table, self._draws, self._notes)

    def plot_historical_decomposition(
        self, variables: Names = None, groups: Mapping[str, Sequence[str]] | None = None
    ) -> "Figure":
        """Stack the sources in each quarter."""
        table = self.historical_decomposition(variables, groups)
        return _plots().plot_history(table, self._draws, self._notes)

    def plot_forecast(
        self,
        horizon: int = 8,
        conditions: Mapping[str, Any] | None = None,
        shocks: Names = None,
        variables: Names = None,
    ) -> "Figure":
        """Draw the forecasts after the last four years of data."""
        table = self.forecast(horizon, conditions, shocks, variables)
        return _plots().plot_paths(table, self._draws, self._notes, self._data.iloc[-16:])

    def plot_loadings(self) -> "Figure":
        """Draw the median loadings as a heat map."""
        return _plots().plot_loadings(self.loadings(), self._draws.loaded_on, self._notes)

    def plot_links(self) -> "Figure":
        """Draw each link's probability, before and after seeing the data."""
        return _plots().plot_links(self.links(), self._notes)

    def plot_marginal_likelihood(self) -> "Figure":
        """Draw each method's estimate, with two Monte Carlo errors on either side."""
        return _plots().plot_evidence(self.marginal_likelihood(), self._notes)

    @cached_property
    def _summary(self) -> pd.DataFrame:
        return summarise_parameters(self._draws.posterior[self._model.estimated])

    @cached_property
    def _doubt(self) -> str | None:
        return convergence_problem(self._summary)

    @property
    def _notes(self) -> list[str]:
        method = [BY_LIKELIHOOD] * is_maximum_likelihood(self._draws.posterior)
        return [*method, self._doubt] if self._doubt else method

    def _flagged(self, table: pd.DataFrame) -> pd.DataFrame:
        if self._doubt:
            warnings.warn(f"{self._doubt}.", Unconverged, stacklevel=3)
        return table

    @cached_property
    def _smoothed(self) -> Smoothed:
        if self._is_data_rich:
            self._refuse_data_rich("smoothing or a forecast")
        return Smoothed(self._draws, self._data, self._series)

    def _refuse_data_rich(self, what: str) -> None:
        raise InputError(
            f"These draws are of the data-rich model, for which {what} is not offered. Its "
            "smoothed states are in the draws, under `states`."
        )

    @cached_property
    def _evidence(self) -> pd.DataFrame:
        from textdsge.inference.marginal_likelihood import marginal_likelihoods

        posterior = self._draws.posterior
        if is_maximum_likelihood(posterior):
            raise InputError("A marginal likelihood needs priors. Give the parameters some.")
        if self._draws.has_links:
            raise InputError(
                "With non-core series there is no marginal likelihood. `links` gives their Bayes "
                "factor against having no link to the shocks."
            )
        if self._has_block:
            raise InputError(
                "With non-core series there is no marginal likelihood, because their priors are "
                "improper. Compare forecasts with textdsge.evaluate_forecasts instead."
            )
        if posterior.sizes["draw"] < FEWEST_DRAWS:
            raise InputError(
                f"A marginal likelihood needs {FEWEST_DRAWS} draws a chain. Take more."
            )
        if "quarter" in posterior.dims and self._draws.names("quarter") != [
            *map(str, self._data.index)
        ]:
            raise InputError("The data are not those of the estimate. Give the same quarters.")
        estimation, rng = Estimation.checked(self._model, self._given), np.random.default_rng(0)
        modes = estimation.find_modes(MODE_STARTS, rng)
        return marginal_likelihoods(estimation, modes, posterior, rng)

    def _names(self, variables: Names) -> list[str]:
        if variables is None:
            return list(self._model.observables)
        if not len(variables):
            raise InputError("variables: the list is empty. Name some, or leave the argument out.")
        return [variables] if isinstance(variables, str) else list(dict.fromkeys(variables))

    def _matched(self, noncore: pd.DataFrame | None) -> pd.DataFrame | None:
        """The series in the order of the draws, on the data's quarters."""
        if noncore is None and not self._has_block:
            return None
        if not self._has_block:
            raise InputError("noncore: the draws were made without such series. Leave it out.")
        names = self._draws.names("series")
        if noncore is None:
            raise InputError(f"noncore: the draws were made with {len(names)} series. Give them.")
        series = align_series(noncore, self._data.index, "The non-core series").rename(columns=str)
        if list(series) == names:
            return series
        if sorted(series) != sorted(names):
            raise InputError(f"noncore: give the columns of the estimate: {', '.join(names)}.")
        return series[names]


def _plots() -> ModuleType:
    """Late, since matplotlib is slow to load."""
    from textdsge.interface import plots

    return plots


def _posterior_group(draws: Any, model: Model) -> xr.Dataset:
    if isinstance(draws, str | Path):
        draws = read_groups(Path(draws).expanduser(), ["posterior"])["posterior"]
    group = getattr(draws, "posterior", draws)
    group = group.to_dataset() if isinstance(group, xr.DataTree) else group
    if not isinstance(group, xr.Dataset) or not {"chain", "draw"} <= set(group.dims):
        raise InputError("draws: give what textdsge.estimate returned, or the path of a draws.nc.")
    if not model.estimated:
        raise InputError(f"{model.origin}: nothing is estimated. Add an estimated_params block.")
    if missing := [name for name in model.estimated if name not in group]:
        raise InputError(
            f"The draws lack {', '.join(missing[:5])}, which {model.origin} estimates. Give the "
            "model that they came from."
        )
    scalars = [str(name) for name, values in group.data_vars.items() if values.ndim == 2]
    for name in sorted(set(scalars) & set(model.values) - set(model.estimated)):
        raise InputError(
            f"The draws hold `{name}`, which {model.origin} does not estimate. Give the model that "
            "they came from."
        )
    return group
