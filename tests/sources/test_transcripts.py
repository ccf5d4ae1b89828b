import pytest
from matplotlib.figure import Figure

from textdsge.errors import InputError
from textdsge.sources.publishers.transcripts import find_meetings, read_transcript


def write_pdf(path, *pieces):
    figure = Figure()
    for x, y, text in pieces:
        figure.text(x, y, text)
    figure.savefig(path)
    return path


def test_pdf_is_read_as_laid_out_not_as_stored(tmp_path):
    path = write_pdf(
        tmp_path / "FOMC19900207meeting.pdf",
        (0.1, 0.8, "MR. OAK."),
        (0.1, 0.7, "MS. ELM."),
        (0.3, 0.8, "Is that the whole of it?"),
        (0.3, 0.7, "That is the whole of it."),
    )
    assert [" ".join(line.split()) for line in read_transcript(path).splitlines()] == [
        "MR. OAK. Is that the whole of it?",
        "MS. ELM. That is the whole of it.",
    ]


def test_bad_pdfs_are_explained(tmp_path):
    path = write_pdf(tmp_path / "FOMC19900207meeting.pdf")
    with pytest.raises(InputError, match=r"FOMC19900207meeting.pdf.*no text"):
        read_transcript(path)
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(InputError, match="damaged"):
        read_transcript(path)
    path.write_text("<html>Page not found</html>")
    with pytest.raises(InputError, match="not a PDF"):
        read_transcript(path)


def test_one_file_a_scheduled_meeting(tmp_path):
    kept = ["19970520meeting.pdf", "FOMC20030916meeting.pdf", "fomc20031028Meeting.TXT"]
    others = ["FOMC20030915meeting.txt", "FOMC20030916meeting.txt", "FOMC20030325confcall.txt"]
    for name in [*kept, *others, "README.txt", "._FOMC20030916meeting.pdf"]:
        (tmp_path / name).touch()
    assert [path.name for path in find_meetings(tmp_path)] == kept


@pytest.mark.parametrize("name", ["FOMC20031328meeting.txt", "FOMC20031028meeting (1).pdf"])
def test_misnamed_transcript_is_not_skipped(tmp_path, name):
    (tmp_path / name).touch()
    with pytest.raises(InputError, match="Name it like"):
        find_meetings(tmp_path)


def test_empty_folder(tmp_path):
    with pytest.raises(InputError, match="no transcripts"):
        find_meetings(tmp_path)
