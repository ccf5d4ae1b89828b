"""Stage: every figure of one specification, drawn against its baseline."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from textdsge.model.frames import quarterly_numbers
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.panels import draw_densities, draw_responses
from textdsge.report.tables import read_csv, write_table
from textdsge.sources.series import read_series
from textdsge.studies.text_dsge.exhibits import catalogue, densities, dynamics, selection
from textdsge.studies.text_dsge.exhibits.decomposition_panels import draw_history, draw_variances
from textdsge.studies.text_dsge.exhibits.estimates import Estimate, load_estimates, with_convergence
from textdsge.studies.text_dsge.exhibits.looks import spec_look
from textdsge.studies.text_dsge.exhibits.published import comparable, read_published
from textdsge.studies.text_dsge.settings.specs import parse_spec

_PARAMETER_TITLES = {
    "main": "Policy rule, rigidities and propagation",
    "other": "Steady state and shock processes",
    "errors": "Measurement errors",
}
_RESPONSE_TITLES = {
    "main": "Responses to the main shocks",
    "other": "Responses to the other shocks",
}
_TOPIC_UNITS = (
    "A topic's series is its centred log share, so 0.10 means about 10% more discussion, relative "
    "to the other topics."
)
_FACTOR_UNITS = "Each series has a standard deviation of one, and its sign is a convention."
_SHADOW_RATE = " From 2009Q1 to 2015Q4 the interest rate is the shadow rate."


def draw_comparison(
    *,
    model: Path,
    draws: list[Path],
    posterior: Path,
    observables: Path,
    published: Path,
    exhibits: list[Path],
    specs: list[str],
    featured: bool,
    notes: list[str],
) -> None:
    """`specs` and `draws` hold the baseline, if there is one, and then the specification itself."""
    loaded = load_model(model)
    estimates = load_estimates(loaded, specs, draws, read_csv(posterior))
    folio = Folio(estimates, by_stem(exhibits), notes, featured)
    _write_densities(folio, comparable(read_published(published), notes))
    solved = [dynamics.solve_draws(estimate) for estimate in estimates]
    _write_responses(folio, solved)
    observed = quarterly_numbers(read_series(observables), str(observables), loaded.observables)
    _write_decompositions(folio, solved, observed)
    if "loading" in estimates[-1].posterior:
        _write_selection(Folio(estimates[-1:], folio.files, notes, featured))


@dataclass(frozen=True)
class Folio:
    """Captions and files for the exhibits that show these estimates."""

    estimates: Sequence[Estimate]
    files: dict[str, list[Path]]
    notes: Sequence[str]
    featured: bool  # the others each get a section of their own, after the main ones

    def caption(self, name: str, title: str, text: str, section: str) -> Caption:
        spec, notes = self.estimates[-1].spec, with_convergence(self.notes, self.estimates)
        if parse_spec(spec).rate:
            text += _SHADOW_RATE
        if not self.featured:
            title = f"{title} ({catalogue.spec_words(spec)})"
            section = f"Alternative: {catalogue.spec_label(spec)}"
        return Caption(
            title, text, section, catalogue.counterpart(name, spec, self.featured), notes
        )

    def paths(self, name: str) -> list[Path]:
        return self.files[f"{name}_{self.estimates[-1].spec}"]

    def with_looks(self, draw: Callable[..., None]) -> Callable[[Figure, pd.DataFrame], None]:
        return partial(draw, looks={e.spec: spec_look(e.spec) for e in self.estimates})


def _write_densities(folio: Folio, published: pd.DataFrame) -> None:
    def write(name: str, data: pd.DataFrame, title: str, text: str) -> None:
        text = f"{text} Vertical lines mark the posterior means."
        if data["published"].notna().any():
            text += " Markers on the axis are the paper's, read from its figures."
        caption = folio.caption(name, title, text, catalogue.PARAMETERS_SECTION)
        height = 0.55 + 1.7 * math.ceil(data["parameter"].nunique() / 3)
        write_figure(folio.with_looks(draw_densities), data, folio.paths(name), caption, height)

    for group, names in densities.parameter_groups(folio.estimates[0].model).items():
        data = densities.parameter_densities(folio.estimates, names, published)
        text = "Kernel estimates of the marginal posterior densities."
        write(f"parameters_{group}", data, _PARAMETER_TITLES[group], text)
    text = (
        "Posterior densities of the slopes around zero inflation, computed draw by draw. A smaller "
        "slope is a flatter curve."
    )
    data = densities.slope_densities(folio.estimates, published)
    write("phillips_slopes", data, "Slopes of the Phillips curves", text)


def _write_responses(folio: Folio, solved: Sequence[dynamics.Solved]) -> None:
    table = pd.concat(map(dynamics.response_table, solved))
    text = (
        "Responses to a shock of one standard deviation. Thick lines are posterior means and bands "
        f"are pointwise 90% credible intervals, {_over_draws(solved)}. "
        "Points are percentage points. The trend itself moves with technology, so demand can fall "
        "relative to it while rising in level."
    )
    for group, shocks in dynamics.shock_groups(folio.estimates[0].model).items():
        name = f"responses_{group}"
        write_figure(
            folio.with_looks(draw_responses),
            table.set_index("shock").loc[shocks].reset_index(),
            folio.paths(name),
            folio.caption(name, _RESPONSE_TITLES[group], text, catalogue.RESPONSES_SECTION),
            height=0.6 + 1.75 * len(shocks),
        )


def _write_decompositions(
    folio: Folio, solved: Sequence[dynamics.Solved], observed: pd.DataFrame
) -> None:
    section, count = catalogue.DECOMPOSITIONS_SECTION, observed.shape[1]
    text = (
        "Each shock's share of the variance of forecast errors, by quarters ahead (q.): posterior "
        f"means {_over_draws(solved)}. The data file adds 90% credible intervals."
    )
    write_figure(
        draw_variances,
        pd.concat(map(dynamics.variance_table, solved)),
        folio.paths("variance_decomposition"),
        folio.caption("variance_decomposition", "Variance decomposition", text, section),
        height=0.8 + (0.7 + 0.55 * len(solved)) * math.ceil(count / 2),
    )
    text = (
        "What each shock's history contributes to each series' distance from its steady state: "
        f"posterior means {_over_draws(solved)} of the parameters and shocks together. The areas "
        "above zero, less those below, add up to the line. Points are percentage points."
    )
    write_figure(
        draw_history,
        pd.concat(dynamics.history_table(one, observed) for one in solved),
        folio.paths("historical_decomposition"),
        folio.caption("historical_decomposition", "Historical decomposition", text, section),
        height=0.9 + 1.35 * count,
    )


def _write_selection(folio: Folio) -> None:
    estimate, section = folio.estimates[0], catalogue.SELECTION_SECTION
    height = 1.0 + 0.18 * max(10, len(estimate.names("series")))
    units = _TOPIC_UNITS if catalogue.topic_parts(estimate.spec) else _FACTOR_UNITS
    text = (
        "Posterior median of each series' loading on each shock, times that shock's standard "
        f"deviation. A blank cell has a median of exactly zero. {units} The data file adds the "
        "loadings in the shocks' own units, which the paper plots."
    )
    caption = folio.caption("loadings", "Loadings on the structural shocks", text, section)
    data = selection.loading_table(estimate)
    write_figure(selection.draw_loadings, data, folio.paths("loadings"), caption, height)

    text = (
        "Posterior of q, the probability with which each of a series' loadings is drawn away from "
        "zero. Circles mark the posterior means. A series with q near zero is in effect left out."
    )
    caption = folio.caption("inclusion", "Probability of inclusion", text, section)
    data = selection.inclusion_histograms(estimate)
    write_figure(selection.draw_inclusion, data, folio.paths("inclusion"), caption, height)

    text = (
        "The posterior mean of each series' q, then the posterior probability that its loading on "
        "each shock is not zero."
    )
    data = selection.inclusion_table(estimate)
    shown = data.drop(columns=["q05", "q95"]).set_index("series").map("{:.2f}".format)
    words = {**estimate.model.labels, "series": "Series", "mean": "Mean q"}
    caption = folio.caption("inclusion_by_shock", "Inclusion by shock", text, section)
    paths = folio.paths("inclusion_by_shock")
    write_table(data, paths, caption, shown.reset_index().rename(columns=words))


def _over_draws(solved: Sequence[dynamics.Solved]) -> str:
    return f"over {min(len(one.rows) for one in solved)} draws"
