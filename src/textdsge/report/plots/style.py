"""One look for every figure. Colours are from Okabe and Ito's palette for colour-blind readers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

BLACK = "#000000"
GREY = "#767676"
ORANGE = "#E69F00"
SKY = "#56B4E9"
GREEN = "#009E73"
YELLOW = "#F0E442"
BLUE = "#0072B2"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"

# For stacked areas: neighbours differ in lightness, and every other one is hatched.
FILLS = (
    {"facecolor": BLUE},
    {"facecolor": YELLOW, "hatch": "/////"},
    {"facecolor": GREEN},
    {"facecolor": SKY, "hatch": "....."},
    {"facecolor": "#7A2E00"},
    {"facecolor": ORANGE},
    {"facecolor": PURPLE, "hatch": "xxxxx"},
    {"facecolor": GREY, "hatch": "|||||"},
)
REMAINDER_FILL = {"facecolor": "#DDDDDD"}

WIDTH = 7.0  # inches

RC: dict[Any, Any] = {
    "text.parse_math": False,  # a dollar sign in a user's label is a dollar sign
    "font.family": "DejaVu Sans",  # ships with matplotlib, so bytes match across machines
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.labelsize": 7.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "figure.labelsize": 8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.4,
    "hatch.linewidth": 0.3,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "figure.constrained_layout.w_pad": 0.07,
    "figure.dpi": 170,
}


@dataclass(frozen=True)
class Look:
    """How one specification appears everywhere. Dashes and markers tell it apart in grey."""

    label: str
    colour: str
    dashes: tuple[float, ...] = ()
    marker: str = "o"
    counterpart: str = ""  # the label of the published result beside it, if that differs

    @property
    def line(self) -> dict[str, Any]:
        return {"color": self.colour, "linestyle": (0, self.dashes) if self.dashes else "-"}

    @property
    def point(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker, "markersize": 4.5, "linestyle": ""}


Looks = Mapping[str, Look]  # by specification
