"""The paper's claims, each with the rule that decides whether our results bear it out."""

from collections.abc import Iterator
from typing import NamedTuple

from textdsge.report.findings import NOT_MADE, UNKNOWN_CAUSE, Claim, Judge
from textdsge.report.wording import format_number
from textdsge.studies.text_dsge.exhibits.catalogue import (
    EQUATION_WORDS,
    NO_TEXT,
    SEARCHED,
    spec_label,
)
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, comparable_means
from textdsge.studies.text_dsge.exhibits.themes import THEMES
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC, POLICY_SHOCK, Results
from textdsge.studies.text_dsge.settings.data import STAND_IN_NOTE
from textdsge.studies.text_dsge.settings.specs import RECOVERED, parse_spec

STUDY = "text_dsge"
LEAST_SHARE_OF_SHIFT = 0.5

_OUR_TOPICS = "Our topics are rebuilt from the paper's description, so they are not the authors'."
CAUSES = {
    "": (
        "Here the series load on the six shocks, as the paper prints it. Compare the verdict under "
        f"the recovered equation, where they load on six other variables; {SEARCHED}. {_OUR_TOPICS}"
    ),
    RECOVERED: f"The recovered equation leaves this unexplained. {_OUR_TOPICS}",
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


class Evidence(NamedTuple):
    ours: str
    agrees: bool | None
    obstacle: str = NOT_MADE  # to a verdict


ABSENT = Evidence("not estimated", None)


def judge_of(spec: str, group: str, cause: str = "") -> Judge:
    """Claims about text stand under a heading for their equation."""
    parsed = parse_spec(spec)
    if not parsed.block:
        return Judge(STUDY, NO_TEXT_GROUP, UNKNOWN_CAUSE, spec)
    heading = f"{EQUATION_WORDS[parsed.equation].capitalize()}: {group[0].lower()}{group[1:]}"
    return Judge(STUDY, heading, cause or CAUSES[parsed.equation], spec)


def judge_claims(results: Results) -> list[Claim]:
    groups = (_levels, _shifts, _responses, _selection)
    return [claim for group in groups for claim in group(results)]


def _claim(
    results: Results,
    evidence: Evidence,
    specs: tuple[str, ...],
    *,
    claim: str,
    published: str,
    rule: str,
    group: str,
) -> Claim:
    """Simulated data, or a specification other than the paper's, settle nothing."""
    ours, agrees, obstacle = evidence
    if agrees is not None:
        if not {*specs} <= {NO_TEXT, PAPER_SPEC + results.equation}:
            ours, agrees, obstacle = f"{ours}, for {spec_label(results.spec)}", None, ON_OTHER_SPEC
        ours += results.flag(*specs)
    if results.simulated:
        agrees, obstacle = None, ON_SIMULATED_DATA
    judge = judge_of(
        PAPER_SPEC if specs[-1] == NO_TEXT and group != LEVELS_GROUP else specs[-1], group
    )
    return judge(claim, published, ours, agrees, f"Reproduced if {rule}.", obstacle=obstacle)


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
    rule = f"no mean differs from the paper's by more than {LEVEL_TOLERANCE} of its posterior sd"
    if STAND_IN_NOTE in results.notes:
        rule += ", apart from the two trend growth rates and the investment shock's sd, which the "
        rule += "stand-in series moves"
    for spec, words in ((NO_TEXT, "without text"), (PAPER_SPEC + results.equation, "with text")):
        evidence = ABSENT
        if gaps := {name: abs(gap) for name, gap in level_gaps(results, spec).items()}:
            close = sum(gap <= LEVEL_TOLERANCE for gap in gaps.values())
            worst = max(gaps, key=gaps.__getitem__)
            ours = f"{close} of {len(gaps)} agree; furthest is {results.label(worst).lower()}"
            ours += f", by {format_number(gaps[worst], 2)} sd"
            evidence = Evidence(ours, close == len(gaps))
        yield _claim(
            results,
            evidence,
            (spec,),
            claim=f"The posterior means {words} are as published",
            published="Figures 7 and D.1",
            rule=rule,
            group=LEVELS_GROUP,
        )


def _shifts(results: Results) -> Iterator[Claim]:
    for parameter, claim in SHIFTS.items():
        before, after = results.published_shift(parameter)
        evidence = ABSENT
        if ours := results.shift(parameter):
            share = (ours[1] - ours[0]) / (after - before)
            evidence = Evidence(from_to(*ours), share >= LEAST_SHARE_OF_SHIFT)
        yield _claim(
            results,
            evidence,
            (NO_TEXT, results.spec),
            claim=claim,
            published=f"{before:.3g} to {after:.3g}",
            rule=f"our posterior mean moves in the paper's direction, by at least "
            f"{LEAST_SHARE_OF_SHIFT:.0%} as much",
            group=SHIFTS_GROUP,
        )


def from_to(before: float, after: float) -> str:
    return f"{format_number(before)} to {format_number(after)}"


def _peak(results: Results, spec: str, shock: str, variable: str) -> float | None:
    path = results.response(spec, shock, variable)
    return None if path is None else float(path[path.abs().idxmax()])


def _responses(results: Results) -> Iterator[Claim]:
    specs = (NO_TEXT, results.spec)
    for claim, shock, variable, larger in _PEAKS:
        before, after = (_peak(results, spec, shock, variable) for spec in specs)
        evidence, word = ABSENT, "larger" if larger else "smaller"
        if before is not None and after is not None and results.spec != NO_TEXT:
            unit = "percent" if variable == "y" else "points"
            agrees = abs(after) > abs(before) if larger else abs(after) < abs(before)
            evidence = Evidence(f"{from_to(before, after)} {unit}", agrees)
        rule = f"the posterior mean response, at its furthest from zero, is {word} with text"
        yield _claim(
            results, evidence, specs, claim=claim, published=word, rule=rule, group=RESPONSES_GROUP
        )
    names = ("interest_rate", "y", "inflation")
    rate, demand, inflation = (_peak(results, results.spec, POLICY_SHOCK, name) for name in names)
    evidence = ABSENT
    if rate is not None and demand is not None and inflation is not None and specs[1] != NO_TEXT:
        ours = ", ".join(map(format_number, (rate, demand, inflation)))
        evidence = Evidence(ours, rate > 0 > max(demand, inflation))
    yield _claim(
        results,
        evidence,
        specs[1:],
        claim="With text, a policy shock still raises the rate and lowers demand and inflation",
        published="up, down, down",
        rule="the three posterior mean responses, at their furthest from zero, have those signs",
        group=RESPONSES_GROUP,
    )


def _selection(results: Results) -> Iterator[Claim]:
    def claim(evidence: Evidence, text: str, published: str, rule: str) -> Claim:
        words = {"claim": text, "published": published, "rule": rule, "group": TOPICS_GROUP}
        return _claim(results, evidence, (results.spec,), **words)

    evidence = unmatched = ABSENT
    if results.loadings is not None and results.topics is not None:
        zeros, total = int((results.loadings["median"] == 0).sum()), len(results.loadings)
        evidence = Evidence(f"{zeros} of {total} are zero", 2 * zeros > total)
        unmatched = Evidence("no topic matches", None, "None of our topics has that one's stems.")
    rule = "more than half of the loadings have a posterior median of zero"
    yield claim(evidence, "The loadings are sparse", "many are zero", rule)

    for theme, sign in _POLICY_SIGNS.items():
        rows, evidence = results.theme_loadings(theme), unmatched
        if rows is not None and results.policy_column in rows.index:
            row = rows.loc[results.policy_column]
            ours = f"{format_number(row['median_per_sd'], 2)} (topic {row['series']})"
            if results.equation:
                ours += f", but that column is {row['shock_label'].lower()} and no shock"
            evidence = Evidence(ours, sign * row["median_per_sd"] > 0)
        word = "positive" if sign > 0 else "negative"
        text = f"Talk of {theme} loads {word}ly on the policy shock"
        yield claim(evidence, text, word, f"that median loading is {word}. {_matching(theme)}")

    rows, evidence = results.theme_loadings("energy prices"), unmatched
    if rows is not None:
        count = int((rows["median"] != 0).sum())
        ours = f"loads on {count} of {len(rows)} (topic {rows['series'].iloc[0]})"
        evidence = Evidence(ours, count == 0)
    rule = f"all its median loadings are zero. {_matching('energy prices')}"
    yield claim(evidence, "Talk of energy prices loads on no shock", "zero", rule)


def _matching(theme: str) -> str:
    return (
        f"The topic is the one whose top stems hold most of {', '.join(THEMES[theme])}, "
        "including the first and at least half"
    )
