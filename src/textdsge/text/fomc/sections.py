"""Find a meeting's discussions of the economic situation (FOMC1) and of policy (FOMC2).

Two landmarks are unmistakable: the presidents' reports on their Districts, and the roll call on
the directive. Each section opens with a staff briefing, which is found from those landmarks.
"""

import datetime as dt
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from textdsge.text.fomc import cues
from textdsge.text.fomc.speakers import Speaker

SECTIONS = ("FOMC1", "FOMC2")
# Greenspan's first meeting. The rules were written for the agenda that has been followed since.
USUAL_AGENDA_SINCE = dt.date(1987, 8, 18)

_OPENING = 400  # characters in which a briefing names its handout
_BRIEFING_WORDS = 400
_SUMMARY_WORDS = 700
_MOTION_WORDS = 60
_REPORT_WORDS = 120
_LONGEST_STAND_IN_WORDS = 1300
# A District report outweighs this many words of other talk in the search for the go-round.
_WORDS_A_REPORT = 2000
_OUTLOOK_TERMS_A_WORD = 0.01
_LONGEST_QUESTIONS_WORDS = 6000
_TURNS_BEFORE_VOTE = 6


class _Meeting(NamedTuple):
    speakers: Sequence[Speaker]
    texts: Sequence[str]
    words: list[int]
    briefings: list[int]
    is_early: bool

    def says(self, cue: re.Pattern[str], start: int, stop: int) -> list[int]:
        return [i for i in range(max(start, 0), stop) if cue.search(self.texts[i])]

    def chair_says(self, cue: re.Pattern[str], start: int, stop: int) -> list[int]:
        return [i for i in self.says(cue, start, stop) if self.speakers[i].chairs]

    def briefings_in(self, start: int, stop: int) -> list[int]:
        return [i for i in self.briefings if start <= i < stop]


def find_sections(
    speakers: Sequence[Speaker],
    texts: Sequence[str],
    *,
    staff_outlook: bool = False,
    is_early: bool = False,
) -> dict[str, range]:
    """The positions of each section's utterances; an empty range if it was not found.

    In a meeting that `is_early`, the chair often turns to policy with no briefing from the staff.
    """
    words = [len(text.split()) for text in texts]
    briefings = [i for i in range(len(texts)) if _is_briefing(speakers, texts, i)]
    meeting = _Meeting(speakers, texts, words, briefings, is_early)
    reports = _district_reports(meeting)
    if reports:
        kept = [i for i in briefings if i < reports[0] or not _is_data_update(meeting, i)]
        if is_early:  # A first vice president is listed with the staff, but speaks for a District.
            kept = [i for i in kept if i < reports[0] or _is_early_briefing(texts[i])]
        meeting = meeting._replace(briefings=kept)
    policy = _policy(meeting, reports[-1] + 1 if reports else 0)
    limit = policy.start if policy else len(texts)
    return {"FOMC1": _outlook(meeting, reports, limit, staff_outlook), "FOMC2": policy}


def _is_briefing(speakers: Sequence[Speaker], texts: Sequence[str], i: int) -> bool:
    """A staff presentation, as against a long answer or a stand-in's District report."""
    text = texts[i]
    if speakers[i].role == "member" or (i and cues.CALL_ON_PRESIDENT.search(texts[i - 1][-40:])):
        return False
    if cues.APPENDED_STATEMENT.search(text) or cues.HANDOUT.search(text[:_OPENING]):
        return True
    # Files extracted without their layout can leave the pointer in the chair's next turn.
    chair_follows = i + 1 < len(texts) and speakers[i + 1].chairs
    if chair_follows and cues.APPENDED_STATEMENT.search(texts[i + 1]):
        return True
    words = len(text.split())
    if words < _BRIEFING_WORDS or _is_district_report(speakers[i], text, words):
        return False
    called_on = i == 0 or speakers[i - 1].chairs or speakers[i - 1].role != "member"
    return called_on or words >= 2 * _BRIEFING_WORDS


def _is_early_briefing(text: str) -> bool:
    return any(cue.search(text) for cue in (cues.APPENDED_STATEMENT, cues.STANCE, cues.RANGES))


def _is_data_update(meeting: _Meeting, i: int) -> bool:
    """News of the morning's releases, which belongs to the go-round that it interrupts."""
    introduction, opening = meeting.texts[i - 1][-_OPENING // 2 :], meeting.texts[i][:_OPENING]
    return bool(cues.DATA_UPDATE.search(introduction)) and not cues.POLICY_BRIEFING.search(opening)


def _is_district_report(speaker: Speaker, text: str, words: int) -> bool:
    if speaker.chairs or words < _REPORT_WORDS:
        return False
    if speaker.role != "member":
        return words <= _LONGEST_STAND_IN_WORDS and bool(cues.OWN_DISTRICT.search(text))
    return len(cues.DISTRICT.findall(text)) >= 2


def _district_reports(meeting: _Meeting) -> list[int]:
    """The densest run of reports from the Districts (a maximum-sum subsequence)."""
    best: list[int] = []
    run: list[int] = []
    reported: set[str] = set()
    best_score = score = 0
    for i, (speaker, text) in enumerate(zip(meeting.speakers, meeting.texts, strict=True)):
        if speaker.name not in reported and _is_district_report(speaker, text, meeting.words[i]):
            run.append(i)
            reported.add(speaker.name)
            score += _WORDS_A_REPORT
            if score > best_score:
                best, best_score = list(run), score
        elif i in meeting.briefings and (
            cues.POLICY_BRIEFING.search(text[:_OPENING]) or cues.APPENDED_STATEMENT.search(text)
        ):
            score = 0
        else:
            score -= meeting.words[i]
        if score <= 0:
            run, reported, score = [], set(), 0
    return best


def _policy(meeting: _Meeting, earliest: int) -> range:
    """From the staff's briefing on the alternatives to the vote on the directive."""
    end = len(meeting.texts)
    titled = [
        i
        for i in meeting.briefings_in(earliest, end)
        if cues.POLICY_BRIEFING.search(meeting.texts[i][:_OPENING])
    ]
    vote = _policy_vote(meeting, titled[0] if titled else earliest)
    if earliest == 0 and vote is None and not titled:  # no landmark on either side
        return range(0)
    stop = end if vote is None else vote + 1
    start = titled[0] if titled else _untitled_policy_briefing(meeting, earliest, stop)
    if start is not None:
        return range(start, stop)
    if vote is None:
        return range(0)
    if meeting.is_early and (turns := meeting.chair_says(cues.TURN_TO_POLICY, earliest, vote)):
        return range(turns[0], stop)
    if earliest == 0:  # the transcript begins after the briefing
        return range(stop)
    staff = (i for i in range(earliest, vote) if meeting.speakers[i].role == "staff")
    return range(next(staff, earliest), stop)


def _untitled_policy_briefing(meeting: _Meeting, earliest: int, stop: int) -> int | None:
    """The first briefing after other business, such as the ranges for money set until 2000."""
    other_votes = meeting.says(cues.ROLL_CALL, earliest, stop - 1)
    for settled in reversed([earliest, *other_votes]):
        for start, following in pairwise([*meeting.briefings_in(settled, stop - 1), stop]):
            if not _is_on_ranges(meeting, start, following):
                return start
    return None


def _policy_vote(meeting: _Meeting, earliest: int) -> int | None:
    """The roll call that follows the reading of the directive, or else the last one."""
    votes = meeting.says(cues.ROLL_CALL, earliest, len(meeting.texts))
    for cue in (cues.DIRECTIVE, cues.VOTE_ON_STATEMENT):
        for vote in votes:
            if meeting.says(cue, max(earliest, vote - _TURNS_BEFORE_VOTE), vote + 1):
                return vote
    return votes[-1] if votes else None


def _is_on_ranges(meeting: _Meeting, start: int, stop: int) -> bool:
    talk = " ".join(meeting.texts[start:stop])
    return len(cues.RANGES.findall(talk)) > 5 + len(cues.STANCE.findall(talk))


def _outlook(meeting: _Meeting, reports: list[int], limit: int, staff_outlook: bool) -> range:
    """From the staff's outlook, or the opening of the go-round, to the end of the go-round."""
    first = reports[0] if reports else limit
    briefing = _outlook_briefing(meeting, first)
    if not reports:
        return range(0) if briefing is None else range(briefing, limit)
    stop = min([limit, *meeting.briefings_in(reports[-1] + 1, limit)])
    if _is_on_ranges(meeting, reports[-1] + 1, stop):
        stop = meeting.says(cues.RANGES, reports[-1] + 1, stop)[0]
    # A chair who sums the go-round up runs it as an item of its own, apart from the briefings.
    summed_up = any(
        meeting.speakers[i].chairs and meeting.words[i] >= _SUMMARY_WORDS
        for i in range(reports[-1], stop)
    )
    if briefing is None or (summed_up and not staff_outlook):
        return range(_go_round_start(meeting, first), stop)
    motions = meeting.chair_says(cues.MOTION, briefing, first)
    return range(max([briefing, *(i for i in motions if meeting.words[i] < _MOTION_WORDS)]), stop)


def _go_round_start(meeting: _Meeting, first_report: int) -> int:
    last_briefing = max(meeting.briefings_in(0, first_report), default=0)
    announced = meeting.chair_says(cues.GO_ROUND, last_briefing, first_report)
    return announced[-1] if announced else first_report


def _outlook_briefing(meeting: _Meeting, go_round: int) -> int | None:
    """The first of the briefings on the outlook that lead up to the go-round."""
    found = None
    for i in reversed(meeting.briefings_in(0, go_round)):
        if found is not None and (
            meeting.chair_says(cues.OUTLOOK_ITEM, found - 1, found)
            or meeting.chair_says(cues.MOTION, i + 1, found)
            or meeting.says(cues.ROLL_CALL, i + 1, found)
            or sum(meeting.words[i + 1 : found]) > _LONGEST_QUESTIONS_WORDS
        ):
            break
        if _is_on_outlook(meeting.texts[i], meeting.words[i]):
            found = i
    return found


def _is_on_outlook(text: str, words: int) -> bool:
    if cues.APPENDED_STATEMENT.search(text) or cues.OUTLOOK_BRIEFING.search(text[:_OPENING]):
        return True
    return len(cues.OUTLOOK_TERMS.findall(text)) > _OUTLOOK_TERMS_A_WORD * words
