"""Stage: the table of topics and the paths of two of them (the paper's Table 1 and Figure 1)."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots.panels import as_years, panel_grid
from textdsge.report.tables import write_table
from textdsge.sources.tables.series import read_series
from textdsge.stages.looks import spec_look
from textdsge.stages.names import TOPICS_SECTION
from textdsge.studies.text_dsge.exhibits.themes import THEMES, find_theme, topic_number
from textdsge.text.topics import read_topics

STEMS_SHOWN = 15
PLOTTED_THEMES = ("asset purchases", "banking and credit")


def show_topics(
    *,
    topics: Path,
    shares: Path,
    table: list[Path],
    figure: list[Path],
    spec: str,
    notes: list[str],
) -> None:
    lists = [" ".join(stems) for stems in read_topics(topics).top_stems(STEMS_SHOWN)]
    stems = pd.DataFrame({"topic": range(1, len(lists) + 1), "top_stems": lists})
    percents = 100 * read_series(shares)
    averages = percents.mean().rename(topic_number)
    stems = stems.assign(mean_percent=stems["topic"].map(averages))
    text = (
        "Each topic's most probable stems, in order, and its share of members' words in the "
        "average quarter. Elsewhere a topic goes by its number and first three stems. The numbers "
        "are arbitrary, so they do not match the paper's."
    )
    words = {"topic": "Topic", "top_stems": "Top stems", "mean_percent": "Share (%)"}
    shown = stems.assign(mean_percent=stems["mean_percent"].map("{:.1f}".format))
    caption = Caption(f"The {len(stems)} topics", text, TOPICS_SECTION, "Table 1", notes)
    write_table(stems, table, caption, shown.rename(columns=words))

    chosen = choose_topics(stems, percents)
    reasons = " ".join(f"Topic {topic_number(name)} {why}." for name, why in chosen.items())
    text = f"Percent of members' words in each quarter. {reasons}"
    data = percents[list(chosen)].rename(index=str).rename_axis("quarter").reset_index()
    caption = Caption("Two topics over time", text, TOPICS_SECTION, "Figure 1", notes)

    def draw(canvas: Figure, data: pd.DataFrame) -> None:
        for axes, name in zip(panel_grid(canvas, len(chosen), 2), chosen, strict=True):
            axes.plot(as_years(data["quarter"]), data[name], color=spec_look(spec).colour)
            title = f"Topic {name.replace(' ', ': ', 1)}"
            axes.set(title=title, xlabel="Year", ylabel="Percent of members' words")
            axes.set(ylim=(0, None), xmargin=0)

    write_figure(draw, data, figure, caption, height=2.6)


def choose_topics(stems: pd.DataFrame, shares: pd.DataFrame) -> dict[str, str]:
    """Columns of `shares` for the paper's two themes, each with the reason for choosing it."""
    columns = {topic_number(name): name for name in shares.columns}
    chosen: dict[str, str] = {}
    unmatched = []
    for theme in PLOTTED_THEMES:
        keywords = f"the stems for {theme} ({', '.join(THEMES[theme])})"
        number = find_theme(stems, theme)
        if number is None or columns[number] in chosen:
            unmatched.append(keywords)
        else:
            chosen[columns[number]] = f"best matches {keywords}"
    spare = shares.drop(columns=list(chosen)).std().sort_values(ascending=False, kind="stable")
    for name, keywords in zip(spare.index, unmatched, strict=False):
        chosen[name] = f"is the most variable of the rest, shown because none matches {keywords}"
    return chosen
