import datetime as dt
import json
from collections import Counter

import pytest

from textdsge.errors import InputError
from textdsge.sources.publishers.meetings import (
    DOCUMENTS,
    calendar,
    document_paths,
    lacking_meetings,
    read_index,
)
from textdsge.sources.publishers.minutes import minutes_text
from textdsge.sources.publishers.transcripts import find_meetings, meeting_date


def test_the_calendar_has_eight_meetings_a_year():
    counts = Counter(date.year for date in calendar())
    assert {counts[year] for year in range(1981, max(counts) + 1)} == {8}
    assert list(calendar()) == sorted(set(calendar()))


def test_the_papers_sample_calls_for_the_real_transcripts(shared, tmp_path):
    dates = [meeting_date(path) for path in find_meetings(shared / "data/fomc/transcripts")]
    assert lacking_meetings(tmp_path, DOCUMENTS["transcripts"], "1987Q3", "2019Q4") == dates


@pytest.mark.parametrize(("kind", "last_year"), [("transcripts", 2018), ("minutes", 2023)])
def test_the_boards_index_lists_every_meeting(shared, kind, last_year):
    documents, index = DOCUMENTS[kind], {}
    for path in (shared / "samples/index").glob("final-*.json"):
        index |= read_index(path.read_bytes(), documents, path.name)
    dates = [date for date in calendar() if documents.since <= date and date.year <= last_year]
    paths = {document_paths(date, documents, index)[0] for date in dates}
    assert len(paths) == len(dates) and paths <= set(index.values())
    # Without the index, the usual addresses still reach every one.
    for date in dates:
        assert document_paths(date, documents, index)[0] in document_paths(date, documents, {})


def test_a_link_is_dated_by_its_own_name_and_stays_with_the_board():
    links = ("//elsewhere.example/a/FOMC20090318meeting.pdf", "/a/FOMC20090207confcall.pdf")
    items = [{"d": "2009-03-17", "type": "Trns", "url": link} for link in links]
    index = read_index(json.dumps({"mtgitems": items}).encode(), DOCUMENTS["transcripts"], "")
    assert index == {dt.date(2009, 3, 18): "/a/FOMC20090318meeting.pdf"}


def test_minutes_lose_the_sites_navigation():
    words = "Prices &amp; wages\nrose. " * 200
    page = (
        "<nav>Menu</nav><div>Search</div><div id='article'><script>x()</script>"
        f"<div>Federal Open Market Committee<br>December 10&ndash;11, 2019</div><p>{words}</p>"
        "</div><div>Contact</div>"
    ).encode()
    assert minutes_text(page, dt.date(2019, 12, 11), "").splitlines() == [
        "Federal Open Market Committee",
        "December 10\u201311, 2019",
        ("Prices & wages rose. " * 200).strip(),
    ]
    with pytest.raises(InputError, match="not the minutes of the meeting of 2019-10-30"):
        minutes_text(page, dt.date(2019, 10, 30), "")
