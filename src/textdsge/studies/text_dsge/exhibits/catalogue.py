"""Which exhibits a list of specifications gets. Rule files import this, so it stays light."""

import re
from collections.abc import Sequence

from textdsge.report.files import figure_files, table_files

NO_TEXT = "none"
SIMULATED = "simulated data"

TOPICS_SECTION = "Topics"
PARAMETERS_SECTION = "Parameters"
SELECTION_SECTION = "Which series inform the shocks"
RESPONSES_SECTION = "Impulse responses"
DECOMPOSITIONS_SECTION = "Decompositions"
CONVERGENCE_SECTION = "Convergence"
SECTION_ORDER = (
    *("Recovery of known values", PARAMETERS_SECTION, RESPONSES_SECTION, TOPICS_SECTION),
    *(SELECTION_SECTION, DECOMPOSITIONS_SECTION, CONVERGENCE_SECTION),
)

_TOPIC_SPEC = re.compile(r"k([0-9]+)_(fomc1|fomc2|both)")
_SECTION_WORDS = {"both": "", "fomc1": ", outlook discussion", "fomc2": ", policy discussion"}
_LABELS = {NO_TEXT: "No text", "greenbook": "Greenbook", "embeddings": "Embeddings"}

_COMPARISONS = (
    *("parameters_main", "parameters_other", "parameters_errors", "phillips_slopes"),
    *("responses_main", "responses_other", "variance_decomposition", "historical_decomposition"),
)


def topic_parts(spec: str) -> tuple[int, str] | None:
    """The number of topics and the part of the meetings, if `spec` is a topic specification."""
    match = _TOPIC_SPEC.fullmatch(spec)
    return (int(match[1]), match[2]) if match else None


def spec_label(spec: str) -> str:
    if parts := topic_parts(spec):
        return f"{parts[0]} topics{_SECTION_WORDS[parts[1]]}"
    return _LABELS.get(spec, spec)


def unconverged_note(spec: str) -> str:
    return f"not converged ({spec_label(spec).lower()})"


def featured_spec(specs: Sequence[str]) -> str:
    """The one nearest the paper's choice, which is 40 topics over both parts of the meetings."""

    def distance(spec: str) -> tuple[bool, bool, bool, int]:
        count, section = topic_parts(spec) or (0, "")
        return spec == NO_TEXT, not count, section != "both", abs(count - 40)

    return min(specs, key=distance)


def compared_specs(specs: Sequence[str]) -> list[str]:
    """Those with figures of their own, the featured first. The baseline appears in the others'."""
    return list(dict.fromkeys([featured_spec(specs), *(spec for spec in specs if spec != NO_TEXT)]))


def drawn_specs(spec: str, specs: Sequence[str]) -> list[str]:
    """The baseline that `spec` is drawn against, if that is estimated too, and then `spec`."""
    return [NO_TEXT, spec] if spec != NO_TEXT and NO_TEXT in specs else [spec]


def shown_topic_spec(specs: Sequence[str], counts: Sequence[int]) -> str:
    """Whose topics Table 1 lists: an estimated specification's, if any has topics."""
    estimated = [spec for spec in specs if topic_parts(spec)]
    return featured_spec(estimated or [f"k{count}_both" for count in counts])


def comparison_files(spec: str) -> list[str]:
    has_noncore = spec != NO_TEXT
    figures = [*_COMPARISONS, "loadings", "inclusion"] if has_noncore else _COMPARISONS
    files = [file for name in figures for file in figure_files(f"figures/{name}_{spec}")]
    return [*files, *table_files(f"tables/inclusion_by_shock_{spec}")] if has_noncore else files
