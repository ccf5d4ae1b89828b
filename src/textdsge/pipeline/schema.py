"""Every key of the config. The defaults are the `paper` preset."""

from pathlib import Path
from typing import Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from textdsge.storage import resource_path
from textdsge.studies.text_dsge.settings.base import Settings
from textdsge.studies.text_dsge.settings.corpus import CorpusSettings
from textdsge.studies.text_dsge.settings.data import DataSettings
from textdsge.studies.text_dsge.settings.demo import DemoSettings
from textdsge.studies.text_dsge.settings.downloads import DownloadsSettings
from textdsge.studies.text_dsge.settings.embeddings import EmbeddingsSettings
from textdsge.studies.text_dsge.settings.factors import FactorsSettings
from textdsge.studies.text_dsge.settings.forecast import ForecastSettings
from textdsge.studies.text_dsge.settings.posterior import PosteriorSettings
from textdsge.studies.text_dsge.settings.topics import TopicsSettings

Preset = Literal["demo", "paper", "paper-exact"]
Target = Literal["corpus", "topics", "posterior", "forecast", "report"]

PRESETS: tuple[Preset, ...] = get_args(Preset)
TARGETS: tuple[Target, ...] = get_args(Target)
DEFAULT_PRESET: Preset = "demo"


def bundled_models() -> list[str]:
    return sorted(path.stem for path in resource_path("models").glob("*.mod"))


class Config(Settings):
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
    corpus: CorpusSettings = Field(default_factory=CorpusSettings)
    topics: TopicsSettings = Field(default_factory=TopicsSettings)
    factors: FactorsSettings = Field(default_factory=FactorsSettings)
    embeddings: EmbeddingsSettings = Field(default_factory=EmbeddingsSettings)
    posterior: PosteriorSettings = Field(default_factory=PosteriorSettings)
    forecast: ForecastSettings = Field(default_factory=ForecastSettings)

    @property
    def data_folder(self) -> Path:
        return self.data_dir or (self.downloads.folder or Path("data")).resolve()

    @property
    def out_folder(self) -> Path:
        return self.out_dir or Path("results", self.preset).resolve()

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
    def _one_source_of_data(self) -> Self:
        if self.demo.simulate and self.data_dir:
            raise ValueError("demo.simulate makes its own raw files. Unset it or data_dir.")
        if self.downloads.refresh and (self.demo.simulate or self.data_dir):
            raise ValueError(
                "downloads.refresh needs the network, which --data and the demo never use. Run "
                "the paper preset without --data; downloads.folder chooses the folder."
            )
        return self
