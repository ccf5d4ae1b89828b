"""Stage: the table and the figure of each block's links to the shocks."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from textdsge.analysis.draws import Draws
from textdsge.analysis.links import link_table, sorted_persistence
from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots.loadings import draw_links
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import listed, with_minus
from textdsge.stages.findings.links import bayes_factor_words
from textdsge.stages.names import LINKS_SECTION, spec_label, unconverged_note


def show_links(
    *,
    model: Path,
    draws: list[Path],
    posterior: Path,
    table: list[Path],
    figure: list[Path],
    specs: list[str],
    notes: list[str],
) -> None:
    loaded, parts, factors = load_model(model), {}, []
    converged = read_csv(posterior).groupby("spec")["converged"].all()
    for spec, path in zip(specs, draws, strict=True):
        own = Draws(loaded, read_groups(path, ["posterior"])["posterior"])
        persistence = sorted_persistence(own)
        parts[spec] = link_table(own).assign(factors=len(persistence), converged=converged[spec])
        factors.append(_factors_in_words(spec, persistence))
    data = pd.concat(parts, names=["spec"]).reset_index("spec")
    notes = [*notes, *(unconverged_note(spec) for spec in specs if not converged[spec])]
    text = (
        "A shock is linked to a block if it is correlated with the surprises in the block's "
        "factors or in one of its series. The prior gives even odds to no link at all."
    )
    shown = pd.DataFrame(
        {
            "Specification": data["spec"].map(spec_label),
            "Shock": data["shock_label"],
            "Prior": data["prior_probability"].map("{:.2f}".format),
            "Posterior": data.apply("{0.probability:.2f} ({0.mc_se:.2f})".format, axis=1),
            "Bayes factor": data["bayes_factor"].map(bayes_factor_words),
            "Explained": data["explained_mean"].map("{:.0%}".format, "ignore").fillna(""),
        }
    )
    more = (
        "Monte Carlo errors are in brackets. The last column is the mean share of the shock's "
        "variance that those surprises explain."
    )
    title = "The probability of a link to each shock"
    caption = Caption(title, " ".join([text, more, *factors]), LINKS_SECTION, notes=notes)
    write_table(data, table, caption, shown)
    height = 0.6 + len(specs) * 0.5 + 0.22 * len(data)
    write_figure(_draw, data, figure, Caption(title, text, LINKS_SECTION, notes=notes), height)


def _draw(figure: Figure, data: pd.DataFrame) -> None:
    draw_links(figure, data.assign(title=data["spec"].map(spec_label)))


def _factors_in_words(spec: str, persistence: list[float]) -> str:
    if not persistence:
        return f"“{spec_label(spec)}” needs no common factor."
    count = f"{len(persistence)} factor{'s' * (len(persistence) > 1)}"
    values = listed([with_minus(f"{value:.2f}") for value in persistence])
    return f"“{spec_label(spec)}” has {count}, with autocorrelation {values}."
