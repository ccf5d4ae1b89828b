"""Stage: which claims hold under which readings, in words and as rows of the claims table."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from textdsge.report.findings import NOT_MADE, Claim, Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.wording import flagged, format_number, listed
from textdsge.studies.text_dsge.exhibits.catalogue import EQUATION_WORDS, SIMULATED
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, read_published
from textdsge.studies.text_dsge.findings.claims import LEAST_SHARE_OF_SHIFT, SHIFTS, judge_of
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
    CHANCE,
    CLOSE,
    HOLDS,
    NEAR,
    OVERALL,
    Panel,
)
from textdsge.studies.text_dsge.robustness.weights import MIN_ROUND_TRIPS, TEMPERED
from textdsge.studies.text_dsge.settings.specs import NO_BLOCK, parse_spec

GROUP = "Robustness"
MEDIUM_HORIZONS = [4, 8]
MOST_NAMED = 4  # readings; longer lists are left to the table
BETTER, WORSE, UNCLEAR = "better", "worse", "not clearly better or worse"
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
    holding, others = verdicts.index[verdicts == HOLDS], verdicts.index[verdicts != HOLDS]
    if not len(others):
        return "under all"
    words = f"under {len(holding) or 'none'}"
    asides = []
    if 0 < len(holding) <= MOST_NAMED:
        asides.append(_listed(holding))
    elif len(holding) and len(others) <= MOST_NAMED:
        asides.append(f"all but {_listed(others)}")
    if close := int((verdicts == CLOSE).sum()):
        asides.append(f"{close} too close to call")
    return f"{words} ({'; '.join(asides)})" if asides else words


def claim_sentences(panel: Panel) -> Iterator[str]:
    verdicts = panel.verdicts.loc[panel.readings]
    opening = f"The paper's claims were tried under {len(verdicts)} readings"
    doubtful = panel.unconverged(panel.readings)
    yield opening + (f", of which {doubtful} have not converged." if doubtful else ".")
    alike: dict[str, list[str]] = {}
    for parameter, claim in SHIFTS.items():
        where = where_it_holds(verdicts[parameter])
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
            chance = CHANCE * own["gain_mc_se"]
            better, worse = (own["gain"] > chance).all(), (own["gain"] < -chance).all()
            verdicts[name] = BETTER if better else WORSE if worse else UNCLEAR
    return verdicts


def score_sentence(gains: pd.DataFrame) -> str:
    verdicts = forecast_verdicts(gains)
    if not verdicts:
        return ""
    parts = [
        f"{word} under {_listed(names)}"
        for word in (BETTER, WORSE, UNCLEAR)
        if (names := [name for name in verdicts if verdicts[name] == word])
    ]
    flag = " (some scores are imprecise)" if gains["imprecise"].any() else ""
    horizons = " and ".join(map(str, MEDIUM_HORIZONS))
    return f"At {horizons} quarters, forecasts are {'; '.join(parts)}{flag}."


def placebo_sentence(panel: Panel) -> str:
    counts = panel.placebo_counts.query(f"parameter == '{OVERALL}'")
    parts = [
        f"{row.as_far_as_text} of {row.placebos} with {PLACEBO_KINDS[row.kind].lower()} "
        f"(median {row.median_shift:.1f})"
        for row in counts.itertuples()
    ]
    distinct = "is not" if counts["as_far_as_text"].any() else "is"
    doubtful = panel.unconverged([BASELINE, *panel.placebos.index])
    flag = f" ({doubtful} of these runs have not converged)" if doubtful else ""
    return (
        f"Text moves the policy and Calvo parameters by {counts['text_shift'].iloc[0]:.1f} "
        f"standard deviations. Among placebos, {listed(parts)} move them "
        f"at least as far, so the size of text's effect {distinct} distinct from that of noise"
        f"{flag}."
    )


def slope_placebo_sentence(panel: Panel) -> str:
    """The overall shift can rest on one parameter, and the paper's headline is about another."""
    counts = panel.placebo_counts.query("parameter == 'kappa_p'")
    parts = listed([f"{row.as_far_as_text} of {row.placebos}" for row in counts.itertuples()])
    return f"For the slope of the price Phillips curve alone, those counts are {parts}."


def flattening_sentence(panel: Panel) -> str:
    """A shift's size leaves out its direction, which is the paper's headline."""
    slopes, holds = panel.wide("mean")["kappa_p"], panel.verdicts["kappa_p"] == HOLDS
    by_kind = holds[panel.placebos.index].groupby(panel.placebos, sort=False)
    counts = listed([f"{own.sum()} of {len(own)}" for _, own in by_kind])
    others = [
        flagged(f"{format_number(slopes[name])} {words}", panel.converged[name])
        for name, words in _CONTRASTS.items()
        if name in slopes
    ]
    return (
        f"The curve flattens by at least {LEAST_SHARE_OF_SHIFT:.0%} as much as in the paper in "
        f"{counts}. Its slope is {format_number(slopes[NO_BLOCK])} without text, "
        f"{format_number(slopes[BASELINE])} with text, {listed(others)}."
    )


def contrast_sentence(panel: Panel) -> str:
    size = panel.sizes(panel.shifts)[OVERALL]
    shifts = [f"{size[name]:.1f}" for name in _CONTRASTS if name in size]
    return f"In those last cases the overall shift is {listed(shifts)}."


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
    if best["log_ratio"] - full["log_ratio"] > CHANCE * math.hypot(best["mc_se"], full["mc_se"]):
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

    def claim(text: str, published: str, ours: str, agrees: bool | None, rule: str) -> Claim:
        agrees, obstacle = (agrees, NOT_MADE) if decisive else (None, _INDECISIVE)
        return judge_of(spec, GROUP)(
            text, published, ours, agrees, f"Reproduced if {rule}.", obstacle=obstacle
        )

    shift = f"moves in the paper's direction by at least {LEAST_SHARE_OF_SHIFT:.0%} as much"
    holds = panel.verdicts == HOLDS
    doubtful = panel.unconverged(panel.readings)
    for parameter, text in SHIFTS.items():
        count, total = int(holds.loc[panel.readings, parameter].sum()), len(panel.readings)
        ours = f"holds under {count} of {total}" + f" ({doubtful} not converged)" * bool(doubtful)
        rule = f"under more than half of the readings, the posterior mean clearly {shift}"
        yield claim(f"{text}, across readings", "one reading", ours, 2 * count > total, rule)

    shadow = holds.loc["wu_xia"]
    ours = flagged(f"{shadow.sum()} of {len(shadow)} hold", panel.converged["wu_xia"])
    text = "The shifts in the parameters hold with a shadow rate"
    rule = f"with the Wu-Xia rate, each of those posterior means clearly {shift}"
    yield claim(text, "Supplement E", ours, bool(shadow.all()), rule)

    outcome = forecast_verdicts(gains).get("no_look_ahead")
    imprecise = bool(gains.loc[gains["variant"] == "no_look_ahead", "imprecise"].any())
    yield claim(
        "Text improves medium-horizon forecasts without look-ahead",
        "with look-ahead only",
        outcome + " (imprecise)" * imprecise if outcome else "not scored",
        outcome == BETTER if outcome else None,
        f"the joint log score exceeds that without text by more than {CHANCE:g} Monte Carlo "
        f"errors at both {' and '.join(map(str, MEDIUM_HORIZONS))} quarters",
    )


def _caveats(panel: Panel, equation: str) -> Iterator[tuple[str, str]]:
    if doubtful := panel.unconverged(panel.converged.index):
        yield (
            f"Some robustness runs under the {equation} have not converged",
            f"{doubtful} of the {len(panel.converged)} runs of variants and placebos miss the "
            "limits on R-hat or effective sample size. The tables flag them and give Monte Carlo "
            "errors, which a mode that no walker found would escape. Lengthen them under "
            "`robustness` before quoting one.",
        )
