"""Stage: the study's section of the report."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.report.findings import Findings, convergence_caveat, write_findings
from textdsge.report.tables import read_csv
from textdsge.studies.data_rich.claims import Results, judge_claims, moves
from textdsge.studies.data_rich.names import REGULAR, RICH, SECTION, SLOPE, SPEC_LABELS, SPECS
from textdsge.studies.data_rich.notes import HELD, PLAIN, notes_on
from textdsge.studies.data_rich.series import listed_series, measures

PAPER_DESIGN = ("stock_watson", "1984Q1", "2005Q4", "iid")
TRACKING = 0.7  # a state correlated less with its series explains under half of it
_PANELS = {"stock_watson": "Stock and Watson's panel", "fred_qd": "FRED-QD"}


def state_findings(
    *,
    posterior: Path,
    estimates: Path,
    variance: Path,
    groups: Path,
    at_published: Path,
    modes: Path,
    states: Path,
    policy: Path,
    technology: Path,
    findings: Path,
    panel: str,
    start: str,
    end: str,
    errors: str,
) -> None:
    summary = read_csv(posterior)
    results = Results(
        estimates=read_csv(estimates).set_index(["spec", "parameter"]),
        variance=read_csv(variance).set_index(["spec", "series"]),
        states=read_csv(states),
        responses=pd.concat(map(read_csv, (policy, technology)), ignore_index=True),
        unconverged=list(summary["spec"][~summary["converged"]]),
        is_comparable=(panel, start, end, errors) == PAPER_DESIGN,
    )
    count, core = int(listed_series()[panel].count()), len(measures())
    introduction = (
        "An independent replication of Kryshko (2011), “Bayesian Dynamic Factor Analysis of a "
        "Simple Monetary DSGE Model”. The regular model sees four series without error. The "
        f"data-rich model sees {core} core and {count - core} non-core series from "
        f"{_PANELS[panel]}, with {'AR(1)' if errors == 'ar1' else 'independent'} errors. The "
        f"sample runs from {start} to {end}."
    )
    ends = read_csv(modes)
    caveats = [*_caveats(results), ("Modes", _on_modes(ends[ends["search"] != HELD]))]
    caveats += convergence_caveat(
        [f"the {SPEC_LABELS[spec].lower()} model" for spec in SPECS if results.doubts(spec)],
        "Lengthen the chains under `data_rich`.",
    )
    if results.is_comparable and not results.inside(RICH).all():
        ours = pd.concat([results.variance.loc[RICH], read_csv(groups)])
        text = _on_published(ends, ours, read_csv(at_published))
        caveats.append(("The paper's data-rich estimates", text + results.flag(RICH)))
    found = Findings(
        headlines=list(_headlines(results)),
        claims=judge_claims(results),
        caveats=caveats,
        notes=notes_on(summary),
        section=SECTION,
        introduction=introduction,
    )
    write_findings(found, findings)


def _headlines(results: Results) -> Iterator[str]:
    table, shares = results.estimates, results.variance
    if results.is_comparable:
        regular, rich = results.inside(REGULAR), results.inside(RICH)
        yield (
            f"Of {len(regular)} posterior means, {regular.sum()} lie in the paper's 90% intervals "
            f"in the regular model, and {rich.sum()} in the data-rich one.{results.flag(*SPECS)}"
        )
    yield (
        f"From the regular model to the data-rich one, the Calvo probability goes from "
        f"{moves(table, 'mean', 'zeta')} (the paper: {moves(table, 'published_mean', 'zeta')}) and "
        f"the Phillips curve's slope from {moves(table, 'mean', SLOPE)} "
        f"({moves(table, 'published_mean', SLOPE)}).{results.flag(*SPECS)}"
    )
    yield (
        f"Technology's share in the variance of GDP goes from {moves(shares, 'e_z', 'output')} "
        f"(the paper: {moves(shares, 'published_e_z', 'output')}), and monetary policy's share in "
        f"that of the funds rate from {moves(shares, 'e_r', 'interest_rate')} "
        f"({moves(shares, 'published_e_r', 'interest_rate')}).{results.flag(*SPECS)}"
    )


def _caveats(results: Results) -> Iterator[tuple[str, str]]:
    yield (
        "Money",
        "The paper adjusts M1 and M2 for sweep accounts, and the base for currency held abroad. "
        "Those adjustments are not available here, so the plain aggregates stand in. M2 is one of "
        "the regular model's four series.",
    )
    yield (
        "Intercepts",
        "The paper demeans every series and has no intercepts. On simulated panels that biases the "
        "data-rich estimates by more than their intervals, so we estimate an intercept for each "
        "series.",
    )
    paths = results.states.pivot(index="quarter", columns=["spec", "state"], values="mean")
    inflation, rate = paths[RICH].corrwith(paths[REGULAR])[["pi_hat", "r_hat"]]
    if min(inflation, rate) < TRACKING:
        yield (
            "What the states measure",
            f"The data-rich model's inflation and interest rate have correlations of "
            f"{inflation:.2f} and {rate:.2f} with GDP deflator inflation and the funds rate. The "
            "panel outweighs those series and uses the states as free factors, so do not take "
            f"its parameters as evidence on price setting or policy.{results.flag(RICH)}",
        )


def _on_modes(ends: pd.DataFrame) -> str:
    is_best, is_plain = ends["mode"] == 1, ends["search"] == PLAIN
    lower = ends["below_best"][~is_best]
    rest = f" The rest lie {lower.min():.0f} to {lower.max():.0f} log points below it."
    return (
        f"Of {len(ends)} searches of the data-rich posterior, {is_best.sum()} ended in the best "
        f"mode, among them {(is_best & is_plain).sum()} of the {is_plain.sum()} that ran the "
        f"paper's sampler from the paper's start.{rest * bool(len(lower))} The estimates and their "
        f"R-hat are of that mode alone. Its approximate weight is {ends['weight'].iloc[0]:.2f} "
        "among the modes found, and a higher one may exist."
    )


def _on_published(ends: pd.DataFrame, ours: pd.DataFrame, there: pd.DataFrame) -> str:
    def gap(shares: pd.DataFrame) -> float:
        theirs = shares.filter(like="published_")
        theirs = theirs.rename(columns=lambda name: name.removeprefix("published_"))
        return float(np.nanmean(abs(shares[theirs.columns].to_numpy() - theirs.to_numpy())))

    (below,) = ends["below_best"][ends["search"] == HELD]
    return (
        f"With the parameters held at the paper's means, the posterior is {below:.0f} log points "
        f"below our best mode. There our variance shares differ from Tables D4 and D5 by "
        f"{gap(there):.3f} on average, against {gap(ours):.3f} at our own estimates. The two "
        "panels differ in the money series, and perhaps in the aggregates that divide the "
        "components, which the paper does not name."
    )
