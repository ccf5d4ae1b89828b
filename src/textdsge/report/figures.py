"""Write a figure as PDF and PNG, with the plotted numbers as CSV and its caption for the page."""

import io
import os
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from textdsge.report.captions import Caption, write_caption
from textdsge.report.files import by_suffix
from textdsge.report.plots.style import RC, WIDTH
from textdsge.report.tables import write_csv
from textdsge.storage import atomic_path

RECORD_VARIABLE = "TEXTDSGE_RECORD"
STAMP_LINE_HEIGHT = 0.14  # inches
STAMP_LINE_LENGTH = 125  # characters
_STYLE: list[Any] = ["default", RC]  # "default" shuts out the user's matplotlibrc


class ShownFigure(Figure):
    """A notebook shows it, although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=110)
        return picture.getvalue()


def make_figure(
    draw: Callable[[Figure, pd.DataFrame], None],
    data: pd.DataFrame,
    caption: Caption,
    height: float,
) -> Figure:
    """Call `draw(figure, data)` in the project's style, and stamp the caption's notes below."""
    with matplotlib.style.context(_STYLE):
        figure, foot = _stamped_figure(caption.stamp, height)
        if data.empty:
            figure.text(0.5, 0.6, f"{caption.title}: nothing to show for this model", ha="center")
        else:
            draw(figure, data)
            _lay_out(figure, foot)
        return figure


def write_figure(
    draw: Callable[[Figure, pd.DataFrame], None],
    data: pd.DataFrame,
    paths: Iterable[str | Path],
    caption: Caption,
    height: float = 4.0,
) -> None:
    """Call `draw(figure, data)`; write whichever of `.pdf`, `.png`, `.csv`, `.json` `paths` names.

    `draw` is handed the very numbers that the CSV holds. `height` is in inches.
    """
    figure = make_figure(draw, data, caption, height)
    with matplotlib.style.context(_STYLE):
        metadata = _metadata(caption)
        writers = {
            ".pdf": lambda path: figure.savefig(path, metadata={**metadata, "CreationDate": None}),
            ".png": lambda path: figure.savefig(path, metadata=metadata),
            ".csv": lambda path: write_csv(data, path, caption.stamp),
            ".json": lambda path: write_caption(caption, path, empty=data.empty),
        }
        for suffix, target in by_suffix(paths).items():
            with atomic_path(target) as path:
                writers[suffix](path)


def _stamped_figure(stamp: str, height: float) -> tuple[Figure, float]:
    """An empty figure with the stamp in a strip at its foot, and the strip's relative height."""
    lines = textwrap.wrap(f"Note: {stamp}", STAMP_LINE_LENGTH) if stamp else []
    strip = STAMP_LINE_HEIGHT * len(lines)
    foot = strip / (height + strip)
    figure = ShownFigure(figsize=(WIDTH, height + strip), layout="constrained")
    figure.text(0.008, foot, "\n".join(lines), va="top", size=7, color="#8A3300")
    return figure, foot


def _lay_out(figure: Figure, foot: float) -> None:
    """Once for both formats, since it is the slow step."""
    ConstrainedLayoutEngine(rect=(0, foot, 1, 1 - foot)).execute(figure)
    figure.set_layout_engine(None)
    # The solver's last digits vary from process to process, and a PDF would record them.
    for axes in figure.axes:
        axes.set_position(Bbox(axes.get_position(original=True).get_points().round(6)))
        axes.set_in_layout(True)  # or a user's bbox_inches="tight" would crop it away
    for text in figure.texts[1:]:
        if text.get_text() == figure.get_supxlabel():  # matplotlib would put it on the stamp
            text.set_y(text.get_position()[1] + foot)


def _metadata(caption: Caption) -> dict[str, str]:
    record = os.environ.get(RECORD_VARIABLE)
    fields = {
        "Title": caption.title,
        "Subject": caption.stamp,
        "Keywords": f"textdsge-record:{record}" if record else "",
    }
    return {key: value for key, value in fields.items() if value}
