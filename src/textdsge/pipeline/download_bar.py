"""Progress of downloads: a bar on a terminal, and a line a file in a log."""

from typing import Self

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn


class DownloadBar:
    def __init__(self) -> None:
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._bar = Progress(
            BarColumn(),
            MofNCompleteColumn(),
            TimeRemainingColumn(),
            TextColumn("{task.description} {task.fields[size]}", markup=False),
            console=self._console,
            transient=True,
        )
        self._task = self._bar.add_task("", size="")
        self._before = 0

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._bar.live.stop()

    def start(self, name: str, done: int, total: int) -> None:
        self._before = done - 1
        self._bar.update(self._task, description=name, completed=done - 1, total=total, size="")
        if not self._console.is_interactive:
            self.say(f"Downloading {name} ({done} of {total})")

    def receive(self, received: int, expected: int) -> None:
        part = min(received / expected, 0.99) if expected else 0
        self._bar.update(self._task, completed=self._before + part, size=f"{received / 1e6:.1f} MB")

    def say(self, text: str) -> None:
        self._console.print(text)
