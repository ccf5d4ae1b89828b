"""The rules that turn the variants' estimates into verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from textdsge.analysis.placebos import overall_shift
from textdsge.report.verdicts import same_direction, same_size
from textdsge.report.wording import UNCONVERGED
from textdsge.stages.settings.specs import NO_BLOCK
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE, comparable_means
from textdsge.studies.text_dsge.findings.claims import SHIFTS
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.robustness.variants import (
    BASELINE,
    READINGS,
    REFERENCES,
    RULE_AND_CALVO,
    SEEDS,
    VARIANTS,
    Variant,
    placebo_kind,
    variant_named,
)

HOLDS, FAILS, CLOSE = "holds", "fails", "too close"
OTHER_SIZE = "direction only"
NEAR = 0.6  # of the paper's posterior standard deviations without text
OVERALL = "overall"


@dataclass(frozen=True)
class Panel:
    """Every run's estimates under one equation, beside the paper's."""

    estimates: pd.DataFrame  # as `summarise_runs` writes them
    published: pd.DataFrame  # as `read_published` gives them

    @cached_property
    def variants(self) -> list[Variant]:
        """Those of the list that were run."""
        return [variant for variant in VARIANTS if variant.name in self.converged.index]

    @property
    def names(self) -> list[str]:
        return [variant.name for variant in self.variants]

    @property
    def readings(self) -> list[str]:
        return [variant.name for variant in self.variants if variant.family in READINGS]

    @property
    def with_block(self) -> list[str]:
        return [variant.name for variant in self.variants if variant.family != REFERENCES]

    @property
    def seeds(self) -> dict[str, list[str]]:
        """The fits of the topics that were run, by engine."""
        return {engine: [n for n in own if n in self.names] for engine, own in SEEDS.items()}

    def wide(self, column: str) -> pd.DataFrame:
        """A row a run, in their order, and a column a parameter."""
        table = self.estimates.pivot(index="variant", columns="parameter", values=column)
        return table.loc[self.estimates["variant"].unique()]

    def of_references(self, column: str) -> pd.DataFrame:
        """As `wide`, each row holding the values of that run's model without text."""
        table = self.wide(column)
        return table.loc[[variant_named(name).reference for name in table.index]].set_axis(
            table.index
        )

    @cached_property
    def labels(self) -> pd.Series:
        return self.estimates.groupby("parameter")["label"].first()

    @cached_property
    def converged(self) -> pd.Series:
        return self.estimates.groupby("variant", sort=False)["converged"].all()

    def unconverged(self, names: Sequence[str]) -> int:
        return int((~self.converged[list(names)]).sum())

    @cached_property
    def placebos(self) -> pd.Series:
        """Each placebo's kind."""
        names = self.converged.index
        return pd.Series(names.map(placebo_kind), names).dropna()

    @cached_property
    def shifts(self) -> pd.DataFrame:
        return self.wide("mean") - self.of_references("mean")

    @cached_property
    def published_shifts(self) -> pd.Series:
        return self.published.loc[PAPER_SPEC, "mean"] - self.published.loc[NO_BLOCK, "mean"]

    @cached_property
    def settled(self) -> pd.Series:
        """Whether each run has converged, and its model without text too."""
        references = [variant_named(name).reference for name in self.converged.index]
        return self.converged & self.converged[references].to_numpy()

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        """A row a run, and a column for the parameter of each of the paper's claims."""
        errors = np.hypot(self.wide("mc_se"), self.of_references("mc_se"))

        def verdict(run: str, parameter: str) -> str:
            shift, error = self.shifts.loc[run, parameter], errors.loc[run, parameter]
            test = "", shift, self.published_shifts[parameter], error
            direction, size = same_direction(*test).agrees, same_size(*test).agrees
            if not self.settled[run]:
                return UNCONVERGED
            if not direction:
                return CLOSE if direction is None else FAILS
            return HOLDS if size else OTHER_SIZE

        runs = self.shifts.index
        return pd.DataFrame({name: [verdict(run, name) for run in runs] for name in SHIFTS}, runs)

    @cached_property
    def distances(self) -> pd.Series:
        """From the paper's means with text, in its standard deviations without text.

        Those with text would count only the two persistences, which it pins down next to one.
        """
        scale = comparable_means(self.published, NO_BLOCK, stand_in=True)["sd"]
        gaps = self.wide("mean") - self.published.loc[PAPER_SPEC, "mean"]
        return overall_shift(gaps[scale.index] / scale)

    def gaps(self, column: str = "mean") -> pd.DataFrame:
        """By run and comparable parameter: from the paper's mean with text, in its sds."""
        paper = comparable_means(self.published, PAPER_SPEC, stand_in=True)
        return (self.wide(column)[paper.index] - paper["mean"]) / paper["sd"]

    @property
    def agreement(self) -> pd.DataFrame:
        return self.gaps().abs() <= LEVEL_TOLERANCE

    @property
    def in_region(self) -> pd.DataFrame:
        """By run: the `share` of draws in the paper's region, and the means `agreeing` there."""
        agreeing = (self.gaps("region_mean").abs() <= LEVEL_TOLERANCE).sum(axis=1)
        return pd.DataFrame({"share": self.wide("region_share").iloc[:, 0], "agreeing": agreeing})

    def sizes(self, shifts: pd.DataFrame) -> pd.DataFrame:
        """Of `shifts`, whatever their sign, in standard deviations without text; and overall."""
        sizes = (shifts / self.wide("sd").loc[NO_BLOCK])[list(SHIFTS)].abs()
        return sizes.assign(**{OVERALL: overall_shift(sizes[RULE_AND_CALVO])})

    @cached_property
    def placebo_counts(self) -> pd.DataFrame:
        """By kind and parameter: how many placebos go as far as our text, and as the paper's."""
        sizes = self.sizes(self.shifts)
        paper = self.sizes(self.published_shifts.to_frame().T).iloc[0]
        rows = [
            {
                "kind": kind,
                "parameter": name,
                "placebos": len(own),
                "unconverged": self.unconverged(own.index),
                "median_shift": own[name].median(),
                "text_shift": sizes.loc[BASELINE, name],
                "as_far_as_text": int((own[name] >= sizes.loc[BASELINE, name]).sum()),
                "paper_shift": paper[name],
                "as_far_as_paper": int((own[name] >= paper[name]).sum()),
            }
            for kind, own in sizes.loc[self.placebos.index].groupby(self.placebos, sort=False)
            for name in sizes
        ]
        return pd.DataFrame(rows)
