"""The finished tables that the findings are computed from."""

import math
from dataclasses import dataclass

import pandas as pd

from textdsge.inference.limits import MIN_ESS
from textdsge.stages.findings.estimates import Estimates
from textdsge.stages.names import NO_TEXT
from textdsge.stages.settings.specs import RECOVERED_STATES, parse_spec
from textdsge.studies.text_dsge.exhibits.themes import find_theme, topic_number

PAPER_SPEC = "k40_both"
POLICY_SHOCK = "e_m"
FIGURE_5_LABELS = ("e_mu", "e_d", "e_phi", "e_a", POLICY_SHOCK, "e_g")


@dataclass(frozen=True, kw_only=True)
class Results(Estimates):
    spec: str  # stands where the paper has its 40 topics
    published: pd.DataFrame  # mean and sd by (spec, parameter)
    responses: pd.DataFrame | None = None
    loadings: pd.DataFrame | None = None  # of `spec`
    topics: pd.DataFrame | None = None  # of `spec`

    @property
    def equation(self) -> str:
        return parse_spec(self.spec).equation

    @property
    def policy_column(self) -> str:
        """What stands in the column that Figure 5 labels with the policy shock."""
        columns = RECOVERED_STATES if self.equation else FIGURE_5_LABELS
        return columns[FIGURE_5_LABELS.index(POLICY_SHOCK)]

    def mean(self, spec: str, parameter: str) -> float | None:
        if self.estimates is None or (spec, parameter) not in self.estimates.index:
            return None
        return float(self.estimates.loc[(spec, parameter), "mean"])

    def label(self, parameter: str) -> str:
        labels = {} if self.estimates is None else self.estimates["label"].droplevel(0).to_dict()
        return labels.get(parameter, parameter)

    def shift(self, parameter: str) -> tuple[float, float] | None:
        """The posterior means without and with the non-core series."""
        before, after = self.mean(NO_TEXT, parameter), self.mean(self.spec, parameter)
        return None if before is None or after is None or self.spec == NO_TEXT else (before, after)

    def shift_error(self, parameter: str) -> float:
        """The largest Monte Carlo error that the shift can have, if the chains have converged."""
        if self.estimates is None or not self.shift(parameter):
            return 0.0
        sds = (self.estimates.loc[(spec, parameter), "sd"] for spec in (NO_TEXT, self.spec))
        return math.hypot(*sds) / math.sqrt(MIN_ESS)

    def published_shift(self, parameter: str) -> tuple[float, float]:
        means = self.published["mean"]
        return means[NO_TEXT, parameter], means[PAPER_SPEC, parameter]

    def response(self, spec: str, shock: str, variable: str) -> pd.Series | None:
        if self.responses is None:
            return None
        paths = dict(list(self.responses.groupby(["spec", "shock", "variable"])["mean"]))
        return paths.get((spec, shock, variable))

    def theme_loadings(self, theme: str) -> pd.DataFrame | None:
        """The loadings, by shock, of the topic that matches one of the paper's."""
        if self.loadings is None or self.topics is None:
            return None
        numbers = self.loadings["series"].map(topic_number)
        rows = self.loadings[numbers == find_theme(self.topics, theme)]
        return None if rows.empty else rows.set_index("shock")
