import datetime as dt
import gzip
import json
import time
import traceback
from email.utils import format_datetime

import pytest

from textdsge.sources.download.http import Client, HttpError, Limits, retry_after

OK = (200, {"Content-Type": "Text/CSV; charset=utf-8"}, b"a,b\n")
SECRET = "not/a+real key"


def in_turn(*replies):
    """A reply may be a function of the request. The last one repeats."""
    queue = list(replies)

    def answer(request):
        reply = queue.pop(0) if len(queue) > 1 else queue[0]
        return reply(request) if callable(reply) else reply

    return answer


def client(waits, **limits):
    return Client("Try later.", Limits(**{"attempts": 4, **limits}), [SECRET], waits.append)


def stall(request):
    time.sleep(1)


def trickle(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
    for _ in range(100):
        request.wfile.write(b"x")
        time.sleep(0.02)


def test_waits_double_and_honour_retry_after(serve):
    url = serve(in_turn((500, {}, b""), (429, {"Retry-After": 17}, b""), (503, {}, b""), OK))
    waits = []
    assert client(waits).get(url) == (b"a,b\n", "text/csv", True)
    assert waits == [1, 17, 4]


def test_retry_after_may_be_a_date_or_nonsense():
    soon = format_datetime(dt.datetime.now(dt.UTC) + dt.timedelta(seconds=90), usegmt=True)
    assert 60 < retry_after(soon) <= 90
    assert {retry_after(t) for t in ("", "-3", "nan", "Mon, 01 Jan 2001 00:00:00 GMT")} == {0}


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ((200, {"Content-Length": 99}, b"a,"), "cut off"),
        ((200, {"Content-Encoding": "gzip"}, b"not gzip"), "garbled"),
        (lambda request: None, "hung up"),
        (stall, "silent for 0.3 seconds"),
        (trickle, "more than 0.3 seconds"),
    ],
)
def test_a_broken_reply_is_retried_and_then_explained(serve, fault, words):
    limits = {"silence": 0.3, "duration": 0.3}
    assert client([], **limits).get(serve(in_turn(fault, OK))).content == b"a,b\n"
    with pytest.raises(HttpError, match=f"{words}.*after 2 attempts. Try later."):
        client([], attempts=2, **limits).get(serve(in_turn(fault)))


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((404, {}, b"<html>"), "answered 404"),
        ((429, {"Retry-After": 86400}, b""), "wait of 86400 seconds"),
        ((200, {}, b"x" * 2000), "limit of 0.001 MB"),
        ((200, {"Content-Encoding": "gzip"}, gzip.compress(b"x" * 2000)), "limit of 0.001 MB"),
        ((302, {"Location": "/"}, b""), "redirects without end"),
    ],
)
def test_a_lasting_fault_is_not_retried(serve, reply, words):
    waits = []
    with pytest.raises(HttpError, match=words):
        client(waits, max_bytes=1000).get(serve(in_turn(reply)))
    assert waits == []


@pytest.mark.parametrize("status", [400, 401, 500])
def test_a_key_that_the_server_repeats_is_never_shown(serve, status):
    def answer(request):
        return status, {}, json.dumps({"error": {"message": f"{SECRET} {request.path}"}}).encode()

    with pytest.raises(HttpError) as caught:
        client([]).get(serve(answer) + "/series", {"api_key": SECRET})
    assert caught.value.status == status
    assert "/series: " in str(caught.value)
    assert "real" not in "".join(traceback.format_exception(caught.value))


def test_only_get_follows_a_redirect(serve):
    url = serve(lambda request: OK if request.path == "/new" else (307, {"Location": "/new"}, b""))
    assert client([]).get(url).content == b"a,b\n"
    with pytest.raises(HttpError, match="has moved"):
        client([]).post_json(url, {})


def test_requests_are_paced_and_report_progress(serve):
    url, waits, seen = serve(in_turn(OK)), [], []
    paced = client(waits, pause=50)
    paced.get(url, progress=lambda *counts: seen.append(counts))
    assert (waits, seen[-1]) == ([], (4, 4))
    paced.get(url)
    assert waits == [pytest.approx(50, abs=10)]
