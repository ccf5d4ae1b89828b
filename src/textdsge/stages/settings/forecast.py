"""Settings for the recursive forecast comparison (Supplement C)."""

from typing import Annotated, Self

from pydantic import Field

from textdsge.stages.settings.base import Quarter, Settings
from textdsge.stages.settings.specs import FACTORS, RECOVERED, Spec, SpecName, SpecNames
from textdsge.stages.settings.topics import PARTS

_TOPIC_SPECS = tuple(f"k{count}_{part}" for count in (20, 30, 40) for part in PARTS)
_PAPER_SPECS = ("greenbook", *_TOPIC_SPECS)
_SIDE_BLOCKS = _TOPIC_SPECS[:-1]
MIN_DRAWS = 8
FRESH_SPEED = 3  # Errors at different origins are independent, so fresh chains need fewer sweeps.
COLD_EFFORT = 10
# Every tenth origin, from the fifth.
_COLD_ORIGINS = ("2001Q1", "2003Q3", "2006Q1", "2008Q3", "2011Q1", "2013Q3", "2016Q1", "2018Q3")
_MORE_REPLICATES = {"k20_fomc2": 4, "k20_both": 4, "k40_fomc1": 10, "k40_both": 6, "trend": 6}
_MORE_REPLICATES |= {"no_look_ahead": 12, "trend_recovered": 4, "no_look_ahead_recovered": 4}
_MORE_REPLICATES |= {"minutes_recovered": 4}

Replicates = Annotated[int, Field(ge=2, le=1000)]


class ForecastSettings(Settings):
    specs: SpecNames = Field(
        (
            "none",
            "greenbook",
            "spf",
            *_TOPIC_SPECS,
            *(spec + RECOVERED for spec in _PAPER_SPECS),
            f"k40_both{FACTORS}",
        ),
        description="The specifications compared.",
    )
    first_origin: Quarter = Field("2000Q1", description="The last quarter of the first sample.")
    replicates: Replicates = Field(
        2, description="Independent jobs for each spec, of four walkers each."
    )
    more_replicates: dict[SpecName, Replicates] = Field(
        _MORE_REPLICATES,
        description="The least number of jobs for these specifications and robustness variants, "
        "in real time too. The default names those whose walkers disagree most on US data. It is "
        "empty if you set `replicates`.",
    )
    warm_start: bool = Field(
        True,
        description="Start each origin where the last stopped, or for a `_recovered` specification "
        "afresh. If false, each origin is a job with the chain lengths under `posterior`.",
    )
    first_warmup: int = Field(
        3000, ge=50, le=1_000_000, description="Sweeps discarded at the first origin."
    )
    warmup: int = Field(30, ge=0, le=1_000_000, description="Sweeps discarded at later origins.")
    fresh_warmup: int = Field(
        900,
        ge=50,
        le=1_000_000,
        description="Sweeps discarded at every origin of a `_recovered` specification.",
    )
    draws: int = Field(
        100, ge=MIN_DRAWS, le=100_000, description="Draws of each walker at each origin."
    )
    thin: int = Field(6, ge=1, le=100_000, description="Sweeps between those draws.")
    effort: dict[Quarter, Annotated[float, Field(ge=0.1, le=100)]] = Field(
        {"2000Q1": 3, "2003Q4": 1.6, "2007Q3": 10, "2008Q4": 2, "2009Q3": 0.7, "2015Q1": 0.4},
        description="Multiplies `draws` from each of these origins on. The default spends most "
        "where walkers disagree most: in short samples and before the financial crisis.",
    )
    side_effort: float = Field(
        0.3,
        ge=0.01,
        le=100,
        description="Multiplies `draws` again for the paper's eight topic models that stand "
        "beside `k40_both`, unless they are among `cold_specs`.",
    )
    cold_origins: tuple[Quarter, ...] = Field(
        _COLD_ORIGINS,
        description="Origins at which the chains are checked against long runs from scratch.",
    )
    cold_specs: SpecNames = Field(
        ("none", "k40_both", f"k40_both{RECOVERED}", f"k40_both{FACTORS}"),
        description="The specifications so checked, if among `specs`.",
    )
    restart_every: int = Field(
        10,
        ge=1,
        le=100_000,
        description="Those of `cold_specs` with the printed equation start again, by "
        "tempering, at every so many origins.",
    )

    def origins(self, last: str) -> list[str]:
        """Every quarter from the first origin to `last`."""
        years = range(int(self.first_origin[:4]), int(last[:4]) + 1)
        quarters = (f"{year}Q{quarter}" for year in years for quarter in range(1, 5))
        return [quarter for quarter in quarters if self.first_origin <= quarter <= last]

    def replicates_of(self, name: str) -> int:
        return max(self.replicates, self.more_replicates.get(name, 0))

    def schedules(self, spec: Spec, origins: list[str]) -> list[dict[str, int]]:
        """One for each of the successive origins."""
        is_side = spec.block in _SIDE_BLOCKS and spec.name not in self.cold_specs
        scale = self.side_effort if is_side and "k40_both" in self.specs else 1
        warmups = [self.first_warmup] + [self.warmup] * len(origins)
        warm = [
            self._schedule(spec, warmup, scale * self._effort_at(origin))
            for origin, warmup in zip(origins, warmups, strict=False)
        ]
        fresh = {"warmup": self.fresh_warmup, "thin": -(-self.thin // FRESH_SPEED)}
        return [schedule | fresh for schedule in warm] if spec.is_recovered else warm

    def vintage_schedules(self, spec: Spec, origins: list[str]) -> list[dict[str, int]]:
        """Of one span of forecasts in real time, which warm up anew in each span."""
        first, *later = self.schedules(spec, origins)
        return [first | {"warmup": max(first["warmup"] // 2, min(first["warmup"], 300))}, *later]

    def scaled(self, effort: float) -> Self:
        return self.model_copy(update={"draws": round(effort * self.draws)})

    def spans(self, origins: list[str]) -> dict[str, list[str]]:
        """The origins from each restart to the next, by the first of them."""
        starts = range(0, len(origins), self.restart_every)
        return {origins[start]: origins[start : start + self.restart_every] for start in starts}

    def span_schedules(self, spec: Spec, origins: list[str]) -> list[dict[str, int]]:
        first, *rest = self.schedules(spec, origins)
        return [first | {"warmup": self.cold_schedule(spec)["warmup"]}, *rest]

    def cold_schedule(self, spec: Spec) -> dict[str, int]:
        """With loadings on the shocks, this follows `first_warmup` sweeps of tempering."""
        return self._schedule(spec, self.first_warmup // 2, COLD_EFFORT)

    def minutes(self, origins: list[str]) -> int:
        """A generous limit on one job for the main model, for a cluster's scheduler."""
        effort = max(sum(map(self._effort_at, origins)), COLD_EFFORT)
        warmups = self.first_warmup + len(origins) * max(self.warmup, self.fresh_warmup)
        sweeps = warmups + effort * self.draws * self.thin
        return 15 + int(sweeps) // 3000

    def _effort_at(self, origin: str) -> float:
        earlier = [start for start in self.effort if start <= origin]
        return self.effort[max(earlier)] if earlier else 1.0

    def _schedule(self, spec: Spec, warmup: int, effort: float) -> dict[str, int]:
        """Chains mix faster with survey forecasts than with text, and far faster with no block.

        Under the factor equation they mix almost as they do with no block.
        """
        speed = 2 if spec.has_factors else {None: 3, "greenbook": 2, "spf": 2}.get(spec.block, 1)
        draws = max(round(effort * self.draws), MIN_DRAWS)
        return {"warmup": warmup // speed, "draws": draws, "thin": -(-self.thin // speed)}
