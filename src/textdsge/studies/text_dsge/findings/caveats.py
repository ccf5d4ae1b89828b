"""What a reader must know before quoting a number."""

from collections.abc import Iterator

from textdsge.stages.settings.data import STAND_IN_NOTE, DataSettings
from textdsge.studies.text_dsge.findings.results import Results

PAPER_MODEL = "medium_nk"


def list_caveats(
    results: Results, sample: tuple[str, str], model: str
) -> Iterator[tuple[str, str]]:
    paper = DataSettings()
    if results.simulated:
        yield (
            "Simulated data",
            "The macroeconomic series and the transcripts were generated from known parameters and "
            "topics. No meeting, speaker or quarter here is real, so no claim gets a verdict.",
        )
    yield from results.convergence_caveat()
    if STAND_IN_NOTE in results.notes:
        yield (
            "A stand-in series",
            "The paper measures the relative price of investment by FRED's PIRIC. This run uses a "
            "stand-in built from FRED-QD's deflators for durables, investment, nondurables and "
            "services. That moves the two trend growth rates and the size of the investment "
            "shock, and may move other estimates too.",
        )
    if sample != (paper.start, paper.end):
        yield (
            "Another sample",
            f"This run covers {sample[0]} to {sample[1]}; the paper covers {paper.start} to "
            f"{paper.end}. That alone can make a result differ.",
        )
    if model != PAPER_MODEL:
        yield (
            "Another model",
            f"This run estimates {model}. Parameters are compared with the paper's by name.",
        )
    yield (
        "Look-ahead",
        "Topics and the mean of hours are computed from the full sample, and transcripts are "
        "published about five years after each meeting. Nothing here could have been known in real "
        "time.",
    )
    if results.equation:
        yield (
            "The recovered equation is a fitted explanation",
            "Its six variables were found by searching for agreement with the paper. We have not "
            "seen the authors' code, and the agreement does not show what they ran. Every claim "
            "that differs under it is one that it leaves unexplained. Its loadings are not on "
            "shocks, so they say nothing about which topics measure a shock.",
        )
    if not results.simulated:
        yield (
            "The paper's numbers come from its figures",
            "It prints no table of posterior estimates, so they are the moments of the curves that "
            "it draws. Those are kernel densities, whose standard deviations are slightly too "
            "wide. Data revisions since the paper's vintage can also move our estimates.",
        )


def topic_caveats(
    engine: str, warm_sweeps: int, staff_outlook: bool, simulated: bool
) -> Iterator[tuple[str, str]]:
    method = "Gibbs sampling, as in the paper"
    if engine != "gibbs":
        start = f"from a short Gibbs run ({warm_sweeps} sweeps)" if warm_sweeps else "at random"
        method = f"the {engine} engine, which starts {start}; the paper uses Gibbs sampling alone"
    yield (
        "Topics are estimates",
        f"They are fitted by {method}. The sections of each meeting are found automatically. "
        "Another seed or method gives other topics and can move the results with text. Credible "
        "intervals and Monte Carlo errors take the topic shares as given, so they omit this.",
    )
    if not staff_outlook and not simulated:
        yield (
            "The staff's outlook is left out from 2006",
            "The paper opens the discussion of the outlook (FOMC1) with the staff's briefing in "
            "every meeting. Here it starts at the members' go-round in meetings where the chair "
            "sums that round up, which is from 2006. Set corpus.staff_outlook to true for the "
            "paper's definition.",
        )
