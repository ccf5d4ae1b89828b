"""Each specification's colour, dashes and marker, the same in every figure."""

from dataclasses import replace

from textdsge.report import style
from textdsge.report.style import Look
from textdsge.studies.text_dsge.exhibits.catalogue import spec_label
from textdsge.studies.text_dsge.settings.specs import parse_spec

_COLOURS = {"greenbook": style.GREEN, "spf": style.SKY, "embeddings": style.PURPLE}
_TOPIC_COLOURS = {20: style.BLUE, 30: style.ORANGE}
_DASHES = {"both": (4, 1.3), "fomc1": (4, 1, 1, 1), "fomc2": (1, 1)}
_RATE_MARKERS = {"_wu_xia": "D", "_krippner": "v"}


def spec_look(spec: str) -> Look:
    """A shadow rate changes only the marker, since it is drawn against its own baseline."""
    parsed, label = parse_spec(spec), spec_label(spec)
    if parsed.topics:
        count, part = parsed.topics
        look = Look(label, _TOPIC_COLOURS.get(count, style.VERMILION), _DASHES[part], "^")
    elif parsed.block:
        look = Look(label, _COLOURS[parsed.block], (2, 1), "s")
    else:
        look = Look(label, style.BLACK)
    return replace(look, marker=_RATE_MARKERS.get(parsed.rate, look.marker))
