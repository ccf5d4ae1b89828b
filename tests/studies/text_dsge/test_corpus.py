import pandas as pd
import pyarrow.parquet as pq
import pytest

from textdsge.errors import InputError
from textdsge.storage import FORMAT_KEY, check_format
from textdsge.studies.text_dsge.corpus import split_transcripts

TRANSCRIPT = """Meeting of the Federal Open Market Committee
August 17\u201318, 2027
PRESENT: Mr. Oak, Chairman
Ms. Peña
Mr. Elm, Secretary

CHAIRMAN OAK. Good morning. [Laughter]
MR. ELM. I refer to the Material for Briefing on the U.S. Outlook.
MS. PEÑA. Output is
\fAugust 17\u201318, 2027    2 of 2
rising [quickly].
CHAIRMAN OAK. We turn to policy.
MR. ELM. I refer to the Material for Briefing on Monetary Policy Alternatives.
MS. PEÑA. I\u2019d hold.
MR. ELM. Chairman Oak Yes Governor Peña Yes Governor Ash Yes
CHAIRMAN OAK. We are adjourned.
END OF MEETING
"""


@pytest.fixture
def run(tmp_path):
    def run(text=TRANSCRIPT, overrides=None, encoding="utf-8", newline="\n"):
        (tmp_path / "FOMC20270818meeting.txt").write_text(text, encoding, newline=newline)
        (tmp_path / "mine.csv").write_text(f"Date;Section;Start;End\n{overrides}\n")
        split_transcripts(
            transcripts=tmp_path,
            overrides=[tmp_path / "mine.csv"] if overrides else [],
            utterances=tmp_path / "utterances.parquet",
            meetings=tmp_path / "meetings.csv",
            staff_outlook=False,
        )
        return pd.read_parquet(tmp_path / "utterances.parquet")

    return run


def sections(utterances):
    return "".join(label[-1] for label in utterances["section"]).replace("r", ".")


def test_files_written(run, tmp_path):
    utterances = run()
    assert list(utterances) == ["date", "position", "speaker", "role", "section", "text"]
    assert utterances.iloc[2].tolist() == [
        *(pd.Timestamp("2027-08-18"), 2, "Peña", "member", "FOMC1", "Output is rising [quickly].")
    ]
    assert utterances["text"][0] == "Good morning."
    assert sections(utterances) == ".111222."
    path = tmp_path / "utterances.parquet"
    check_format(path, pq.read_schema(path).metadata[FORMAT_KEY.encode()])
    assert (tmp_path / "meetings.csv").read_text().splitlines()[1] == (
        "2027-08-18,8,46,1,3,19,4,6,22,"
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encoding_makes_no_difference(run, encoding):
    pd.testing.assert_frame_equal(run(encoding=encoding, newline="\r\n"), run())


def test_missing_section_is_reported(run, tmp_path):
    with pytest.warns(UserWarning, match=r"2027-08-18 \(FOMC2\)"):
        run(TRANSCRIPT[: TRANSCRIPT.index("CHAIRMAN OAK. We turn")])
    assert pd.read_csv(tmp_path / "meetings.csv")["not_found"].tolist() == ["FOMC2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "speaker's tag"),
        (TRANSCRIPT.replace("2027", "2026"), "August 18, 2027, is not in"),
        (TRANSCRIPT.replace("Secretary", ""), "no attendance list"),
        (TRANSCRIPT.replace("END OF MEETING", "MR. ELM. No.\n" * 10_000), "limit of 10,000"),
    ],
    ids=["empty", "date", "attendance", "size"],
)
def test_unusable_transcript(run, text, message):
    with pytest.raises(InputError, match=f"FOMC20270818meeting.txt.*{message}"):
        run(text)


@pytest.mark.filterwarnings("ignore:A section was not found")
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2027-08-18;FOMC1;2;", "..11222."),
        ("8/18/2027;fomc2;we turn to POLICY;7", ".1122222"),
        ("2027-08-18;FOMC2;;I'd hold", ".11122.."),
        ("2027-08-18;FOMC1;none;", "....222."),
        ("2027-08-18;FOMC1;0;4\n2027-08-18;FOMC2;5;", "1111122."),
    ],
)
def test_overrides(run, rows, expected):
    assert sections(run(overrides=rows)) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2027-08-17;FOMC1;2;", "no transcript is dated"),
        ("2027Q3;FOMC1;2;", "not a day"),
        ("2027-08-18;FOMC3;2;", "no section"),
        ("2027-08-18;FOMC1;8;", "from 0 to 7"),
        ("2027-08-18;FOMC1;3;1", "after its end"),
        ("2027-08-18;FOMC1;I refer to;", "2 utterances open"),
        ("2027-08-18;FOMC1;1;\n2027-08-18;FOMC1;2;", "second row"),
        ("2027-08-18;FOMC1;1;5\n2027-08-18;FOMC2;4;", "overlap"),
    ],
)
def test_bad_overrides(run, rows, message):
    with pytest.raises(InputError, match=rf"mine.csv, row \d.*{message}"):
        run(overrides=rows)
