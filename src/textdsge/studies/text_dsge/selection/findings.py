"""Stage: what the search finds, how well it holds up, and what it leaves unexplained."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.wording import listed, with_minus
from textdsge.stages.names import SEARCHED
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.findings.results import FIGURE_5_LABELS, PAPER_SPEC
from textdsge.studies.text_dsge.selection.candidates import LISTS
from textdsge.studies.text_dsge.selection.factors import factor_summary
from textdsge.studies.text_dsge.selection.held_out import EQUATIONS, NEITHER, NO_VERDICT

CLEAR_MARGIN = 3.0  # log points


def state_selection(
    *,
    scan: Path,
    factors: Path,
    simulated: Path,
    matches: Path,
    held_out: list[Path],
    loadings: list[Path],
    findings: Path,
    notes: list[str],
) -> None:
    """`loadings` holds those estimated under the recovered equation, if they were."""
    ranks, paired, checks = read_csv(scan), read_csv(matches), read_csv(simulated)
    search = [
        f"The search for the recovered equation uses the {len(paired)} of our topics that match "
        "one of the paper's."
    ]
    if ranks.empty:
        search.append("That is too few for the scan.")
    else:
        search += [*scan_sentences(ranks), factor_sentence(read_csv(factors))]
        search += [loading_sentence(read_csv(path), paired) for path in loadings]
    right = int((checks["true"] == checks["found"]).sum())
    search.append(
        f"On simulated data with {checks['list'].nunique()} known lists, the printed one among "
        f"them, the scan finds {right} of the {len(checks)} states."
    )
    tests = [" ".join(held_out_sentences(read_csv(path))) for path in held_out]
    headlines = [" ".join(search), *filter(None, tests)]
    write_findings(Findings(headlines, notes=[*notes, SEARCHED]), findings)


def scan_sentences(ranks: pd.DataFrame) -> Iterator[str]:
    table = ranks.groupby(["candidate", "column"])["log_likelihood"].first().unstack()
    firsts = table.idxmax()[list(FIGURE_5_LABELS)]
    printed, recovered = (int((firsts == list(states)).sum()) for states in LISTS.values())
    yield (
        f"With the loadings of its Figure 5, the recovered variable fits best in {recovered} of "
        f"the {len(firsts)} columns, and the printed shock in {printed or 'none'}."
    )
    near = table >= table.max() - CLEAR_MARGIN
    doubts = [
        f"{column} ({', '.join(table.loc[near[column], column].nlargest(3).index)})"
        for column in firsts.index
        if near[column].sum() > 1
    ]
    if doubts:
        yield f"Several are within {CLEAR_MARGIN:g} log points of the best in {listed(doubts)}."


def factor_sentence(paths: pd.DataFrame) -> str:
    summary = factor_summary(paths).unstack("spec").loc[list(FIGURE_5_LABELS)]
    shocks, variables, own = (
        listed([with_minus(f"{value:.2f}") for value in summary[name, PAPER_SPEC + suffix]])
        for name, suffix in [
            ("correlation", ""),
            ("correlation", RECOVERED),
            ("autocorrelation", ""),
        ]
    )
    return (
        f"With no model, the six factors that Figure 5 implies correlate {variables} with the "
        f"recovered variables, and {shocks} with the shocks. Their autocorrelations are {own}, "
        "where the model's shocks have none."
    )


def loading_sentence(ours: pd.DataFrame, paired: pd.DataFrame) -> str:
    medians = ours.pivot(index="series", columns="shock", values="median")
    own = medians.loc[paired["series"], list(LISTS[RECOVERED])].to_numpy()
    theirs = paired[list(FIGURE_5_LABELS)].to_numpy()
    sizes = np.linalg.norm(own, axis=0) / np.linalg.norm(theirs, axis=0)
    return (
        "Column by column, the loadings that we estimate under the recovered equation are "
        f"{listed([f'{size:.1f}' for size in sizes])} times as large as Figure 5's."
    )


def held_out_sentences(tests: pd.DataFrame) -> Iterator[str]:
    if tests.empty:
        return
    yield "We also compared both equations with results that the search did not use."
    names = "“" + tests["result"] + "”"
    for equation in reversed(EQUATIONS):
        if len(own := names[tests["favours"] == equation]):
            yield f"The {equation} equation is the nearer to {listed(list(own))}."
    if len(own := names[tests["favours"] == NEITHER]):
        yield f"Neither explains {listed(list(own))} better than no effect would."
    if len(own := names[tests["favours"] == NO_VERDICT]):
        yield f"There is no verdict on {listed(list(own))}, whose chains are too short."
