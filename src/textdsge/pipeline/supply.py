"""Before any job starts: find the raw files that a run needs, or download them, or say why not."""

import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from textdsge.errors import InputError
from textdsge.pipeline.config.schema import Config
from textdsge.sources.download.needs import Need, meetings_in_words, needs
from textdsge.sources.download.receipts import origin, read_receipt
from textdsge.sources.download.register import Source, register
from textdsge.sources.layout import (
    SHADOW_RATE_NAMES,
    find_file,
    find_fred,
    find_fred_qd,
    find_shadow_rate,
)
from textdsge.sources.publishers.meetings import DOCUMENTS
from textdsge.stages.settings.data import WAYS_AROUND

if TYPE_CHECKING:
    from textdsge.sources.download.downloader import Failure, Outcome

# Offline, a run should say so at once.
_TRIES_TO_CONNECT = 2
_SILENCES = 2  # which, at the default timeout, ends the wait for a hung server within two minutes


class NotDownloaded(InputError):
    """What does not need the files in `paths` can still be built."""

    def __init__(self, message: str, paths: list[str]):
        super().__init__(message)
        self.paths = paths


class Supply:
    def __init__(self, config: Config, data: Path):
        self._config, self._data, self._settings = config, data, config.downloads

    def __call__(self, paths: list[str], real: bool) -> list[str]:
        """Put `paths` in place. If the run is not `real`, name those that it would download."""
        sample = self._config.data
        wanted = needs(self._data, map(Path, paths), sample.start, sample.end)
        self._check_vintage(wanted)
        if self._config.data_dir:
            self._check_given(wanted)
            return []
        if unknown := [need for need in wanted if not need.source and not need.is_met()]:
            raise InputError(self._not_found(unknown))
        wanted = [need for need in wanted if not need.is_met() or self._is_refreshed(need)]
        if not wanted:
            return []
        if real:
            self._download(wanted)
            return []
        _say(f"A real run would download to {self._data}: {', '.join(map(str, wanted))}.")
        return [str(need.path) for need in wanted if not (need.is_folder and need.is_met())]

    def every_file(self) -> list[str]:
        """Each file and folder in the register that has an address."""
        addresses = self._settings.resolved_addresses()
        paths = [find_fred(self._data, series) for series in register()["fred"].series] + [
            self._place(source, file)
            for source in register().values()
            for file, key in source.files.items()
            if addresses[key] and source.name not in ("fred", "alfred")
        ]
        vintages = self._config.real_time.raw_files(self._data, self._config.data.end)
        return [*map(str, paths), *vintages["alfred"], *vintages["latest"]]

    def _place(self, source: Source, file: str) -> Path:
        """Where the file is, perhaps with a vintage in its name; else where it should be."""
        if source.name == "fred_qd":
            return find_fred_qd(self._data)
        if source.name in SHADOW_RATE_NAMES:
            return find_shadow_rate(self._data, source.name)
        if source.name in DOCUMENTS:
            return self._data / source.folder
        return find_file(self._data, f"{source.folder}/{file}")

    def _is_refreshed(self, need: Need) -> bool:
        if self._settings.refresh and not need.is_folder and not read_receipt(need.path):
            _say(f"{need.path}: kept, as it is your own copy. Move it away to download it.")
            return False
        return self._settings.refresh

    def _check_vintage(self, wanted: list[Need]) -> None:
        pinned = self._settings.vintage
        series = [need for need in wanted if need.name.startswith("fred/") and need.path.exists()]
        receipts = {need.name: read_receipt(need.path) for need in series}
        other = [name for name, found in receipts.items() if found and found.vintage != pinned]
        if other and not self._settings.refresh:
            if pinned:
                raise InputError(
                    f"{self._data}: {', '.join(other)}: not of the vintage {pinned} that "
                    "downloads.vintage asks for. Download them again, with --refresh and without "
                    "--data, or to another downloads.folder."
                )
            _say(f"Warning: {', '.join(other)}: of a pinned vintage, which --refresh would update.")
        if pinned and (unknown := [name for name, found in receipts.items() if not found]):
            _say(f"Warning: {', '.join(unknown)}: of unknown vintage, despite downloads.vintage.")

    def _check_given(self, wanted: list[Need]) -> None:
        if absent := [need for need in wanted if not need.path.exists()]:
            raise InputError(self._not_found(absent))
        # Simulated meetings are on invented dates.
        if not (self._data / "SIMULATED.txt").exists():
            for need in wanted:
                if dates := need.meetings():
                    _say(f"Warning: {need.path} lacks {meetings_in_words(dates)}.")

    def _not_found(self, absent: list[Need]) -> str:
        remedy = "Put it there, or name the folder that holds it with --data."
        if len(absent) == 1 and not absent[0].source:
            return f"{absent[0].path}: raw data not found. {remedy}"
        lines = [f"{self._data}: raw data not found."]
        for need in absent:
            found = origin(None, need.name)
            lines.append(f"  {need}{f', from {found.address}' if found else ''}")
        lines.append("Put the files there, or leave out --data to download them.")
        return "\n".join(lines + _ways_around(absent))

    def _download(self, wanted: list[Need]) -> None:
        # Imported late: they are slow to load, and most runs download nothing.
        from textdsge.pipeline.download_bar import DownloadBar
        from textdsge.sources.download.downloader import Downloader
        from textdsge.sources.download.http import Limits
        from textdsge.text.fomc.utterances import parse_meeting

        settings = self._settings
        limits = Limits(
            attempts=settings.attempts,
            first_attempts=_TRIES_TO_CONNECT,
            silence=settings.timeout,
            silences=_SILENCES,
            pause=settings.pause,
        )
        addresses, checks = settings.resolved_addresses(), {"transcripts": parse_meeting}
        try:
            with _interruptible(), DownloadBar() as bar:
                downloader = Downloader(addresses, settings.vintage, limits, bar, checks)
                outcome = downloader.download(self._data, wanted, settings.refresh)
        except OSError as error:
            raise InputError(
                f"{self._data}: cannot write here ({error.strerror}). Make room, or set "
                "downloads.folder to another folder."
            ) from None
        self._report(outcome)
        if outcome.failures:
            lacking = dict.fromkeys(str(failure.need.path) for failure in outcome.failures)
            raise NotDownloaded(self._explain(outcome.failures), list(lacking))

    def _report(self, outcome: "Outcome") -> None:
        from textdsge.sources.download.downloader import REPLACED

        if count := outcome.downloaded:
            _say(f"Downloaded {count} file{'s' * (count > 1)} to {self._data}.")
        for name, words in outcome.revised.items():
            _say(f"{name}: {words or 'unchanged'}")
        if any(outcome.revised.values()):
            _say(f"The earlier files are kept in {self._data / REPLACED}.")

    def _explain(self, failures: list["Failure"]) -> str:
        by_cause: dict[str, list[Failure]] = defaultdict(list)
        for failure in failures:
            by_cause[failure.cause].append(failure)
        lines = [
            f"{self._data}: some raw files could not be downloaded, so some results are missing."
        ]
        for cause, group in by_cause.items():
            lines.append(f"  {cause}")
            for need in dict.fromkeys(failure.need for failure in group):
                lines.append(f"    {_by_hand([each for each in group if each.need == need])}")
        lines.append(
            "Repeat the command to fetch only these. Or download them in a browser and save them "
            "under those names in that folder, or put a new address in the setting in brackets."
        )
        if any(failure.key in ("fred", "alfred") for failure in failures):
            lines.append(
                "FRED's public files are often refused or stalled while its API still answers. Put "
                "a free key from fred.stlouisfed.org in the environment variable FRED_API_KEY."
            )
        unpublished = [failure.need.source for failure in failures if _is_unpublished(failure)]
        for source in dict.fromkeys(source.name for source in unpublished if source):
            lines.append(
                f"The Board publishes {source} {DOCUMENTS[source].delay} after a meeting. For "
                f"later meetings, lower data.end; to do without one, run with --data {self._data}."
            )
        return "\n".join(lines + _ways_around([failure.need for failure in failures]))


@contextmanager
def _interruptible() -> Iterator[None]:
    """Snakemake plans inside asyncio, which would put off Ctrl-C until every download is done."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.getsignal(signal.SIGINT)
    if is_replaced := is_main and callable(previous):
        signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        _say("Stopped. Repeat the command to carry on.")
        raise SystemExit(128 + signal.SIGINT) from None
    finally:
        if is_replaced:
            signal.signal(signal.SIGINT, previous)


def _is_unpublished(failure: "Failure") -> bool:
    """Whether the Board answered, but without the document."""
    return failure.need.is_folder and ("answered 404" in failure.cause or not failure.meeting)


def _by_hand(failures: list["Failure"]) -> str:
    """One need's line: what is lacking, where a person finds it, and the key of its address."""
    need, key = failures[0].need, failures[0].key
    name, found = need.name, origin(None, need.name)
    if found and (dates := [failure.meeting for failure in failures if failure.meeting]):
        name += f"/{dates[0].strftime(DOCUMENTS[found.source.name].file)}"
        name += f" and others ({meetings_in_words(dates)})" if len(dates) > 1 else ""
    elif not need.is_folder and need.path.exists():
        name += " (not refreshed)"
    elif found and (archive := found.source.archive(name)):
        name += f", or the publisher's {archive} in {found.source.folder}/"
    page = found and (found.address if found.source.name == "fred" else found.source.page)
    return f"{name}: see {page} (downloads.addresses.{key})"


def _ways_around(absent: list[Need]) -> list[str]:
    return [WAYS_AROUND[need.name] for need in absent if need.name in WAYS_AROUND]


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
