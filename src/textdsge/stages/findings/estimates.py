"""The finished tables of estimates that findings are computed from, and what they all say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from textdsge.report.findings import convergence_caveat
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import doubt_unless
from textdsge.report.wording import flag, listed
from textdsge.stages.names import SIMULATED, spec_words


@dataclass(frozen=True, kw_only=True)
class Estimates:
    """A table that was not made is None."""

    notes: list[str]
    estimates: pd.DataFrame | None = None  # label, mean and sd by spec and parameter
    convergence: pd.DataFrame | None = None  # by spec

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.notes

    @property
    def unconverged(self) -> list[str]:
        table = self.convergence
        return [] if table is None else list(table.index[~table["converged"]])

    def doubts(self, *specs: str) -> list[str]:
        return doubt_unless(set(specs).isdisjoint(self.unconverged))

    def flag(self, *specs: str) -> str:
        """What must follow a number from these specifications."""
        return flag([SIMULATED] * self.simulated + self.doubts(*specs))

    def convergence_caveat(self) -> list[tuple[str, str]]:
        remedy = "Lengthen the chains under `posterior` before quoting them."
        return convergence_caveat(list(map(spec_words, self.unconverged)), remedy)

    def chain_headline(self) -> Iterator[str]:
        if (table := self.convergence) is None:
            return
        doubtful = "; ".join(map(spec_words, self.unconverged))
        outcome = f"have not converged ({doubtful})" if doubtful else "have converged"
        rhat, ess = table["max_rhat"].max(skipna=False), table["min_ess_bulk"].min(skipna=False)
        yield (
            f"The chains {outcome}: the highest R-hat is {rhat:.3f} and the lowest bulk effective "
            f"sample size is {ess:.0f}."
        )


def stacked(paths: Sequence[Path], *index: str) -> pd.DataFrame | None:
    if not paths:
        return None
    table = pd.concat(map(read_csv, paths), ignore_index=True)
    return table.set_index(list(index)) if index else table


def gap_caveats(gaps: Sequence[str], ragged_edge: bool) -> Iterator[tuple[str, str]]:
    if gaps:
        yield (
            "Quarters left out",
            f"The observables and your blocks count as missing in {listed(gaps)}. The model runs "
            "on through those quarters, and no forecast of them is scored.",
        )
    if ragged_edge:
        yield (
            "A ragged edge",
            "Some series may stop before the sample does. The latest forecasts use what "
            "there is, and data/observables.csv shows it.",
        )
