from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import textdsge
from textdsge.errors import InputError
from textdsge.model.load import load_model, model_parts

MODELS = Path(__file__).parents[1] / "data" / "models"
MODEL = """var y x; varexo e; parameters a b; a = 4; b = 1;
model; y^2 = a + e; x = b*y + 0.5*(x(-1) - b*y); end;
shocks; var e = 1; end;
varobs x;
"""
TEMPLATE = """function [ys, params, check] = m_steadystate(ys, exo, M_, options_)
check = 0; params = M_.params; a = params(1); b = params(2); y = sqrt(a);
{}
params(2) = b;
ys = [y; b*y];
"""
DATA = pd.DataFrame({"x": [2.1, 1.9, 2.0]}, pd.period_range("2000Q1", periods=3, freq="Q"))


@pytest.fixture
def load_with(load_text, tmp_path):
    """The model, with these lines from line 3 of its steady-state file."""

    def load(lines, template=TEMPLATE, encoding="utf-8"):
        (tmp_path / "m_steadystate.m").write_text(template.replace("{}", lines), encoding)
        return load_text(MODEL)

    return load


@pytest.mark.parametrize(
    ("lines", "b"),
    [
        ("b = 2^3^2 - -2^2 + 2^-1*4;", 70),
        ("v = [1 -2 + 5, (3) 1.]'; b = length(v) + v(2) + 1./v(3, 1);", 7 + 1 / 3),
        ("v = [1 - 2 ... it's\n 3\n]; b = sum(2*v);", 4),
        ("b = (a ~= 4) + ~0 + (1 && a > 3) + (0 | 0) + max([1 2 a]) + min(a, pi);", 6 + np.pi),
        ("b = 2; % b = 3;\n%{\nb = 4;\n%}\ndisp('b = 5; %'), fprintf(\"%d\", b)", 2),
        ("for i = 1:3, b = b*2; end", 8),
        ("if isoctave, b = 2; elseif 1, b = 3; else b = 4; end", 3),
        ("p.slope = 2; q = p; q.slope = 3; b = p.slope*q.slope;", 6),
        ("c = 2; f = @(z) c*z; c = 5; b = f(a);", 8),
        ("name = 'b'; eval([name ' = ' num2str(7) ';'])", 7),
        ("if b < 0, warning('negative'); end", 1),
        ("b = fsolve(@(z) z^3 - 2*a, 1, optimset('Display', 'off'));", 2),
        ("b = fzero(@(z) z^2 - a, -1);", -2),
        ("[b, failed] = csolve(@(z, c) z - c, 0, [], 1e-8, 100, a); b = b + failed;", 4),
        ("z = fsolve(@(z) [z(1)*z(2) - a; z(1) - 4*z(2)], ones(2, 1)); b = z(1) + z(2);", 5),
        ("u = fzero(@(z) z - a, 0); b = fzero(@(z) z^2 - u, u + 1);", 2),
        ("b = fzero(@(z) fzero(@(w) w - 2*z, 0) - a, 0);", 2),
        ("b = [1 a]*[3; 4];", 19),
        ("z = [a 1 0; 0 2 1; 1 0 a]\\[6; 7; 13]; b = z(1) + 10*z(2) + 100*z(3);", 321),
        ("switch 'two', case 'one', b = 2; case 'two', b = 3; otherwise b = 4; end", 3),
        ("if a == 3, b = 2; elseif a, b = 5; end", 5),
        ("z = fzero(@(z) z - a, -1); y = sqrt(z);", 1),  # y is not real at the starting value
    ],
)
def test_what_is_read(load_with, lines, b):
    assert load_with(lines).steady_state() == pytest.approx({"y": 2, "x": 2 * b}, abs=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(load_with, encoding):
    assert load_with("b = 3; % Galí\r", encoding=encoding).steady_state()["x"] == 6


def test_the_older_form_sets_parameters_through_a_global(load_with):
    old = """function [ys, check] = any_name(ys, exe)
    global M_
    for i = 1:size(M_.param_names, 1)
        eval([deblank(M_.param_names(i, :)) '= M_.params(' int2str(i) ');']);
    end
    check = 0; M_.params(2) = a; ys(1) = sqrt(a); ys(2) = a*ys(1);"""
    model = load_with("", old)
    assert model.steady_state({"a": 9}) == {"y": 3, "x": 27}
    with pytest.raises(InputError, match=r"`b` is computed by m_steadystate\.m"):
        model.solve({"b": 1})


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("if a > 5, check = 1; return; end", "line 3: .*rejects these"),
        ("if a > 5, check = 1; end", "line 3: .*rejects these"),
        ("if a < 5, b = 1;\nelse error('too large'); end", "line 4: .*rejects these"),
        ("if a == 9, b = 2; end", "line 3: this test must come out as it does"),
        ("y = fzero(@(z) z^2 - a, [1 2.5]);", "line 3: .*no root"),
        ("z = fsolve(@(z) z^2 + a - 5, 2);", "line 3: .*no root"),
        ("y = fzero(@(z) z - a/2, 1);", r"m\.mod, line 2: this equation is off"),
        ("y = a/2;", r"m\.mod, line 2: this equation is off.*m_steadystate\.m"),
    ],
)
def test_where_the_file_fails_there_is_neither_solution_nor_likelihood(load_with, lines, reason):
    model = load_with(lines)
    likelihood = model.likelihood(DATA)
    assert likelihood({"a": 4}) == pytest.approx(load_with("").likelihood(DATA)({"a": 4}))
    assert np.isfinite(likelihood({"a": 4}))
    assert likelihood({"a": 9}) == -np.inf
    with pytest.raises(InputError, match=reason):
        model.solve({"a": 9})


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("b = gamma(a);", "only for fixed numbers"),
        ("system('touch ran');", "`system` has no value"),
        ("eval('delete(''m.mod'')')", "`delete` has no value"),
        ("load values", "no file values.mat"),
        ("while b < 2, b = b + 1; end", "`while` is not read"),
        ("if a > 1, b = 2; end", "depend on this test"),
        ("if a > 5, check = 1; end, check = 0;", "may undo a failure"),
        ("try, if a > 5, error('no'); end, catch, b = 2; end", "inside `try`"),
        ("b = [1 2]*[3 4];", "do not fit"),
        ("b = [1 2; 3];", "differ in length"),
        ("b = sum(ones(2));", "a matrix is not read here"),
        ("b = zeros(200);", "limit of 10000 items"),
        ("b = params(3);", "out of range"),
        ("b = params(a);", "fixed whole number"),
        ("b = options_.order;", "field `order` has no value"),
        ("M_.Sigma_e(1) = 2;", "assignment is not read"),
        ("b = fsolve(@(z) [z; z], 1);", "2 equations for 1 unknowns"),
        ("b = 2i;", "mistaken or not read"),
        ("b = (1;", "never closed"),
        ("for i = 1:2", "never ends"),
        ("else", "out of place"),
        ("s = 'eval(s)'; eval(s)", "nested over 20 deep"),
        ("s = 'a'; for i = 1:99, s = [s s]; end", "limit of 10000 items"),
        ("for i = 1:9999, for j = 1:9999, end, end", "limit of 200000 steps"),
        pytest.param("b = " + "(1 + " * 3000 + "1" + ")" * 3000, "not read", id="deep"),
    ],
)
def test_the_rest_gets_its_line_and_a_reason(load_with, lines, reason):
    with pytest.raises(InputError, match=rf"m_steadystate\.m, line 3: .*{reason}"):
        load_with(lines)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "holds no function"),
        ("y = 1;", "Scripts are not read"),
        ("function ys = f(ys)", "outputs are not Dynare's"),
        ("function [ys, check] = f(ys)\ncheck = 1;", "does not come out as 0"),
        ("function [ys, check] = f(ys)\ncheck = 0; ys = 1;", "each of the 2 variables"),
    ],
)
def test_a_file_must_have_dynares_form(load_with, text, reason):
    with pytest.raises(InputError, match=rf"m_steadystate\.m.*{reason}"):
        load_with("", text)


def test_a_switch_cannot_be_estimated(load_with, load_text):
    load_with("if a == 4, b = 2; end")
    with pytest.raises(InputError, match="line 3: the formulas depend on this test of `a`"):
        load_text(MODEL + "estimated_params; a, gamma_pdf, 4, 1; end;")


def test_helpers_in_the_block_and_the_files_that_count_as_inputs(load_text, tmp_path):
    files = {
        "both.m": "function [y, x] = both(a, b)\ny = fsolve(@gap, 1, [], a); x = b*y;",
        "gap.m": "function r = gap(z, a)\nr = z^2 - a;\nend",
        "block.inc": "steady_state_model; [y, x] = both(a + gap(2, 4), b); end;",
        "m_steadystate.m": "not read",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    model = load_text(MODEL + '@#include "block.inc"')
    assert model.steady_state({"a": 9, "b": 2}) == pytest.approx({"y": 3, "x": 6})
    assert "m_steadystate.m: skipped" in model.notes[0]
    parts = model_parts(tmp_path / "m.mod")
    assert sorted(parts) == [tmp_path / name for name in ("block.inc", "both.m", "gap.m")]
    assert model_parts(MODELS / "calibrated.mod") == [MODELS / "calibrated_steadystate.m"]


def test_damaged_files_load_or_get_an_input_error(load_text, tmp_path):
    generator, refused = np.random.default_rng(0), 0
    model, text = ((MODELS / f"calibrated{end}").read_text() for end in (".mod", "_steadystate.m"))
    for _ in range(60):
        at, cut = generator.integers(len(text)), generator.integers(3)
        damaged = text[:at] + generator.choice(list(";,()={}@[]'.%~:-0y\n ")) + text[at + cut :]
        (tmp_path / "m_steadystate.m").write_text(damaged)
        try:
            load_text(model).solve()
        except InputError:
            refused += 1
    assert 20 < refused < 60


def test_a_restricted_prior_stops_estimation_but_not_the_likelihood(load_text, tmp_path):
    text = MODEL + "initval; y = 1; end; estimated_params; a, gamma_pdf, 4, 1; end;\n"
    in_block = load_text(text + "irf_calibration; x, e, +; end;")
    (tmp_path / "m_prior_restrictions.m").touch()
    for model in (in_block, load_model(tmp_path / "m.mod")):
        assert np.isfinite(model.likelihood(DATA)({}))
        with pytest.raises(InputError, match="prior, which is not supported"):
            textdsge.estimate(model, DATA)
