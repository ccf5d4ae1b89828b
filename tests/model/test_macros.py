import pytest

from textdsge.errors import InputError
from textdsge.model.dynare.macros import expand_macros


@pytest.fixture
def expand(tmp_path):
    def run(text):
        (tmp_path / "m.mod").write_text(text)
        return expand_macros(tmp_path / "m.mod")[0]

    return run


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("-2^2 + 7/2", "-0.5"),
        ('"a" + "b"', "ab"),
        ("(1:3) + [7] - [2]", "[1, 3, 7]"),
        ("6:-2:1", "[6, 4, 2]"),
        ("3:2", "[]"),
        ("2 in 1:3 && !defined(z) || z", "true"),
        ('1 == "1"', "false"),
        ("length([1, 2]) + sum(1:4) + mod(7, 4) + floor(1.5)", "16"),
        ("name[2:3]", "bc"),
    ],
)
def test_expressions(expand, expression, text):
    assert expand(f'@#define name = \\\\\n "abcd" // a comment\n@{{{expression}}}')[0].text == text


def test_a_loop_over_a_range_in_brackets_as_in_dynare_4(expand):
    lines = expand("@#define lags = [1:2]\n@#for i in lags\n@{i}\n@#endfor")
    assert [line.text for line in lines] == ["1", "2"]


def test_loops_conditions_and_the_place_of_each_line(expand, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.inc").write_text(
        "@#if i == 1\none\n@#elseif i == 2\ntwo\n@#else\n@{i}\n@#endif"
    )
    lines = expand('@#includepath "parts"\n@#for i in 1:4 when i != 3\n@#include "a.inc"\n@#endfor')
    assert [line.text for line in lines] == ["one", "two", "4"]
    assert lines[1].place.endswith("a.inc, line 4")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("@#if 1", "Close it with @#endif"),
        ("@#endfor", "out of place"),
        ("@#if 0\n@#else if 1\n@#endif", "Write @#elseif"),
        ("@#defin a = 1", "not a macro directive"),
        ("@#define f(x) = x", "only `@#define NAME = VALUE`"),
        ("@{a}", "`a` is not defined"),
        ('@{1 + "a"}', "Check the types"),
        ("@{1/0}", "mistaken or not supported"),
        ("@{open(1)}", "`open` is not supported"),
        ("@#define a = [1]\n@{a[0]}", "out of range"),
        ('@#error "stop"', "stop"),
        ('@#include "absent.mod"', "not found"),
        ('@#include "m.mod"', "include itself"),
        ("@{1:1e12}", "over the limit"),
        ("@#for i in 1:9999\n@#for j in 1:9999\n@#endfor\n@#endfor", "over the limit"),
        ('@#define a = "x"\n@#for i in 1:99\n@#define a = a + a\n@#endfor', "over the limit"),
        ("@#define a = 1\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor", "over the limit"),
        ("@{" + "-" * 5000 + "1}", "mistaken or not supported"),
    ],
    ids=lambda value: value[:25],
)
def test_mistakes_and_limits(expand, text, message):
    with pytest.raises(InputError, match=rf"m\.mod, line \d: .*{message}"):
        expand(text)
