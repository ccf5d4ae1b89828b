"""Stage: the report's first paragraph, on whether a block says anything about the shocks."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from textdsge.analysis.placebos import shift_between
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import (
    LARGEST_BAYES_FACTOR,
    NOT_CONVERGED,
    SOME_EVIDENCE,
    STRONG_EVIDENCE,
    doubt_unless,
)
from textdsge.report.wording import flag, format_number, listed
from textdsge.stages.findings.estimates import stacked
from textdsge.stages.names import EQUATION_WORDS, SIMULATED, spec_words
from textdsge.stages.settings.specs import FACTORS, parse_spec

LIKELY = 0.5


def bayes_factor_words(value: float) -> str:
    if math.isnan(value):
        return ""
    if value > LARGEST_BAYES_FACTOR:
        return f"above {LARGEST_BAYES_FACTOR:g}"
    least = 1 / LARGEST_BAYES_FACTOR
    return f"below {least:g}" if value < least else format_number(value, 2)


def state_links(
    *,
    posterior: Path,
    links: list[Path],
    placebos: list[Path],
    findings: Path,
    specs: list[list[str]],
    parameters: Sequence[str],
    notes: list[str],
) -> None:
    """Each of `specs` is a name, the name of the same data, and the equation's suffix."""
    summaries = dict(list(read_csv(posterior).groupby("spec")))
    table, others = stacked(links), stacked(placebos)
    by_block: dict[str, dict[str, str]] = {}
    for spec, block, equation in specs:
        by_block.setdefault(block, {})[equation] = spec
    paragraphs, untested = [], []
    for block, own in by_block.items():
        if table is None or FACTORS not in own:
            untested.append(block)
            continue
        rows = table[table["spec"] == own[FACTORS]]
        sentences = [*_answer(block, rows), *_shifts(block, own, summaries, parameters)]
        if others is not None:
            sentences += _placebos(rows, others[others["spec"] == own[FACTORS]])
        paragraphs.append(" ".join(sentences) + flag([SIMULATED] * (SIMULATED in notes)))
    cannot_tell = [
        f"This run cannot say whether there is information about the shocks in "
        f"{listed(list(map(spec_words, untested)))}. Under the paper's equation even unrelated "
        f"series move the estimates. To find out, add {untested[0]}{FACTORS} to posterior.specs."
        for _ in untested[:1]
    ]
    if paragraphs:
        caveats = [("Blocks without a test of their link", text) for text in cannot_tell]
        write_findings(Findings(paragraphs, caveats=caveats), findings)
    else:
        write_findings(Findings(cannot_tell), findings)


def _answer(block: str, rows: pd.DataFrame) -> Iterator[str]:
    whole, shocks = rows.iloc[0], rows.iloc[1:].sort_values("probability", ascending=False)
    yield f"Is there information about the shocks in {spec_words(block)}?"
    yield _verdict(whole["bayes_factor"]) if whole["converged"] else NOT_CONVERGED
    yield (
        f"The Bayes factor for a link against none is {bayes_factor_words(whole['bayes_factor'])}, "
        f"which takes even odds to a probability of {_probability(whole['probability'])} (Monte "
        f"Carlo error {whole['mc_se']:.2f}).{flag(doubt_unless(whole['converged']))}"
    )
    likely = [
        f"“{row.shock_label}” (probability {_probability(row.probability)}, "
        f"{row.explained_mean:.0%} of its variance explained)"
        for row in shocks[shocks["probability"] > LIKELY].itertuples()
    ]
    if likely:
        yield f"A link is more likely than not with {listed(likely)}."
    else:
        top = shocks.iloc[0]
        probability = _probability(top["probability"])
        yield f"No shock's link is likely; the nearest is “{top['shock_label']}”, at {probability}."


def _verdict(bayes_factor: float) -> str:
    if bayes_factor >= STRONG_EVIDENCE:
        return "Yes, the evidence is strong."
    if bayes_factor >= SOME_EVIDENCE:
        return "Perhaps, but the evidence is weak."
    if bayes_factor > 1 / SOME_EVIDENCE:
        return "The data give no evidence of it."
    return "Probably not."


def _probability(value: float) -> str:
    return "over 0.99" if value > 0.99 else f"{value:.2f}"


def _shifts(
    block: str, specs: dict[str, str], summaries: dict[str, pd.DataFrame], parameters: Sequence[str]
) -> Iterator[str]:
    if (before := summaries.get(parse_spec(block).baseline)) is None:
        return
    moves = [
        f"{shift_between(before, summaries[spec], parameters):.2f} under the "
        f"{EQUATION_WORDS[equation]}"
        + flag(doubt_unless(before["converged"].all() and summaries[spec]["converged"].all()))
        for equation, spec in sorted(specs.items(), key=lambda item: item[0] != FACTORS)
    ]
    which = "policy rule's and the Calvo parameters" if parameters else "parameters"
    yield f"In posterior standard deviations, the series move the {which} by {listed(moves)}."


def _placebos(rows: pd.DataFrame, placebos: pd.DataFrame) -> Iterator[str]:
    if placebos.empty:
        return
    ours = min(rows["bayes_factor"].iloc[0], LARGEST_BAYES_FACTOR)
    doubtful = int((~placebos["converged"]).sum())
    yield (
        f"Of {len(placebos)} placebos under the factor equation, "
        f"{(placebos['bayes_factor'] >= ours).sum() or 'none'} had as large a Bayes factor, and "
        f"the largest move was {placebos['shift'].max():.2f}."
        f"{flag([f'{doubtful} not converged'] * bool(doubtful))}"
    )
