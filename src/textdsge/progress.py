"""Progress of a long task, as plain lines that suit a terminal and a cluster's log alike."""

import time
from collections.abc import Callable

_FIRST_REPORT_SECONDS = 10
_LONGEST_SILENCE_SECONDS = 120


class Progress:
    """Call with (done, total). Reports grow rarer as the task goes on."""

    def __init__(self, say: Callable[[str], None], clock: Callable[[], float] = time.monotonic):
        self._say, self._clock = say, clock
        self._start: tuple[float, int] | None = None
        self._due = 0.0

    def __call__(self, done: int, total: int) -> None:
        now = self._clock()
        # Timing from the first call leaves out compilation and the work in a checkpoint.
        if self._start is None or done < self._start[1]:
            self._start, self._due = (now, done), now + _FIRST_REPORT_SECONDS
        elapsed, advance = now - self._start[0], done - self._start[1]
        if now >= self._due and advance and done < total:
            left = elapsed * (total - done) / advance
            self._say(f"{100 * done // total}%, about {duration(left)} left")
            self._due = now + min(max(_FIRST_REPORT_SECONDS, elapsed / 3), _LONGEST_SILENCE_SECONDS)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"
