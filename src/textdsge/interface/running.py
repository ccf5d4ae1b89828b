"""Long tasks called from Python: their arguments, their cores and their progress."""

import os
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from numbers import Integral
from typing import Any, TypeVar

from textdsge.chains import Report
from textdsge.errors import InputError
from textdsge.progress import Progress

Result = TypeVar("Result")
MAX_DRAWS = 100_000


def check_whole(name: str, value: Any, lowest: int, highest: int) -> None:
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name}: got {value!r}. Give a whole number from {lowest} to {highest}.")


def check_request(draws: int, seed: int) -> None:
    check_whole("draws", draws, 10, MAX_DRAWS)
    check_seed(seed)


def check_seed(seed: int) -> None:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed: got {seed!r}. Give a whole number that is not negative.")


class _Stopped(Exception):
    """Ends a task's thread once another has failed or the user has interrupted."""


class Runner:
    """Runs tasks in threads, since the kernels release Python's lock. Each task owns its random
    numbers, so the number of cores changes no result."""

    def __init__(self, cores: int | None, progress: bool) -> None:
        if cores is not None:
            check_whole("cores", cores, 1, 4096)
        self._cores, self._is_shown = cores or _available_cores(), progress

    def say(self, text: str) -> None:
        if self._is_shown:
            print(text, file=sys.stderr, flush=True)

    def map(self, function: Callable[[Any], Result], items: Iterable[Any]) -> list[Result]:
        """For short tasks, which report nothing."""
        return self.run("", [_silent(function, item) for item in items])

    def run(self, what: str, tasks: Sequence[Callable[[Report], Result]]) -> list[Result]:
        """Each task is handed the function to which it reports its progress."""
        shares, lock, stop = [0.0] * len(tasks), threading.Lock(), threading.Event()
        progress = Progress(lambda text: self.say(f"{what}: {text}"))

        def work(number: int) -> Result:
            def report(done: int, total: int) -> None:
                if stop.is_set():
                    raise _Stopped
                with lock:
                    shares[number] = done / total
                    progress(int(1e6 * sum(shares)), 10**6 * len(tasks))

            return tasks[number](report)

        if what:
            self.say(f"{what} ...")
        if self._cores == 1 or len(tasks) < 2:
            return list(map(work, range(len(tasks))))
        with ThreadPoolExecutor(self._cores) as pool:
            try:
                return list(pool.map(work, range(len(tasks))))
            finally:
                stop.set()


def _silent(function: Callable[[Any], Result], item: Any) -> Callable[[Report], Result]:
    return lambda report: function(item)


def _available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
