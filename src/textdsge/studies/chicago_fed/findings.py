"""Headlines, claims and caveats, each computed from the study's own tables."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.inference.mode import Mode, read_modes
from textdsge.report.findings import Claim, Findings, convergence_caveat, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import (
    UNKNOWN_CAUSE,
    Judge,
    Outcome,
    doubt_unless,
    nearly_all,
)
from textdsge.report.wording import flag, format_number, interval, listed
from textdsge.studies.chicago_fed.calibration import discount_factor
from textdsge.studies.chicago_fed.settings import PANDEMIC, RATE_ERRORS, SAMPLES, SECTION
from textdsge.studies.chicago_fed.tables import notes

FEATURED = ("zeta_p", "zeta_w", "habit", "adjustment", "psi_1", "psi_2", "rho_r")
LAST_DIGIT = {"z_star": 0.001, "delta_0": 0.0001, "delta_1": 0.0001, "beta": 0.0001}
INTRODUCTION = (
    "Campbell, Ferroni, Fisher and Melosi (2023), “The Chicago Fed DSGE Model: Version 2”. A New "
    "Keynesian model with forward guidance is estimated on 1993Q1 to 2008Q3, then in part on "
    "2008Q4 to 2016Q4, and given a pandemic shock in 2020."
)
CAVEATS = (
    (
        "Stand-ins",
        "The paper's data are proprietary. Ours omit government capital, take expected rates from "
        "Treasury forwards with their term premia, and have no market-based core PCE. So a "
        "verdict of “differs” on an estimate need not mean an error on either side.",
    ),
    (
        "The pandemic",
        "One shock cannot explain all 36 series of a quarter in 2020, so the ordinary shocks are "
        "very large there too. Its weights and loadings move with the earlier modes, and with our "
        "choice of the surveys' errors.",
    ),
    (
        "Scale of the shocks",
        "The paper does not say how it scales the liquidity, investment, markup and spending "
        "shocks. The size of the responses at its parameters rests on our reading, and they have "
        "not been compared with its printed figures.",
    ),
)
# What benchmarks/chicago_fed_readings.py and chicago_fed_pandemic.py found.
_judge = Judge(
    "chicago_fed",
    SECTION,
    "Our data are public stand-ins for the paper's, and the misses are mostly in the sizes of "
    "shocks and errors and in forward guidance, which depend on the series. In the first sample, "
    "a search ruled out taking the forward rates as exact, dropping them, the surveys or the "
    "wages, and detrending hours.",
)
_CALVO_CAUSE = (
    "Our data ask for flatter Phillips curves than the paper's printed equations and modes imply. "
    "We searched eight readings. Dividing both slopes by six, as Smets and Wouters' Kimball demand "
    "would, gives the paper's wage stickiness and half of the gap in price stickiness, and exact "
    "forward rates close the rest. The paper mentions no such demand, and its other modes do not "
    "confirm either reading. The surveys, the wage series and the trend in hours were ruled out."
)
_PANDEMIC_CAUSE = (
    "We searched seven readings. With the paper's modes for the earlier samples in place of ours, "
    "the weights on technology and investment demand are close to the paper's, but that on the "
    "discount factor is not. No reading gives its loadings: we ruled out the size of the survey "
    "errors, wider priors, the wage series and the forward rates. The modes rest on one quarter of "
    "stand-in data."
)


def state_findings(*, tables: list[Path], modes: list[Path], findings: Path) -> None:
    """Stage: `tables` are the CSV files of Tables 1 to 7."""
    read = {path.stem: read_csv(path).set_index("parameter") for path in tables}
    first, second = (read[f"estimates_{sample}"] for sample in SAMPLES)
    calibration, pandemic = read["calibration_first_sample"], read["pandemic"]
    found = {step: peaks for path in modes for step, peaks in read_modes(path).items()}
    gamma_c, targets = first["published"]["gamma_c"], read["targets_first_sample"]["published"]
    causes = calibration_causes(calibration["published"], gamma_c, targets["capital_ratio"])
    claims = [
        *calibration_claims(calibration, causes),
        *(parameter_claim(first.loc[name], _doubts(first)) for name in FEATURED),
        coverage_claim(first, "first"),
        coverage_claim(second, "second"),
        *pandemic_claims(pandemic),
    ]
    headlines = [
        _calibration_headline(calibration),
        _estimates_headline(first, second),
        _pandemic_headline(pandemic),
    ]
    converged = pd.concat([first, second])["converged"]
    caveats = [*CAVEATS, ("Expected rates", _expected_rates(first)), ("Modes", _searches(found))]
    doubtful = [name.replace("_", " ") for name in SAMPLES if _doubts(read[f"estimates_{name}"])]
    caveats += convergence_caveat(doubtful, "Raise chicago_fed.longest.")
    stated = Findings(headlines, claims, caveats, notes(converged), SECTION, INTRODUCTION)
    write_findings(stated, findings)


def _fits(row: pd.Series) -> bool:
    half = LAST_DIGIT[str(row.name)] / 2
    return bool(row["low"] - half <= row["published"] <= row["high"] + half)


def calibration_causes(printed: pd.Series, gamma_c: float, capital_ratio: float) -> dict[str, str]:
    """What the paper's own numbers imply, for each parameter that its targets might not give."""
    trend = np.exp((printed["z_star"] + printed["omega_star"]) / 100)
    needed = printed["alpha"] * trend / printed["delta_1"]
    implied = discount_factor(printed.to_dict() | {"gamma_c": gamma_c})
    clash = "The paper's tables disagree with each other."
    return {
        "z_star": "It depends on residual inflation, which Table 1 omits. We take its prior mean.",
        "delta_1": f"{clash} Its marginal cost needs a capital-output ratio of {needed:.2f}, not "
        f"its {capital_ratio:.2f}.",
        "beta": f"{clash} By its own formula, its Tables 2 and 3 imply a discount factor of "
        f"{implied:.4f}.",
    }


def calibration_claims(table: pd.DataFrame, causes: dict[str, str]) -> Iterator[Claim]:
    for name, row in table.loc[list(LAST_DIGIT)].iterrows():
        ours, low, high = (format_number(row[column], 4) for column in ("ours", "low", "high"))
        yield _judge(
            f"Table 1's targets give Table 2's {row['description'].split(',')[0].lower()}",
            f"{row['published']:g}",
            f"{ours} ({low} to {high})",
            Outcome(_fits(row), "some targets that round to Table 1's give Table 2's value"),
            doubts=(),
            cause=causes.get(str(name), UNKNOWN_CAUSE),
        )


def _doubts(table: pd.DataFrame) -> list[str]:
    return doubt_unless(table["converged"].all())


def parameter_claim(row: pd.Series, doubts: list[str]) -> Claim:
    rule = "the paper's mode lies in our 90 percent interval"
    return _judge(
        f"{row['label']}, first sample",
        f"{row['published']:g}",
        interval(*row[["mode", "q05", "q95"]]),
        Outcome(row["q05"] <= row["published"] <= row["q95"], rule),
        doubts,
        _CALVO_CAUSE * str(row.name).startswith("zeta_"),
    )


def _coverage(table: pd.DataFrame) -> tuple[int, int]:
    """Of the paper's modes that our data bear on: those in an interval of ours, and all."""
    rows = table[table["has_data"] & table["published"].notna()]
    return int(rows["published"].between(rows["q05"], rows["q95"]).sum()), len(rows)


def coverage_claim(table: pd.DataFrame, which: str) -> Claim:
    inside, count = _coverage(table)
    what = "the paper's modes lie in our 90 percent intervals, leaving out parameters without data"
    return _judge(
        f"The {which} sample's estimates as a whole",
        f"{count} modes",
        f"{inside} inside our intervals",
        nearly_all(what, inside, count),
        _doubts(table),
    )


def pandemic_claims(table: pd.DataFrame) -> Iterator[Claim]:
    """They rest on modes, and on no draws."""
    onset = table[table["quarter"] == PANDEMIC[0]]
    for claim, names in (
        ("The pandemic shock lowers technology and raises investment demand", ["phi_nu", "phi_i"]),
        ("In 2020Q2 it is expected to reverse in part", [f"lambda_{j}" for j in range(1, 5)]),
    ):
        numbers = onset.loc[names, "published"].to_numpy(), onset.loc[names, "mode"].to_numpy()
        paper, ours = (", ".join(map(format_number, own)) for own in numbers)
        what = "each of these modes"
        yield from _judge.change(claim, (paper, ours), what, numbers, (), cause=_PANDEMIC_CAUSE)


def _calibration_headline(table: pd.DataFrame) -> str:
    printed, ours = table["published"], table["ours"]
    pairs = (
        f"{table['description'][name].lower()} {ours[name]:.4g} (paper: {printed[name]:g})"
        for name in ("delta_0", "delta_1", "beta")
    )
    return (
        f"The calibration targets in the paper's Table 1 imply these values: {listed(list(pairs))}."
    )


def _estimates_headline(first: pd.DataFrame, second: pd.DataFrame) -> str:
    counts = [
        f"{inside} of {count} in the {which} sample{flag(_doubts(table))}"
        for which, table in (("first", first), ("second", second))
        for inside, count in [_coverage(table)]
    ]
    prices, wages = (
        f"{first['mode'][name]:.2f} (paper: {first['published'][name]:.2f})"
        for name in ("zeta_p", "zeta_w")
    )
    return (
        f"On stand-in data, the mode of price stickiness is {prices} and of wage stickiness "
        f"{wages}. Of the paper's modes, our 90 percent intervals hold {counts[0]}, and "
        f"{counts[1]}."
    )


def _pandemic_headline(table: pd.DataFrame) -> str:
    sizes = table.loc["stderr_e_pandemic"]
    ours, paper = (", ".join(f"{size:.1f}" for size in sizes[c]) for c in ("mode", "published"))
    return (
        f"The pandemic shock's standard deviation from {PANDEMIC[0]} to {PANDEMIC[-1]} is {ours} "
        f"(paper: {paper}). Each figure rests on one quarter's data."
    )


def _expected_rates(first: pd.DataFrame) -> str:
    errors = first["mode"].filter(items=RATE_ERRORS)
    if errors.empty:
        return (
            "The Treasury forwards are taken as exact, like the paper's futures. The policy rule "
            "must then account for their premia, which can distort it."
        )
    return (
        "Unlike the paper's futures, our Treasury forwards carry measurement errors, of "
        f"{400 * errors.min():.0f} to {400 * errors.max():.0f} basis points a year in the first "
        "sample. Set chicago_fed.rate_errors=false to take them as exact."
    )


def _searches(modes: dict[str, list[Mode]]) -> str:
    parts = []
    for step in (*SAMPLES, *PANDEMIC):
        best, *others = modes[step]
        text = f"{step.replace('_', ' ')}, {best.starts} of {sum(m.starts for m in modes[step])}"
        if others:
            text += (
                f" (the next is {best.log_posterior - others[0].log_posterior:.1f} lower in logs)"
            )
        parts.append(text)
    return (
        "One search starts from the paper's mode, and the rest from draws of the prior. Those "
        f"that reached the best mode: {'; '.join(parts)}."
    )
