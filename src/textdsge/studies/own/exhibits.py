"""Stage: the table of a block's topics, and their paths."""

import math
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots.panels import as_years, panel_grid
from textdsge.report.tables import write_table
from textdsge.sources.tables.series import read_series
from textdsge.stages.looks import spec_look
from textdsge.stages.names import TOPICS_SECTION, spec_words
from textdsge.stages.topics.tables import describe_topics
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics

MOST_DRAWN = 21


def show_block_topics(
    *,
    terms: Path,
    best: Path,
    shares: Path,
    table: list[Path],
    figure: list[Path],
    block: str,
    notes: list[str],
) -> None:
    corpus, words = read_terms(terms), spec_words(block)
    first, last = corpus.documents["date"].agg(["min", "max"])
    text = (
        f"Fitted to {corpus.counts.shape[0]:,} passages from {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
        f"with {corpus.counts.sum():,} tokens of {len(corpus.vocabulary):,} terms. Share is that "
        "of those tokens. Coherence runs from -1 to 1. Elsewhere a topic goes by its number and "
        "first three stems."
    )
    data = describe_topics(read_topics(best), corpus)
    shown = data.drop(columns="model").rename(columns=lambda name: name.replace("_", " "))
    caption = Caption(f"The topics of {words}", text, TOPICS_SECTION, notes=notes)
    write_table(data, table, caption, shown.rename(columns=str.capitalize))

    percents = 100 * read_series(shares)
    names = percents.columns[percents.columns.isin(percents.std().nlargest(MOST_DRAWN).index)]
    text = "Percent of each quarter's words."
    if len(names) < percents.shape[1]:
        text += f" These are the {len(names)} most variable topics."

    def draw(canvas: Figure, data: pd.DataFrame) -> None:
        for axes, name in zip(panel_grid(canvas, len(names), 3), names, strict=True):
            axes.plot(as_years(data["quarter"]), data[name], color=spec_look(block).colour, lw=1)
            axes.set(title=name[:36], ylim=(0, None), xmargin=0)
        canvas.supxlabel("Year")
        canvas.supylabel("Percent of words")

    data = percents[names].rename(index=str).rename_axis("quarter").reset_index()
    caption = Caption(f"The topics of {words} over time", text, TOPICS_SECTION, notes=notes)
    write_figure(draw, data, figure, caption, height=0.5 + 1.3 * math.ceil(len(names) / 3))
