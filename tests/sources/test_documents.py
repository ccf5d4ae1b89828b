import datetime as dt
import re
from pathlib import Path

import docx
import pandas as pd
import pytest
from matplotlib.figure import Figure

from textdsge.errors import InputError
from textdsge.sources.documents import reader as documents
from textdsge.sources.documents.reader import read_documents
from textdsge.sources.publishers.minutes import discussion

CASES = Path(__file__).parents[1] / "data/input_cases"
TEXTS = ['Inflation rose; the café said, "prices, too". Long-term inflation held.', "=Jobs fell."]
DATES = ["2019-01-30", "2019-04-15"]
CLEAN = list(zip(DATES, TEXTS, strict=True))


def read(path):
    found = read_documents(path)
    return list(zip(found["date"].dt.strftime("%Y-%m-%d"), found["text"], strict=True))


def folder(root, files):
    for name, content in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return root


@pytest.mark.parametrize(
    ("name", "date"),
    [
        *[(name, "2019-01-30") for name in ("2019-01-30", "FOMC20190130a", "talk_2019_1_30 (2)")],
        *[(name, "2019-01-30") for name in ("30.01.2019", "01-30-2019", "Q4 2018 of 30Jan2019")],
        *[(name, "2019-01-30") for name in ("January 30th, 2019", "30. January 2019")],
        *[(name, "2019-03-31") for name in ("2019Q1", "q1 2019", "2019-03", "Report March 2019")],
    ],
)
def test_dates_in_names(tmp_path, name, date):
    assert read(folder(tmp_path, {f"{name}.txt": "Words."})) == [(date, "Words.")]


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        ("TXT", TEXTS[0].encode("utf-16")),
        ("txt", TEXTS[0].replace(" ", "\r\n").encode("cp1252")),
        ("txt", TEXTS[0].replace("Infla", "Infla-\n").replace("Long-", "Long-\n")),
        ("txt", f'<p class="a">{TEXTS[0].replace(" ", "&nbsp;")}<br/></p>'),
        ("md", f"---\ntitle: Other\n---\n{TEXTS[0]} https://example.org/a"),
        ("html", f"<nav>Home</nav><p>{TEXTS[0].replace('é', '&eacute;')}<script>a()</script>"),
    ],
)
def test_a_file_as_people_save_it(tmp_path, suffix, content):
    files = {f"2019/{DATES[0]}.{suffix}": content, f"{DATES[1]}.txt": TEXTS[1]}
    files |= dict.fromkeys(["README.md", ".DS_Store", "Thumbs.db", "~$2019-01-30.docx"], "Junk")
    assert read(folder(tmp_path, files)) == CLEAN


def test_a_pdf(tmp_path):
    figure = Figure()
    figure.text(0, 0.5, TEXTS[0])
    figure.savefig(tmp_path / f"{DATES[0]}.pdf")
    assert read(tmp_path) == CLEAN[:1]


def test_empty_files_and_copies_are_left_out_aloud(tmp_path):
    folder(tmp_path, {"2019-01-30.txt": "A.", "2019-01-30 (1).txt": "A.\n", "2019-02-01.txt": " "})
    with pytest.warns(UserWarning, match="left out") as warned:
        assert read(tmp_path) == [("2019-01-30", "A.")]
    assert len(warned) == 2


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["market 2019.txt"], "holds no date"),
        (["2019-01-30 to 2019-02-05.txt"], "two dates"),
        (["2019-02-30.txt"], "file 2019-02-30.txt: '2019-02-30' is not a date"),
        (["01-02-2019.txt", "03-04-2019.txt"], "ambiguous"),
        (["2019-01-30.odt"], "not a .txt"),
        (["2019-01-30.docx"], "not a readable .docx"),
        (["2019-01-30.pdf"], "not a PDF"),
        (["2019-01-30.md", "2019-01-30.txt"], "two formats"),
        ([], "no documents"),
    ],
)
def test_faulty_folders(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        read(folder(tmp_path, dict.fromkeys(names, "Words.")))


def test_the_limit_on_size(tmp_path, monkeypatch):
    monkeypatch.setattr(documents, "MAX_CHARACTERS", 5)
    with pytest.raises(InputError, match="limit"):
        read(folder(tmp_path, {"2019Q1.txt": "Words."}))


@pytest.mark.parametrize(
    "save",
    [
        lambda table, path: table.to_csv(path),
        lambda table, path: table[::-1].to_csv(path, sep=";", date_format="%d.%m.%Y"),
        lambda table, path: table.to_csv(path, sep="\t", encoding="utf-16", index=False),
        lambda table, path: path.write_bytes(f'My "notes\n\n{table.to_csv()}'.encode()),
        lambda table, path: table.to_parquet(path),
        lambda table, path: table.set_index("Date").to_parquet(path),
    ],
)
def test_a_table_as_people_save_it(tmp_path, save):
    texts = [text.replace(". ", ".\n\n") for text in TEXTS]
    save(pd.DataFrame({"Date": pd.to_datetime(DATES), "By": "Me", "Text": texts}), tmp_path / "t")
    assert read(tmp_path / "t") == CLEAN


def test_a_workbook(tmp_path):
    table = pd.DataFrame({"date": map(dt.date.fromisoformat, DATES), "content": TEXTS})
    options = {"options": {"strings_to_formulas": False}}
    table.to_excel(tmp_path / "t.xlsx", startrow=2, engine="xlsxwriter", engine_kwargs=options)
    assert read(tmp_path / "t.xlsx") == CLEAN


def test_a_long_cell_is_read_whole(tmp_path):
    folder(tmp_path, {"t.csv": f'date,text\n2019Q1,"A\n# b\n{"c " * 100_000}"\n'})
    assert len(read(tmp_path / "t.csv")[0][1].split()) == 100_003


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,text\n2019Q1,Prices rose, then fell\n", "row 2: more cells"),
        ('date,text\n2019Q1,"Prices rose\n', "row 2: not a valid"),
        ("date,text\n,Prices rose\n", "row 2: the date is missing"),
        ("date,words\n2019Q1,Prices rose\n", "date and text"),
        ("date,text\n", "no document"),
        ("PAR1 cut off", "Parquet"),
    ],
)
def test_faulty_tables(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(folder(tmp_path, {"t.csv": content}) / "t.csv")


def test_minutes_are_cut_to_their_discussion():
    talk = "The information reviewed was dull. Members agreed."
    marked = talk.replace(". ", ". [SECTION] ")
    assert discussion(f"Present: A. Votes for rules: A. {marked} Voting for this: A.") == talk
    assert discussion("No landmarks.") == "No landmarks."


def test_a_word_document(tmp_path):
    document = docx.Document()
    opening, closing = TEXTS[0].split(". ")
    paragraph = document.add_paragraph(opening[:5])
    paragraph.add_run(opening[5:] + ".").bold = True
    document.add_table(1, 1).cell(0, 0).text = closing
    document.save(tmp_path / f"{DATES[0]}.docx")
    assert read(tmp_path) == CLEAN[:1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("names", "dates"),
    [
        ("ecb.is200312~20190130ab.en is030508_1.en", "2003-05-08 2020-03-12"),
        ("is200312.en", "2020-03-12"),
        ("talk191030 talk200331", "2019-10-30 2020-03-31"),
        ("201903 201904", "2019-03-31 2019-04-30"),
        ("301019 310320", "2019-10-30 2020-03-31"),
    ],
)
def test_six_digits_in_names(tmp_path, names, dates):
    files = {f"{name}.txt": "Words." for name in names.split()}
    assert [date for date, _ in read(folder(tmp_path, files))] == dates.split()


def test_six_digits_that_could_be_either_are_read_aloud(tmp_path):
    with pytest.warns(UserWarning, match="200312 is read as 2003-12"):
        assert read(folder(tmp_path, {"200312.txt": "Words."}))[0][0] == "2003-12-31"


def test_the_cases_of_documents():
    assert [date for date, _ in read(CASES / "ecb_names")][::2] == ["2019-04-10", "2020-12-10"]
    with pytest.warns(UserWarning, match="taken to come first"):
        assert [date for date, _ in read(CASES / "yymmdd.csv")] == ["2019-10-30", "2020-03-12"]
    assert read(CASES / "ecb_speeches_quoted_title.csv") == [
        ("2019-04-11", "Wages grew."),
        ("2019-10-30", "Prices rose slowly this year."),
    ]


def test_the_ecbs_press_conferences_have_the_dates_that_they_state(shared):
    found = read_documents(shared / "data/ecb/press_conferences")
    assert (len(found), f"{found['date'].min():%Y-%m-%d}") == (295, "1998-06-09")
    pattern = r"\b\d\d? [A-Z][a-z]{2,8} (?:19|20)\d\d\b"
    stated = [re.search(pattern, text[:300]) for text in found["text"]]
    pairs = [(own[0], date) for own, date in zip(stated, found["date"], strict=True) if own]
    assert len(pairs) > 200
    # The page on the meeting of Thursday 8 June 2006 misprints its day.
    assert [text for text, date in pairs if pd.Timestamp(text) != date] == ["6 June 2006"]
