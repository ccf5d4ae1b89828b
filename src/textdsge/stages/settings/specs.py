"""Names of the main study's specifications, and the files that each is estimated from."""

import re
from collections.abc import Collection
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from textdsge.stages.settings.topics import PARTS
from textdsge.text.defaults import MAX_TOPICS

NO_BLOCK = "none"
SHADOW_RATES = ("_wu_xia", "_krippner")
RATE_PATTERN = "|".join(SHADOW_RATES)
RECOVERED, FACTORS = "_recovered", "_factors"
# In the order of Figure 5's columns. A search for agreement with the paper gave this list.
RECOVERED_STATES = ("log(q)", "log(w(-1))", "log(y(-1))", "log(lambda)", "log(z)", "hours")

_STUDY_BLOCKS = rf"{NO_BLOCK}|greenbook|spf|embeddings|k[1-9]\d{{0,3}}_(?:{'|'.join(PARTS)})"
# A user's block may have any other short name that no result file uses in a spec's place.
_TAKEN = rf"(?:{_STUDY_BLOCKS}|ar|observed|nan)(?:{RATE_PATTERN})?$|k\d"
_OWN_BLOCK = rf"(?!{_TAKEN})(?:(?!wu_xia|krippner)[a-z0-9_]){{1,40}}"
SPEC_PATTERN = r"[a-z][a-z0-9_]*"
SPEC_CHOICES = (
    "Use none, greenbook, spf, embeddings, a name such as k40_both (or _fomc1, _fomc2) or one of "
    "your `blocks`; add _wu_xia or _krippner for a shadow rate, and then _factors for the "
    "factor equation or _recovered for the one recovered from the paper's Figure 5."
)


class Spec(NamedTuple):
    block: str | None  # the non-core block
    rate: str = ""  # empty for the funds rate, or one of SHADOW_RATES
    equation: str = ""  # empty for the printed non-core equation, or RECOVERED or FACTORS

    @property
    def printed(self) -> str:
        """The specification with the same data and the printed equation."""
        return (self.block or NO_BLOCK) + self.rate

    @property
    def name(self) -> str:
        return self.printed + self.equation

    @property
    def observables(self) -> str:
        return f"data/observables{self.rate}.csv"

    @property
    def modes(self) -> str:
        return f"posterior/modes{self.rate}.json"

    @property
    def noncore(self) -> list[str]:
        return [f"noncore/{self.block}.csv"] if self.block else []

    @property
    def baseline(self) -> str:
        """The specification with the same observables and no block."""
        return NO_BLOCK + self.rate

    @property
    def topics(self) -> tuple[int, str] | None:
        """The number of topics and the part of the meetings, if the block is topic shares."""
        match = re.fullmatch(r"k(\d+)_(\w+)", self.block or "")
        return (int(match[1]), match[2]) if match else None

    @property
    def is_own(self) -> bool:
        """Whether the block is one that the config must define under `blocks`."""
        return is_own_block(self.block or NO_BLOCK)

    @property
    def is_recovered(self) -> bool:
        return self.equation == RECOVERED

    @property
    def has_factors(self) -> bool:
        return self.equation == FACTORS

    @property
    def reads_transcripts(self) -> bool:
        return bool(self.topics) or self.block == "embeddings"


def chain_start(equation: str) -> dict[str, float] | None:
    """As `sample_chain` takes it: the core-only mode under the recovered equation, else the prior.

    From the prior, some of that equation's walkers end in a mode of no weight and never leave.
    """
    return {} if equation == RECOVERED else None


def is_own_block(name: str) -> bool:
    return bool(re.fullmatch(rf"(?=[a-z]){_OWN_BLOCK}", name))


def parse_spec(name: str, blocks: Collection[str] = ()) -> Spec:
    """A name that is one of the user's `blocks` is that block, however it ends."""
    for equation in RECOVERED, FACTORS:
        stem = name.removesuffix(equation)
        if stem and stem != name and name not in blocks and (spec := _parse_data(stem)).block:
            return spec._replace(equation=equation)
    return _parse_data(name)


def _parse_data(name: str) -> Spec:
    match = re.fullmatch(rf"({_STUDY_BLOCKS}|(?=[a-z]){_OWN_BLOCK}?)({RATE_PATTERN})?", name)
    if not match:
        raise ValueError(f"{name[:40]} is not a specification. {SPEC_CHOICES}")
    spec = Spec(None if match[1] == NO_BLOCK else match[1], match[2] or "")
    if spec.topics and not 2 <= spec.topics[0] <= MAX_TOPICS:
        raise ValueError(f"{name} has too few or too many topics. Use 2 to {MAX_TOPICS}.")
    return spec


def _checked_name(name: str) -> str:
    name = name.strip().lower()
    parse_spec(name)
    return name


def _checked(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(_checked_name, names)))


SpecName = Annotated[str, AfterValidator(_checked_name)]
SpecNames = Annotated[
    tuple[str, ...],
    Field(min_length=1),
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    AfterValidator(_checked),
]
