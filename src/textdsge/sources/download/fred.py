"""One FRED series as a CSV file: through fredapi with a key, and from FRED's own CSV without."""

import logging
import os
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode
from xml.etree import ElementTree

from fredapi import Fred

from textdsge.errors import InputError
from textdsge.sources.download.http import Client, HttpError, Progress, Reply, public_address

KEY_VARIABLE = "FRED_API_KEY"


class NoSuchVintage(InputError):
    """The archive of the series begins after the day that was asked for."""


def api_key() -> str:
    return os.environ.get(KEY_VARIABLE, "").strip()


def fred_address_key(vintage: str | None) -> str:
    return "fred_api" if api_key() else "alfred" if vintage else "fred"


def fetch_fred(
    client: Client, address: str, series_id: str, vintage: str | None, progress: Progress
) -> tuple[Reply, str]:
    """The file, and the address to cite for it. `address` is that of `fred_address_key`."""
    if api_key():
        window = {"realtime_start": vintage, "realtime_end": vintage} if vintage else {}
        query = urlencode({"series_id": series_id, **window})
        cited = f"{public_address(address).rstrip('/')}/series/observations?{query}"
        return Reply(_through_api(client, address, series_id, window), "text/csv"), cited
    fields = {"id": series_id, **({"vintage_date": vintage} if vintage else {})}
    reply = client.get(address, fields, progress)
    stamp = re.match(rb"[^\n]*_(\d{8})\s*\n", reply.content[:200])
    if vintage and stamp and stamp[1].decode() > vintage.replace("-", ""):
        raise NoSuchVintage(
            f"{public_address(address)}: it sent the vintage of {stamp[1].decode()}, which is "
            f"later than {vintage}"
        )
    return reply, f"{public_address(address)}?{urlencode(fields)}"


class _PatientFred(Fred):
    """fredapi's own requests have no timeout and no retry, so ours take their place."""

    def __init__(self, client: Client, address: str):
        super().__init__(api_key=api_key())
        self._client, self.root_url = client, address.rstrip("/")

    def _Fred__fetch_data(self, url: str) -> Any:
        # urllib3 logs whole addresses, and this one holds the key.
        level = logging.root.manager.disable
        logging.disable(logging.CRITICAL)
        try:
            root = ElementTree.fromstring(self._client.get(url, {"api_key": self.api_key}).content)
        finally:
            logging.disable(level)
        if root.tag != "observations" or int(root.get("count", len(root))) != len(root):
            raise ValueError
        return root


def _through_api(client: Client, address: str, series_id: str, window: Mapping[str, str]) -> bytes:
    try:
        series = _PatientFred(client, address).get_series(series_id, **window)
    except HttpError as error:
        if window and "does not exist in ALFRED" in error.problem:
            raise NoSuchVintage(error.problem) from None
        if error.status in (400, 401, 403) and "series does not exist" not in error.problem:
            error.problem += f"; correct {KEY_VARIABLE}, or unset it to download without a key"
        raise
    except (ElementTree.ParseError, ValueError, TypeError):
        problem = "the reply is not a whole series in FRED's XML (it may be a web page)"
        raise InputError(f"{public_address(address)}: {problem}") from None
    table = series.rename(series_id).to_csv(index_label="observation_date", lineterminator="\n")
    return table.encode()
