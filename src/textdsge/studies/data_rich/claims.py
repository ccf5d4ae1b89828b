"""A verdict on each of the paper's claims, by a stated rule."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from textdsge.report.findings import UNKNOWN_CAUSE, Claim, Judge
from textdsge.report.wording import format_number
from textdsge.studies.data_rich.names import REGULAR, RICH, SECTION, SLOPE, SPECS, STUDY
from textdsge.studies.data_rich.series import PRIMARY

HEADLINE_PARAMETERS = ("alpha", "zeta", "iota")
SMALLER_SHOCKS = ("e_g", "e_chi", "e_z")
PUZZLES = ("ip_total", "ip_mfg", "pced", "cpi_all")
CLOSE = 1.5  # the largest ratio of two peaks that are close

_OTHER_MONEY = f"{UNKNOWN_CAUSE} Our M2 is not adjusted for sweep accounts, as the paper's is."
_OTHER_MODE = (
    f"{UNKNOWN_CAUSE} The data-rich posterior has several modes, our money series are stand-ins, "
    "and demeaning biases this estimator on simulated panels."
)

# The claim, what the paper has, what we have, whether they agree, and the rule.
Judged = tuple[str, str, str, bool, str]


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

    def flag(self, *specs: str) -> str:
        return " [not converged]" * any(spec in self.unconverged for spec in specs)


def judge_claims(results: Results) -> list[Claim]:
    both = [*_shifts(results), *_decompositions(results), *_dynamics(results)]
    judged = [
        *((each, results.flag(REGULAR), cause) for each, cause in _regular_estimates(results)),
        (_intervals(results, RICH, "data-rich"), results.flag(RICH), _OTHER_MODE),
        *((each, results.flag(*SPECS), _OTHER_MODE) for each in both),
    ]
    return [
        Judge(STUDY, SECTION, cause)(
            claim,
            published,
            ours + flag,
            bool(agrees) if results.is_comparable else None,
            f"Reproduced if {rule}.",
            obstacle="It is judged only on the paper's panel and sample, with iid errors.",
        )
        for (claim, published, ours, agrees, rule), flag, cause in judged
    ]


def moves(table: pd.DataFrame, column: str, *keys: str) -> str:
    """From the regular model to the data-rich one: "0.759 to 0.797"."""
    return "; ".join(
        " to ".join(format_number(table.loc[(spec, key), column]) for spec in SPECS) for key in keys
    )


def _change(table: pd.DataFrame, column: str, key: str) -> float:
    return float(table.loc[(RICH, key), column] - table.loc[(REGULAR, key), column])


def _listed(values: list[float]) -> str:
    return "; ".join(map(format_number, values))


def _intervals(results: Results, spec: str, words: str) -> Judged:
    inside = results.inside(spec)
    return (
        f"The {words} model's estimates",
        "Table D3",
        f"{inside.sum()} of {len(inside)} means inside its intervals",
        inside.all(),
        "every posterior mean lies in the paper's 90% interval",
    )


def _regular_estimates(results: Results) -> Iterator[tuple[Judged, str]]:
    """Each with the cause of a difference."""
    inside = results.inside(REGULAR)
    for name in HEADLINE_PARAMETERS:
        row = results.estimates.loc[(REGULAR, name)]
        judged = (
            f"{row['label']} in the regular model",
            f"{row['published_mean']:g} [{row['published_q05']:g}, {row['published_q95']:g}]",
            format_number(row["mean"]),
            inside[name],
            "our posterior mean lies in the paper's 90% interval",
        )
        yield judged, _why_outside(row)
    outside = results.estimates.loc[REGULAR].loc[inside.index[~inside]]
    cause = _why_outside(outside.iloc[0]) if len(outside) == 1 else _OTHER_MONEY
    yield _intervals(results, REGULAR, "regular"), cause


def _shifts(results: Results) -> Iterator[Judged]:
    table = results.estimates
    for claim, sign, names in (
        ("With the panel, prices are stickier", 1, ["zeta"]),
        ("With the panel, the Phillips curve is flatter", -1, [SLOPE]),
        ("With the panel, investment is costlier to adjust", 1, ["s_2"]),
        (
            "With the panel, spending, money-demand and technology shocks are smaller",
            -1,
            [f"stderr_{shock}" for shock in SMALLER_SHOCKS],
        ),
    ):
        yield (
            claim,
            moves(table, "published_mean", *names),
            moves(table, "mean", *names),
            all(sign * _change(table, "mean", name) > 0 for name in names),
            f"each posterior mean is {'higher' if sign > 0 else 'lower'} in the data-rich model",
        )


def _decompositions(results: Results) -> Iterator[Judged]:
    table = results.variance
    for claim, sign, shock, names in (
        (
            "Technology explains less of output, inflation and the funds rate",
            -1,
            "e_z",
            PRIMARY[:3],
        ),
        ("Monetary policy explains more of the funds rate", 1, "e_r", ["interest_rate"]),
    ):
        yield (
            claim,
            moves(table, f"published_{shock}", *names),
            moves(table, shock, *names),
            all(sign * _change(table, shock, name) > 0 for name in names),
            f"each share of variance is {'higher' if sign > 0 else 'lower'} in the data-rich model",
        )
    money = table.loc[(RICH, "inverse_velocity")]
    yield (
        "Measurement error accounts for most of M2 over GDP",
        format_number(money["published_error"]),
        format_number(money["error"]),
        money["error"] > 0.5,
        "its share of variance in the data-rich model is above a half",
    )


def _dynamics(results: Results) -> Iterator[Judged]:
    roughness = results.states.groupby(["spec", "state"])["mean"].agg(lambda x: x.diff().std())
    ratios = list((roughness[RICH] / roughness[REGULAR])[["g_hat", "chi_hat", "z_hat"]])
    yield (
        "The data-rich model's exogenous states are smoother",
        "Figure D1",
        f"changes are {_listed(ratios)} times as large",
        max(ratios) < 1,
        "the quarterly changes in mean spending, money demand and technology each have a smaller "
        "standard deviation than in the regular model",
    )
    ratios = [results.peak_ratio("e_r", name) for name in PRIMARY]
    yield (
        "The two models' responses to monetary policy are close",
        "Figure D2",
        f"the regular model's peaks are {_listed(ratios)} times as large",
        all(1 / CLOSE < ratio < CLOSE for ratio in ratios),
        f"the four primary series' peak responses agree in sign and within a factor of {CLOSE}",
    )
    ratios = [results.peak_ratio("e_z", name) for name in PRIMARY]
    yield (
        "The regular model overstates the effects of technology",
        "Figure D2",
        f"its peaks are {_listed(ratios)} times as large",
        min(ratios) > 1,
        "each primary series' peak response has the same sign and is larger in the regular model",
    )
    impacts = [results.path(RICH, "e_r", name)[0] for name in PUZZLES]
    yield (
        "Industrial production and consumer inflation rise when policy tightens",
        "Figure D3",
        _listed(impacts),
        min(impacts) > 0,
        "total and manufacturing production and PCE and CPI inflation all rise on impact",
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
