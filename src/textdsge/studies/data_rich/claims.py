"""A verdict on each of the paper's claims, by a stated rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from textdsge.report.findings import Claim
from textdsge.report.verdicts import (
    UNKNOWN_CAUSE,
    Judge,
    Outcome,
    doubt_unless,
    is_similar,
    nearly_all,
    same_direction,
)
from textdsge.report.wording import flag, format_number
from textdsge.studies.data_rich.names import REGULAR, RICH, SECTION, SLOPE, SPECS, STUDY
from textdsge.studies.data_rich.series import PRIMARY

HEADLINE_PARAMETERS = ("alpha", "zeta", "iota")
SMALLER_SHOCKS = ("e_g", "e_chi", "e_z")
PUZZLES = ("ip_total", "ip_mfg", "pced", "cpi_all")
_CHANGES = (  # the claim, the column that changes, and its rows
    ("With the panel, prices are stickier", "mean", ["zeta"]),
    ("With the panel, the Phillips curve is flatter", "mean", [SLOPE]),
    ("With the panel, investment is costlier to adjust", "mean", ["s_2"]),
    (
        "With the panel, spending, money-demand and technology shocks are smaller",
        "mean",
        [f"stderr_{shock}" for shock in SMALLER_SHOCKS],
    ),
    ("Technology explains less of output, inflation and the funds rate", "e_z", PRIMARY[:3]),
    ("Monetary policy explains more of the funds rate", "e_r", ["interest_rate"]),
)

_OTHER_MONEY = f"{UNKNOWN_CAUSE} Our M2 is not adjusted for sweep accounts, as the paper's is."
_OTHER_MODE = (
    "The paper's chain probably stayed in a minor mode. We searched six readings with its own "
    "start and sampler. Such chains can settle at its Calvo probability and indexation, more than "
    "100 log points below our best mode, but no reading gives its whole table. The search ruled "
    "out demeaning, and tying the core series to the model, as the sole cause. Our money series "
    "are also stand-ins."
)

_OTHER_DESIGN = "It is judged only on the paper's panel and sample, with iid errors."


@dataclass(frozen=True)
class Results:
    estimates: pd.DataFrame  # by (spec, parameter)
    variance: pd.DataFrame  # by (spec, series)
    states: pd.DataFrame
    responses: pd.DataFrame  # to the policy and technology shocks
    unconverged: list[str]
    is_comparable: bool  # the paper's panel, sample and errors

    def inside(self, spec: str) -> pd.Series:
        """Whether each parameter's mean lies in the paper's interval."""
        rows = self.estimates.loc[spec].drop(SLOPE)
        return rows["mean"].between(rows["published_q05"], rows["published_q95"])

    def path(self, spec: str, shock: str, series: str) -> np.ndarray:
        keys = self.responses[["spec", "shock", "variable"]]
        return self.responses["mean"][(keys == [spec, shock, series]).all(axis=1)].to_numpy()

    def peak_ratio(self, shock: str, series: str) -> float:
        """The largest mean response in the regular model, over that in the data-rich one."""
        regular, rich = (max(self.path(spec, shock, series), key=abs) for spec in SPECS)
        return float(regular / rich)

    def doubts(self, *specs: str) -> list[str]:
        return doubt_unless(set(specs).isdisjoint(self.unconverged))

    def flag(self, *specs: str) -> str:
        return flag(self.doubts(*specs))


def judge_claims(results: Results) -> list[Claim]:
    judge = Judge(STUDY, SECTION, _OTHER_MODE, obstacle=_OTHER_DESIGN * (not results.is_comparable))
    return [
        *_regular_estimates(results, judge),
        _intervals(results, judge, RICH, "data-rich"),
        *_changes(results, judge),
        *(judge(*words, results.doubts(*SPECS)) for words in _dynamics(results)),
    ]


def moves(table: pd.DataFrame, column: str, *keys: str) -> str:
    """From the regular model to the data-rich one: "0.759 to 0.797"."""
    return "; ".join(
        " to ".join(format_number(table.loc[(spec, key), column]) for spec in SPECS) for key in keys
    )


def _change(table: pd.DataFrame, column: str, keys: Sequence[str]) -> np.ndarray:
    return (table.loc[RICH, column] - table.loc[REGULAR, column])[list(keys)].to_numpy()


def _listed(values: list[float]) -> str:
    return "; ".join(map(format_number, values))


def _intervals(results: Results, judge: Judge, spec: str, words: str, cause: str = "") -> Claim:
    inside = results.inside(spec)
    return judge(
        f"The {words} model's estimates",
        "Table D3",
        f"{inside.sum()} of {len(inside)} means inside its intervals",
        nearly_all(
            "our posterior means lie in the paper's 90% intervals", inside.sum(), len(inside)
        ),
        results.doubts(spec),
        cause,
    )


def _regular_estimates(results: Results, judge: Judge) -> Iterator[Claim]:
    inside = results.inside(REGULAR)
    for name in HEADLINE_PARAMETERS:
        row = results.estimates.loc[(REGULAR, name)]
        yield judge(
            f"{row['label']} in the regular model",
            f"{row['published_mean']:g} [{row['published_q05']:g}, {row['published_q95']:g}]",
            format_number(row["mean"]),
            Outcome(inside[name], "our posterior mean lies in the paper's 90% interval"),
            results.doubts(REGULAR),
            _why_outside(row),
        )
    yield _intervals(results, judge, REGULAR, "regular", _OTHER_MONEY)


def _changes(results: Results, judge: Judge) -> Iterator[Claim]:
    for claim, column, names in _CHANGES:
        is_mean, theirs = column == "mean", f"published_{column}"
        table = results.estimates if is_mean else results.variance
        what = "posterior mean" if is_mean else "share of variance"
        yield from judge.change(
            claim,
            (moves(table, theirs, *names), moves(table, column, *names)),
            f"the change in each {what}, from the regular model to the data-rich one,",
            (_change(table, theirs, names), _change(table, column, names)),
            results.doubts(*SPECS),
        )
    money = results.variance.loc[(RICH, "inverse_velocity")]
    yield judge(
        "Measurement error accounts for most of M2 over GDP",
        format_number(money["published_error"]),
        format_number(money["error"]),
        Outcome(
            money["error"] > 0.5, "its share of variance in the data-rich model is above a half"
        ),
        results.doubts(RICH),
    )


def _dynamics(results: Results) -> Iterator[tuple[str, str, str, Outcome]]:
    """The paper gives these only in figures, so their sizes are not compared with its own."""
    roughness = results.states.groupby(["spec", "state"])["mean"].agg(lambda x: x.diff().std())
    ratios = list((roughness[RICH] / roughness[REGULAR])[["g_hat", "chi_hat", "z_hat"]])
    yield (
        "The data-rich model's exogenous states are smoother",
        "Figure D1",
        f"changes are {_listed(ratios)} times as large",
        Outcome(
            max(ratios) < 1,
            "the quarterly changes in mean spending, money demand and technology each have a "
            "smaller standard deviation than in the regular model",
        ),
    )
    ratios = [results.peak_ratio("e_r", name) for name in PRIMARY]
    yield (
        "The two models' responses to monetary policy are close",
        "Figure D2",
        f"the regular model's peaks are {_listed(ratios)} times as large",
        Outcome(
            bool(is_similar(ratios, 1).all()),
            "each primary series' peak in one model is between half and twice that in the other",
        ),
    )
    ratios = [results.peak_ratio("e_z", name) for name in PRIMARY]
    yield (
        "The regular model overstates the effects of technology",
        "Figure D2",
        f"its peaks are {_listed(ratios)} times as large",
        Outcome(
            min(ratios) > 1,
            "each primary series' peak has the same sign and is larger in the regular model",
        ),
    )
    impacts = [results.path(RICH, "e_r", name)[0] for name in PUZZLES]
    yield (
        "Industrial production and consumer inflation rise when policy tightens",
        "Figure D3",
        _listed(impacts),
        same_direction(
            "the impact on total and manufacturing production and on both rates", impacts, 1
        ),
    )


def _why_outside(row: pd.Series) -> str:
    def width(prefix: str) -> float:
        return float(row[f"{prefix}q95"] - row[f"{prefix}q05"])

    ours, theirs = (width(prefix) / width("prior_") for prefix in ("", "published_"))
    is_covered = row["q05"] <= row["published_mean"] <= row["q95"]
    text = (
        f"{row['label']}: our mean is outside the paper's interval, and the paper's is "
        f"{'inside' if is_covered else 'outside'} ours. Our interval is {ours:.0%} as wide as the "
        f"prior's, and the paper's is {theirs:.0%}. "
    )
    if theirs < ours / 2:
        return text + (
            "Four demeaned series and the stated prior do not give the paper's precision. Its "
            "estimate seems to rest on information that it does not state, such as a prior on a "
            "steady-state ratio."
        )
    return text + _OTHER_MONEY
