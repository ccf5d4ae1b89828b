"""Estimates with placebos in the place of a block, for any study."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.links import link_table
from textdsge.analysis.placebos import make_placebo, shift_between
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.draws import join_chains, read_groups
from textdsge.inference.estimation import AROUND_MODE
from textdsge.inference.mode import read_sample_modes
from textdsge.report.captions import Caption
from textdsge.report.tables import read_csv, write_csv, write_table
from textdsge.stages.chains import load_estimation, run_ensemble
from textdsge.stages.findings.links import bayes_factor_words
from textdsge.stages.names import LINKS_SECTION, PLACEBO_NAMES, search_notes, spec_label
from textdsge.stages.seeds import job_generator
from textdsge.stages.settings.specs import parse_spec

JOBS = 2  # of four walkers


def estimate_placebo(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    summary: Path,
    spec: str,
    kind: str,
    number: str,
    each: int,
    equation: Mapping[str, Any],
    schedule: dict[str, int],
    longest: int,
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
) -> None:
    """Stage: a row a parameter. Under the factor equation, each repeats the Bayes factor."""
    actual = load_estimation(model, observables, noncore, **equation)
    estimation = replace(actual, series=make_placebo(actual.series, kind, int(number), each, seed))
    found, plan = read_sample_modes(modes), Schedule(**schedule)
    streams = [job_generator(seed, "placebo", spec, kind, number, str(n)) for n in range(JOBS)]
    runs = [estimation.chain(found, "hamiltonian", plan, rng, AROUND_MODE) for rng in streams]
    results = run_ensemble(estimation, runs, longest, progress, checkpoint)
    posterior = join_chains(results)["posterior"]
    draws = Draws(estimation.model, posterior)
    bayes_factor = link_table(draws)["bayes_factor"].iloc[0] if draws.has_links else np.nan
    names = {"spec": spec, "kind": kind, "number": number, "bayes_factor": bayes_factor}
    write_csv(summarise_parameters(posterior).assign(**names), summary)


def list_placebos(
    *,
    runs: list[Path],
    baselines: list[Path],
    others: list[Path],
    table: list[Path],
    baseline_specs: list[str],
    parameters: Sequence[str],
    notes: list[str],
) -> None:
    """Stage: a row a placebo. `others` are such rows already. Without `parameters`, all count."""
    without = {
        spec: summarise_parameters(read_groups(path)["posterior"])
        for spec, path in zip(baseline_specs, baselines, strict=True)
    }
    rows = []
    for own in map(read_csv, runs):
        first, before = own.iloc[0], without[parse_spec(own["spec"].iloc[0]).baseline]
        shift = shift_between(before, own, parameters)
        converged = own["converged"].all() and before["converged"].all()
        rows.append([*first[["spec", "kind", "number"]], shift, converged, first["bayes_factor"]])
    columns = ["spec", "kind", "number", "shift", "converged", "bayes_factor"]
    parts = [*map(read_csv, others), *[pd.DataFrame(rows, columns=columns)] * bool(rows)]
    data = pd.concat(parts, ignore_index=True).reindex(columns=columns)
    shown = pd.DataFrame(
        {
            "Specification": spec_label(spec),
            "Placebo": PLACEBO_NAMES[kind],
            "Converged": f"{own['converged'].sum()} of {len(own)}",
            "Median shift": own["shift"].median(),
            "Largest shift": own["shift"].max(),
            "Largest Bayes factor": bayes_factor_words(own["bayes_factor"].max()),
        }
        for (spec, kind), own in data.groupby(["spec", "kind"], sort=False)
    )
    which = ", ".join(parameters) or "all parameters"
    text = (
        "A placebo resembles the block but carries no news. Its shift is the root mean square "
        f"change in the posterior means of {which}, in standard deviations of the posterior "
        "without the block. The data file has a row for each placebo."
    )
    notes = [*notes, *search_notes(data["spec"].unique())]
    write_table(data, table, Caption("Placebos", text, LINKS_SECTION, notes=notes), shown)
