"""Parameter values at which to examine a model before it is estimated.

A file's own values are often special, such as a persistence of zero. What holds at several
arbitrary points beside them holds almost everywhere.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from textdsge.errors import InputError
from textdsge.model.priors import Prior
from textdsge.model.solution import Solution

NEARBY, PRIOR_DRAWS, MOST_PRIOR_DRAWS = 3, 50, 1000
_STEPS = (0.2, 0.2, 0.2, 0.05, 0.05, 0.05, 1e-2, 1e-2, 1e-2, 1e-3, 1e-3, 1e-3)

Values = dict[str, float]


class Trial(NamedTuple):
    values: Values
    solution: Solution


@dataclass(frozen=True)
class Trials:
    solve: Callable[[Mapping[str, float]], Solution]
    priors: Mapping[str, Prior]
    starts: list[Values]  # of the estimated parameters, the most promising first

    def at(self, values: Values) -> Trial | None:
        try:
            return Trial(values, self.solve(values))
        except (InputError, ValueError):  # numpy's and scipy's failures are ValueErrors
            return None

    @cached_property
    def nearby(self) -> list[Trial]:
        """Near the starts or, if the model solves nowhere there, drawn from the priors."""
        points = self._around_starts() if self.priors else iter([{}])
        found = list(islice(filter(None, map(self.at, points)), NEARBY))
        return found or list(islice(self._from_priors(MOST_PRIOR_DRAWS), NEARBY))

    @cached_property
    def prior_draws(self) -> list[Trial]:
        """Those that solve; none if the priors set no limit on the parameters."""
        return list(self._from_priors(PRIOR_DRAWS))

    def _from_priors(self, count: int) -> Iterator[Trial]:
        if self.priors and all(prior.is_proper for prior in self.priors.values()):
            rng = np.random.default_rng(0)
            draws = np.transpose([prior.sample(rng, count) for prior in self.priors.values()])
            points = (dict(zip(self.priors, row, strict=True)) for row in draws)
            yield from filter(None, map(self.at, points))

    def _around_starts(self) -> Iterator[Values]:
        rng = np.random.default_rng(0)
        for step in _STEPS:
            for start in self.starts:
                yield {
                    name: _moved(start[name], prior, step, rng)
                    for name, prior in self.priors.items()
                }


def _moved(value: float, prior: Prior, step: float, rng: np.random.Generator) -> float:
    value = float(np.clip(value, *prior.bounds))
    if prior.is_proper:
        other = float(prior.quantiles(rng.uniform(0.1, 0.9)))
    else:  # Towards zero, since explosive values lie the other way.
        other = float(np.clip(value * rng.uniform(0, 0.8) or rng.uniform(0.2, 1), *prior.bounds))
    return value + step * (other - value)
