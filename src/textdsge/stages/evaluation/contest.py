"""Every forecaster's scores, and which of them can be compared."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from textdsge.forecast.comparison import Comparison
from textdsge.forecast.names import BENCHMARK
from textdsge.stages.evaluation.names import IMPRECISE, STRAYED, UNSETTLED, listed_labels
from textdsge.stages.names import AS_GIVEN, NO_TEXT, featured_spec, search_notes
from textdsge.stages.settings.specs import FACTORS, RECOVERED, parse_spec


def comparable_with(spec: str) -> str:
    """The specification without text that forecasts the same data."""
    return NO_TEXT if spec == BENCHMARK else parse_spec(spec).baseline


def featured_forecaster(specs: Sequence[str]) -> str:
    return featured_spec([spec for spec in specs if spec != BENCHMARK])


@dataclass(frozen=True)
class Contest(Comparison):
    """With all that the exhibits say about each forecaster."""

    labels: Mapping[str, str]  # of the observables
    data_notes: Sequence[str] = ()
    unsettled: Sequence[str] = ()  # specifications whose chains differ from cold runs
    scales: Mapping[str, tuple[float, str]] = field(default_factory=dict)  # factor and unit
    replicates: bool = True  # false in a user's own study
    strayed: Sequence[str] = ()  # those whose last origin differs from the full-sample posterior

    def scale(self, observable: str) -> tuple[float, str]:
        return self.scales.get(observable, AS_GIVEN)

    def counterpart(self, exhibit: str) -> str:
        return exhibit if self.replicates else ""

    @property
    def featured(self) -> str:
        return featured_forecaster(list(self.scores))

    @property
    def drawn(self) -> list[str]:
        """The featured specification, after its baseline if it has one."""
        return [spec for spec in (self.baseline(self.featured), self.featured) if spec]

    @property
    def rivals(self) -> list[str]:
        """Those drawn against the featured specification's baseline."""
        baseline = comparable_with(self.featured)
        own = [spec for spec in self.scores if spec != BENCHMARK and parse_spec(spec).is_own]
        featured = self.featured, self.featured + RECOVERED
        linked = [spec for spec in self.scores if spec.endswith(FACTORS)]
        others = "greenbook", "spf", "embeddings", *own, *linked, BENCHMARK
        wanted = dict.fromkeys([*featured, *others])
        return [spec for spec in wanted if spec in self.scores and self.baseline(spec) == baseline]

    def notes(self, specs: Iterable[str]) -> list[str]:
        """What an exhibit that rests on `specs` must say."""
        specs = list(dict.fromkeys(specs))
        doubts = {
            IMPRECISE: [spec for spec in specs if self.imprecise(spec)],
            UNSETTLED: [spec for spec in specs if spec in self.unsettled],
            STRAYED: [spec for spec in specs if spec in self.strayed],
        }
        flags = [f"{doubt} ({listed_labels(found)})" for doubt, found in doubts.items() if found]
        searched = search_notes(spec for spec in specs if spec != BENCHMARK)
        return [*self.data_notes, *searched, *flags]
