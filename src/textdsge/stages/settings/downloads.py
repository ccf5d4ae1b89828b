"""Settings for downloads, which happen only without `--data`."""

import datetime as dt
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, create_model, field_validator

from textdsge.errors import InputError
from textdsge.sources.download.register import default_addresses, register
from textdsge.stages.settings.addresses import split_address
from textdsge.stages.settings.base import Settings


def _web_address(url: str | None) -> str | None:
    if not (url := (url or "").strip()):
        return None
    parts = split_address(url, "https://HOST/PATH")
    if "@" in parts.netloc or "api_key" in parts.query:
        raise ValueError(
            "the address is kept with the results, so it may hold no password or key. Put a "
            "password in ~/.netrc, and FRED's key in the environment variable FRED_API_KEY."
        )
    return url


def _spelt_day(text: str) -> dt.date:
    # Imported late: pandas is slow to load, and the usual spelling does not need it.
    import pandas as pd

    from textdsge.sources.tables.dates import parse_dates

    with suppress(InputError):
        if (period := parse_dates(pd.Series([text]), "")[0]).freqstr == "D":
            return period.start_time.date()
    raise ValueError(f"{text[:40]} is not one day beyond doubt. Write it like 2025-06-30.")


Address = Annotated[str | None, AfterValidator(_web_address)]

if TYPE_CHECKING:
    Addresses = Settings
else:
    Addresses = create_model(
        "Addresses",
        __base__=Settings,
        **{
            key: (Address, Field(None, description=f"Replaces an address of: {source.title}."))
            for source in register().values()
            for key in source.addresses
            if source.name not in ("minutes", "alfred")  # They share the addresses of others.
        },
    )


class DownloadsSettings(Settings):
    folder: Path | None = Field(None, description="Where downloads are kept. If unset, `data/`.")
    refresh: bool = Field(False, description="Download again and report revisions, as `--refresh`.")
    vintage: str | None = Field(
        None, description="Take FRED's series as they stood on this day, such as 2025-06-30."
    )
    timeout: float = Field(45, gt=0, le=3600, description="Seconds that a server may stay silent.")
    attempts: int = Field(6, ge=1, le=20, description="Tries of each request.")
    pause: float = Field(1, ge=0, le=600, description="Seconds between requests to one server.")
    mirror: Address = Field(
        None, description="A server that has the publishers' paths, to use in place of theirs."
    )
    addresses: Addresses = Field(default_factory=Addresses)

    def resolved_addresses(self) -> dict[str, str | None]:
        defaults = default_addresses()
        if self.mirror:
            mirror = self.mirror.rstrip("/")
            defaults = {key: url and mirror + urlsplit(url).path for key, url in defaults.items()}
        return {key: getattr(self.addresses, key) or url for key, url in defaults.items()}

    @field_validator("folder")
    @classmethod
    def _not_a_file(cls, folder: Path | None) -> Path | None:
        if folder and folder.is_file():
            raise ValueError(f"{folder} is a file. Name a folder.")
        return folder

    @field_validator("vintage", mode="before")
    @classmethod
    def _a_past_day(cls, value: Any) -> str | None:
        if value is None:
            return None
        try:
            day = dt.date.fromisoformat(str(value))
        except ValueError:
            day = _spelt_day(str(value))
        if day > dt.date.today():
            raise ValueError(f"{day} is still to come. Give a day in the past.")
        return day.isoformat()
