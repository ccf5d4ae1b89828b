"""Names of the main study's specifications, and the files that each is estimated from."""

import re
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from textdsge.studies.text_dsge.settings.topics import PARTS

SPEC_PATTERN = rf"none|k[1-9]\d*_(?:{'|'.join(PARTS)})"


class Spec(NamedTuple):
    block: str | None  # the non-core block

    @property
    def observables(self) -> str:
        return "data/observables.csv"

    @property
    def modes(self) -> str:
        return "posterior/modes.json"

    @property
    def noncore(self) -> list[str]:
        return [f"noncore/{self.block}.csv"] if self.block else []


def parse_spec(name: str) -> Spec:
    if not re.fullmatch(SPEC_PATTERN, name):
        raise ValueError(f"{name} is not a specification. Use none, or a name such as k40_both.")
    return Spec(None if name == "none" else name)


def _checked(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        parse_spec(name)
    return tuple(dict.fromkeys(names))


SpecNames = Annotated[
    tuple[str, ...],
    Field(min_length=1),
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    AfterValidator(_checked),
]
