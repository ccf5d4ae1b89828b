"""The caption of an exhibit that comes once for each equation."""

from collections.abc import Sequence

from textdsge.report.captions import Caption
from textdsge.stages.names import EQUATION_WORDS, SEARCHED
from textdsge.studies.text_dsge.robustness.variants import SECTION


def caption_under(suffix: str, title: str, text: str, notes: Sequence[str]) -> Caption:
    notes = [*notes, *[SEARCHED] * bool(suffix)]
    return Caption(f"{title} ({EQUATION_WORDS[suffix]})", text, SECTION, notes=notes)
