"""Settings for the embeddings, which are off until they are given an address."""

from pydantic import Field, field_validator

from textdsge.errors import InputError
from textdsge.stages.settings.addresses import split_address
from textdsge.stages.settings.base import Settings


class EmbeddingsSettings(Settings):
    url: str | None = Field(
        None,
        description="The base address of an OpenAI-compatible service, which is sent the "
        "transcripts. If unset, embeddings are off.",
    )
    model: str = Field(
        "text-embedding-3-large", min_length=1, max_length=200, description="The service's model."
    )
    chunk_characters: int = Field(
        8000, ge=100, le=100_000, description="The longest text that is embedded in one piece."
    )
    components: int = Field(40, ge=1, le=500, description="Principal components kept.")

    @field_validator("url")
    @classmethod
    def _plain_address(cls, url: str | None) -> str | None:
        if not (url := (url or "").strip()):
            return None
        parts = split_address(url, "https://HOST/v1")
        if "@" in parts.netloc or parts.query or parts.fragment:
            raise ValueError(
                "the address is kept in the records, so it may have no password or query. Put the "
                "key in the environment variable TEXTDSGE_EMBEDDINGS_KEY."
            )
        return url

    def require(self, utterances: str) -> str:
        """The rule's input. Asked for while planning, it refuses before any work starts."""
        if self.url is None:
            raise InputError(
                "embeddings.url: not set, but the specification `embeddings` needs it. Set it to "
                "an OpenAI-compatible service (and put any key in TEXTDSGE_EMBEDDINGS_KEY), or "
                "drop that specification."
            )
        return utterances
