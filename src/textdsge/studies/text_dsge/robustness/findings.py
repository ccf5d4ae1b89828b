"""Stage: which claims hold under which readings, in words and as rows of the claims table."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.report.findings import Claim, Findings, convergence_caveat, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import (
    AS_MUCH,
    CLEAR,
    Outcome,
    doubt_unless,
    nearly_all,
    signs,
)
from textdsge.report.wording import UNCONVERGED, flagged, format_number, listed
from textdsge.stages.names import EQUATION_WORDS, SIMULATED
from textdsge.stages.settings.specs import NO_BLOCK, parse_spec
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, read_published
from textdsge.studies.text_dsge.findings.claims import SHIFTS, judge_of
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.robustness.modes import PAPER_REGION
from textdsge.studies.text_dsge.robustness.variants import (
    BASELINE,
    NUMBERS,
    PLACEBO_KINDS,
    REFERENCES,
    TIME_TREND,
    variant_named,
)
from textdsge.studies.text_dsge.robustness.verdicts import (
    HOLDS,
    NEAR,
    OTHER_SIZE,
    OVERALL,
    Panel,
)
from textdsge.studies.text_dsge.robustness.weights import MIN_ROUND_TRIPS, TEMPERED

GROUP = "Robustness"
MEDIUM_HORIZONS = [4, 8]
MOST_NAMED = 4  # readings; longer lists are left to the table
BETTER, WORSE, UNCLEAR = "better", "worse", "not clearly better or worse"
IMPRECISE = "scored too imprecisely to judge"
_INDECISIVE = "Only real data and the paper's 40 topics can settle it."
_CONTRASTS = {
    "trend": "with a trend in each topic's equation",
    TIME_TREND: "with nothing but the topics' trends",
    "no_look_ahead": "without look-ahead",
    "decorrelated": "once the topics' innovations are made uncorrelated",
    "no_policy_shock": "without loadings on the policy shock",
}


def state_robustness(
    *,
    estimates: Path,
    published: Path,
    scores: Path,
    tempering: list[Path],
    findings: Path,
    spec: str,
    notes: list[str],
) -> None:
    """`tempering` holds its tables of modes and of links, if the equation has them."""
    panel, parsed = Panel(read_csv(estimates), read_published(published)), parse_spec(spec)
    gains, simulated = read_csv(scores), SIMULATED in notes
    on_claims = [*claim_sentences(panel), distance_sentence(panel), agreement_sentence(panel)]
    on_causes = [
        placebo_sentence(panel),
        slope_placebo_sentence(panel),
        flattening_sentence(panel),
        contrast_sentence(panel),
        score_sentence(gains),
        *(tempering_sentences(*map(read_csv, tempering)) if tempering else ()),
    ]
    source = EQUATION_WORDS[parsed.equation]
    source += ", on simulated data that say nothing about the paper" * simulated
    headlines = [
        " ".join([f"Robustness under the {source}.", *on_claims]),
        " ".join(filter(None, [f"Is it the text, under the {source}?", *on_causes])),
    ]
    decisive = parsed.printed == PAPER_SPEC and not simulated
    claims = list(judge_claims(panel, gains, decisive, spec))
    caveats = list(_caveats(panel, EQUATION_WORDS[parsed.equation]))
    write_findings(Findings(headlines, claims, caveats, notes), findings)


def _listed(names: Iterable[str]) -> str:
    return listed([f"“{variant_named(name).label}”" for name in names])


def where_it_holds(verdicts: pd.Series) -> str:
    """From one claim's verdicts by reading."""
    moving, holding = verdicts.isin([HOLDS, OTHER_SIZE]), verdicts.index[verdicts == HOLDS]
    if not moving.any():
        return "under none of them"
    words = f"under {'all' if moving.all() else moving.sum()} of them"
    if len(holding) == moving.sum():
        words += f", {AS_MUCH}"
    else:
        words += f", and {AS_MUCH} under {len(holding) or 'none'}"
    return f"{words} ({_listed(holding)})" if 0 < len(holding) <= MOST_NAMED else words


def claim_sentences(panel: Panel) -> Iterator[str]:
    settled = [name for name in panel.readings if panel.settled[name]]
    yield (
        f"We estimated the model under {len(panel.readings)} ways of reading the paper's method. "
        f"The chains have converged under {len(settled) or 'none'} of them, and only those "
        "count here."
    )
    alike: dict[str, list[str]] = {}
    for parameter, claim in SHIFTS.items() if settled else ():
        where = where_it_holds(panel.verdicts.loc[settled, parameter])
        alike.setdefault(where, []).append(claim.removeprefix("Text "))
    for where, effects in alike.items():
        yield f"Text {listed(effects)} {where}."


def distance_sentence(panel: Panel) -> str:
    distances = panel.distances[
        [v.name for v in panel.variants if v.family not in (REFERENCES, NUMBERS)]
    ]
    near = distances.index[distances <= NEAR]
    opening = "No variant comes near the paper's posterior with text"
    if len(near):
        opening = "The paper's posterior with text is nearly matched by "
        opening += _listed(near) if len(near) <= MOST_NAMED else f"{len(near)} variants"
    return (
        f"{opening}: the nearest, {_listed([distances.idxmin()])}, is {distances.min():.1f} "
        f"standard deviations away, against {distances[BASELINE]:.1f} for the baseline and "
        f"{panel.distances[NO_BLOCK]:.1f} without text."
    )


def agreement_sentence(panel: Panel) -> str:
    counts = panel.agreement.sum(axis=1)
    parts = [
        f"{listed([flagged(str(counts[name]), panel.converged[name]) for name in names])} "
        f"for {'the seeds of ' * (len(names) > 1)}{engine}"
        for engine, names in panel.seeds.items()
    ]
    region = panel.in_region.loc[[name for names in panel.seeds.values() for name in names]]
    aside = (
        f" These runs have {listed([f'{share:.0%}' for share in region['share']])} of their draws "
        "in the paper's region, where labour supply and spending are both nearly permanent. On "
        f"those draws alone the counts are {listed(list(map(str, region['agreeing'])))}."
    )
    return (
        f"The number of the {panel.agreement.shape[1]} comparable means within {LEVEL_TOLERANCE} "
        f"standard deviations of the paper's is {', and '.join(parts)}."
        + aside
        * bool(region["share"].all())
    )


def forecast_verdicts(gains: pd.DataFrame) -> dict[str, str]:
    """For each variant with a block that was scored at both medium horizons."""
    verdicts = {}
    rows = gains[gains["horizon"].isin(MEDIUM_HORIZONS)].dropna(subset="gain")
    for name, own in rows.groupby("variant", sort=False):
        if len(own) == len(MEDIUM_HORIZONS):
            found = set(signs(own["gain"], own["gain_mc_se"]))
            clear = BETTER if found == {1} else WORSE if found == {-1} else UNCLEAR
            verdicts[name] = IMPRECISE if own["imprecise"].any() else clear
    return verdicts


def score_sentence(gains: pd.DataFrame) -> str:
    verdicts = forecast_verdicts(gains)
    if not verdicts:
        return ""
    parts = [
        f"{word} under {_listed(names)}"
        for word in (BETTER, WORSE, UNCLEAR, IMPRECISE)
        if (names := [name for name in verdicts if verdicts[name] == word])
    ]
    horizons = " and ".join(map(str, MEDIUM_HORIZONS))
    return f"Compared with no text, forecasts {horizons} quarters ahead are {'; '.join(parts)}."


def placebo_sentence(panel: Panel) -> str:
    counts = panel.placebo_counts.query(f"parameter == '{OVERALL}'")
    parts = [
        f"{row.as_far_as_text} of {row.placebos} with {PLACEBO_KINDS[row.kind].lower()} "
        f"(median {row.median_shift:.1f})"
        for row in counts.itertuples()
    ]
    distinct = "is not" if counts["as_far_as_text"].any() else "is"
    conclusion = f"So the size of text's effect {distinct} distinct from that of noise."
    if doubtful := panel.unconverged([NO_BLOCK, BASELINE, *panel.placebos.index]):
        conclusion = f"We draw no conclusion, because {doubtful} of these runs have not converged."
    return (
        f"Text moves the policy and Calvo parameters by {counts['text_shift'].iloc[0]:.1f} "
        f"standard deviations. Among placebos, {listed(parts)} move them at least as far. "
        f"{conclusion}"
    )


def slope_placebo_sentence(panel: Panel) -> str:
    """The overall shift can rest on one parameter, and the paper's headline is about another."""
    counts = panel.placebo_counts.query("parameter == 'kappa_p'")
    parts = listed([f"{row.as_far_as_text} of {row.placebos}" for row in counts.itertuples()])
    return f"For the slope of the price Phillips curve alone, those counts are {parts}."


def flattening_sentence(panel: Panel) -> str:
    """A shift's size leaves out its direction, which is the paper's headline."""
    slopes, verdicts = (
        panel.wide("mean")["kappa_p"],
        panel.verdicts["kappa_p"][panel.placebos.index],
    )
    holding, settled = (verdicts == HOLDS).sum(), (verdicts != UNCONVERGED).sum()
    others = [
        flagged(f"{format_number(slopes[name])} {words}", panel.converged[name])
        for name, words in _CONTRASTS.items()
        if name in slopes
    ]
    return (
        f"Of the {settled} placebos that have converged, {holding} flatten the curve {AS_MUCH}. "
        f"Its slope is {format_number(slopes[NO_BLOCK])} without text, "
        f"{format_number(slopes[BASELINE])} with text, {listed(others)}."
    )


def contrast_sentence(panel: Panel) -> str:
    size = panel.sizes(panel.shifts)[OVERALL]
    shifts = [f"{size[name]:.1f}" for name in _CONTRASTS if name in size]
    return f"In those variants, in the same order, the overall shift is {listed(shifts)}."


def tempering_sentences(modes: pd.DataFrame, links: pd.DataFrame) -> Iterator[str]:
    shares = modes[modes["mode"] == PAPER_REGION].set_index("source")["weight"]
    yield f"Tempering gives {shares[TEMPERED]:.0%} to the paper's region of near-permanent shocks."
    if "paper_start" in shares:
        yield f"Chains started at its means spend {shares['paper_start']:.0%} of draws there."
    best, full = (links.loc[links[column].idxmax()] for column in ("log_ratio", "link"))
    sentence = (
        "Against topics that have only factors of their own, the printed equation has a log Bayes "
        f"factor of {full['log_ratio']:.1f} (Monte Carlo error {full['mc_se']:.1f})"
    )
    if best["log_ratio"] - full["log_ratio"] > CLEAR * math.hypot(best["mc_se"], full["mc_se"]):
        sentence += (
            f"; the highest, {best['log_ratio']:.1f}, is where those factors' correlation with "
            f"the shocks is {best['link']:.2f} instead of one"
        )
    yield f"{sentence}.".replace(" -", " \N{MINUS SIGN}")
    if (trips := int(full["round_trips"])) < MIN_ROUND_TRIPS:
        yield f"Tempering has not converged (round trips: {trips})."


def judge_claims(
    panel: Panel, gains: pd.DataFrame, decisive: bool, spec: str = PAPER_SPEC
) -> Iterator[Claim]:
    """Simulated data, or a baseline other than the paper's, are not `decisive`."""
    judge, total = judge_of(spec, GROUP, "" if decisive else _INDECISIVE), len(panel.readings)
    for parameter, text in SHIFTS.items():
        counts = panel.verdicts.loc[panel.readings, parameter].value_counts()
        undecided = int(counts.get(UNCONVERGED, 0))
        for claim, words, passing in (
            (text, "in the paper's direction", [HOLDS, OTHER_SIZE]),
            (f"{text}, {AS_MUCH}", "by half to twice as much as the paper's", [HOLDS]),
        ):
            count = int(sum(counts.get(word, 0) for word in passing))
            ours = f"holds under {count} of {total}" + f" ({undecided} not converged)" * bool(
                undecided
            )
            what = f"the readings move the posterior mean {words}"
            outcome = nearly_all(what, count, total, undecided)
            yield judge(f"{claim}, across readings", "one reading", ours, outcome, ())

    agreeing = np.sign(panel.shifts.loc["wu_xia"]) == np.sign(panel.published_shifts)
    count, what = int(agreeing[list(SHIFTS)].sum()), "those shifts keep the paper's direction"
    yield judge(
        "The shifts in the parameters hold with a shadow rate",
        "Supplement E",
        f"{count} of {len(SHIFTS)} hold",
        nearly_all(f"{what} with the Wu-Xia rate", count, len(SHIFTS)),
        doubt_unless(panel.settled["wu_xia"]),
    )

    found = forecast_verdicts(gains).get("no_look_ahead")
    rule = (
        f"the joint log score exceeds that without text by more than {CLEAR:g} Monte Carlo errors "
        f"at both {' and '.join(map(str, MEDIUM_HORIZONS))} quarters"
    )
    yield judge(
        "Text improves medium-horizon forecasts without look-ahead",
        "with look-ahead only",
        found or "not scored",
        Outcome(found == BETTER if found else None, rule),
        ["imprecise"] * (found == IMPRECISE),
    )


def _caveats(panel: Panel, equation: str) -> list[tuple[str, str]]:
    doubtful = panel.unconverged(panel.converged.index)
    runs = f"{doubtful} of the {len(panel.converged)} robustness runs under the {equation}"
    remedy = (
        "The tables flag them and give Monte Carlo errors, which cannot allow for a mode that no "
        "chain has found. Lengthen them under `robustness` before quoting one."
    )
    return convergence_caveat([runs] * bool(doubtful), remedy)
