"""Each specification's colour, dashes and marker, the same in every figure."""

import zlib
from dataclasses import replace

from textdsge.report.plots import style
from textdsge.report.plots.style import Look
from textdsge.stages.names import EQUATION_WORDS, spec_label
from textdsge.stages.settings.specs import parse_spec

_BLOCKS = {  # colour, dashes and marker
    "greenbook": (style.GREEN, (2, 1), "s"),
    "spf": (style.SKY, (6, 1, 1, 1, 1, 1), "p"),
    "embeddings": (style.PURPLE, (7, 2), "X"),
}
_TOPIC_COLOURS = {20: style.BLUE, 30: style.ORANGE}
_DASHES = {"both": (4, 1.3), "fomc1": (4, 1, 1, 1), "fomc2": (1, 1)}
_OWN_COLOURS = (style.BLUE, style.ORANGE, style.VERMILION, style.GREEN, style.PURPLE)
_OWN_DASHES = ((6, 2), (3, 1.5), (5, 1, 1, 1, 1, 1), (3, 1, 1, 1))
_RATE_MARKERS = {"_wu_xia": "D", "_krippner": "v"}


def spec_look(spec: str) -> Look:
    """A shadow rate changes only the marker, since it is drawn against its own baseline."""
    parsed, label = parse_spec(spec), spec_label(spec)
    if parsed.has_factors and not parsed.is_own:
        look = Look(label, style.PURPLE, (5, 1, 2, 1), "*")
    elif parsed.equation and not parsed.is_own:
        colour = style.VERMILION if spec_look(parsed.printed).colour == style.BLUE else style.BLUE
        look = Look(label, colour, (1.2, 0.8), "s", spec_label(parsed.printed))
    elif parsed.topics:
        count, part = parsed.topics
        look = Look(label, _TOPIC_COLOURS.get(count, style.VERMILION), _DASHES[part], "^")
    elif parsed.is_own:  # By its name alone, so that it holds whatever else is in the run.
        code = zlib.crc32(str(parsed.block).encode()) + list(EQUATION_WORDS).index(parsed.equation)
        colour = _OWN_COLOURS[code % len(_OWN_COLOURS)]
        look = Look(label, colour, _OWN_DASHES[code % len(_OWN_DASHES)], "P")
    elif parsed.block:
        look = Look(label, *_BLOCKS[parsed.block])
    else:
        look = Look(label, style.BLACK)
    return replace(look, marker=_RATE_MARKERS.get(parsed.rate, look.marker))
