"""A search for what gives the Chicago Fed paper's pandemic shock (Table 7).

Run `python benchmarks/chicago_fed_pandemic.py RESULTS` after `./run paper chicago_fed`. Each
reading changes one thing that the paper leaves open or that we inherit, and finds the mode of each
quarter in turn. A reading would be chosen by 2020Q2, and tested on the two later quarters.
"""

import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from chicago_fed_readings import copy_models

from textdsge.studies.chicago_fed.samples import Samples
from textdsge.studies.chicago_fed.settings import MODELS, PANDEMIC, SAMPLES

STARTS = 12


class Reading(NamedTuple):
    name: str
    edits: Mapping[str, str] = {}  # to the pandemic's model file
    inherits_ours: bool = True
    dropped: str = "^$"  # series, in the pandemic's quarters


READINGS = (
    Reading("As here"),
    Reading("The paper's earlier modes", inherits_ours=False),
    Reading("Survey errors not shrunk", {"survey_scale = 0.1": "survey_scale = 1"}),
    Reading("Survey errors a hundredth", {"survey_scale = 0.1": "survey_scale = 0.01"}),
    Reading("Priors ten times as wide", {"normal_pdf, 0, 1": "normal_pdf, 0, 10"}),
    Reading("No wage series", dropped="compensation|earnings"),
    Reading("No forward rates", dropped="funds_rate_"),
)


def modes_under(reading: Reading, results: Path, scratch: Path) -> pd.DataFrame:
    models = copy_models(scratch, MODELS["pandemic"], reading.edits)
    earlier = [results / f"posterior/{sample}/modes.json" for sample in SAMPLES]
    observables = results / "data/observables.csv"
    samples = Samples(models, observables, earlier * reading.inherits_ours, rate_errors=True)
    dropped = samples.data.filter(regex=reading.dropped).columns
    samples.data.loc[PANDEMIC[0] : PANDEMIC[-1], dropped] = np.nan
    rng = np.random.default_rng(1)
    for quarter in PANDEMIC:
        _, samples.modes[quarter] = samples.posterior(quarter).find_modes(STARTS, rng)
    return pd.DataFrame({quarter: samples.mode(quarter) for quarter in PANDEMIC}).T


def main() -> None:
    for reading in READINGS:
        with tempfile.TemporaryDirectory() as scratch:
            modes = modes_under(reading, Path(sys.argv[1], "chicago_fed"), Path(scratch))
        print(f"{reading.name} (stand-in data)", modes.round(3).to_string(), sep="\n", flush=True)


if __name__ == "__main__":
    main()
