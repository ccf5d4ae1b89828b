"""The marginal likelihood of the model without text."""

from pathlib import Path

import pandas as pd

from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import read_groups
from textdsge.inference.marginal_likelihood import marginal_likelihoods
from textdsge.inference.mode import read_sample_modes
from textdsge.report.captions import Caption
from textdsge.report.tables import write_table
from textdsge.stages.chains import load_estimation
from textdsge.stages.seeds import job_generator
from textdsge.studies.text_dsge.robustness.variants import SECTION


def weigh_core_model(
    *,
    model: Path,
    observables: Path,
    modes: Path,
    draws: Path,
    table: list[Path],
    seed: int,
    notes: list[str],
) -> None:
    """Stage: one row for each method."""
    posterior = read_groups(draws)["posterior"]
    found = read_sample_modes(modes)
    data = marginal_likelihoods(
        load_estimation(model, observables), found, posterior, job_generator(seed, "evidence")
    )
    if convergence_problem(summarise_parameters(posterior)):
        notes = [*notes, "not converged (no text)"]
    text = (
        "The log density of the observables alone. Unless a row says otherwise, the prior is not "
        "rescaled to its bounds and the determinacy region, as in Dynare. A model with text has "
        "no such number: its data differ, and its non-core equations have improper priors."
    )
    numbers = data[["log_marginal_likelihood", "mc_se"]].map("{:.2f}".format, na_action="ignore")
    shown = pd.concat([data["method"], numbers], axis=1)
    shown.columns = ["Method", "Log marginal likelihood", "Monte Carlo error"]
    caption = Caption("Marginal likelihood without text", text, SECTION, notes=notes)
    write_table(data, table, caption, shown)
