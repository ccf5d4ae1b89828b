"""Stage: the tables of priors, posteriors, Phillips slopes and convergence."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from textdsge.inference.limits import MAX_RHAT, MIN_ESS
from textdsge.inference.summaries import summarise
from textdsge.model.load import load_model
from textdsge.model.model import Model
from textdsge.report.captions import Caption
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import format_number
from textdsge.stages.names import CONVERGENCE_SECTION, PARAMETERS_SECTION, spec_label
from textdsge.studies.text_dsge.exhibits.estimates import (
    Estimate,
    load_estimates,
    with_convergence,
)
from textdsge.studies.text_dsge.exhibits.published import comparable_posterior
from textdsge.studies.text_dsge.exhibits.slopes import SLOPE_LABELS, phillips_slopes

_ESTIMATE_COLUMNS = ["spec", "parameter", "label", "mean", "sd", "q05", "q95"]


def tabulate_estimates(
    *,
    model: Path,
    draws: list[Path],
    posterior: Path,
    estimates: list[Path],
    slopes: list[Path],
    priors: list[Path],
    convergence: list[Path],
    specs: list[str],
    notes: list[str],
    published: Path | None = None,
) -> None:
    loaded, summary = load_model(model), read_csv(posterior)
    fitted = load_estimates(loaded, specs, draws, summary)
    paper = comparable_posterior(published, notes).add_prefix("published_")
    caption = partial(Caption, section=PARAMETERS_SECTION, notes=with_convergence(notes, fitted))

    data = summary.assign(label=summary["parameter"].map(loaded.labels))[_ESTIMATE_COLUMNS]
    data = data.join(paper, on=["spec", "parameter"])
    text = "Each specification's posterior mean and 90% credible interval."
    aside = "" if paper.empty else " The paper's means are those of the curves in its figures."
    write_table(data, estimates, caption("Posterior estimates", text + aside), side_by_side(data))

    data = slope_table(fitted).join(paper["published_mean"], on=["spec", "parameter"])
    text += (
        " The price slope is (1 \N{MINUS SIGN} s)(1 \N{MINUS SIGN} bs) / (s(1 + bi)), for price "
        "stickiness s, indexation i and discount factor b, computed draw by draw. The wage slope "
        "has the same form, divided by one plus the elasticity of substitution among workers times "
        "the inverse Frisch elasticity."
    )
    aside = "" if paper.empty else " The paper's slopes are these formulas at its posterior means."
    write_table(data, slopes, caption("Phillips-curve slopes", text + aside), side_by_side(data))

    _write_priors(loaded, priors, "Table 2" if published else "", notes)
    _write_convergence(fitted, summary, convergence, notes)


def slope_table(estimates: Sequence[Estimate]) -> pd.DataFrame:
    rows = [
        {"spec": estimate.spec, "parameter": name, "label": SLOPE_LABELS[name]}
        | {"sd": draws.std(ddof=1), **summarise(draws)}
        for estimate in estimates
        for name, draws in phillips_slopes(estimate.values, estimate.model.values).items()
    ]
    return pd.DataFrame(rows, columns=_ESTIMATE_COLUMNS)


def side_by_side(table: pd.DataFrame) -> pd.DataFrame:
    """A row a parameter; for each specification our estimate and, if it has one, the paper's."""
    columns = [table.groupby("parameter", sort=False)["label"].first().rename("Parameter")]
    for spec, rows in table.set_index("parameter").groupby("spec", sort=False):
        cells = rows[["mean", "q05", "q95"]].map(format_number)
        columns.append(cells["mean"].rename(spec_label(spec)))
        columns.append(("[" + cells["q05"] + ", " + cells["q95"] + "]").rename("90% interval"))
        if rows["published_mean"].notna().any():
            columns.append(rows["published_mean"].map(_as_published).rename("Paper"))
    return pd.concat(columns, axis=1)


def _as_published(value: float) -> str:
    """No more digits than its figures hold."""
    return "" if pd.isna(value) else f"{value:.3g}"


def prior_table(model: Model) -> pd.DataFrame:
    rows = []
    for name, prior in model.priors.items():
        quantiles = prior.quantiles([0.05, 0.5, 0.95]) if prior.density.distribution else [None] * 3
        moments = (prior.family, prior.mean, prior.sd, *prior.bounds)
        rows.append((name, model.labels[name], *moments, *quantiles))
    columns = ["parameter", "label", "density", "mean", "sd", "lower", "upper", "q05", "q50", "q95"]
    return pd.DataFrame(rows, columns=columns)


def _write_priors(model: Model, paths: list[Path], counterpart: str, notes: list[str]) -> None:
    data = prior_table(model)
    shown = pd.DataFrame({"Parameter": data["label"], "Density": data["density"]})
    stated = {"mean": "Mean", "sd": "SD", "lower": "Lower bound", "upper": "Upper bound"}
    for column, title in stated.items():
        shown[title] = data[column].map("{:g}".format).str.replace("inf", "\N{INFINITY}")
    shown[["5%", "Median", "95%"]] = data[["q05", "q50", "q95"]]
    text = (
        "Means and standard deviations describe each density before it is cut to its bounds; the "
        "quantiles describe it after. An inverse gamma of type 2 is the plain inverse gamma, here "
        "placed on the standard deviation itself. Dynare's usual one is type 1."
    )
    write_table(data, paths, Caption("Priors", text, PARAMETERS_SECTION, counterpart, notes), shown)


def _write_convergence(
    estimates: Sequence[Estimate], summary: pd.DataFrame, paths: list[Path], notes: list[str]
) -> None:
    rows = []
    for estimate in estimates:
        mine = summary[summary["spec"] == estimate.spec]
        # A diagnostic that could not be computed counts as the worst.
        high = mine.sort_values("rhat", ascending=False, na_position="first").iloc[0]
        low = mine.sort_values("ess_bulk", na_position="first").iloc[0]
        sizes = estimate.posterior.sizes
        rows.append(
            {"spec": estimate.spec, "chains": sizes["chain"], "draws": sizes["draw"]}
            | {"max_rhat": high["rhat"], "max_rhat_parameter": high["parameter"]}
            | {"min_ess_bulk": low["ess_bulk"], "min_ess_parameter": low["parameter"]}
            | {"converged": estimate.converged}
        )
    data, labels = pd.DataFrame(rows), estimates[0].model.labels
    shown = pd.DataFrame(
        {
            "Specification": data["spec"].map(spec_label),
            "Chains": data["chains"],
            "Draws a chain": data["draws"],
            "Highest R-hat": data["max_rhat"].map("{:.3f}".format),
            "Highest for": data["max_rhat_parameter"].replace(labels),
            "Lowest bulk ESS": data["min_ess_bulk"].map("{:.0f}".format),
            "Lowest for": data["min_ess_parameter"].replace(labels),
            "Converged": data["converged"],
        }
    )
    text = (
        "The worst parameter of each specification. R-hat compares chains with each other and "
        "falls to one as they agree. The bulk effective sample size (ESS) is the number of "
        "independent draws that would be as precise. Converged means an R-hat of at most "
        f"{MAX_RHAT} and an ESS of at least {MIN_ESS} for every parameter; tables/posterior.csv "
        "lists them all. Each walker of a sampling job counts as a chain."
    )
    caption = Caption("Convergence of the chains", text, CONVERGENCE_SECTION, notes=notes)
    write_table(data, paths, caption, shown)
