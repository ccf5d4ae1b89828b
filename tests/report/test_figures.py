from pathlib import Path

import pandas as pd
import pypdfium2
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import figure_files

DATA = pd.DataFrame({"x": [0, 1], "y": [0.5, 0.25]})
NOT_MATHTEXT = r"$\nosuchcommand{$ <b>"


def write(stem, notes=()):
    def draw(figure, data):
        axes = figure.subplots()
        axes.plot(data["x"], data["y"])
        axes.set_title(NOT_MATHTEXT)

    write_figure(draw, DATA, figure_files(stem), Caption("Title", notes=notes), height=2)
    return [Path(path).read_bytes() for path in figure_files(stem)]


def test_bytes_do_not_depend_on_the_date(tmp_path, monkeypatch):
    first = write(tmp_path / "first")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert write(tmp_path / "second") == first


def test_text_notes_and_record_are_in_the_files(tmp_path, monkeypatch):
    monkeypatch.setenv("TEXTDSGE_RECORD", "abc123")
    write(tmp_path / "f", ["simulated data"])
    document = pypdfium2.PdfDocument(tmp_path / "f.pdf")
    text = document[0].get_textpage().get_text_range()
    assert NOT_MATHTEXT in text
    assert "simulated data" in text
    assert "abc123" in document.get_metadata_value("Keywords")
    with Image.open(tmp_path / "f.png") as image:
        assert "abc123" in image.text["Keywords"]
    assert pd.read_csv(tmp_path / "f.csv").equals(DATA.assign(note="simulated data"))


def test_a_shared_axis_label_stays_clear_of_the_stamp(tmp_path):
    drawn = []

    def draw(figure, data):
        figure.subplots()
        drawn.extend([figure.texts[0], figure.supxlabel("Quarters")])

    write_figure(draw, DATA, [tmp_path / "f.png"], Caption("Title", notes=["a long note " * 20]))
    renderer = FigureCanvasAgg(drawn[0].figure).get_renderer()
    stamp, label = (text.get_window_extent(renderer) for text in drawn)
    assert 0 <= stamp.y0 < stamp.y1 <= label.y0
