"""DSGE models estimated with text. Whatever is not exported here is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from textdsge.inference.estimate import estimate
    from textdsge.inference.estimate_regimes import estimate_regimes
    from textdsge.model.load import load_model
    from textdsge.sources.series import read_series

__all__ = ["__version__", "estimate", "estimate_regimes", "load_model", "read_series"]
__version__ = "0.1.0"

# Imported on first use: every job imports this package, and few need numba or ArviZ.
_HOMES = {
    "estimate": "textdsge.inference.estimate",
    "estimate_regimes": "textdsge.inference.estimate_regimes",
    "load_model": "textdsge.model.load",
    "read_series": "textdsge.sources.series",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
