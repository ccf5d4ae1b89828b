"""`textdsge init`: a small project whose data are simulated from its own model."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal, special

from textdsge.analysis.rules import Rules
from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.model.load import load_model
from textdsge.sources.tables.series import write_series
from textdsge.storage import resource_path

TEMPLATES = ("model.mod", "README.md", "config.yaml")
OBSERVABLES, SURVEY, DOCUMENTS = (
    "simulated_observables.csv",
    "simulated_survey.csv",
    "simulated_documents",
)
QUARTERS = pd.period_range("2000Q1", "2024Q4", freq="Q", name="quarter")

_BURN_IN = 40
_SENTENCES, _WORDS = 60, 10  # in a document, and in a sentence
# The first three follow the model's shocks, in their order.
_THEMES = (
    "spending sales orders consumers hiring investment housing exports retail confidence",
    "prices costs oil wages freight energy shortages margins commodities suppliers",
    "rates tightening policy credit yields lending bonds borrowing banks mortgages",
    "meeting agenda staff schedule office minutes travel building archive calendar",
)


def write_project(folder: Path) -> Path:
    """Write every file or none, and return the config's path."""
    names = (OBSERVABLES, SURVEY, DOCUMENTS, *TEMPLATES)
    if folder.is_file():
        raise InputError(f"{folder}: this is a file. Name a new or empty folder.")
    paths = [folder / name for name in names]
    if taken := [path.name for path in paths if path.exists() or path.is_symlink()]:
        raise InputError(
            f"{folder}: already holds {', '.join(taken)}, so nothing was written. Name a new or "
            "empty folder."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
            for name in TEMPLATES:
                shutil.copyfile(resource_path("starter", name), Path(scratch, name))
            _simulate(Path(scratch), np.random.default_rng(0))
            for name in names:
                Path(scratch, name).rename(folder / name)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot write here ({error.strerror}). Name another folder."
        ) from None
    return folder / "config.yaml"


def _simulate(folder: Path, rng: np.random.Generator) -> None:
    model = load_model(folder / "model.mod")
    shocks = rng.standard_normal((_BURN_IN + len(QUARTERS), len(model.shocks)))
    rules = Rules.of(model, [model.solve()], model.observables)
    paths = rules.steady + rules.paths(rules.shock_sizes[:, None] @ shocks[..., None])[0, ..., 0]
    observed = pd.DataFrame(paths[_BURN_IN:], QUARTERS, model.observables)
    write_series(observed.round(4), folder / OBSERVABLES)

    news = np.column_stack([shocks, np.zeros(len(shocks))])
    survey = 50 + 3 * _noisy_echo(news[:, [0, 1, -1]], rng)
    columns = ["orders", "input_prices", "weather"]
    write_series(pd.DataFrame(survey, QUARTERS, columns).round(1), folder / SURVEY)

    (folder / DOCUMENTS).mkdir()
    shares = special.softmax(0.4 * _noisy_echo(news, rng), axis=1)
    for quarter, own_shares in zip(QUARTERS, shares, strict=True):
        date = quarter.start_time + pd.Timedelta(days=45)
        path = folder / DOCUMENTS / f"{date:%Y-%m-%d} simulated report.txt"
        path.write_text(_document(own_shares, rng), encoding="utf-8", newline="\n")


def _noisy_echo(news: Floats, rng: np.random.Generator) -> Floats:
    """The non-core equation: a series follows its own lag, its shock and noise."""
    noisy = news + 0.7 * rng.standard_normal(news.shape)
    return signal.lfilter([1], [1, -0.4], noisy, axis=0)[_BURN_IN:]


def _document(shares: Floats, rng: np.random.Generator) -> str:
    paragraphs = []
    for theme, count in zip(_THEMES, rng.multinomial(_SENTENCES, shares), strict=True):
        sentences = rng.choice(theme.split(), (count, _WORDS))
        paragraphs.append(" ".join(f"{' '.join(words).capitalize()}." for words in sentences))
    return "\n\n".join(filter(None, paragraphs)) + "\n"
