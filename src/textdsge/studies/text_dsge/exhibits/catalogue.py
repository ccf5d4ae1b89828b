"""Which exhibits a list of specifications gets. Rule files import this, so it stays light."""

from collections.abc import Sequence

from textdsge.report.files import figure_files, table_files
from textdsge.stages.names import featured_spec, featured_specs, topic_parts
from textdsge.stages.settings.specs import Spec, parse_spec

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


def counterpart(figure: str, spec: str, featured: bool) -> str:
    """The paper's figure that this one stands for, if any."""
    main, shadow, greenbook = _COUNTERPARTS.get(figure, ("", "", ""))
    parsed = parse_spec(spec)
    if parsed.has_factors:
        number = ""
    elif parsed.printed == "greenbook":
        number = greenbook
    elif parsed.rate:
        number = shadow if parsed.topics and parsed.rate == "_wu_xia" else ""
    else:
        number = main if featured and not parsed.is_own else ""
    return number and f"Figure {number}"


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


def comparison_files(spec: Spec) -> list[str]:
    has_inclusion = bool(spec.block) and not spec.has_factors
    figures = [*_COMPARISONS, *["loadings"] * bool(spec.block), *["inclusion"] * has_inclusion]
    files = [file for name in figures for file in figure_files(f"figures/{name}_{spec.name}")]
    return [*files, *table_files(f"tables/inclusion_by_shock_{spec.name}") * has_inclusion]
