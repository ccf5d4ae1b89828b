"""Each specification's colour, dashes and marker, the same in every figure."""

from textdsge.report import style
from textdsge.report.style import Look
from textdsge.studies.text_dsge.exhibits.catalogue import NO_TEXT, spec_label, topic_parts

_COLOURS = {NO_TEXT: style.BLACK, "greenbook": style.GREEN, "embeddings": style.PURPLE}
_TOPIC_COLOURS = {20: style.BLUE, 30: style.ORANGE}
_DASHES = {"both": (4, 1.3), "fomc1": (4, 1, 1, 1), "fomc2": (1, 1)}


def spec_look(spec: str) -> Look:
    label = spec_label(spec)
    if parts := topic_parts(spec):
        return Look(label, _TOPIC_COLOURS.get(parts[0], style.VERMILION), _DASHES[parts[1]], "^")
    colour = _COLOURS.get(spec, style.SKY)
    return Look(label, colour) if spec == NO_TEXT else Look(label, colour, (2, 1), "s")
