"""Every key of the config. The defaults are the `paper` preset."""

from contextlib import suppress
from importlib import import_module
from inspect import getmembers, isclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, get_args

from pydantic import Field, create_model, field_validator, model_validator

from textdsge.errors import InputError
from textdsge.pipeline.config.targets import STUDIES, TARGETS
from textdsge.sources.layout import find_shadow_rate
from textdsge.stages.settings.base import Settings
from textdsge.stages.settings.blocks import BlockSettings
from textdsge.stages.settings.data import DataSettings
from textdsge.stages.settings.downloads import DownloadsSettings
from textdsge.stages.settings.forecast import ForecastSettings
from textdsge.stages.settings.posterior import PosteriorSettings
from textdsge.stages.settings.real_time import MINUTES_BLOCK, RealTimeSettings
from textdsge.stages.settings.specs import NO_BLOCK, SPEC_CHOICES, Spec, parse_spec
from textdsge.stages.settings.study import StudySettings
from textdsge.stages.settings.topics import TopicsSettings
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.settings.corpus import CorpusSettings
from textdsge.studies.text_dsge.settings.demo import DemoSettings
from textdsge.studies.text_dsge.settings.embeddings import EmbeddingsSettings
from textdsge.studies.text_dsge.settings.factors import FactorsSettings
from textdsge.studies.text_dsge.settings.robustness import RobustnessSettings

Preset = Literal["demo", "paper", "paper-exact"]
if TYPE_CHECKING:
    Target = str
else:
    Target = Literal[TARGETS]
PRESETS: tuple[Preset, ...] = get_args(Preset)
DEFAULT_PRESET: Preset = "demo"
_FIRST_TARGETS = {"corpus", "topics", "posterior", "forecast", "robustness", "report"}
_FIRST_TARGETS |= {"data_rich", "chicago_fed", "stars", "noisy_information"}
_LATER_TARGETS = {"selection", "real_time", "today"}
_PAPERS_INPUTS = "the model medium_nk, on FRED's series and the transcripts"


def bundled_models() -> list[str]:
    return sorted(path.stem for path in resource_path("models").glob("*.mod"))


class _WithoutStudies(Settings):
    preset: Preset = Field(DEFAULT_PRESET, description="The preset that a file overlays.")
    targets: tuple[Target, ...] = Field(
        TARGETS, min_length=1, description="What to build when the command names no target."
    )
    data_dir: Path | None = Field(
        None, description="The folder of raw files, as `--data`. If unset, they are downloaded."
    )
    out_dir: Path | None = Field(
        None, description="The folder of results, as `--out`. If unset, `results/<preset>`."
    )
    seed: int = Field(1, ge=0, lt=2**31, description="The seed of every random stage.")
    model: str | Path = Field(
        "medium_nk", description="A bundled model's name, or the path of a `.mod` file."
    )
    demo: DemoSettings = Field(default_factory=DemoSettings)
    data: DataSettings = Field(default_factory=DataSettings)
    downloads: DownloadsSettings = Field(default_factory=DownloadsSettings)
    blocks: dict[str, BlockSettings] = Field(default_factory=dict)
    corpus: CorpusSettings = Field(default_factory=CorpusSettings)
    topics: TopicsSettings = Field(default_factory=TopicsSettings)
    factors: FactorsSettings = Field(default_factory=FactorsSettings)
    embeddings: EmbeddingsSettings = Field(default_factory=EmbeddingsSettings)
    posterior: PosteriorSettings = Field(default_factory=PosteriorSettings)
    forecast: ForecastSettings = Field(default_factory=ForecastSettings)
    real_time: RealTimeSettings = Field(default_factory=RealTimeSettings)
    robustness: RobustnessSettings = Field(default_factory=RobustnessSettings)

    @property
    def data_folder(self) -> Path:
        return self.data_dir or (self.downloads.folder or Path("data")).resolve()

    @property
    def out_folder(self) -> Path:
        return self.out_dir or Path("results", self.preset).resolve()

    def spec(self, name: str) -> Spec:
        return parse_spec(name, self.blocks)

    @property
    def reads_transcripts(self) -> bool:
        """The paper's study always does; a user's own, only if a specification calls for them."""
        specs = map(self.spec, (*self.posterior.specs, *self.forecast.specs))
        is_plain = not self.blocks and not self.data.observables
        return is_plain or any(spec.reads_transcripts for spec in specs)

    @property
    def is_own(self) -> bool:
        """Whether the run is a user's own study, on which the paper's numbers have no bearing."""
        return bool(self.data.observables) or not self.reads_transcripts

    @property
    def robustness_lacks(self) -> str | None:
        """What the fixed list of robustness checks needs and this run has not, if anything."""
        data = self.data
        if self.model != "medium_nk" or self.is_own:
            return _PAPERS_INPUTS
        if not any(self.spec(spec).topics for spec in self.posterior.specs):
            return "a topic specification, such as k40_both, in posterior.specs"
        if data.end < "2009Q1" or data.start > "2015Q4":
            return "quarters of the shadow rate, 2009 to 2015, between data.start and data.end"
        if not data.start < self.forecast.first_origin < data.end:
            return "forecast.first_origin between data.start and data.end"
        with suppress(InputError):  # Two such files are reported by the rule that reads one.
            if self.data_dir and not (path := find_shadow_rate(self.data_dir, "wu_xia")).exists():
                return f"Wu and Xia's shadow rate, as {path}"
        return None

    @property
    def selection_lacks(self) -> str | None:
        return _PAPERS_INPUTS if self.model != "medium_nk" or self.is_own else None

    @property
    def real_time_lacks(self) -> str | None:
        own = self.real_time
        if not self.data.start < own.first_origin < self.data.end:
            return "real_time.first_origin between data.start and data.end"
        if own.vintages:
            return None
        if self.model != "medium_nk" or self.data.observables or self.has_simulated_files:
            return "a table of the observables' vintages, in real_time.vintages"
        if self.data_dir and self.targets == TARGETS:  # Asked for by name, each is listed.
            files = own.raw_files(self.data_dir, self.data.end).values()
            return next(
                (path for paths in files for path in paths if not Path(path).exists()), None
            )
        return None

    @property
    def has_vintages(self) -> bool:
        """Whether the latest forecast is made from vintages, and not from the usual observables."""
        is_asked = self.real_time.vintages or (not self.is_own or self.runs("real_time"))
        return bool(is_asked) and not self.real_time_lacks

    @property
    def has_simulated_files(self) -> bool:
        return self.demo.simulate or (self.data_folder / "SIMULATED.txt").exists()

    @property
    def _is_whole_replication(self) -> bool:
        is_papers = not (self.has_simulated_files or self.is_own or self.model != "medium_nk")
        return self.targets == TARGETS and is_papers

    @property
    def left_out(self) -> dict[str, str]:
        """The targets that a run of all of them goes without, and what each would need."""
        if not self._is_whole_replication:
            return {}
        needs = {"robustness": self.robustness_lacks} if self.robustness_lacks else {}
        needs |= {"real_time": self.real_time_lacks} if self.real_time_lacks else {}
        for study in STUDIES if self.data_dir else ():
            if not (path := getattr(self, study).required_file(self.data_dir)).exists():
                needs[study] = str(path)
        return needs

    def runs(self, study: str) -> bool:
        """A run of every target includes the other papers only beside the main one's real data."""
        if self.targets == TARGETS and study == "real_time" and self.real_time.vintages:
            return not self.real_time_lacks
        if self.targets == TARGETS:
            return self._is_whole_replication and study not in self.left_out
        return study in self.targets

    @model_validator(mode="before")
    @classmethod
    def _recover_only_the_papers_model(cls, values: Any) -> Any:
        """The recovered equation names variables of medium_nk, so it is no default elsewhere."""
        if not isinstance(values, dict) or values.get("model", "medium_nk") == "medium_nk":
            return values
        blocks: dict[str, Any] = {"posterior": PosteriorSettings, "forecast": ForecastSettings}
        for name, block in (blocks | {"real_time": RealTimeSettings}).items():
            if isinstance(given := values.get(name, {}), dict):
                printed = [spec for spec in block().specs if not parse_spec(spec).equation]
                values = values | {name: {"specs": printed} | given}
        return values

    @field_validator("targets")
    @classmethod
    def _keep_all_whole(cls, targets: tuple[Target, ...]) -> tuple[Target, ...]:
        """A config that lists every target of an earlier release still means all of them."""
        return TARGETS if {*targets} - _LATER_TARGETS == _FIRST_TARGETS else targets

    @field_validator("model", mode="before")
    @classmethod
    def _find_model(cls, model: Any) -> str | Path:
        if model in bundled_models():
            return str(model)
        if not Path(str(model)).is_file():
            raise ValueError(
                f"there is no file {model}. Give the path of a .mod file, or one of: "
                f"{', '.join(bundled_models())}."
            )
        return Path(model).absolute()

    @field_validator("data_dir", "out_dir")
    @classmethod
    def _resolve(cls, folder: Path | None) -> Path | None:
        if folder and folder.is_file():
            raise ValueError(f"{folder} is a file. Name a folder.")
        return folder and folder.resolve()

    @model_validator(mode="after")
    def _origins_in_sample(self) -> Self:
        first, start, end = self.forecast.first_origin, self.data.start, self.data.end
        if "forecast" in self.targets and not start < first < end:
            raise ValueError(
                f"forecast.first_origin ({first}) must lie between data.start ({start}) and "
                f"data.end ({end}). Move it, or leave forecast out of the targets."
            )
        return self

    @model_validator(mode="after")
    def _checks_apply(self) -> Self:
        """A run of every target goes without them, so that any study can ask for all."""
        needs = {"robustness": self.robustness_lacks, "selection": self.selection_lacks}
        needs["real_time"] = self.real_time_lacks
        for target, lacks in needs.items():
            if target in self.targets and self.targets != TARGETS and lacks:
                raise ValueError(
                    f"{target} needs {lacks}. Change that, or leave {target} out of the targets."
                )
        return self

    @model_validator(mode="after")
    def _studies_have_data(self) -> Self:
        for study in filter(self.runs, STUDIES if self.has_simulated_files else ()):
            raise ValueError(
                f"{study} needs real data, and this run's raw files are simulated. Run "
                f"`textdsge run paper {study}`, or leave {study} out of the targets."
            )
        return self

    @model_validator(mode="after")
    def _specs_exist(self) -> Self:
        listed = {
            "posterior.specs": self.posterior.specs,
            "forecast.specs": self.forecast.specs,
            "forecast.cold_specs": self.forecast.cold_specs,
        }
        for key, name in ((key, name) for key, names in listed.items() for name in names):
            spec = self.spec(name)
            if spec.is_own and spec.block not in self.blocks:
                raise ValueError(f"{key}: {name} is not a specification. {SPEC_CHOICES}")
            if spec.rate and self.data.observables:
                raise ValueError(
                    f"{key}: {name} splices a shadow rate into FRED's funds rate. With your own "
                    "observables, put the shadow rate in the table."
                )
        return self

    @model_validator(mode="after")
    def _public_at_the_time(self) -> Self:
        for spec in map(self.spec, self.real_time.specs):
            if spec.rate or spec.block not in (None, "spf", MINUTES_BLOCK, *self.blocks):
                raise ValueError(
                    f"real_time.specs: {spec.name} has no real-time form. Use none, spf, minutes "
                    "or one of your `blocks`, with or without _factors or _recovered."
                )
        return self

    @model_validator(mode="after")
    def _maximum_likelihood_alone(self) -> Self:
        is_plain = self.posterior.specs == (NO_BLOCK,) and not {
            "forecast",
            "real_time",
            "today",
        } & {*self.targets}
        if self.posterior.method != "bayesian" and not (is_plain and self.data.observables):
            raise ValueError(
                "maximum likelihood estimates a model on your own observables alone. Documents, "
                "other series and scores of forecasts need priors in estimated_params, and "
                "posterior.method=bayesian."
            )
        return self

    @model_validator(mode="after")
    def _one_source_of_data(self) -> Self:
        if self.demo.simulate and self.data.observables:
            raise ValueError("demo.simulate makes its own data. Unset it or data.observables.")
        if self.demo.simulate and self.data_dir:
            raise ValueError("demo.simulate makes its own raw files. Unset it or data_dir.")
        if self.downloads.refresh and (self.demo.simulate or self.data_dir):
            raise ValueError(
                "downloads.refresh needs the network, which --data and the demo never use. Run "
                "the paper preset without --data; downloads.folder chooses the folder."
            )
        return self


def _block(study: str) -> Any:
    """The one kind of `StudySettings` that the study's `settings.py` defines."""
    module = import_module(f"textdsge.studies.{study}.settings")
    own = (kind for _, kind in getmembers(module, isclass) if kind.__module__ == module.__name__)
    (block,) = (kind for kind in own if issubclass(kind, StudySettings))
    return block, Field(default_factory=block)


if TYPE_CHECKING:
    Config = _WithoutStudies
else:
    _blocks = {study: _block(study) for study in STUDIES}
    Config = create_model("Config", __base__=_WithoutStudies, __module__=__name__, **_blocks)
