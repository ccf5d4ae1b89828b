"""One HTML page: findings, claims, caveats, then every exhibit with its trail."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

import jinja2

from textdsge.report.captions import Caption, read_caption
from textdsge.report.embedding import download_address, picture_addresses
from textdsge.report.files import by_suffix
from textdsge.report.findings import VERDICTS, Findings, by_group, explanations
from textdsge.report.trails import Trail, describe_origin, jobs_by_rule, rule_graph, sources_behind

LEADING_FINDINGS = 3
LONGEST_OPEN_TABLE = 15  # rows

Item = TypeVar("Item")


@dataclass(frozen=True)
class Exhibit:
    name: str
    caption: Caption
    files: Mapping[str, Path]  # by suffix
    table: Mapping[str, Any] | None  # header, rows and alignment; None for a figure
    trail: Trail | None

    def download(self, suffix: str) -> str:
        result = Path(self.trail["file"] if self.trail else self.files[suffix].name)
        return download_address(self.files[suffix], quote(result.with_suffix(suffix).as_posix()))


def render_page(
    title: str,
    introduction: str,
    findings: Findings,
    files: Iterable[Path],
    trails: Mapping[Path, Trail],
    section_order: Sequence[str] = (),
    studies: Sequence[Findings] = (),
    featured: Sequence[Path] = (),
) -> str:
    """Open with three findings and the first `featured` figure; show the rest under their sections.

    Sections named in `section_order` come first; the rest, and exhibits, keep the order of `files`.
    Each of the other papers' `studies` opens its own section, and those come last.
    """
    exhibits = load_exhibits(files, trails)
    figures = {each.files[".png"]: each for each in exhibits if not each.table}
    leading = next((figures[path] for path in (*featured, *figures) if path in figures), None)
    sections = _grouped((each.caption.section, each) for each in exhibits if each is not leading)
    headlines = [*findings.headlines] or [text for each in studies for text in each.headlines[:1]]
    recorded = (each.trail for each in exhibits if each.trail and each.trail["record"])
    openings = {study.section: study for study in studies}
    main = [name for name in [*section_order, *sections] if name in sections.keys() - openings]
    verdicts = Counter(claim.verdict for claim in findings.claims)
    return _template().render(
        title=title,
        introduction=introduction,
        findings=findings,
        leading_findings=headlines[:LEADING_FINDINGS],
        more_findings=findings.headlines[LEADING_FINDINGS:],
        leading_figure=leading,
        pictures=picture_addresses(list(figures)),
        longest_open_table=LONGEST_OPEN_TABLE,
        jobs={trail["record"]["id"]: trail for trail in recorded},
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


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        describe_origin=describe_origin,
        jobs_by_rule=jobs_by_rule,
        sources_behind=sources_behind,
    )
    return environment.get_template("page.html")
