"""One self-contained HTML page: findings, claims, caveats, then every exhibit with its trail."""

import base64
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import jinja2

from textdsge.report.captions import Caption, read_caption
from textdsge.report.files import by_suffix
from textdsge.report.findings import VERDICTS, Findings, by_group, explanations
from textdsge.report.trails import Trail, describe_origin, jobs_by_rule, rule_graph, sources_behind

MEDIA_TYPES = {".csv": "text/csv", ".tex": "application/x-tex", ".png": "image/png"}

Item = TypeVar("Item")


@dataclass(frozen=True)
class Exhibit:
    name: str
    caption: Caption
    files: Mapping[str, Path]  # by suffix
    table: Mapping[str, Any] | None  # header, rows and alignment; None for a figure
    trail: Trail | None


def render_page(
    title: str,
    introduction: str,
    findings: Findings,
    files: Iterable[Path],
    trails: Mapping[Path, Trail],
    section_order: Sequence[str] = (),
    studies: Sequence[Findings] = (),
) -> str:
    """Show each exhibit among `files` under its caption's section.

    Sections named in `section_order` come first; the rest, and exhibits, keep the order of `files`.
    Each of the other papers' `studies` opens its own section, and those come last.
    """
    exhibits = load_exhibits(files, trails)
    sections = _grouped((exhibit.caption.section, exhibit) for exhibit in exhibits)
    openings = {study.section: study for study in studies}
    main = [name for name in [*section_order, *sections] if name in sections.keys() - openings]
    verdicts = Counter(claim.verdict for claim in findings.claims)
    return _template().render(
        title=title,
        introduction=introduction,
        findings=findings,
        tally={verdict: verdicts[verdict] for verdict in VERDICTS if verdicts[verdict]},
        claim_groups=by_group(findings.claims),
        explanations=explanations(findings.claims),
        sections={name: sections.get(name, []) for name in [*main, *openings]},
        openings=openings,
        graph=rule_graph(trails.values()),
    )


def load_exhibits(files: Iterable[Path], trails: Mapping[Path, Trail]) -> list[Exhibit]:
    """An exhibit is a caption file and the files that share its folder and stem, unless empty."""
    exhibits = []
    for stem, paths in _grouped((str(path.with_suffix("")), path) for path in files).items():
        parts = by_suffix(paths)
        caption, content = read_caption(parts[".json"])
        if content["empty"]:
            continue
        trail = trails.get(parts.get(".pdf", parts[".csv"]))
        exhibits.append(Exhibit(Path(stem).name, caption, parts, content.get("table"), trail))
    return exhibits


def _grouped(pairs: Iterable[tuple[str, Item]]) -> dict[str, list[Item]]:
    groups: dict[str, list[Item]] = {}
    for key, item in pairs:
        groups.setdefault(key, []).append(item)
    return groups


def _data_address(path: Path) -> str:
    return f"data:{MEDIA_TYPES[path.suffix]};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        data_address=_data_address,
        describe_origin=describe_origin,
        jobs_by_rule=jobs_by_rule,
        sources_behind=sources_behind,
    )
    return environment.get_template("page.html")
