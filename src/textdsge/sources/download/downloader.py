"""Download raw files. Each is checked before it is moved into place, so no bad file is kept."""

import datetime as dt
import hashlib
import shutil
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from time import sleep
from typing import NamedTuple, Protocol
from urllib.parse import urlsplit

from filelock import FileLock

from textdsge.errors import InputError
from textdsge.sources.archives import archive_member
from textdsge.sources.download.contents import CHECKS, Check, check_kind, revisions
from textdsge.sources.download.fred import NoSuchVintage, api_key, fetch_fred, fred_address_key
from textdsge.sources.download.fred_qd import STALE_NAME, dated_addresses
from textdsge.sources.download.http import Client, HttpError, Limits, Reply, public_address
from textdsge.sources.download.needs import Need
from textdsge.sources.download.receipts import Receipt, read_receipt, write_receipt
from textdsge.sources.download.register import Source
from textdsge.sources.publishers import meetings
from textdsge.sources.publishers.minutes import minutes_text

REPLACED = ".replaced"
# After this many refusals in a row, the rest are not asked of that server. A file that is merely
# not there says nothing about the others.
MAX_FAILURES = 5

_GONE = (404, 410)
_INDEXES = ("fomc_index_historical", "fomc_index_recent")
_LONG_WAIT_SECONDS = 5

Fetch = Callable[[Client], tuple[Reply, str]]


class Display(Protocol):
    def start(self, name: str, done: int, total: int) -> None: ...
    def receive(self, received: int, expected: int) -> None: ...
    def say(self, text: str) -> None: ...


class Failure(NamedTuple):
    need: Need
    key: str  # of its address
    cause: str
    meeting: dt.date | None = None


@dataclass
class Outcome:
    downloaded: int = 0
    revised: dict[str, str] = field(default_factory=dict)  # empty words if it is unchanged
    failures: list[Failure] = field(default_factory=list)


class Downloader:
    """`checks` replace the usual test of a source's file, by the source's name."""

    def __init__(
        self,
        addresses: Mapping[str, str | None],
        vintage: str | None,
        limits: Limits,
        display: Display,
        checks: Mapping[str, Check] | None = None,
    ):
        self._addresses, self._vintage, self._limits = addresses, vintage, limits
        self._display, self._checks = display, {**CHECKS, **(checks or {})}
        self._clients: dict[str, Client] = {}
        self._failures: Counter[str] = Counter()
        self._given_up: dict[str, str] = {}
        self._outcome, self._done, self._total = Outcome(), 0, 0

    def download(self, data: Path, needs: list[Need], refresh: bool) -> Outcome:
        """Fetch what is missing and, to refresh, what is there. A failure stops no other file."""
        data.mkdir(parents=True, exist_ok=True)
        self._total = sum(len(need.meetings()) if need.is_folder else 1 for need in needs)
        with FileLock(data / ".download.lock"):  # Runs with different results may share the data.
            for need in needs:
                if need.source and (refresh or not need.is_met()):
                    (self._folder if need.is_folder else self._file)(need, need.source)
        return self._outcome

    def _file(self, need: Need, source: Source) -> None:
        series_id, _, day = need.path.stem.upper().partition("_")
        vintage = {"fred": self._vintage, "alfred": day}.get(source.name)
        is_series = source.name in ("fred", "alfred")
        key = fred_address_key(vintage) if is_series else source.address_key(need.name)
        address = self._addresses.get(key or "")
        if not address:
            cause = f"{source.publisher} gives it no stable address"
        else:
            fetch: Fetch = partial(self._plain, [address], need.path.suffix)
            if urlsplit(address).path.lower().endswith(".zip"):
                fetch = partial(self._member, address, need.path.name)
            if source.name == "fred_qd" and address.endswith(f"/quarterly/{STALE_NAME}"):
                fetch = partial(self._latest_panel, address)
            if source.name == "fred":
                fetch = partial(self._series, address, need.path.stem.upper(), vintage)
            if source.name == "alfred":
                fetch = partial(self._archived, address, series_id, day)
            cause = self._attempt(need.data, need.name, source, address, fetch, vintage)
        if cause:
            self._outcome.failures.append(Failure(need, key or "", cause))

    def _folder(self, need: Need, source: Source) -> None:
        documents, board = meetings.DOCUMENTS[source.name], str(self._addresses["fomc"])
        expected = len(need.meetings())
        index = self._index(documents)
        meetings.remember_meetings(need.path, index)
        self._total += len(need.meetings()) - expected
        for date in need.meetings():
            paths = meetings.document_paths(date, documents, index)
            urls = [board.rstrip("/") + path for path in paths]
            fetch: Fetch = partial(self._plain, urls, ".pdf")
            if source.name == "minutes":
                fetch = partial(self._minutes, urls, date)
            name = f"{need.name}/{date.strftime(documents.file)}"
            if cause := self._attempt(need.data, name, source, board, fetch):
                self._outcome.failures.append(Failure(need, "fomc", cause, date))
        if need.outruns_calendar():
            cause = f"the Board's index was not read, or lists no meeting in {need.end}"
            self._outcome.failures.append(Failure(need, _INDEXES[-1], cause))
        elif not need.meetings():
            need.path.mkdir(parents=True, exist_ok=True)

    def _index(self, documents: meetings.Documents) -> dict[dt.date, str]:
        index: dict[dt.date, str] = {}
        for address in (str(self._addresses[key]) for key in _INDEXES):
            if (host := _host(address)) in self._given_up:
                continue
            try:
                content = self._client(host).get(address).content
                index |= meetings.read_index(content, documents, public_address(address))
            except InputError as error:
                if not self._gives_up(host, error):
                    self._display.say(f"{_problem(error)}. Trying the usual addresses instead.")
        return index

    def _attempt(
        self,
        data: Path,
        name: str,
        source: Source,
        address: str,
        fetch: Fetch,
        vintage: str | None = None,
    ) -> str:
        """Why the file could not be had; empty if it could."""
        self._done += 1
        host = _host(address)
        # A mirror stands for several publishers, and may fail for one of them alone.
        server = f"{host} {_host(next(iter(source.addresses.values())) or '')}"
        if cause := self._given_up.get(host) or self._given_up.get(server):
            return cause
        self._display.start(name, self._done, self._total)
        staged = data / ".partial" / Path(name).name
        try:
            receipt = self._stage(staged, source, partial(fetch, self._client(host)), vintage)
            self._keep(staged, data, name, source, receipt)
        except InputError as error:
            if self._gives_up(host, error):
                return self._given_up[host]
            if isinstance(error, HttpError) and error.status not in _GONE:
                self._failures[server] += 1
                if error.is_silent or self._failures[server] >= MAX_FAILURES:
                    self._given_up[server] = f"not tried, since {host} has stopped serving files"
            return _problem(error)
        finally:
            shutil.rmtree(staged.parent, ignore_errors=True)
        self._failures[server] = 0
        return ""

    def _stage(
        self,
        staged: Path,
        source: Source,
        fetch: Callable[[], tuple[Reply, str]],
        vintage: str | None,
        chances: int = 2,
    ) -> Receipt:
        """The client repeats a failed request. Bad content gets its second chance here."""
        try:
            reply, address = fetch()
            staged.parent.mkdir(exist_ok=True)
            staged.write_bytes(reply.content)
            self._check(staged, source, address)
        except InputError as error:
            if chances == 1 or isinstance(error, HttpError):
                raise
            return self._stage(staged, source, fetch, vintage, chances - 1)
        now = dt.datetime.now(dt.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        return Receipt(hashlib.sha256(reply.content).hexdigest(), address, now, vintage)

    def _check(self, staged: Path, source: Source, address: str) -> None:
        try:
            if check := self._checks.get(source.name):
                check(staged)
        except InputError as error:
            # A reader's remedy is meant for a file that the user holds.
            fault = str(error).removeprefix(str(staged)).partition(". ")[0].rstrip(".")
            raise InputError(f"{address}{fault}") from None

    def _keep(self, staged: Path, data: Path, name: str, source: Source, new: Receipt) -> None:
        target = data / name
        if old := read_receipt(target):
            words = revisions(source.name, target, staged)
            words = words or ("the same values" if old.vintage != new.vintage else "")
            self._outcome.revised[name] = words
            if not words:
                return
            shelf = data / REPLACED / old.retrieved.replace(":", "") / name
            shelf.parent.mkdir(parents=True, exist_ok=True)
            write_receipt(shelf, old)
            target.replace(shelf)
        else:
            self._outcome.downloaded += 1
        write_receipt(target, new)
        staged.replace(target)

    def _plain(self, urls: list[str], suffix: str, client: Client) -> tuple[Reply, str]:
        reply, address = self._first_found(urls, client)
        check_kind(reply, suffix, address)
        return reply, address

    def _member(self, url: str, name: str, client: Client) -> tuple[Reply, str]:
        reply, address = self._first_found([url], client)
        return Reply(archive_member(reply.content, name, address), ""), address

    def _series(
        self, address: str, series_id: str, vintage: str | None, client: Client
    ) -> tuple[Reply, str]:
        reply, cited = fetch_fred(client, address, series_id, vintage, self._display.receive)
        check_kind(reply, ".csv", public_address(address))
        return reply, cited

    def _archived(
        self, address: str, series_id: str, day: str, client: Client
    ) -> tuple[Reply, str]:
        """A header alone records that the archive has no vintage so early."""
        try:
            return self._series(address, series_id, day, client)
        except NoSuchVintage:
            return Reply(f"observation_date,{series_id}\n".encode(), ""), public_address(address)

    def _minutes(self, urls: list[str], date: dt.date, client: Client) -> tuple[Reply, str]:
        """A wrong address may answer with some other page, so each is read before the next."""
        errors: list[InputError] = []
        for url in urls:
            try:
                reply, address = self._first_found([url], client)
                text = minutes_text(reply.content, date, address)
                return Reply(text.encode(), "text/plain"), address
            except InputError as error:
                if isinstance(error, HttpError) and error.status not in _GONE:
                    raise
                errors.append(error)
        raise errors[0]

    def _latest_panel(self, stale: str, client: Client) -> tuple[Reply, str]:
        page = b""
        try:
            address = str(self._addresses["fred_qd_page"])
            page = self._client(_host(address)).get(address).content
        except HttpError as error:
            if error.is_silent or error.is_unreachable:
                raise
        for url in dated_addresses(page, stale, dt.date.today()):
            try:
                return self._plain([url], ".csv", client)
            except InputError as error:
                if isinstance(error, HttpError) and error.status not in (*_GONE, 403):
                    raise
        found = self._plain([stale], ".csv", client)
        self._display.say(
            f"Warning: no dated FRED-QD was found, so {STALE_NAME} is used, which may be old. Put "
            "the address of a later vintage in downloads.addresses.fred_qd."
        )
        return found

    def _first_found(self, urls: list[str], client: Client) -> tuple[Reply, str]:
        errors = []
        for url in urls:
            try:
                return client.get(url, progress=self._display.receive), public_address(url)
            except HttpError as error:
                if error.status not in _GONE:
                    raise
                errors.append(error)
        raise errors[0]

    def _client(self, host: str) -> Client:
        if host not in self._clients:
            self._clients[host] = Client("", self._limits, [api_key()], partial(self._wait, host))
        return self._clients[host]

    def _wait(self, host: str, seconds: float) -> None:
        if seconds > _LONG_WAIT_SECONDS:
            self._display.say(f"Waiting {seconds:.0f} s before asking {host} again.")
        sleep(seconds)

    def _gives_up(self, host: str, error: InputError) -> bool:
        """On a server that cannot be reached, or that still asks to be left alone."""
        if isinstance(error, HttpError) and (error.is_unreachable or error.status == 429):
            self._given_up[host] = f"{host}: {error.problem.partition(': ')[2]}"
        return host in self._given_up


def _host(address: str) -> str:
    return urlsplit(address).netloc.rpartition("@")[2]


def _problem(error: InputError) -> str:
    return error.problem if isinstance(error, HttpError) else str(error)
