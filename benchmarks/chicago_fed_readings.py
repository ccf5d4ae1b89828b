"""A search for what gives the Chicago Fed paper's price stickiness in its first sample.

Run `python benchmarks/chicago_fed_readings.py RESULTS` after `./run paper chicago_fed`. Each
reading changes the stand-in data or the model, and climbs to a mode from the paper's
values and from ours. A reading would be chosen by the two Calvo probabilities. The paper's other
modes then test it: `other_gap` is their root mean square gap, in our posterior standard deviations.
"""

import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import detrend

from textdsge.inference.mode import find_modes, read_modes
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.model.load import load_model
from textdsge.model.regime import Regime
from textdsge.sources.tables.series import read_series
from textdsge.storage import resource_path
from textdsge.studies.chicago_fed.samples import FIRST
from textdsge.studies.chicago_fed.settings import INCLUDED, MODELS, RATE_ERRORS, SAMPLES

CALVO = ["zeta_p", "zeta_w"]
# Smets and Wouters' (2007) curvature of 10, at the paper's markups of 1.5, divides a slope by 6.
KIMBALL = {f"(1 - {name})/{name}*": f"(1 - {name})/{name}/6*" for name in CALVO}
# Parameters of series that some reading leaves out, or that have no stand-in.
UNTESTED = "pce_|cpi_[14]|market|compensation|earnings|funds_rate|news|target|path|zeta"


def copy_models(folder: Path, edited: str, edits: Mapping[str, str]) -> list[Path]:
    """The study's model files, with `edits` made to the one named `edited`."""
    names = (*MODELS.values(), *INCLUDED)
    copies = [Path(shutil.copy(resource_path("models", name), folder)) for name in names]
    text = (folder / edited).read_text(encoding="utf-8")
    for old, new in edits.items():
        assert old in text, old
        text = text.replace(old, new)
    (folder / edited).write_text(text, encoding="utf-8")
    return copies


def regime_with(edits: Mapping[str, str]) -> Regime:
    with tempfile.TemporaryDirectory() as folder:
        copy_models(Path(folder), INCLUDED[0], edits)
        return Regime(load_model(Path(folder, MODELS[FIRST])))


def readings(data: pd.DataFrame) -> Iterator[tuple[str, Regime, pd.DataFrame]]:
    def without(pattern: str) -> pd.DataFrame:
        return data.assign(**dict.fromkeys(data.filter(regex=pattern), np.nan))

    ours = regime_with({})
    yield "As here", ours, data
    yield "Forward rates exact", ours.at({}, fixed=RATE_ERRORS), data
    yield "No forward rates", ours, without("funds_rate_")
    yield "No inflation surveys", ours, without("^pce_|^cpi_")
    yield "No wage series", ours, without("compensation|earnings")
    yield "Hours about a linear trend", ours, data.assign(hours=detrend(data["hours"]))
    yield "Kimball demand", (kimball := regime_with(KIMBALL)), data
    yield "Kimball demand, forward rates exact", kimball.at({}, fixed=RATE_ERRORS), data


def main() -> None:
    folder, rng = Path(sys.argv[1], "chicago_fed"), np.random.default_rng(1)
    data = read_series(folder / "data/observables.csv").loc[slice(*SAMPLES[FIRST])]
    summary = pd.read_csv(folder / "tables/posterior.csv", index_col=["spec", "parameter"])
    spread, ours = summary["sd"][FIRST], read_modes(folder / f"posterior/{FIRST}/modes.json")[FIRST]
    for name, regime, own in readings(data):
        posterior, count = RegimePosterior(regime, own), len(regime.estimated)
        guess = ours[0]._replace(location=ours[0].location[:count])
        starts = 6 if "exact" in name else 1  # Exact rates give rival modes far apart.
        found = [
            find_modes(posterior.density, starts, rng),
            find_modes(posterior.density, 0, rng, [guess]),
        ]
        best = max((modes[1][0] for modes in found), key=lambda mode: mode.log_posterior)
        mode = pd.Series(posterior.values(best.location))
        gaps = (mode - pd.Series(regime.model.values)[mode.index]) / spread[mode.index]
        others = gaps[~gaps.index.str.contains(UNTESTED)]
        print(
            f"{name} (stand-in data): prices {mode['zeta_p']:.3f}, wages {mode['zeta_w']:.3f}, "
            f"log posterior {best.log_posterior:.1f}, other_gap {np.sqrt((others**2).mean()):.2f} "
            f"over {len(others)}",
            flush=True,
        )


if __name__ == "__main__":
    main()
