"""Stage: both equations against published results that the search did not use."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.tables import read_csv, write_table
from textdsge.stages.evaluation.names import PAPER_HORIZONS
from textdsge.stages.names import EQUATIONS_SECTION, NO_TEXT, SEARCHED
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.exhibits.published import comparable_means, read_published
from textdsge.studies.text_dsge.findings.forecast_claims import TOPIC_SPECS
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.robustness.variants import BASELINE

EQUATIONS = {"printed": "", "recovered": RECOVERED}
NEITHER, NO_VERDICT = "neither", "no verdict"
LEAST_GAIN = 0.05  # over no effect; less is a tie
_SHADOW = "_wu_xia"


class Trial(NamedTuple):
    """Root mean square gaps to the paper's numbers."""

    result: str
    unit: str
    numbers: int
    no_effect: float  # if the series changed nothing
    printed: float
    recovered: float
    reliable: bool  # every chain behind it has converged, and every score is precise


def judge_equations(
    *,
    published: Path,
    published_scores: Path,
    published_rmse: Path,
    log_scores: list[Path],
    accuracy: list[Path],
    estimates: list[Path],
    table: list[Path],
    notes: list[str],
) -> None:
    """A list is empty if that result was not made. `estimates` has a file for each equation."""
    tests: list[Trial] = []
    if log_scores:
        scores = read_csv(log_scores[0])
        tests += score_tests(scores, pd.read_csv(published_scores))
        tests += rmse_tests(read_csv(accuracy[0]), pd.read_csv(published_rmse), scores)
    if estimates:
        tests += posterior_tests(list(map(read_csv, estimates)), read_published(published))
    data = pd.DataFrame(tests, columns=Trial._fields)
    data["favours"] = list(map(favoured, tests))
    text = (
        "Root mean square gaps to the paper's numbers; smaller is nearer. No effect is the gap if "
        "the series changed nothing. A result favours the nearer equation, if that beats no "
        f"effect by {LEAST_GAIN:.0%}. An asterisk marks a row with an unconverged chain or an "
        "imprecise score, which gets no verdict. Two "
        "cautions apply. Supplement E resembles the main posterior, which the search used, and its "
        "second row removes that. Fresh chains were adopted for the recovered equation's forecasts "
        "after its warm starts had scored badly."
    )
    shown = data.assign(result=[test.result + " *" * (not test.reliable) for test in tests])
    shown = shown.drop(columns="reliable").rename(
        columns=lambda c: c.replace("_", " ").capitalize()
    )
    title = "Both equations against results that the search did not use"
    write_table(
        data, table, Caption(title, text, EQUATIONS_SECTION, notes=[*notes, SEARCHED]), shown
    )


def favoured(test: Trial) -> str:
    if not test.reliable:
        return NO_VERDICT
    gaps = {
        NEITHER: (1 - LEAST_GAIN) * test.no_effect,
        "printed": test.printed,
        "recovered": test.recovered,
    }
    return min(gaps, key=gaps.__getitem__)


def _test(
    words: tuple[str, str], paper: pd.Series, ours: Sequence[pd.Series | float], reliable: bool
) -> Iterator[Trial]:
    """`ours` holds no effect and then each equation. Only numbers that all have are used."""
    gaps = pd.concat([own - paper for own in ours], axis=1).dropna()
    if len(gaps):
        no_effect, printed, recovered = np.sqrt((gaps**2).mean())
        yield Trial(*words, len(gaps), no_effect, printed, recovered, reliable)


def _precise(scores: pd.DataFrame, blocks: Sequence[str]) -> bool:
    specs = [NO_TEXT, *(block + suffix for block in blocks for suffix in EQUATIONS.values())]
    return not scores.loc[scores["spec"].isin(specs), "imprecise"].any()


def score_tests(scores: pd.DataFrame, published: pd.DataFrame) -> Iterator[Trial]:
    def gains(table: pd.DataFrame, blocks: Sequence[str], suffix: str = "") -> pd.Series:
        wide = table.pivot(index="horizon", columns="spec", values="score")
        wide = wide.reindex(PAPER_HORIZONS).reindex(
            columns=[NO_TEXT, *(b + suffix for b in blocks)]
        )
        return wide.iloc[:, 1:].sub(wide[NO_TEXT], axis=0).set_axis(blocks, axis=1).stack()

    others = [spec for spec in TOPIC_SPECS if spec != PAPER_SPEC]
    rows = {"40 topics": [PAPER_SPEC], "other topic models": others, "Greenbook": ["greenbook"]}
    for words, blocks in rows.items():
        ours = [0, *(gains(scores, blocks, suffix) for suffix in EQUATIONS.values())]
        names = f"Table 3: gains, {words}", "log points"
        yield from _test(names, gains(published, blocks), ours, _precise(scores, blocks))


def rmse_tests(
    accuracy: pd.DataFrame, published: pd.DataFrame, scores: pd.DataFrame
) -> Iterator[Trial]:
    paper = 100 * published.set_index(["variable", "horizon"])["relative_rmse"]
    specs = [PAPER_SPEC + suffix for suffix in EQUATIONS.values()]
    wide = accuracy.pivot(index=["observable", "horizon"], columns="spec", values="relative_rmse")
    wide = 100 * wide.reindex(paper.index).reindex(columns=specs)
    names, ours = ("Figure 2: relative RMSE", "percent"), [100, *(wide[spec] for spec in specs)]
    yield from _test(names, paper, ours, _precise(scores, [PAPER_SPEC]))


def posterior_tests(estimates: Sequence[pd.DataFrame], published: pd.DataFrame) -> Iterator[Trial]:
    scale = comparable_means(published, NO_TEXT, stand_in=True)["sd"]
    paper = published["mean"].unstack()[scale.index] / scale
    each = [
        table.pivot(index="variant", columns="parameter", values="mean")[scale.index] / scale
        for table in estimates
    ]
    printed, unit = each[0], "sds without text"

    def converged(*names: str) -> bool:
        return all(
            table.loc[table["variant"].isin(names), "converged"].all() for table in estimates
        )

    ours = [printed.loc[NO_TEXT + _SHADOW], *(means.loc["wu_xia"] for means in each)]
    shadow = paper.loc[PAPER_SPEC + _SHADOW]
    yield from _test(("Supplement E: means", unit), shadow, ours, converged("wu_xia"))
    starts = [printed.loc[NO_TEXT], *(means.loc[BASELINE] for means in each)]
    yield from _test(
        ("Supplement E: change from the funds rate", unit),
        shadow - paper.loc[PAPER_SPEC],
        [end - start for end, start in zip(ours, starts, strict=True)],
        converged("wu_xia", BASELINE),
    )
    ours = [printed.loc[NO_TEXT], *(means.loc["greenbook"] for means in each)]
    names = "Supplement F: Greenbook means", unit
    yield from _test(names, paper.loc["greenbook"], ours, converged("greenbook"))
