"""The paper's sequence of regimes, each at the modes found so far."""

from functools import cache
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.mode import read_modes
from textdsge.inference.regimes.history import History, Spell
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.model.load import load_model
from textdsge.model.priors import prior_table
from textdsge.model.regime import Regime
from textdsge.sources.tables.series import read_series
from textdsge.studies.chicago_fed.settings import MODELS, PANDEMIC, RATE_ERRORS, SAMPLES

FIRST, SECOND = SAMPLES
# What the pandemic is made of is estimated in its first quarter alone (8.2).
NATURE = ("phi_b", "phi_i", "phi_nu", "phi_p")
AFTERMATH = "aftermath"  # no further pandemic news, while the old still arrives


@cache
def _load(path: Path) -> Regime:
    return Regime(load_model(path))


class Samples:
    """A step is a sample or a quarter of the pandemic. It inherits all earlier steps' modes."""

    def __init__(
        self, models: list[Path], observables: Path, modes: list[Path], rate_errors: bool
    ) -> None:
        self._paths = {path.name: path for path in models}
        self._fixed = () if rate_errors else RATE_ERRORS
        self._observables, self.data = observables, read_series(observables)
        self.modes = {step: found for path in modes for step, found in read_modes(path).items()}

    def published(self, step: str) -> Regime:
        """At the file's values, which are the paper's."""
        regime = _load(self._paths[MODELS.get(step, MODELS["pandemic"])])
        return regime.at({}, fixed=NATURE if step in PANDEMIC[1:] else self._fixed)

    def mode(self, step: str) -> dict[str, float]:
        regime = self.published(step)
        priors = prior_table(regime.model.priors[name] for name in regime.estimated)
        theta = to_parameters(priors, self.modes[step][0].location)
        return dict(zip(regime.estimated, theta.tolist(), strict=True))

    def regime(self, step: str) -> Regime:
        """At the modes of the steps up to this one, as far as they are known."""
        values: dict[str, float] = {}
        for earlier in (*SAMPLES, *PANDEMIC):
            values |= self.mode(earlier) if earlier in self.modes else {}
            if earlier == step:
                return self.published(step).at(values)
        return self.published(step).at(values | {"stderr_e_pandemic": 0.0, "survey_scale": 1.0})

    def posterior(self, step: str) -> RegimePosterior:
        first, last = SAMPLES.get(step, (step, step))
        before = self.spells(pd.Period(first) - 1)
        start = History(before).last if before else None
        return RegimePosterior(self.regime(step), self.data.loc[first:last], start)

    def spells(self, origin: pd.Period, horizon: int = 0) -> list[Spell]:
        """The data up to `origin`, then `horizon` quarters of gaps in which no break comes."""
        if origin > self.data.index[-1]:
            raise InputError(
                f"{self._observables}: the data end in {self.data.index[-1]}, before {origin}. "
                "Lower chicago_fed.forecast_origin."
            )
        data = self.data.loc[:origin]
        steps = pd.Series(map(step_of, data.index), data.index, dtype=object)
        spells = [
            Spell(self.regime(str(step)), rows) for step, rows in data.groupby(steps, sort=False)
        ]
        if horizon:
            step = step_of(origin) if step_of(origin) in SAMPLES else AFTERMATH
            ahead = pd.period_range(origin + 1, periods=horizon, name=data.index.name)
            spells.append(Spell(self.regime(step), data.reindex(ahead)))
        return spells


def step_of(quarter: pd.Period) -> str:
    if str(quarter) < PANDEMIC[0]:
        return FIRST if str(quarter) < SAMPLES[SECOND][0] else SECOND
    return str(quarter) if str(quarter) in PANDEMIC else AFTERMATH
