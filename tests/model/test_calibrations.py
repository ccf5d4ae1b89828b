"""Values that reach a parameter through MATLAB's variables, files and functions."""

import math
import pickle

import h5py
import numpy as np
import pytest
from scipy import stats
from scipy.io import savemat

from textdsge.errors import InputError
from textdsge.model.load import model_parts

HEAD = "var y; varexo e; parameters rho spare;\n"
TAIL = "\nmodel; y = 0.5*y(-1) + rho + e; end; shocks; var e = 1; end;\nstoch_simul(order=1);"
GRID = np.array([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6]])


@pytest.fixture
def load(load_text, tmp_path):
    """The model with these lines from line 2, beside a few files."""
    saved = {"a": 0.7, "row": GRID[:1], "grid": GRID, "s": {"inner": {"b": 0.3}, "v": GRID[1]}}
    savemat(tmp_path / "saved.mat", saved | {"count": 3, "root": 1j})
    savemat(tmp_path / "named.mat", {"rho": 0.8, "spare": 2.0})
    savemat(tmp_path / "results.mat", {"M_": {"params": [[0.9], [1.0]]}})
    (tmp_path / "table.txt").write_text("% a comment\n1 2\n3, 4e-1\n")
    (tmp_path / "halved.m").write_text("function h = halved(x)\nh = x/2;")
    (tmp_path / "settings.m").write_text("k = 0.25;\nplot(k)\nset_param_value('rho', 2*k)")
    (tmp_path / "rewrite.m").write_text("function rewrite(a)\nsave saved a")
    (tmp_path / "hidden.m").write_text("function hidden(a)\nplot(a); set_param_value('rho', a)")
    (tmp_path / "again.m").write_text("again")
    return lambda lines: load_text(HEAD + lines + TAIL)


@pytest.mark.parametrize(
    ("lines", "rho"),
    [
        ("load saved\nrho = a;", 0.7),
        ("load saved.mat; % why\nrho = grid(2, 1) + grid(3) + row(3);", 0.9),
        ("a = 1; k = 2;\nload('saved.mat')\nrho = a*k;", 1.4),
        ("a = 1;\nload saved row grid;\nrho = a*row(2);", 0.2),
        ("p = load('saved', 's');\nrho = p.s.inner.b + p.s.v(2);", 0.8),
        ("load saved\nk = row*grid(2, :)'; j = size(row, 2) + grid(end, end);\nrho = k + j;", 3.92),
        ("load table.txt\nt = load('table.txt');\nrho = table(2, 2) + t(1, 2);", 2.4),
        ("rho = 0.1;\nload named", 0.1),
        ("load named\nset_param_value('rho', rho);", 0.8),
        ("spare = 1;\nload named\nk = spare;\nrho = k + 10*spare;", 12),
        ("rho = 0.1;\nM_.params(1) = 0.2; k = rho;\nrho = rho + k;", 0.3),
        ("old = load('results'); M_.params = old.M_.params;", 0.9),
        (
            "load named\nfor i = 1:M_.param_nbr\n  name = deblank(M_.param_names(i,:));\n"
            "  eval(['M_.params(i) = ' name ';'])\nend",
            0.8,
        ),
        (
            "p = load('named');\nfor i = 1:M_.param_nbr;\n name = M_.param_names{i};\n"
            " if isfield(p, name); M_.params(i) = p.(name) + eval(['p.' name]); end;\nend;",
            1.6,
        ),
        ("rho = 0.2;\nset_param_value('rho', rho^2 + 1)", 1.04),
        ("n = {'spare', 'rho'}; for i = 1:2, set_param_value(n{i}, i/4); end", 0.5),
        ("v = [1, 2, % first\n  3 -4\n\n 5 ... it's\n 6];\nrho = v(2, 2) + v(3, 2) + v(2);", 5),
        ("spare = 2;\nv = [spare;spare;3];\nrho = v(3)*v(2);", 6),
        ("A = eye(2); A(1, 2) = 2; x = A\\[5; 1]; z = inv(A)*[5; 1];\nrho = x(1)*z(1);", 9),
        ("v = 2.^(1:3); v(5) = 1; k = mean(v) + prod(v(1:2));\nrho = k;", 11),
        ("k = 2;\nif k == 1\n j = 1;\nelse\n j = 3;\nend\nrho = j;", 3),
        ("k = fzero(@(z) (z - 1)*(z - 5), 2); j = fsolve(@(z) z^2 - 4, -1);\nrho = k*j;", -2),
        ("rho = halved(3);", 1.5),
        ("settings;", 0.5),
        ("spare = roots(1);\nrho = 0.4;", 0.4),
        ("spare = 2*rho;\nrho = 0.4;", 0.4),
        ("spare = 0/0;\nrho = 0.4;", 0.4),
        ("load absent\nk = 0.4;\nrho = k;", 0.4),
        ("for i = 1:9999, for j = 1:9999, end, end\nk = 0.4;\nrho = k;", 0.4),
    ],
)
def test_what_reaches_the_parameter(load, lines, rho):
    assert load(lines).steady_state()["y"] == pytest.approx(2 * rho, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "value"),
    [
        ("norminv(0.9, 1, 2)", stats.norm(1, 2).ppf(0.9)),
        ("erf(erfinv(0.3)) + erfc(erfcinv(0.2))", 0.5),
        ("1e30*erfc(8)", 1e30 * math.erfc(8)),
        ("gamma(4.5) + gammaln(0.3)", math.gamma(4.5) + math.lgamma(0.3)),
        ("logncdf(2, 0.1, 0.5)", stats.lognorm(0.5, scale=math.exp(0.1)).cdf(2)),
        ("lognpdf(2, 0.1, 0.5)", stats.lognorm(0.5, scale=math.exp(0.1)).pdf(2)),
        ("logninv(0.2, 0.1, 0.5)", stats.lognorm(0.5, scale=math.exp(0.1)).ppf(0.2)),
        ("gaminv(0.2, 3, 2) + chi2inv(0.9, 4)", stats.gamma(3, 0, 2).ppf(0.2) + 7.779440339734858),
        ("betacdf(0.3, 2, 5) + tcdf(1, 4)", stats.beta(2, 5).cdf(0.3) + stats.t(4).cdf(1)),
        ("floor(-1.5) + 10*ceil(1.2) + 100*fix(-1.7)", -82),
        ("round(2.5) + 10*round(-0.5) + 100*round(0.49)", -7),
        ("mod(-1, 3) + 10*rem(-1, 3) + 100*mod(4, 0) + mod(0.3, 0.1)", 392),
        ("sinh(1) + cosh(2) + tanh(-3)", math.sinh(1) + math.cosh(2) + math.tanh(-3)),
        ("asinh(-1) + acosh(2) + atanh(0.3)", math.asinh(-1) + math.acosh(2) + math.atanh(0.3)),
        ("nthroot(-8, 3) + log2(8) + factorial(4)", 25),
    ],
)
def test_functions(load, call, value):
    assert load(f"rho = {call};").values["rho"] == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ("k = roots([1 2]);\nj = 2*k;\nspare = j;\nrho = spare;", "line 2: `k` cannot.*`roots`"),
        ("spare = roots(1);\nrho = spare;", "line 2: `roots` is not"),
        ("k = 1;\nwhile k < 3\n k = k + 1;\nend\nrho = k;", "line 4: `k` .*line 3: `while`"),
        ("k = 1;\nk += 1;\nrho = k;", "line 3: `k` cannot"),
        ("k = oo_.mean(1);\nset_param_value('rho', k)", "line 2: `k` .*only Dynare can fill"),
        ("rho = 1; steady;\nk = M_.params(1);\nrho = k;", "line 3: M_.params is not read once"),
        ("k = 1;\nload absent\nrho = k;", "line 3: there is no file absent.mat"),
        ("load absent\nset_param_value('rho', rho)", "line 2: there is no file"),
        ("p = load('absent');\nrho = p.a;", "line 2: there is no file"),
        ("load saved b\nrho = b;", "line 2: saved.mat holds no variable `b`"),
        ("load saved\nrho = count/2;", "line 2: `count` in saved.mat is of a kind"),
        ("load saved\nrho = root;", "line 2: `root` in saved.mat is of a kind"),
        ("load saved\nrho = row;", "line 3: a single number"),
        ("load saved\nrho = row(4);", "line 3: the index 4 is out of range"),
        ("load saved\nk = row(row > 0);\nrho = k(2);", "line 3: `k` .*distinct"),
        ("load named", "line 2: this sets MATLAB's variable `rho`.*set_param_value"),
        ("load named\nrho = rho;", "line 2: this sets MATLAB's variable `rho`"),
        ("rho = 0.1;\nload results", "line 3: this would replace Dynare's own `M_`"),
        ("a = 0.1; save saved a\nload saved\nrho = a;", "line 2: .*later loaded from saved.mat"),
        ("cd ..\nload saved\nrho = a;", "line 2: .*later loaded"),
        ("rewrite(0.1);\nload saved\nrho = a;", r"rewrite\.m, line 2: .*later loaded"),
        ("rho = 0.1;\nhidden(0.2);", r"hidden\.m, line 2"),
        ("again", "over the limit of 20 scripts"),
        ("rho = 0.1;\nset_param_value('rhoo', 1)", "line 3: .*Did you mean `rho`"),
        ("rho = 0.1;\neval('options_.prefilter = 1')", "line 3: .*could change the model"),
        ("rho = 0.1;\nM_.params(3) = 1;", "line 3: .*could change the model"),
        ("k = fzero(@(z) z^2 + 1, 1);\nrho = k;", "line 2: .*no root"),
        ("rho = rho_;", "line 2: `rho_` is not a declared name .* Assign it earlier"),
    ],
)
def test_the_line_at_fault_is_blamed(load, lines, reason):
    with pytest.raises(InputError, match=reason):
        load(lines)


def test_a_loop_around_the_command_is_not_followed(load_text):
    loop = "for i = 1:2\nset_param_value('rho', i)\nstoch_simul;\nend"
    with pytest.raises(InputError, match=r"line 4: `rho` .*line 3: .*control flow"):
        load_text(
            HEAD + "rho = 0.1;" + TAIL.replace("\n", " ", 1).replace("stoch_simul(order=1);", loop)
        )


def test_damaged_lines_load_or_get_an_input_error(load):
    generator, refused = np.random.default_rng(0), 0
    text = "load saved\np = load('named'); v = [1 2\n3 4]\\s.v(1:2)';\nfor i = 1:2\n"
    text += "M_.params(i) = v(i)*p.(M_.param_names{i});\nend\nset_param_value('spare', grid(end))"
    for _ in range(300):
        at, cut = generator.integers(len(text)), generator.integers(3)
        letter = generator.choice(list(";,()={}@[]'.%~:-0y\n "))
        try:
            load(text[:at] + letter + text[at + cut :])
        except InputError:
            refused += 1
    assert load(text).values["spare"] == 0.6
    assert 100 < refused < 300


def test_a_loaded_variable_that_is_not_passed_on_gets_a_note(load):
    assert any("line 3: as in Dynare, `load`" in n for n in load("rho = 0.1;\nload named").notes)


def test_every_file_that_is_read_is_an_input(load, tmp_path):
    model = load("load saved\nload saved a\nload table.txt\nsettings\nrho = halved(a);")
    names = [part.name for part in model_parts(tmp_path / "m.mod")]
    assert names == ["saved.mat", "table.txt", "settings.m", "halved.m"]
    assert pickle.loads(pickle.dumps(model)).values == model.values


def test_a_file_of_version_7_3(load, tmp_path):
    with h5py.File(tmp_path / "new.mat", "w") as file:
        file["grid"] = GRID.T  # MATLAB stores columns first
    assert load("load new\nrho = grid(1, 3);").values["rho"] == 0.3
