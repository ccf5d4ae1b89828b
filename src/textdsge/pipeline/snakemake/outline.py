"""The vocabulary of the rule files: where inputs are, and what each target holds."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from textdsge.inference.limits import BY_LIKELIHOOD
from textdsge.pipeline.config.resolve import user_files, validate_snakemake_config
from textdsge.pipeline.config.schema import Config
from textdsge.pipeline.failures import exit_on_mistake
from textdsge.pipeline.provenance.places import Places
from textdsge.pipeline.snakemake.planner import Planner
from textdsge.pipeline.supply import Supply
from textdsge.sources.layout import find_file
from textdsge.stages.settings.data import STAND_IN_NOTE
from textdsge.storage import resource_path

_SIMULATED_RAW = Path("demo/raw")


class Outline:
    def __init__(self, workflow: Any, config: dict[str, Any]):
        with exit_on_mistake():
            self.settings = validate_snakemake_config(config)
        # Snakemake's own --directory has already moved there, and overrides `workdir:`.
        self.out = Path.cwd() if workflow.overwrite_workdir else self.settings.out_folder
        data = None if self.settings.demo.simulate else self.settings.data_folder
        self.raw_folder = data or _SIMULATED_RAW
        self.supply = Supply(self.settings, self.raw_folder)
        with exit_on_mistake():
            included = _included(self.settings.model)
            self.own_table = _own_table(self.settings)
        others = [path for path in (*included, self.own_table) if path]
        places = Places(self.out, data, tuple(dict.fromkeys([*user_files(self.settings), *others])))
        companions = {model_file(self.settings.model): list(map(str, included))}
        self.planner = Planner(workflow, places, self.supply, companions)
        self._targets: dict[str, list[str]] = defaultdict(list)
        self.featured: list[str] = []

    @property
    def notes(self) -> list[str]:
        """What every exhibit must say about its data."""
        data = self.settings.data
        is_raw_simulated = (self.raw_folder / "SIMULATED.txt").exists()
        is_simulated = self.settings.demo.simulate or data.simulated or is_raw_simulated
        has_stand_in = data.investment_price == "deflators" and not data.observables
        notes = {
            "simulated data": is_simulated,
            STAND_IN_NOTE: has_stand_in and not is_simulated,
            f"the data have no dates, so quarters are counted from {data.start}": data.undated,
            BY_LIKELIHOOD: self.settings.posterior.method != "bayesian",
        }
        return [note for note, holds in notes.items() if holds]

    def raw(self, name: str) -> str:
        return str(find_file(self.raw_folder, name))

    def published(self, name: str) -> dict[str, str]:
        """The input with the paper's numbers, which a user's own study goes without."""
        return {} if self.settings.is_own else {"published": resource(f"published/{name}")}

    def target(self, name: str, *files: str | Iterable[str]) -> None:
        for item in files:
            self._targets[name] += [item] if isinstance(item, str) else item

    def target_files(self, *names: str) -> list[str]:
        return list(dict.fromkeys(file for name in names for file in self._targets[name]))

    def counts(self, *names: str) -> dict[str, int]:
        """How many of `target_files(*names)` each target is the first to hold."""
        totals = [len(self.target_files(*names[:end])) for end in range(len(names) + 1)]
        return {name: totals[i + 1] - totals[i] for i, name in enumerate(names)}

    def feature(self, *exhibits: str) -> None:
        """Show these in the summary, if the run makes them. Each is a path with no suffix."""
        self.featured += exhibits

    def wanted(self, name: str) -> bool:
        return name in self.settings.targets


def _included(model: str | Path) -> list[Path]:
    if not isinstance(model, Path):
        return []
    from textdsge.model.load import model_parts  # Slow to load, and seldom needed.

    return model_parts(model)


def _own_table(settings: Config) -> Path | None:
    table = settings.data.observables
    if not isinstance(table, str):
        return table
    from textdsge.model.load import model_datafile  # Slow to load, and seldom needed.

    return model_datafile(Path(model_file(settings.model)))


def resource(name: str) -> str:
    return str(resource_path(name))


def model_file(model: str | Path) -> str:
    return str(model) if isinstance(model, Path) else resource(f"models/{model}.mod")


def optional(path: Path | None) -> list[str]:
    return [str(path)] if path else []
