"""Stage: maximum likelihood, in place of the chains."""

import warnings
from pathlib import Path

import pandas as pd

from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.draws import write_draws
from textdsge.inference.maximum_likelihood import (
    asymptotic_draws,
    maximise_likelihood,
    maximum_doubts,
)
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.report.captions import Caption
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import write_table
from textdsge.report.wording import format_number, listed, with_minus
from textdsge.stages.chains import load_estimation
from textdsge.stages.names import NO_TEXT, PARAMETERS_SECTION, unconverged_note
from textdsge.stages.seeds import job_generator

MOST_QUOTED = 6


def estimate_by_likelihood(
    *,
    model: Path,
    observables: Path,
    draws: Path,
    table: list[Path],
    findings: Path,
    starts: int,
    per_chain: int,
    seed: int,
    notes: list[str],
) -> None:
    """Four chains of `per_chain` draws give the other exhibits their intervals."""
    estimation, rng = load_estimation(model, observables), job_generator(seed, "likelihood")
    maximum = maximise_likelihood(estimation, starts, rng)
    groups = asymptotic_draws(estimation, maximum, WIDTH, per_chain, rng)
    write_draws(groups, draws)

    summary = summarise_parameters(groups["posterior"])
    data = summary.rename(columns={"mean": "estimate", "sd": "standard_error"})
    data = data.drop(columns=["rhat", "ess_bulk"]).assign(on_bound=maximum.on_bound)
    data.insert(1, "label", data["parameter"].map(estimation.model.labels))
    titles = {"label": "Parameter", "estimate": "Estimate", "standard_error": "Standard error"}
    titles |= {"q05": "5%", "q95": "95%", "on_bound": "On a bound"}
    height = f"The log likelihood at the maximum is {with_minus(f'{maximum.log_likelihood:.3f}')}."
    text = (
        f"{height} Standard errors come from the inverse of the Hessian there. A parameter has "
        f"none if it is on a bound or not identified. This is the best of {starts} searches."
    )
    notes = notes + [unconverged_note(NO_TEXT)] * (not maximum.converged)
    caption = Caption("Maximum likelihood estimates", text, PARAMETERS_SECTION, notes=notes)
    write_table(data, table, caption, data[list(titles)].rename(columns=titles))

    doubts = maximum_doubts(estimation.model.estimated, maximum)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    caveats = [("The maximum", " ".join(doubts))] * bool(doubts)
    write_findings(Findings([_headline(data), height], [], caveats, notes), findings)


def _headline(data: pd.DataFrame) -> str:
    quoted = [
        f"{row.parameter} = {format_number(row.estimate)} "
        f"({'none' if pd.isna(row.standard_error) else format_number(row.standard_error)})"
        for row in data.head(MOST_QUOTED).itertuples()
    ]
    which = "The estimates" if len(quoted) == len(data) else "The first estimates"
    return f"{which} by maximum likelihood, with standard errors in brackets, are {listed(quoted)}."
