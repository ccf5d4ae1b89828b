"""What every block of the config shares."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    field_validator,
)

from textdsge.errors import InputError


class Settings(BaseModel):
    """A block of the config. It is frozen, and refuses keys that it does not declare."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _mind_the_type(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[str(info.field_name)].annotation
        if isinstance(value, bool) and annotation in (int, float):
            raise ValueError(f"{str(value).lower()} is not a number. Give a number.")
        return value


def existing_file(path: Path) -> Path:
    path = path.expanduser().absolute()
    if not path.is_file():
        raise ValueError(f"there is no file {path}. Correct the path.")
    return path


# The config reader finds fields of this type and anchors them to the YAML file that sets them.
UserFile = Annotated[Path, AfterValidator(existing_file)]


def spell_quarter(value: Any) -> str:
    if re.fullmatch(r"(19|20)[0-9]{2}Q[1-4]", str(value)):
        return value
    # Imported late: pandas is slow to load, and the usual spelling does not need it.
    import pandas as pd

    from textdsge.sources.tables.dates import parse_dates

    try:
        # A number such as 20194 could as well be a spreadsheet's count of days.
        if not isinstance(value, int):
            return str(parse_dates(pd.Series([str(value)]), "")[0].asfreq("Q"))
    except InputError:
        pass
    raise ValueError(f"{str(value)[:40]!r} is not a quarter. Write it like 2019Q4.")


Quarter = Annotated[str, BeforeValidator(spell_quarter)]
