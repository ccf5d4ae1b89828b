"""Put every exhibit, with the caption that its stage wrote, in Snakemake's own `--report`."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

from snakemake.io import ReportObject
from snakemake.sourcecache import LocalSourceFile

from textdsge.pipeline.provenance.places import STATE
from textdsge.pipeline.snakemake.patches import flag_for_report
from textdsge.report.captions import Caption, read_caption
from textdsge.report.files import exhibit_files
from textdsge.storage import atomic_path


def mark_exhibits(rules: Iterable[Any], out: Path) -> None:
    """Flag each figure's PNG and each table's CSV."""
    for rule in rules:
        outputs = {str(file): file for file in rule.output if not file.contains_wildcard()}
        for stem in {file.rpartition(".")[0] for file in exhibit_files(list(outputs))}:
            shown = outputs.get(f"{stem}.png") or outputs[f"{stem}.csv"]
            flag_for_report(shown, _entry(out, stem))


def _entry(out: Path, stem: str) -> Any:
    text_file = out / STATE / "captions" / f"{stem}.rst"

    def labels(wildcards: Any) -> dict[str, str]:
        # Snakemake wants the text in a file, and opens that only after it has asked for these.
        caption = read_caption(out / f"{stem}.json")[0]
        with atomic_path(text_file) as path:
            path.write_text(restructured(caption), encoding="utf-8")
        return {"Title": _without_wildcards(caption.title), "File": stem}

    def section(wildcards: Any) -> str:
        return _without_wildcards(read_caption(out / f"{stem}.json")[0].section)

    return ReportObject(LocalSourceFile(str(text_file)), section, None, labels, [], None)


def restructured(caption: Caption) -> str:
    """As raw HTML with no braces, so that neither Jinja nor reStructuredText reads it as markup."""
    note = f"Note: {caption.stamp}." if caption.notes else ""
    text = escape(" ".join(f"{caption.title}. {caption.text} {note}".split()))
    return f".. raw:: html\n\n   <p>{text.replace('{', '&#123;').replace('}', '&#125;')}</p>\n"


def _without_wildcards(text: str) -> str:
    return text.replace("{", "(").replace("}", ")")
