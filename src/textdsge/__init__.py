"""DSGE models estimated with text. Whatever is not exported here is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from textdsge.errors import InputError
    from textdsge.interface.estimate import estimate
    from textdsge.interface.estimate_regimes import estimate_regimes
    from textdsge.interface.evaluation import evaluate_forecasts, placebo_test
    from textdsge.interface.posterior import Posterior
    from textdsge.interface.topics import TopicModel, fit_topics, load_topics
    from textdsge.model.load import load_model
    from textdsge.sources.documents.reader import read_documents
    from textdsge.sources.tables.series import read_series

__all__ = [
    "InputError",
    "Posterior",
    "TopicModel",
    "__version__",
    "estimate",
    "estimate_regimes",
    "evaluate_forecasts",
    "fit_topics",
    "load_model",
    "load_topics",
    "placebo_test",
    "read_documents",
    "read_series",
]
__version__ = "0.1.0"

# Imported on first use: every job imports this package, and few need numba or ArviZ.
_HOMES = {
    "InputError": "textdsge.errors",
    "Posterior": "textdsge.interface.posterior",
    "TopicModel": "textdsge.interface.topics",
    "estimate": "textdsge.interface.estimate",
    "estimate_regimes": "textdsge.interface.estimate_regimes",
    "evaluate_forecasts": "textdsge.interface.evaluation",
    "fit_topics": "textdsge.interface.topics",
    "load_model": "textdsge.model.load",
    "load_topics": "textdsge.interface.topics",
    "placebo_test": "textdsge.interface.evaluation",
    "read_documents": "textdsge.sources.documents.reader",
    "read_series": "textdsge.sources.tables.series",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
