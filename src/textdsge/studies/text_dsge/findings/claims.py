"""The paper's claims, each with the rule that decides whether our results bear it out."""

from collections.abc import Iterator
from functools import partial

from textdsge.report.findings import Claim
from textdsge.report.verdicts import (
    NOT_MADE,
    UNKNOWN_CAUSE,
    Judge,
    Outcome,
    nearly_all,
    same_direction,
)
from textdsge.report.wording import format_number, from_to
from textdsge.stages.names import EQUATION_WORDS, NO_TEXT, SEARCHED, spec_label, spec_words
from textdsge.stages.settings.data import STAND_IN_NOTE
from textdsge.stages.settings.specs import RECOVERED, parse_spec
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, comparable_means
from textdsge.studies.text_dsge.exhibits.themes import THEMES
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC, POLICY_SHOCK, Results

STUDY = "text_dsge"

_OUR_TOPICS = "Our topics are rebuilt from the paper's description, so they are not the authors'."
CAUSES = {
    "": (
        "Here the series load on the six shocks, as the paper prints it. Compare the verdict under "
        f"the recovered equation, where they load on six other variables; {SEARCHED}. {_OUR_TOPICS}"
    ),
    RECOVERED: (
        f"{_OUR_TOPICS} That matters here. Across six fits of the topic model to the paper's "
        "corpus, wage stickiness runs from 0.66 to 0.74, the response to inflation from 1.40 to "
        "1.52, and the share of zero loadings from 43% to 51%. The persistence of government "
        "spending has two peaks, only one of them the paper's, and their weights vary with the fit."
    ),
}
ON_SIMULATED_DATA = "Simulated data settle nothing."
ON_OTHER_SPEC = f"The paper's claim is about {spec_label(PAPER_SPEC)}."

NO_TEXT_GROUP = "Without text"
LEVELS_GROUP = "The posterior as a whole"
SHIFTS_GROUP = "What text does to the parameters (posterior means, without text to with)"
RESPONSES_GROUP = "Impulse responses (at the peak of the posterior mean)"
TOPICS_GROUP = "Which topics inform the shocks (median loadings, per standard deviation)"

SHIFTS = {
    "kappa_p": "Text flattens the price Phillips curve",
    "theta_p": "Text raises price stickiness",
    "chi_p": "Text lowers price indexation",
    "gamma_pi": "Text lowers the policy response to inflation",
    "gamma_y": "Text raises the policy response to output growth",
    "gamma_r": "Text lowers interest-rate smoothing",
    "theta_w": "Text lowers wage stickiness",
    "chi_w": "Text raises wage indexation",
}
_PEAKS = (  # claim, shock, variable, whether the peak is larger with text
    ("Text mutes inflation's response to a labour supply shock", "e_phi", "inflation", False),
    ("Text mutes inflation's response to a technology shock", "e_a", "inflation", False),
    ("Text mutes inflation's response to a policy shock", POLICY_SHOCK, "inflation", False),
    ("Text enlarges demand's response to a policy shock", POLICY_SHOCK, "y", True),
)
_POLICY_SIGNS = {
    "inflation and cost pressures": 1,
    "the policy path": 1,
    "asset purchases": -1,
    "the zero lower bound": -1,
}


ABSENT = "not estimated"


def judge_of(spec: str, group: str, obstacle: str = "") -> Judge:
    """Claims about text stand under a heading for their equation."""
    parsed = parse_spec(spec)
    if not parsed.block:
        return Judge(STUDY, NO_TEXT_GROUP, UNKNOWN_CAUSE, spec, obstacle)
    heading = f"{EQUATION_WORDS[parsed.equation].capitalize()}: {group[0].lower()}{group[1:]}"
    return Judge(STUDY, heading, CAUSES[parsed.equation], spec, obstacle)


def judge_claims(results: Results) -> list[Claim]:
    groups = (_levels, _shifts, _responses, _selection)
    return [claim for group in groups for claim in group(results)]


def _judge(results: Results, group: str, spec: str = "") -> Judge:
    """Simulated data, or a specification other than the paper's, settle nothing."""
    spec = spec or (PAPER_SPEC if results.spec == NO_TEXT else results.spec)
    if results.simulated:
        return judge_of(spec, group, ON_SIMULATED_DATA)
    if spec in (NO_TEXT, PAPER_SPEC + results.equation):
        return judge_of(spec, group)
    return judge_of(spec, group, f"{ON_OTHER_SPEC} This run has {spec_words(spec)}.")


def level_gaps(results: Results, spec: str) -> dict[str, float]:
    """Our means less the paper's, in its posterior sds. Empty unless we have them all."""
    paper = comparable_means(results.published, spec, STAND_IN_NOTE in results.notes)
    gaps = {}
    for name, mean, sd in paper[["mean", "sd"]].itertuples():
        if (ours := results.mean(spec, name)) is None:
            return {}
        gaps[name] = (ours - mean) / sd
    return gaps


def _levels(results: Results) -> Iterator[Claim]:
    what = f"our means are within {LEVEL_TOLERANCE} posterior standard deviations of the paper's"
    if STAND_IN_NOTE in results.notes:
        what += ", apart from the two trend growth rates and the investment shock's sd, which the "
        what += "stand-in series moves"
    for spec, words in ((NO_TEXT, "without text"), (PAPER_SPEC + results.equation, "with text")):
        gaps = {name: abs(gap) for name, gap in level_gaps(results, spec).items()}
        close, ours = sum(gap <= LEVEL_TOLERANCE for gap in gaps.values()), ABSENT
        if gaps:
            worst = max(gaps, key=gaps.__getitem__)
            ours = f"{close} of {len(gaps)} agree; furthest is {results.label(worst).lower()}"
            ours += f", by {format_number(gaps[worst], 2)} sd"
        claim, outcome = (
            f"The posterior means {words} are as published",
            nearly_all(what, close, len(gaps)),
        )
        yield _judge(results, LEVELS_GROUP, spec)(
            claim, "Figures 7 and D.1", ours, outcome, results.doubts(spec)
        )


def _shifts(results: Results) -> Iterator[Claim]:
    for parameter, claim in SHIFTS.items():
        (before, after), ours = results.published_shift(parameter), results.shift(parameter)
        yield from _judge(results, SHIFTS_GROUP).change(
            claim,
            (f"{before:.3g} to {after:.3g}", from_to(*ours) if ours else ABSENT),
            "the change in our posterior mean",
            (after - before, ours[1] - ours[0] if ours else None),
            results.doubts(NO_TEXT, results.spec),
            results.shift_error(parameter),
        )


def _peak(results: Results, spec: str, shock: str, variable: str) -> float | None:
    path = results.response(spec, shock, variable)
    return None if path is None else float(path[path.abs().idxmax()])


def _responses(results: Results) -> Iterator[Claim]:
    """The paper gives these only in figures, so only their directions are judged."""
    judge, specs = _judge(results, RESPONSES_GROUP), (NO_TEXT, results.spec)
    for claim, shock, variable, larger in _PEAKS:
        before, after = (_peak(results, spec, shock, variable) for spec in specs)
        ours, change = ABSENT, None
        if before is not None and after is not None and results.spec != NO_TEXT:
            ours = f"{from_to(before, after)} {'percent' if variable == 'y' else 'points'}"
            change = abs(after) - abs(before)
        what = "the change in the posterior mean response, at its furthest from zero,"
        outcome = same_direction(what, change, 1 if larger else -1)
        yield judge(claim, "larger" if larger else "smaller", ours, outcome, results.doubts(*specs))
    names = ("interest_rate", "y", "inflation") if results.spec != NO_TEXT else ()
    found = (_peak(results, results.spec, POLICY_SHOCK, name) for name in names)
    peaks = [peak for peak in found if peak is not None]
    what = "each of the three posterior mean responses, at its furthest from zero,"
    yield judge(
        "With text, a policy shock still raises the rate and lowers demand and inflation",
        "up, down, down",
        ", ".join(map(format_number, peaks)) or ABSENT,
        same_direction(what, peaks if len(peaks) == 3 else None, [1, -1, -1]),
        results.doubts(results.spec),
    )


def _selection(results: Results) -> Iterator[Claim]:
    judge = partial(_judge(results, TOPICS_GROUP), doubts=results.doubts(results.spec))
    ours, sparse, unmatched, obstacle = ABSENT, None, ABSENT, NOT_MADE
    if results.loadings is not None and results.topics is not None:
        zeros, total = int((results.loadings["median"] == 0).sum()), len(results.loadings)
        ours, sparse = f"{zeros} of {total} are zero", 2 * zeros > total
        unmatched, obstacle = "no topic matches", "None of our topics has that one's stems."
    rule = "more than half of the loadings have a posterior median of zero"
    yield judge("The loadings are sparse", "many are zero", ours, Outcome(sparse, rule))

    for theme, sign in _POLICY_SIGNS.items():
        rows, ours, agrees = results.theme_loadings(theme), unmatched, None
        if rows is not None and results.policy_column in rows.index:
            row = rows.loc[results.policy_column]
            ours = f"{format_number(row['median_per_sd'], 2)} (topic {row['series']})"
            if results.equation:
                ours += f", but that column is {row['shock_label'].lower()} and no shock"
            agrees = sign * row["median_per_sd"] > 0
        word = "positive" if sign > 0 else "negative"
        outcome = Outcome(agrees, f"that median loading is {word}. {_matching(theme)}", obstacle)
        yield judge(f"Talk of {theme} loads {word}ly on the policy shock", word, ours, outcome)

    rows, ours, agrees = results.theme_loadings("energy prices"), unmatched, None
    if rows is not None:
        count = int((rows["median"] != 0).sum())
        ours, agrees = (
            f"loads on {count} of {len(rows)} (topic {rows['series'].iloc[0]})",
            not count,
        )
    rule = f"all its median loadings are zero. {_matching('energy prices')}"
    claim = "Talk of energy prices loads on no shock"
    yield judge(claim, "zero", ours, Outcome(agrees, rule, obstacle))


def _matching(theme: str) -> str:
    return (
        f"The topic is the one whose top stems hold most of {', '.join(THEMES[theme])}, "
        "including the first and at least half"
    )
