"""A user's own non-core block: dated documents, or ready series."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from textdsge.stages.settings.base import Quarter, Settings, UserFile
from textdsge.text.defaults import ENGLISH, MAX_TOPICS, known_language

MINUTES = "fomc_minutes"


class BlockSettings(Settings):
    documents: Literal["fomc_minutes"] | Path | None = Field(
        None, description=f"A folder or a table of dated documents, or `{MINUTES}`."
    )
    series: UserFile | None = Field(
        None, description="A table of ready series, in place of `documents`."
    )
    topics: int = Field(10, ge=2, le=MAX_TOPICS, description="The number of topics.")
    language: Annotated[str, AfterValidator(known_language)] = Field(
        ENGLISH, description="The documents' language, which chooses the stemmer and the stopwords."
    )
    delay: int = Field(
        0, ge=0, le=3660, description="Days added to each document's date, as for publication."
    )
    learn_until: Quarter | None = Field(
        None,
        description="The last quarter whose documents shape the vocabulary and the topics. If "
        "unset, `data.end`.",
    )

    def last_learnt(self, end: str) -> str:
        return min(self.learn_until or end, end)

    @field_validator("documents", mode="before")
    @classmethod
    def _find_documents(cls, documents: Any) -> Any:
        if documents is None or documents == MINUTES:
            return documents
        if not Path(str(documents)).exists():
            raise ValueError(
                f"there is no folder or file {documents}. Correct the path, or write {MINUTES}."
            )
        return Path(documents).absolute()

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if bool(self.documents) == bool(self.series):
            raise ValueError("a block takes either `documents` or `series`. Give exactly one.")
        for name in ("topics", "language", "delay", "learn_until") if self.series else ():
            if getattr(self, name) != type(self).model_fields[name].default:
                raise ValueError(f"`{name}` applies to documents, not to ready series. Remove it.")
        return self
