"""Stage: what the data can say about the parameters."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import read_groups
from textdsge.interface.plots import draw_prior_curves, prior_curves
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import write_table
from textdsge.report.wording import flag, listed
from textdsge.stages.names import IDENTIFICATION_SECTION, SIMULATED, spec_words, unconverged_note

LITTLE_LEARNT, MOST_NAMED = 0.9, 8


def show_identification(
    *,
    model: Path,
    draws: Path,
    table: list[Path],
    figure: list[Path],
    findings: Path,
    spec: str,
    notes: list[str],
) -> None:
    """The rank test, beside how far the posterior of `spec` has moved from the prior."""
    loaded = load_model(model)
    fit = Draws(loaded, read_groups(draws)["posterior"])
    summary = summarise_parameters(fit.posterior[loaded.estimated])
    doubts = [unconverged_note(spec)] * bool(convergence_problem(summary))
    notes, doubts = notes + doubts, [SIMULATED] * (SIMULATED in notes) + doubts
    priors = np.array(
        [p.quantiles([0.05, 0.95]) if p.is_stated else [np.nan] * 2 for p in loaded.priors.values()]
    )
    data = loaded.identification().reset_index()
    data.insert(1, "label", data["parameter"].map(loaded.labels))
    data[["prior_q05", "prior_q95"]], data[["q05", "q95"]] = priors, summary[["q05", "q95"]]
    data["width_ratio"] = (data["q95"] - data["q05"]) / (data["prior_q95"] - data["prior_q05"])
    titles = {
        "label": "Parameter",
        "identified": "Identified",
        "confounded_with": "Confounded with",
    }
    titles |= {"collinearity": "Collinearity", "width_ratio": "Posterior over prior width"}
    text = (
        "Iskrev's rank test asks whether the observables' means and autocovariances pin "
        "a parameter down. Collinearity is near 1 if others can almost offset it. The last column "
        f"divides the width of the posterior's 90% interval ({spec_words(spec)}) by the prior's. A "
        "ratio near 1 can mean that the data say little."
    )
    caption = Caption("Local identification", text, IDENTIFICATION_SECTION, notes=notes)
    shown = data.assign(collinearity=data["collinearity"].map(_four_places))[list(titles)]
    write_table(data, table, caption, shown.rename(columns=titles))

    text = (
        f"Each parameter's prior and its posterior ({spec_words(spec)}). Vertical lines mark the "
        "posterior means. A prior that is far wider than its posterior is shown in part."
    )
    caption = Caption("Priors against posteriors", text, IDENTIFICATION_SECTION, notes=notes)
    height = 0.6 + 1.3 * math.ceil(len(loaded.estimated) / 3)
    write_figure(draw_prior_curves, prior_curves(fit), figure, caption, height)
    write_findings(Findings([_headline(data, spec) + flag(doubts)]), findings)


def _headline(data: pd.DataFrame, spec: str) -> str:
    count, ratios = data["identified"].sum(), data.set_index("parameter")["width_ratio"].dropna()
    text = f"Of the {len(data)} estimated parameters, {count} are locally identified."
    if ratios.empty:
        return text
    wide = list(ratios.index[ratios > LITTLE_LEARNT])
    named = (
        f" ({listed(wide[:MOST_NAMED] + ['others'] * (len(wide) > MOST_NAMED))})" if wide else ""
    )
    return (
        f"{text} With {spec_words(spec)}, the posterior's 90% interval is more than "
        f"{LITTLE_LEARNT:.0%} as wide as the prior's for {len(wide) or 'none'} of them{named}."
    )


def _four_places(value: float) -> str:
    return "" if pd.isna(value) else f"{value:.4f}"
