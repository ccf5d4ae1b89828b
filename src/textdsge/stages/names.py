"""Words for specifications and for sections. Rule files import this, so it stays light."""

from collections.abc import Iterable, Sequence

from textdsge.stages.settings.specs import FACTORS, NO_BLOCK, RECOVERED, parse_spec

NO_TEXT = NO_BLOCK
SIMULATED = "simulated data"
SEARCHED = (
    "the recovered equation was found by searching for agreement with the paper, and we have not "
    "seen the authors' code"
)
EQUATION_WORDS = {
    "": "printed equation",
    RECOVERED: "recovered equation",
    FACTORS: "factor equation",
}
PLACEBO_NAMES = {
    "independent": "Independent noise",
    "correlated": "Correlated noise",
    "shifted": "Series shifted in time",
}
AS_GIVEN = (1.0, "Units of the data")  # the scale and unit of a series that is not the paper's

EQUATIONS_SECTION = "The equations for text"
LINKS_SECTION = "Is there a link to the shocks?"
TOPICS_SECTION = "Topics"
PARAMETERS_SECTION = "Parameters"
IDENTIFICATION_SECTION = "Identification"
SELECTION_SECTION = "Which series inform the shocks"
RESPONSES_SECTION = "Impulse responses"
DECOMPOSITIONS_SECTION = "Decompositions"
CONVERGENCE_SECTION = "Convergence"
FORECASTS_SECTION = "Forecasts"
SECTION_ORDER = (
    *("Recovery of known values", LINKS_SECTION, EQUATIONS_SECTION, PARAMETERS_SECTION),
    *(
        RESPONSES_SECTION,
        TOPICS_SECTION,
        SELECTION_SECTION,
        DECOMPOSITIONS_SECTION,
        FORECASTS_SECTION,
    ),
    *("Robustness", IDENTIFICATION_SECTION, CONVERGENCE_SECTION),
)

_SECTION_WORDS = {"both": "", "fomc1": ", outlook discussion", "fomc2": ", policy discussion"}
_BLOCK_WORDS = {None: "no text", "greenbook": "Greenbook", "spf": "SPF", "embeddings": "embeddings"}
_RATE_WORDS = {"": "", "_wu_xia": ", Wu-Xia rate", "_krippner": ", Krippner rate"}


def topic_parts(spec: str) -> tuple[int, str] | None:
    """The number of topics and the part of the meetings, if `spec` is a topic specification."""
    return parse_spec(spec).topics


def spec_words(spec: str) -> str:
    """The specification's name within a sentence."""
    parsed = parse_spec(spec)
    if parsed.has_factors:
        return f"{spec_words(parsed.printed)} with factors"
    if parsed.equation:  # A user's block may itself be called so, and then has no such equation.
        ending = " recovered" if parsed.is_own else f", {EQUATION_WORDS[RECOVERED]}"
        return spec_words(parsed.printed) + ending
    if parsed.topics:
        count, part = parsed.topics
        return f"{count} topics{_SECTION_WORDS[part]}{_RATE_WORDS[parsed.rate]}"
    own_words = str(parsed.block).replace("_", " ")
    return _BLOCK_WORDS.get(parsed.block, own_words) + _RATE_WORDS[parsed.rate]


def spec_label(spec: str) -> str:
    words = spec_words(spec)
    return words[0].upper() + words[1:]


def unconverged_note(spec: str) -> str:
    return f"not converged ({spec_words(spec)})"


def search_notes(specs: Iterable[str]) -> list[str]:
    """What must be said wherever one of the paper's blocks has the recovered equation."""
    return [SEARCHED] * any(
        spec.is_recovered and not spec.is_own for spec in map(parse_spec, specs)
    )


def featured_spec(specs: Sequence[str]) -> str:
    """The one nearest the paper's: the funds rate, and 40 topics over both parts of meetings."""

    def distance(spec: str) -> tuple[int, ...]:
        parsed = parse_spec(spec)
        count, section = parsed.topics or (0, "")
        data = bool(parsed.rate), not parsed.block, not count, section != "both", abs(count - 40)
        return *data, parsed.has_factors, parsed.is_recovered

    return min(specs, key=distance)


def featured_specs(specs: Sequence[str]) -> list[str]:
    """That one, and then the same data under the recovered equation if `specs` has that too."""
    featured = featured_spec(specs)
    return [spec for spec in (featured, featured + RECOVERED) if spec in specs]
