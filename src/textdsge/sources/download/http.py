"""Requests with timeouts, pacing, a size limit and retries. Messages never show a secret."""

import datetime as dt
import json
import re
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import quote, quote_plus, urlsplit
from xml.etree import ElementTree

import requests
import urllib3

from textdsge.errors import InputError

Progress = Callable[[int, int], None]

_PASSING_STATUSES = frozenset({408, 425, 429, 500, 502, 503, 504})
_REFUSED_KEY = (401, 403)
_PIECE_BYTES = 65_536
_CONNECT_SECONDS = 15


@dataclass(frozen=True)
class Limits:
    """Times are in seconds."""

    attempts: int = 6
    first_attempts: int = 6  # at a server that has never been reached
    silence: float = 60  # between bytes
    silences: int = 6  # attempts that may end so, or by outlasting `duration`
    duration: float = 900  # of one reply's body
    pause: float = 0  # between requests
    first_wait: float = 1  # before a retry; it doubles each time
    longest_wait: float = 300  # a server that asks for more is not waited for
    max_bytes: int = 200_000_000


class Reply(NamedTuple):
    content: bytes
    content_type: str  # such as "text/csv"; empty if the server does not say
    is_measured: bool = True  # if not, the server marked no end, and a cut would pass unnoticed


class HttpError(InputError):
    """`problem` is the message without its remedy. `status` is None if no whole reply came."""

    def __init__(self, problem: str, remedy: str, fault: "_Fault"):
        super().__init__(f"{problem}. {remedy}")
        self.problem, self.status = problem, fault.status
        self.is_unreachable, self.is_silent = fault.is_unreachable, fault.is_silent


class _Fault(NamedTuple):
    words: str
    status: int | None = None
    passing: bool = True
    wait: float = 0
    is_unreachable: bool = False
    is_silent: bool = False


def public_address(url: str) -> str:
    """The address without a user, password or query, any of which may hold a key."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


class Client:
    """`remedy` ends every error message, and `secrets` are struck from it."""

    def __init__(
        self,
        remedy: str,
        limits: Limits | None = None,
        secrets: Sequence[str] = (),
        sleep: Callable[[float], None] = time.sleep,
    ):
        self._remedy, self._limits, self._sleep = remedy, limits or Limits(), sleep
        self._secrets = [secret for secret in secrets if secret]
        self._ready_at, self._was_reached = 0.0, False

    def get(
        self, url: str, query: Mapping[str, str] | None = None, progress: Progress | None = None
    ) -> Reply:
        """Follows redirects. `progress` gets bytes received and expected (0 if unknown)."""
        return self._request("GET", url, progress, params=query)

    def post_json(self, url: str, body: object, bearer: str = "") -> Reply:
        """Follows no redirect, so the body goes only where the caller meant it to."""

        def authorise(request: requests.PreparedRequest) -> requests.PreparedRequest:
            if bearer:  # As `auth`, because a .netrc file would replace a plain header.
                request.headers["Authorization"] = f"Bearer {bearer}"
            return request

        return self._request("POST", url, None, json=body, auth=authorise, allow_redirects=False)

    def _request(self, method: str, url: str, progress: Progress | None, **options: Any) -> Reply:
        limits, attempt, silences = self._limits, 0, 0
        while True:
            attempt += 1
            if (early := self._ready_at - time.monotonic()) > 0:
                self._sleep(early)
            outcome = self._attempt(method, url, progress, options)
            self._ready_at = time.monotonic() + limits.pause
            self._was_reached |= isinstance(outcome, Reply) or not outcome.is_unreachable
            if isinstance(outcome, Reply):
                return outcome
            hopeless = not outcome.passing or outcome.wait > limits.longest_wait
            hopeless |= not self._was_reached and attempt >= limits.first_attempts
            silences += outcome.is_silent
            if hopeless or silences >= limits.silences or attempt >= limits.attempts:
                raise self._error(url, outcome, attempt)
            back_off = min(limits.first_wait * 2 ** (attempt - 1), limits.longest_wait)
            self._sleep(max(outcome.wait, back_off))

    def _error(self, url: str, fault: _Fault, attempts: int) -> HttpError:
        problem = f"{public_address(url)}: {fault.words}"
        if fault.wait > self._limits.longest_wait:
            problem += f", and asks for a wait of {fault.wait:.0f} seconds"
        elif attempts > 1:
            problem += f", after {attempts} attempts"
        return HttpError(self._redacted(problem), self._remedy, fault)

    def _attempt(
        self, method: str, url: str, progress: Progress | None, options: dict[str, Any]
    ) -> Reply | _Fault:
        # The libraries' own messages quote the whole address, so none is passed on.
        silence = self._limits.silence
        timeout = min(silence, _CONNECT_SECONDS), silence
        try:
            with requests.request(method, url, stream=True, timeout=timeout, **options) as response:
                if response.status_code == 200:
                    return self._receive(response, progress)
                return self._refusal(response)
        except requests.ConnectTimeout:
            return _Fault("no connection to the server", is_unreachable=True)
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            return _Fault(f"the server was silent for {silence:g} seconds", is_silent=True)
        except requests.exceptions.SSLError:
            words = "no secure connection (REQUESTS_CA_BUNDLE names trusted certificates)"
            return _Fault(words, is_unreachable=True)
        except requests.exceptions.ProxyError:
            return _Fault("the proxy gave no connection", is_unreachable=True)
        except requests.ConnectionError as error:
            if any(isinstance(cause, urllib3.exceptions.ProtocolError) for cause in error.args):
                return _Fault("the server hung up")
            return _Fault("no connection to the server", is_unreachable=True)
        except requests.TooManyRedirects:
            return _Fault("the server redirects without end", passing=False)
        except (ValueError, UnicodeError):
            return _Fault("the address or the key is not valid", passing=False)
        except (requests.RequestException, urllib3.exceptions.HTTPError):
            return _Fault("the reply was cut off or garbled")

    def _receive(self, response: requests.Response, progress: Progress | None) -> Reply | _Fault:
        limits, content = self._limits, bytearray()
        deadline = time.monotonic() + limits.duration
        expected = response.raw.length_remaining or 0
        # read1 returns whatever has arrived, so a trickle cannot outlast the deadline.
        while piece := response.raw.read1(_PIECE_BYTES, decode_content=True):
            content += piece
            if max(len(content), expected) > limits.max_bytes:
                words = f"the reply exceeds the limit of {limits.max_bytes / 1e6:g} MB"
                return _Fault(words, passing=False)
            if time.monotonic() > deadline:
                return _Fault(
                    f"the reply took more than {limits.duration:g} seconds", is_silent=True
                )
            if progress:
                progress(response.raw.tell(), expected)
        kind = response.headers.get("Content-Type", "").partition(";")[0]
        is_measured = "Content-Length" in response.headers or response.raw.chunked
        return Reply(bytes(content), kind.strip().lower(), is_measured)

    def _refusal(self, response: requests.Response) -> _Fault:
        status = response.status_code
        words = f"the server answered {status}"
        if status in _REFUSED_KEY:  # Its explanation may quote part of the key.
            words += " (access refused)"
        elif response.is_redirect:
            words += " (the address has moved)"
        elif reason := _explanation(response.raw.read(_PIECE_BYTES, decode_content=True)):
            words += f" ({self._redacted(reason)[:200]})"
        wait = retry_after(response.headers.get("Retry-After", ""))
        passing = status in _PASSING_STATUSES
        return _Fault(words, status, passing, wait if passing else 0)

    def _redacted(self, text: str) -> str:
        for secret in self._secrets:
            for spelling in (secret, quote(secret, safe=""), quote_plus(secret)):
                text = text.replace(spelling, "***")
        return text


def retry_after(header: str) -> float:
    """The seconds that a Retry-After header asks for, as a number or a date; else zero."""
    if re.fullmatch(r"[0-9]+(\.[0-9]*)?", header.strip()):
        return float(header)
    try:
        date = parsedate_to_datetime(header)
    except (ValueError, OverflowError):
        return 0
    date = date if date.tzinfo else date.replace(tzinfo=dt.UTC)
    return max(0, (date - dt.datetime.now(dt.UTC)).total_seconds())


def _explanation(content: bytes) -> str:
    """The message of a JSON error reply, or of one in FRED's XML, on one line."""
    try:
        is_xml = content.lstrip().startswith(b"<")
        found = ElementTree.fromstring(content).attrib if is_xml else json.loads(content)
    except (ValueError, LookupError, RecursionError, ElementTree.ParseError):
        return ""
    for key in ("error", "message", "error_message", "detail"):
        if isinstance(found, dict) and key in found:
            found = found[key]
    if not isinstance(found, str):
        return ""
    return "".join(filter(str.isprintable, " ".join(found.split())))
