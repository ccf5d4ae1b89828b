import pytest

from textdsge.errors import InputError
from textdsge.sources.decoding import decode, read_text

TEXT = "MR. MU\u00d1OZ. It\u2019s 5\u00bd percent \u2014 or \u20ac3.\nYes.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_text(tmp_path, encoding, line_end):
    path = tmp_path / "a.txt"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\0\0\0\rIHDR\0\0", "binary"),
        (TEXT.encode("utf-16")[:-1], "cut off"),
        (b"x" * 101, "limit"),
    ],
)
def test_faulty_files_are_explained(tmp_path, content, cause):
    path = tmp_path / "a.txt"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"a.txt.*{cause}"):
        read_text(path, max_bytes=100)


def test_wrong_paths_are_explained(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent.txt")


def test_a_stray_byte_does_not_garble_utf8():
    assert decode("d\u00e9j\u00e0 ".encode() + b"caf\xe9", "x") == "d\u00e9j\u00e0 caf\u00e9"


def test_another_code_page_gets_a_warning():
    with pytest.warns(UserWarning, match="line 2: .*another code page"):
        decode("date\n\u0446\u0435\u043d\u044b".encode("cp1251"), "x")
