"""Stages: the scan on our topics and the paper's Figure 5, and on simulated data."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.inference.target import align_series, core_problem, find_targets, smoothed_paths
from textdsge.model.load import load_model
from textdsge.model.model import Model, extend_model
from textdsge.model.states import parse_state
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.tables import write_csv, write_table
from textdsge.report.wording import with_minus
from textdsge.sources.tables.series import read_series
from textdsge.stages.names import EQUATIONS_SECTION, SEARCHED, SIMULATED
from textdsge.stages.seeds import job_generator
from textdsge.stages.settings.data import DataSettings
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.exhibits.themes import topic_number
from textdsge.studies.text_dsge.findings.results import FIGURE_5_LABELS, PAPER_SPEC
from textdsge.studies.text_dsge.selection.candidates import CANDIDATES, LISTS, POSITIONS, STATES
from textdsge.studies.text_dsge.selection.factors import draw_factors, implied_factors
from textdsge.studies.text_dsge.selection.matching import OUR_STEMS, match_topics
from textdsge.studies.text_dsge.selection.scan import Scanner
from textdsge.studies.text_dsge.selection.simulation import simulate
from textdsge.text.topics import read_topics

LEAST_MATCHES = 12  # twice the number of factors
_SCAN_COLUMNS = ["column", "position", "candidate", "log_likelihood", "rank"]
_PATH_COLUMNS = ["column", "spec", "state", "state_label", "quarter", "factor", "smoothed"]
_SHORT_LABELS = dict(
    zip(FIGURE_5_LABELS, ("\N{GREEK SMALL LETTER MU}", "d", "φ", "A", "m", "g"), strict=True)
)


def scan_states(
    *,
    model: Path,
    observables: Path,
    noncore: Path,
    topics: Path,
    published: Path,
    published_topics: Path,
    published_loadings: Path,
    matches: Path,
    table: list[Path],
    figure: list[Path],
    notes: list[str],
) -> None:
    """With too few topics like the paper's, as in simulated transcripts, the results are empty."""
    loaded, data = extend_model(load_model(model), STATES), read_series(observables)
    series = align_series(read_series(noncore), data.index, str(noncore))
    paired = _paired_loadings(series, topics, published_topics, published_loadings)
    write_csv(paired.reset_index(), matches, "; ".join(notes))
    ranks, paths = pd.DataFrame(columns=_SCAN_COLUMNS), pd.DataFrame(columns=_PATH_COLUMNS)
    if len(paired) >= LEAST_MATCHES:
        theta = np.array(list(_paper_means(loaded, published).values()))
        loadings = paired[list(FIGURE_5_LABELS)].to_numpy()
        scanner = Scanner(loaded, theta, data, series[paired.index], loadings)
        ranks, paths = ranked(scanner, LISTS[""]), _paths(scanner)
    else:
        warnings.warn(
            f"Only {len(paired)} topics match the paper's, and the scan needs {LEAST_MATCHES}. Use "
            "the real transcripts and 40 topics.",
            stacklevel=2,
        )
    notes = [*notes, SEARCHED]
    text = (
        f"Of our topics, {len(paired)} match one in the paper's Table 1. They keep its loadings of "
        "Figure 5, and the parameters are its posterior means. In each column, each of the 27 "
        "states of its equation (10) is tried with the other columns at their best, starting from "
        "the printed list. Numbers are positions in that equation, and in brackets log likelihoods "
        "less the best. The CSV file has every candidate."
    )
    caption = Caption("What Figure 5's columns load on", text, EQUATIONS_SECTION, notes=notes)
    write_table(ranks, table, caption, _shown(ranks))
    text = (
        "Each quarter's topics are regressed on the six columns of Figure 5, which needs no model. "
        "Beside each factor stand the shock that the column is labelled with (left) and the "
        "recovered variable (right). Both are smoothed from the observables alone, at the paper's "
        "means, and nothing is rescaled."
    )
    caption = Caption("The factors that Figure 5 implies", text, EQUATIONS_SECTION, notes=notes)
    write_figure(partial(draw_factors, labels=_SHORT_LABELS), paths, figure, caption, height=7.6)


def check_scan(
    *,
    model: Path,
    published: Path,
    published_loadings: Path,
    table: list[Path],
    seed: int,
    progress: Callable[[int, int], None],
) -> None:
    """The scan must find a known list. It never starts from that list."""
    loaded, rng = extend_model(load_model(model), STATES), job_generator(seed, "selection")
    pattern = pd.read_csv(published_loadings)[list(FIGURE_5_LABELS)].to_numpy()
    sample, means = DataSettings(), _paper_means(loaded, published)
    quarters = pd.period_range(sample.start, sample.end, freq="Q")
    cases = {
        "printed": (LISTS[""], LISTS[RECOVERED]),
        "recovered": (LISTS[RECOVERED], LISTS[""]),
        "random": (list(rng.choice(STATES, len(FIGURE_5_LABELS), replace=False)), LISTS[""]),
    }
    parts = []
    for name, (truth, start) in cases.items():
        data, series, loadings = simulate(loaded, means, truth, pattern, quarters, rng)
        scanner = Scanner(loaded, np.array(list(means.values())), data, series, loadings)
        parts.append(recovery(ranked(scanner, start), truth).assign(list=name))
        progress(len(parts), len(cases))
    found = pd.concat(parts).set_index("list").reset_index()
    text = (
        "Observables and 40 series are simulated at the paper's means, with loadings on a known "
        "list. The loadings have the pattern of Figure 5, with each column rescaled to its state. "
        "The margin is the true state's log likelihood less that of the best other candidate, so "
        "it is positive where the scan is right."
    )
    caption = Caption("The scan on simulated data", text, EQUATIONS_SECTION, notes=[SIMULATED])
    write_table(found, table, caption, found.rename(columns=str.capitalize))


def ranked(scanner: Scanner, start: Sequence[str]) -> pd.DataFrame:
    likelihoods = scanner.scan(STATES, start).set_axis(FIGURE_5_LABELS, axis=1)
    rows = [
        (column, position, state, likelihoods.loc[state, column])
        for column in FIGURE_5_LABELS
        for position, state in CANDIDATES.items()
    ]
    table = pd.DataFrame(rows, columns=_SCAN_COLUMNS[:-1])
    ranks = table.groupby("column")["log_likelihood"].rank(method="min", ascending=False)
    return table.assign(rank=ranks.astype(int))


def recovery(ranks: pd.DataFrame, truth: Sequence[str]) -> pd.DataFrame:
    rows = []
    for (column, own), state in zip(ranks.groupby("column", sort=False), truth, strict=True):
        likelihood = own.groupby("candidate")["log_likelihood"].first()
        margin = likelihood[state] - likelihood.drop(state).max()
        rows.append((column, str(state), likelihood.idxmax(), margin))
    return pd.DataFrame(rows, columns=["column", "true", "found", "margin"])


def _paper_means(model: Model, published: Path) -> Mapping[str, float]:
    return read_published(published).loc[PAPER_SPEC, "mean"][model.estimated].to_dict()


def _paired_loadings(
    series: pd.DataFrame, topics: Path, published_topics: Path, published_loadings: Path
) -> pd.DataFrame:
    """A row for each of our series that has a partner: that topic's number and loadings."""
    theirs, columns = pd.read_csv(published_topics), {topic_number(c): c for c in series}
    pairs = match_topics(read_topics(topics).top_stems(OUR_STEMS), theirs["top_stems"].str.split())
    loadings = pd.read_csv(published_loadings, index_col="topic")
    names = pd.Index([columns[place + 1] for place in pairs], name="series")
    return loadings.loc[theirs["topic"].iloc[list(pairs.values())]].reset_index().set_index(names)


def _paths(scanner: Scanner) -> pd.DataFrame:
    model, factors = scanner.model, implied_factors(scanner.series, scanner.loadings)
    core, parts = core_problem(model, scanner.data), []
    for place, column in enumerate(FIGURE_5_LABELS):
        for suffix, states in LISTS.items():
            state = states[place]
            path = smoothed_paths(core, scanner.theta, True, find_targets(model, [state]))[:, 0]
            label = model.labels[parse_state(state).variable] + " shock" * (state in model.shocks)
            values = factors.index.astype(str), 100 * factors[place], 100 * (path - path.mean())
            cells = column, PAPER_SPEC + suffix, state, label, *values
            parts.append(pd.DataFrame(dict(zip(_PATH_COLUMNS, cells, strict=True))))
    return pd.concat(parts, ignore_index=True)


def _shown(ranks: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for place, (column, own) in enumerate(ranks.groupby("column", sort=False)):
        gaps = own.set_index("position")["log_likelihood"] - own["log_likelihood"].max()
        first, second = gaps.sort_values(ascending=False, kind="stable").index[:2]
        printed, recovered = (POSITIONS[states[place]] for states in LISTS.values())
        picks = {"Best": first, "Second": second, "Printed": printed, "Recovered": recovered}
        cells = {
            header: f"{at}: {CANDIDATES[at]} ({with_minus(f'{gaps[at]:.1f}')})"
            for header, at in picks.items()
        }
        rows.append({"Column": column, **cells})
    return pd.DataFrame(rows)
