"""The finished tables that the findings are computed from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from textdsge.report.tables import read_csv
from textdsge.studies.text_dsge.exhibits.catalogue import NO_TEXT, SIMULATED, spec_words
from textdsge.studies.text_dsge.exhibits.themes import find_theme, topic_number
from textdsge.studies.text_dsge.settings.specs import RECOVERED_STATES, parse_spec

PAPER_SPEC = "k40_both"
POLICY_SHOCK = "e_m"
FIGURE_5_LABELS = ("e_mu", "e_d", "e_phi", "e_a", POLICY_SHOCK, "e_g")


@dataclass(frozen=True)
class Results:
    """A table that was not made is None."""

    spec: str  # stands where the paper has its 40 topics
    notes: list[str]
    published: pd.DataFrame  # mean and sd by (spec, parameter)
    estimates: pd.DataFrame | None = None  # label and mean likewise, with the Phillips slopes
    convergence: pd.DataFrame | None = None  # by spec
    responses: pd.DataFrame | None = None
    loadings: pd.DataFrame | None = None  # of `spec`
    topics: pd.DataFrame | None = None  # of `spec`

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.notes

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

    @property
    def unconverged(self) -> list[str]:
        table = self.convergence
        return [] if table is None else list(table.index[~table["converged"]])

    @property
    def unconverged_words(self) -> str:
        return "; ".join(spec_words(spec) for spec in self.unconverged)

    def flag(self, *specs: str) -> str:
        """What must follow a number from these specifications."""
        doubtful = any(spec in self.unconverged for spec in specs)
        flags = [SIMULATED] * self.simulated + ["not converged"] * doubtful
        return f" [{'; '.join(flags)}]" if flags else ""


def stacked(paths: Sequence[Path], *index: str) -> pd.DataFrame | None:
    if not paths:
        return None
    table = pd.concat(map(read_csv, paths), ignore_index=True)
    return table.set_index(list(index)) if index else table
