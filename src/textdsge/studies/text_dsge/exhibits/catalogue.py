"""Which exhibits a list of specifications gets. Rule files import this, so it stays light."""

from collections.abc import Iterable, Sequence

from textdsge.report.files import figure_files, table_files
from textdsge.studies.text_dsge.settings.specs import NO_BLOCK, RECOVERED, parse_spec

NO_TEXT = NO_BLOCK
SIMULATED = "simulated data"
SEARCHED = (
    "the recovered equation was found by searching for agreement with the paper, and we have not "
    "seen the authors' code"
)
EQUATION_WORDS = {"": "printed equation", RECOVERED: "recovered equation"}
AS_GIVEN = (1.0, "Units of the data")  # the scale and unit of a series that is not the paper's

EQUATIONS_SECTION = "The printed and the recovered equation"
TOPICS_SECTION = "Topics"
PARAMETERS_SECTION = "Parameters"
SELECTION_SECTION = "Which series inform the shocks"
RESPONSES_SECTION = "Impulse responses"
DECOMPOSITIONS_SECTION = "Decompositions"
CONVERGENCE_SECTION = "Convergence"
FORECASTS_SECTION = "Forecasts"
SECTION_ORDER = (
    *("Recovery of known values", EQUATIONS_SECTION, PARAMETERS_SECTION, RESPONSES_SECTION),
    *(TOPICS_SECTION, SELECTION_SECTION, DECOMPOSITIONS_SECTION, FORECASTS_SECTION),
    *("Robustness", CONVERGENCE_SECTION),
)

_SECTION_WORDS = {"both": "", "fomc1": ", outlook discussion", "fomc2": ", policy discussion"}
_BLOCK_WORDS = {None: "no text", "greenbook": "Greenbook", "spf": "SPF", "embeddings": "embeddings"}
_RATE_WORDS = {"": "", "_wu_xia": ", Wu-Xia rate", "_krippner": ", Krippner rate"}

# The paper's figure for topics, for topics with the Wu-Xia rate, and for the Greenbook.
_COUNTERPARTS = {
    "loadings": ("5", "E.1", ""),
    "inclusion": ("6", "E.2", ""),
    "parameters_main": ("7", "E.3", "F.1"),
    "parameters_other": ("D.1", "E.4", "F.2"),
    "parameters_errors": ("D.2", "E.5", "F.3"),
    "responses_main": ("8", "E.6", "F.4"),
    "responses_other": ("D.3", "E.7", "F.5"),
}

_COMPARISONS = (
    *("parameters_main", "parameters_other", "parameters_errors", "phillips_slopes"),
    *("responses_main", "responses_other", "variance_decomposition", "historical_decomposition"),
)


def topic_parts(spec: str) -> tuple[int, str] | None:
    """The number of topics and the part of the meetings, if `spec` is a topic specification."""
    return parse_spec(spec).topics


def spec_words(spec: str) -> str:
    """The specification's name within a sentence."""
    parsed = parse_spec(spec)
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
    return [SEARCHED] * any(spec.equation and not spec.is_own for spec in map(parse_spec, specs))


def counterpart(figure: str, spec: str, featured: bool) -> str:
    """The paper's figure that this one stands for, if any."""
    main, shadow, greenbook = _COUNTERPARTS.get(figure, ("", "", ""))
    parsed = parse_spec(spec)
    if parsed.printed == "greenbook":
        number = greenbook
    elif parsed.rate:
        number = shadow if parsed.topics and parsed.rate == "_wu_xia" else ""
    else:
        number = main if featured and not parsed.is_own else ""
    return number and f"Figure {number}"


def featured_spec(specs: Sequence[str]) -> str:
    """The one nearest the paper's: the funds rate, and 40 topics over both parts of meetings."""

    def distance(spec: str) -> tuple[int, ...]:
        parsed = parse_spec(spec)
        count, section = parsed.topics or (0, "")
        data = bool(parsed.rate), not parsed.block, not count, section != "both", abs(count - 40)
        return *data, bool(parsed.equation)

    return min(specs, key=distance)


def featured_specs(specs: Sequence[str]) -> list[str]:
    """That one, and then the same data under the recovered equation if `specs` has that too."""
    featured = featured_spec(specs)
    return [spec for spec in (featured, featured + RECOVERED) if spec in specs]


def compared_specs(specs: Sequence[str]) -> list[str]:
    """Those with figures of their own, the featured first. A baseline appears in the others'."""
    baselines = {parsed.baseline for parsed in map(parse_spec, specs) if parsed.block}
    others = [spec for spec in specs if spec not in baselines]
    return list(dict.fromkeys([*featured_specs(specs), *others]))


def drawn_specs(spec: str, specs: Sequence[str]) -> list[str]:
    """The baseline that `spec` is drawn against, if that is estimated too, and then `spec`."""
    baseline = parse_spec(spec).baseline
    return [baseline, spec] if spec != baseline and baseline in specs else [spec]


def shown_topic_spec(specs: Sequence[str], counts: Sequence[int]) -> str:
    """Whose topics Table 1 lists: an estimated specification's, if any has topics."""
    estimated = [spec for spec in specs if topic_parts(spec)]
    chosen = featured_spec(estimated or [f"k{count}_both" for count in counts])
    return str(parse_spec(chosen).block)


def comparison_files(spec: str) -> list[str]:
    has_noncore = parse_spec(spec).block is not None
    figures = [*_COMPARISONS, "loadings", "inclusion"] if has_noncore else _COMPARISONS
    files = [file for name in figures for file in figure_files(f"figures/{name}_{spec}")]
    return [*files, *table_files(f"tables/inclusion_by_shock_{spec}")] if has_noncore else files
