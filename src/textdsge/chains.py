"""Run any Markov chain to its end, saving its state so that it can carry on after a crash."""

import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol
from zipfile import BadZipFile

import numpy as np

from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, atomic_path, check_format

SECONDS_BETWEEN_SAVES = 10.0
_GENERATOR = "random_generator"

Arrays = dict[str, np.ndarray]
Report = Callable[[int, int], None]  # the work done, and all the work


class Resumable(Protocol):
    """A chain that advances in short stretches. `done` and `total` count its work."""

    @property
    def done(self) -> int: ...
    @property
    def total(self) -> int: ...
    def advance(self) -> None: ...
    def state(self) -> Arrays: ...
    def restore(self, state: Arrays) -> None: ...


def run_chain(
    chain: Resumable,
    rng: np.random.Generator | None,
    progress: Report | None = None,
    checkpoint: Path | None = None,
) -> None:
    """`rng` is the generator that the chain draws from. Resuming changes no number."""
    saved = Checkpoint(checkpoint, rng)
    if state := saved.load():
        chain.restore(state)
    while chain.done < chain.total:
        chain.advance()
        saved.save_if_due(chain.state)
        if progress:
            progress(chain.done, chain.total)


def with_prefix(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": value for name, value in arrays.items()}


def under_prefix(prefix: str, arrays: Arrays) -> Arrays:
    """The inverse of `with_prefix`; other names are left out."""
    named = ((name.partition("."), value) for name, value in arrays.items())
    return {name: value for (first, _, name), value in named if first == prefix}


class Checkpoint:
    """Arrays and the state of a generator, in a file that must belong to one computation.

    With no path, nothing is saved.
    """

    def __init__(self, path: Path | None, rng: np.random.Generator | None = None) -> None:
        self._path, self._rng = path, rng
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES

    def load(self) -> Arrays:
        """The saved arrays, with the generator put back as it was; empty if there are none."""
        if self._path is None:
            return {}
        try:
            with self._path.open("rb") as file:
                state = dict(np.load(file))
        except (FileNotFoundError, BadZipFile, EOFError, ValueError):
            return {}  # Starting again gives the same numbers, so a damaged file costs only time.
        check_format(self._path, state.pop(FORMAT_KEY, None))
        if self._rng is not None:
            self._rng.bit_generator.state = json.loads(str(state.pop(_GENERATOR)))
        return state

    def save_if_due(self, state: Callable[[], Arrays]) -> None:
        started = time.monotonic()
        if self._path is None or started < self._due:
            return
        contents: dict[str, Any] = {**state(), FORMAT_KEY: FORMAT_VERSION}
        if self._rng is not None:
            contents[_GENERATOR] = json.dumps(self._rng.bit_generator.state)
        with atomic_path(self._path) as temporary, temporary.open("wb") as file:
            np.savez(file, allow_pickle=False, **contents)
        now = time.monotonic()
        # A large state is saved less often, so that saving takes a small share of the time.
        self._due = now + SECONDS_BETWEEN_SAVES * max(1.0, 5 * (now - started))
