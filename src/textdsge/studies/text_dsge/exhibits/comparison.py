"""Stage: every figure of one specification, drawn against its baseline."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from textdsge.analysis.draws import SOLVED_DRAWS
from textdsge.analysis.loadings import STATE_HORIZON, inclusion_histograms, inclusion_table
from textdsge.interface.posterior import Posterior, Unconverged
from textdsge.model.load import load_model
from textdsge.model.model import Model, observed_data
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.plots.decompositions import draw_history, draw_variances
from textdsge.report.plots.loadings import draw_inclusion, draw_loadings
from textdsge.report.plots.panels import draw_densities, draw_responses
from textdsge.report.tables import read_csv, write_table
from textdsge.sources.tables.series import read_series
from textdsge.stages.looks import spec_look
from textdsge.stages.names import (
    DECOMPOSITIONS_SECTION,
    EQUATION_WORDS,
    PARAMETERS_SECTION,
    RESPONSES_SECTION,
    SELECTION_SECTION,
    spec_label,
    spec_words,
)
from textdsge.stages.settings.specs import parse_spec
from textdsge.stages.units import is_paper_model
from textdsge.studies.text_dsge.exhibits import catalogue, densities, dynamics
from textdsge.studies.text_dsge.exhibits.estimates import Estimate, load_estimates, with_convergence
from textdsge.studies.text_dsge.exhibits.published import comparable_posterior

Fits = Mapping[str, Posterior]  # by specification

_PARAMETER_TITLES = {
    "main": "Policy rule, rigidities and propagation",
    "other": "Steady state and shock processes",
    "errors": "Measurement errors",
}
_PLAIN_TITLES = {"main": "Parameters", "other": "More parameters", "errors": "Measurement errors"}
_RESPONSE_TITLES = {
    "main": "Responses to the main shocks",
    "other": "Responses to the other shocks",
}
_PLAIN_RESPONSE_TITLES = {"main": "Responses to shocks", "other": "Responses to more shocks"}
_TOPIC_UNITS = (
    "A topic's series is its centred log share, so 0.10 means about 10% more discussion, relative "
    "to the other topics."
)
_FACTOR_UNITS = "Each series has a standard deviation of one, and its sign is a convention."
_POINTS = " Points are percentage points."
_READY_UNITS = "Each series is in its own units."
_FIGURE_5_COLUMNS = (
    " The columns are in the order of the paper's, which it labels with the six shocks: "
    "investment, preference, labour supply, technology, monetary policy and spending."
)
_THROUGH_FACTORS = (
    " A loading adds what passes through the series' factors to what passes through its own noise."
)
_CORRELATED_NOISE = (
    " Log ratios sum to zero, so their noise is correlated. This equation assumes that it is not, "
    "which can overstate loadings of opposite sign when there are few topics."
)
_SHADOW_RATE = " From 2009Q1 to 2015Q4 the interest rate is the shadow rate."


def draw_comparison(
    *,
    model: Path,
    draws: list[Path],
    posterior: Path,
    observables: Path,
    exhibits: list[Path],
    specs: list[str],
    featured: bool,
    notes: list[str],
    published: Path | None = None,
    ready_series: bool = False,
    noncore: Sequence[Path] = (),
) -> None:
    """`specs` and `draws` hold the baseline, if there is one, and then the specification itself.

    A user's own study has no `published` results to stand beside.
    """
    loaded = load_model(model)
    estimates = load_estimates(loaded, specs, draws, read_csv(posterior))
    folio = Folio(estimates, by_stem(exhibits), notes, featured, bool(published))
    _write_densities(folio, comparable_posterior(published, notes))
    data, series = read_series(observables), read_series(noncore[0]) if noncore else None
    fits = {
        each.spec: Posterior(
            loaded, data, each.posterior, series if each.spec == specs[-1] else None
        )
        for each in estimates
    }
    with warnings.catch_warnings(action="ignore", category=Unconverged):  # The captions say it.
        _write_responses(folio, fits)
        _write_decompositions(folio, fits, observed_data(loaded, data))
        if series is not None:
            _write_selection(
                replace(folio, estimates=estimates[-1:]), fits[specs[-1]], ready_series
            )


@dataclass(frozen=True)
class Folio:
    """Captions and files for the exhibits that show these estimates."""

    estimates: Sequence[Estimate]
    files: dict[str, list[Path]]
    notes: Sequence[str]
    featured: bool  # the others each get a section of their own, after the main ones
    replicates: bool

    @property
    def model(self) -> Model:
        return self.estimates[0].model

    @property
    def has_paper_model(self) -> bool:
        return is_paper_model(self.model)

    @property
    def over_draws(self) -> str:
        return f"over {min(SOLVED_DRAWS, *(len(each.theta) for each in self.estimates))} draws"

    def caption(self, name: str, title: str, text: str, section: str) -> Caption:
        spec, notes = self.estimates[-1].spec, with_convergence(self.notes, self.estimates)
        if parse_spec(spec).rate:
            text += _SHADOW_RATE
        if self.featured and parse_spec(spec).is_recovered:
            title = f"{title} ({EQUATION_WORDS[parse_spec(spec).equation]})"
        if not self.featured:
            title = f"{title} ({spec_words(spec)})"
            section = f"Alternative: {spec_label(spec)}"
        counterpart = catalogue.counterpart(name, spec, self.featured) if self.replicates else ""
        return Caption(title, text, section, counterpart, notes)

    def paths(self, name: str) -> list[Path]:
        return self.files[f"{name}_{self.estimates[-1].spec}"]

    def with_looks(self, draw: Callable[..., None]) -> Callable[[Figure, pd.DataFrame], None]:
        return partial(draw, looks={e.spec: spec_look(e.spec) for e in self.estimates})


def _write_densities(folio: Folio, published: pd.DataFrame) -> None:
    def write(name: str, data: pd.DataFrame, title: str, text: str) -> None:
        text = f"{text} Vertical lines mark the posterior means."
        if data["published"].notna().any():
            text += " Markers on the axis are the means of the paper's curves."
        caption = folio.caption(name, title, text, PARAMETERS_SECTION)
        height = 0.55 + 1.7 * math.ceil(data["parameter"].nunique() / 3)
        write_figure(folio.with_looks(draw_densities), data, folio.paths(name), caption, height)

    titles = _PARAMETER_TITLES if folio.has_paper_model else _PLAIN_TITLES
    for group, names in densities.parameter_groups(folio.model).items():
        data = densities.parameter_densities(folio.estimates, names, published)
        text = "Kernel estimates of the marginal posterior densities."
        write(f"parameters_{group}", data, titles[group], text)
    text = (
        "Posterior densities of the slopes around zero inflation, computed draw by draw. A smaller "
        "slope is a flatter curve."
    )
    data = densities.slope_densities(folio.estimates, published)
    write("phillips_slopes", data, "Slopes of the Phillips curves", text)


def _write_responses(folio: Folio, fits: Fits) -> None:
    table = pd.concat(dynamics.response_table(spec, folio.model, fit) for spec, fit in fits.items())
    text = (
        "Responses to a shock of one standard deviation. Thick lines are posterior means and bands "
        f"are pointwise 90% credible intervals, {folio.over_draws}."
    )
    if folio.has_paper_model:
        text += (
            f"{_POINTS} The trend itself moves with technology, so demand can fall relative to it "
            "while rising in level."
        )
    titles = _RESPONSE_TITLES if folio.has_paper_model else _PLAIN_RESPONSE_TITLES
    count = table["variable"].nunique()
    rows = math.ceil(count / 4)
    draw = partial(draw_responses, columns=math.ceil(count / rows))
    for group, shocks in dynamics.shock_groups(folio.model).items():
        name = f"responses_{group}"
        write_figure(
            folio.with_looks(draw),
            table.set_index("shock").loc[shocks].reset_index(),
            folio.paths(name),
            folio.caption(name, titles[group], text, RESPONSES_SECTION),
            height=0.6 + (1.75 if rows == 1 else 1.45 * rows) * len(shocks),
        )


def _write_decompositions(folio: Folio, fits: Fits, observed: pd.DataFrame) -> None:
    section, count = DECOMPOSITIONS_SECTION, observed.shape[1]
    text = (
        "Each shock's share of the variance of forecast errors, by quarters ahead (q.): posterior "
        f"means {folio.over_draws}. The data file adds 90% credible intervals."
    )
    write_figure(
        folio.with_looks(draw_variances),
        pd.concat(dynamics.variance_table(spec, folio.model, fit) for spec, fit in fits.items()),
        folio.paths("variance_decomposition"),
        folio.caption("variance_decomposition", "Variance decomposition", text, section),
        height=0.8 + (0.7 + 0.55 * len(fits)) * math.ceil(count / 2),
    )
    text = (
        "What each shock's history contributes to each series' distance from its steady state: "
        f"posterior means {folio.over_draws}. The areas "
        f"above zero, less those below, add up to the line.{_POINTS * folio.has_paper_model}"
    )
    write_figure(
        folio.with_looks(draw_history),
        pd.concat(dynamics.history_table(s, folio.model, fit, observed) for s, fit in fits.items()),
        folio.paths("historical_decomposition"),
        folio.caption("historical_decomposition", "Historical decomposition", text, section),
        height=0.9 + 1.35 * count,
    )


def _write_selection(folio: Folio, fit: Posterior, ready_series: bool) -> None:
    estimate, section = folio.estimates[0], SELECTION_SECTION
    height = 1.0 + 0.18 * max(10, len(estimate.names("series")))
    spec, kind = parse_spec(estimate.spec), estimate.loaded_on
    units = _TOPIC_UNITS if spec.topics or spec.is_own else _FACTOR_UNITS
    text = (
        f"Posterior median of each series' loading on each {kind}, times that {kind}'s standard "
        "deviation. A blank cell has a median of exactly zero. "
        f"{_READY_UNITS if ready_series else units} The data file adds the loadings in the "
        f"{kind}s' own units{', which the paper plots' * folio.replicates}."
    )
    title = "Loadings on the structural shocks"
    if kind == "state":
        title, horizon = "Loadings on the states", STATE_HORIZON
        text += f" A variable's standard deviation is that of its {horizon}-quarter forecast error."
        if spec.is_recovered and folio.replicates:
            text += _FIGURE_5_COLUMNS
    if estimate.has_links:
        text += _THROUGH_FACTORS
    elif (spec.topics or spec.is_own) and not ready_series:
        text += _CORRELATED_NOISE
    caption = folio.caption("loadings", title, text, section)
    write_figure(
        partial(draw_loadings, kind=kind), fit.loadings(), folio.paths("loadings"), caption, height
    )
    if not estimate.has_links:
        _write_inclusion(folio, height)


def _write_inclusion(folio: Folio, height: float) -> None:
    estimate, section = folio.estimates[0], SELECTION_SECTION
    kind = estimate.loaded_on
    text = (
        "Posterior of q, the probability with which each of a series' loadings is drawn away from "
        "zero. Circles mark the posterior means. A series with q near zero is in effect left out."
    )
    caption = folio.caption("inclusion", "Probability of inclusion", text, section)
    data = inclusion_histograms(estimate)
    write_figure(draw_inclusion, data, folio.paths("inclusion"), caption, height)

    text = (
        "The posterior mean of each series' q, then the posterior probability that its loading on "
        f"each {kind} is not zero."
    )
    data = inclusion_table(estimate)
    shown = data.drop(columns=["q05", "q95"]).set_index("series").map("{:.2f}".format)
    words = {name: estimate.label(name) for name in estimate.names(kind)}
    words |= {"series": "Series", "mean": "Mean q"}
    caption = folio.caption("inclusion_by_shock", f"Inclusion by {kind}", text, section)
    paths = folio.paths("inclusion_by_shock")
    write_table(data, paths, caption, shown.reset_index().rename(columns=words))
