"""Settings for turning utterances into topics."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from textdsge.stages.settings.base import Settings
from textdsge.text.defaults import FITS, GENERIC_WORDS, MAX_TOPICS, MIN_COUNT, PASSES, WARM_SWEEPS

# The parts of a meeting behind each spec's suffix, as in k40_both.
PARTS = {"fomc1": ["FOMC1"], "fomc2": ["FOMC2"], "both": ["FOMC1", "FOMC2"]}


class TopicsSettings(Settings):
    engine: Literal["gensim", "gibbs"] = Field(
        "gensim",
        description="gensim's variational Bayes, or the paper's collapsed Gibbs sampler.",
    )
    counts: tuple[Annotated[int, Field(ge=2, le=MAX_TOPICS)], ...] = Field(
        (20, 30, 40), min_length=1, description="The numbers of topics: one model for each."
    )
    seeds: int = Field(FITS, ge=1, le=100, description="Fits of each model; the best one is kept.")
    min_count: int = Field(
        MIN_COUNT, ge=1, description="A term seen fewer times than this is dropped."
    )
    generic_words: tuple[str, ...] = Field(
        GENERIC_WORDS,
        description="Words dropped, in every inflection, besides English stopwords.",
    )
    warm_sweeps: int = Field(
        WARM_SWEEPS,
        ge=0,
        le=1_000_000,
        description="gensim: Gibbs sweeps that give its starting point; 0 starts it at random.",
    )
    passes: int = Field(PASSES, ge=1, le=10_000, description="gensim: passes over the corpus.")
    burn_in: int = Field(800, ge=0, le=1_000_000, description="gibbs: sweeps that are discarded.")
    sweeps: int = Field(200, ge=1, le=1_000_000, description="gibbs: sweeps after the burn-in.")
    thin: int = Field(10, ge=1, description="gibbs: the interval between sweeps that are averaged.")

    @field_validator("counts", mode="before")
    @classmethod
    def _allow_one_number(cls, value: object) -> object:
        return [value] if isinstance(value, int) else value

    @field_validator("counts")
    @classmethod
    def _order(cls, counts: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(counts)))

    @model_validator(mode="after")
    def _keep_a_draw(self) -> Self:
        if self.thin > self.sweeps:
            raise ValueError(
                f"thin ({self.thin}) exceeds sweeps ({self.sweeps}), so no draw would be kept. "
                "Lower topics.thin or raise topics.sweeps."
            )
        return self

    def schedule(self) -> dict[str, int]:
        """The settings that the chosen engine reads, so that the other's rerun nothing."""
        if self.engine == "gibbs":
            return {"burn_in": self.burn_in, "sweeps": self.sweeps, "thin": self.thin}
        return {"warm_sweeps": self.warm_sweeps, "passes": self.passes}

    def minutes(self) -> int:
        """A generous limit on one fit to the FOMC transcripts, for a cluster's scheduler."""
        if self.engine == "gibbs":
            return 10 + (self.burn_in + self.sweeps) // 100
        return 10 + self.warm_sweeps // 100 + self.passes
