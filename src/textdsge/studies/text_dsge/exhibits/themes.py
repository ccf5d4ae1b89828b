"""Find the paper's named topics among ours, whose numbers differ, by their stems."""

import pandas as pd

# The stems by which the paper's text names each topic, the defining one first.
THEMES = {
    "asset purchases": ("purchas", "program", "balancesheet"),
    "banking and credit": ("credit", "bank", "loan"),
    "inflation and cost pressures": ("inflat", "wage", "price", "cost", "pressur"),
    "the policy path": ("gradual", "path", "increas", "polici"),
    "the zero lower bound": ("zero", "target", "polici"),
    "energy prices": ("oil", "energi", "price"),
}


def find_theme(topics: pd.DataFrame, theme: str) -> int | None:
    """The topic whose top stems hold most of the theme's: the first, and at least half in all.

    `topics` has the columns `topic` and `top_stems`. Higher ranks break a tie.
    """
    keywords = THEMES[theme]
    candidates = []
    for topic, stems in zip(topics["topic"], topics["top_stems"].str.split(), strict=True):
        ranks = [stems.index(keyword) for keyword in keywords if keyword in stems]
        if keywords[0] in stems and 2 * len(ranks) >= len(keywords):
            candidates.append((-len(ranks), sum(ranks), int(topic)))
    return min(candidates)[-1] if candidates else None


def topic_number(series: str) -> int:
    """A topic's series is named by its number and its top stems."""
    return int(series.split()[0])
