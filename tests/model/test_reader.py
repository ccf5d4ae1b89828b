import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError

BASE = """var y x;
varexo e u;
parameters rho;
rho = 0.5;
model;
y = rho*y(-1) + e;
x = y + u;
end;
shocks; var e; stderr 2; end;
"""
DATA = pd.DataFrame({"y": [1.0, 2.0, 0.5]}, pd.period_range("2000Q1", periods=3, freq="Q"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_comments_labels_and_encodings(load_text, encoding, line_end):
    text = BASE.replace("var y x;", "VAR y $y_{\\%}$ (long_name='Café; 5% // /*'), x; // it's")
    text = text.replace("rho*y", "rho /* ; \n end; */ * % it's; \n y").replace("end;", "END ;")
    model = load_text(text.replace("\n", line_end), encoding)
    assert model.labels["y"] == "Café; 5% // /*"
    assert model.tex["y"] == "y_{\\%}"
    assert list(model.impulse_responses(horizon=2)["y"][:3]) == pytest.approx([2, 1, 0.5])


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("-2^2", -4),
        ("2^-1*4", 2),
        ("sin(pi/2)", 1),
        ("8/4/2 - 1 - 1", -1),
        ("1.5D1 + .5 + 1.e-1", 15.6),
        ("(1 < 2) + (2 <= 2) + (1 == 2) + (1 != 2) + (1 >= 2) + (3 > 2)", 4),
        ("min(1, 2) + max(1, 2) + abs(-3) + sign(-4)", 5),
        ("cbrt(-8) + LOG10(1000) + sin(asin(0.3)) + cos(acos(-0.2)) + tan(atan(2))", 3.1),
        ("normcdf(1, 1, 3) + normpdf(0)", 0.5 + (2 * np.pi) ** -0.5),
        ("(" * 5000 + "1" + "+1)" * 5000, 5001),
    ],
    ids=lambda value: str(value)[:20],
)
def test_arithmetic(load_text, expression, value):
    assert load_text(f"{BASE}rho = {expression};").values["rho"] == pytest.approx(value)


def test_an_assignment_is_worked_out_once_as_in_dynare(load_text):
    model = load_text(BASE.replace("rho;\nrho = 0.5;", "rho a; a = 1; rho = a/2; a = 0;"))
    assert model.solve({"a": 0.1}).transition == pytest.approx(0.5)


def test_commands_and_matlab_are_skipped_with_a_note(load_text):
    extra = "steady;\nclose all\nif 1\n  disp(y(end)') % a;\nend\nverbatim;\nplot(1);\nend;\n"
    model = load_text(BASE + extra + "half = 0.25; rate = 2*half; /* a\nb */\nrho = rate/2;")
    assert model.values["rho"] == 0.25
    assert model.notes[0].endswith("line 10: skipped steady.")
    assert sum("a MATLAB line" in note for note in model.notes) == 5


def test_the_model_is_the_one_at_the_first_command(load_text):
    text = BASE + "stoch_simul(order=1);\nrho = 0.9;\nvarobs y;\n"
    simulated, estimated = load_text(text), load_text(text + "estimation(datafile=d);")
    assert (simulated.values["rho"], estimated.values["rho"]) == (0.5, 0.9)
    assert simulated.observables == ["y"]
    assert "line 11: skipped an assignment" in simulated.notes[-1]


def test_matlabs_block_comment_hides_nothing_and_gets_a_note(load_text):
    model = load_text(BASE + "%{\nrho = 0.9;\n%}")
    assert model.values["rho"] == 0.9
    assert "line 10: as in Dynare, `%{` comments out only" in model.notes[0]


def test_overwriting_shocks(load_text):
    model = load_text(BASE + "shocks(overwrite); var u = 9; end;")
    assert model.values == {"rho": 0.5, "stderr_e": 0, "stderr_u": 3}


def test_a_covariance_stays_fixed_and_a_correlation_scales(load_text):
    for line, expected in (("var e, u = 1", 1), ("corr u, e = 0.5", 2)):
        model = load_text(f"{BASE}shocks; var u = 1; {line}; end;")
        assert model.solve({"stderr_e": 4}).shock_covariance[0, 1] == expected


def test_an_estimated_parameter_without_a_value_takes_its_start_or_mean(load_text):
    text = BASE.replace("rho = 0.5;", "") + "estimated_params; rho, beta_pdf, 0.6, 0.1; end;"
    assert load_text(text).values["rho"] == 0.6
    assert load_text(text + "estimated_params_init; rho, 0.2; end;").values["rho"] == 0.2


@pytest.mark.parametrize("option", ["order=2", "dsge_var", "endogenous_prior", "lik_init=9"])
def test_options_that_change_the_likelihood_stop_only_the_likelihood(load_text, option):
    model = load_text(f"{BASE}varobs y;\nestimation(datafile=d, {option});")
    assert len(model.impulse_responses()) == 42
    with pytest.raises(InputError, match=f"line 11: `{option}` is not supported"):
        model.likelihood(DATA)


def test_every_such_option_is_named_at_once(load_text):
    model = load_text(f"{BASE}varobs y; estimation(optim=('a', 2), order=2, dsge_var);")
    with pytest.raises(InputError, match=r"`order=2`.*\n.*`dsge_var`"):
        model.likelihood(DATA)


def test_a_name_declared_again_counts_once(load_text):
    text = BASE.replace("var y x;", "var y y (long_name='later') x; var y; varexo e;")
    model = load_text(text.replace("parameters rho;", "parameters rho, rho; parameters rho;"))
    assert (model.variables, model.shocks, model.labels["y"]) == (["y", "x"], ["e", "u"], "y")
    assert model.impulse_responses().equals(load_text(BASE).impulse_responses())


@pytest.mark.parametrize("waiver", ["steady(nocheck);", "varobs y; estimation(diffuse_filter);"])
def test_a_given_steady_state_can_go_unchecked(load_text, waiver):
    text = BASE.replace("rho*y(-1)", "rho + y(-1)") + "steady_state_model; y = 0; x = 0; end;"
    with pytest.raises(InputError, match="line 6: this equation is off"):
        load_text(text + "steady;").solve()
    model = load_text(text + waiver)
    assert list(model.impulse_responses(horizon=2)["y"][:3]) == pytest.approx([2, 2, 2])
    assert "not checked" in model.notes[-1]


def test_nocheck_does_not_stop_the_search_for_a_steady_state(load_text):
    model = load_text(BASE.replace("+ e;", "+ 1 + e;") + "steady(nocheck);")
    assert model.steady_state() == pytest.approx({"y": 2, "x": 2})


@pytest.mark.parametrize(
    ("term", "steady", "responses"),
    [
        ("EXPECTATION(-1)(y)", 2, [0, 1, 0.5, 0.25]),
        ("expectation (-2) (y(+1)^2 + e)", 4, [0, 0, 1, 0.5]),
        ("EXPECTATION(-1)(y(-1) + EXPECTATION(-3)(y))", 4, [0, 2, 1, 0.75]),
        ("EXPECTATION(0)(y(+1))", 2, [1, 0.5, 0.25, 0.125]),
    ],
)
@pytest.mark.parametrize("given", [True, False])
def test_past_expectations(load_text, term, steady, responses, given):
    text = BASE.replace("+ e;", "+ 1 + e;").replace("x = y + u", f"x = {term}")
    text += f"steady_state_model; y = 2; x = {steady}; end;" * given
    model = load_text(text)
    assert model.steady_state() == pytest.approx({"y": 2, "x": steady})
    assert list(model.impulse_responses(horizon=3)["x"][:4]) == pytest.approx(responses)
    in_logs = load_text(text + "initval; y = 1; x = 1; end; stoch_simul(loglinear);")
    assert list(steady * in_logs.impulse_responses(horizon=3)["x"][:4]) == pytest.approx(responses)


def test_matlabs_functions_with_a_formula_in_equations(load_text):
    text = BASE.replace("x = y + u", "x = logncdf(1 + y, 0, 2) + tanh(3*y)")
    model = load_text("external_function(name=logncdf, nargs=3);" + text)
    slope = 1 / (2 * np.sqrt(2 * np.pi)) + 3
    assert model.impulse_responses()["x"][0] == pytest.approx(2 * slope)


def test_norminv_in_the_steady_state_follows_the_parameters(load_text):
    text = BASE.replace("y = rho*y(-1) + e", "normcdf(y) = rho + e")
    model = load_text(text + "steady_state_model; y = norminv(rho); x = y; end;")
    assert model.steady_state({"rho": 0.975})["x"] == pytest.approx(1.959963984540054)


def test_a_steady_state_is_found_from_a_guess_that_has_no_logarithm(load_text):
    model = load_text(BASE.replace("x = y + u", "log(x) = y + rho + u"))
    assert model.steady_state({"rho": 0.2}) == pytest.approx({"y": 0, "x": np.exp(0.2)})


def test_loglinear_takes_logs_of_the_data_unless_they_are_logs(load_text):
    text = "var y; varexo e; model; y = exp(e)*y(-1)^0.5; end; initval; y = 2; end; varobs y;"
    text += "shocks; var e = 1; end;"
    in_levels = load_text(text + "estimation(loglinear, prefilter=0);")
    in_logs = load_text(text + "estimation(loglinear, logdata);")
    assert in_levels.likelihood(DATA)({}) == pytest.approx(in_logs.likelihood(np.log(DATA))({}))
    inherited = load_text(text + "stoch_simul(loglinear); estimation(datafile=d);")
    assert inherited.likelihood(DATA.add_prefix(" "))({}) == in_levels.likelihood(DATA)({})
    with pytest.raises(InputError, match="not positive"):
        in_levels.likelihood(-DATA)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rho*y", "rh0*y", "line 6: `rh0` is not a declared.*Did you mean `rho`"),
        ("rho*y", "rho*\n*y", r"line 7: unexpected `\*`"),
        ("rho*y", "rho\u2212y", "line 6: unexpected `\u2212`"),
        ("rho*y", "2^3^2*y", "line 6: unexpected"),
        ("+ e;", "+ e", "line 7: unexpected `x`"),
        ("+ e;", "+;", "line 6: the statement ends too soon"),
        ("y(-1)", "y(-0.5)", "line 6: .*whole number"),
        ("y(-1)", "y(-9999)", "line 6: leads and lags are limited"),
        ("y(-1)", "exp(y, 2)", "line 6: .*wrong number of arguments"),
        ("y(-1)", "__import__(y)", "line 6: .*neither a supported function"),
        ("y(-1)", "EXPECTATION(-0.5)(y)", "line 6: EXPECTATION needs a whole number"),
        ("x = y + u;", "", "line 6: the model has 1 equations for 2 variables"),
        ("x = y + u;", "y = u;", "line 1: `x` is in no equation"),
        ("x = y + u;", "[static] x = y;", "line 7: the tag `static`"),
        ("x = y + u;", "# a = y; x = a(-1);", "line 7: the local `a` cannot take a lead"),
        ("rho = 0.5;", "", "line 3: the parameter `rho` has no value"),
        ("rho = 0.5;", "rho = y;", "line 4: `y` has no value"),
        ("rho = 0.5;", "y = 1;", "line 4: `y` is not a declared parameter"),
        ("varexo e u", "varexo e u y", "line 2: the name `y` is already taken"),
        ("parameters rho", "parameters rho stderr_e", "line 3: `stderr_e` is the name"),
        ("var y x", "var(log) y x", "line 1: the option `log`"),
        ("var y x;", "var y x", "line 1: `var` runs into"),
        ("rho;", "rho \u03c1;", "line 3: unexpected .*only ASCII"),
        ("e u;", "e u " + " ".join(f"e{i}" for i in range(999)) + ";", "1001 shocks is over"),
        ("shocks;", "shocks", "line 9: `shocks` runs into"),
        ("stderr 2; end;", "stderr 2;", "line 9: this shocks block never ends"),
        ("stderr 2;", "periods 1; values 1;", "line 9: deterministic shocks"),
        (BASE, "", "no equations"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_gets_its_line_and_a_reason(load_text, old, new, message):
    with pytest.raises(InputError, match=rf"m\.mod.*{message}"):
        load_text(BASE.replace(old, new))


@pytest.mark.parametrize(
    ("addition", "message"),
    [
        ("/* open", "comment never ends"),
        ("steady\nrho = 0.9;", "`steady` runs into"),
        ("ramsey_model;", "optimal policy"),
        ("varexo_det d;", "deterministic"),
        ("set_param_value(chosen(), 0.9)", "could change the model"),
        ("external_function(name=mine);", "never run"),
        ("M_.Sigma_e(1) = 0.9;", "could change the model"),
        ("my_calibration;", "could change the model"),
        ("shock;", "Did you mean `shocks`"),
        ("a = 1; rho = 0.9;", "assigns the parameter `rho`"),
        ("if 0\nrho = 0.9;\nend", "control flow"),
        ("a = 1;\na = fzero(@f, 1);\nrho = a;", "`a` cannot be worked out"),
        ("a = 1;\nload values\nrho = a;", "no file values.mat"),
        ("rho.prior(shape=beta);", "Use estimated_params"),
        ("varobs z;", "`z` is not a declared variable"),
        ("varobs y y;", "listed twice"),
        ("shocks; var y = 1; end;", "Add it to varobs"),
        ("shocks; var e = -1; end;", "must not be negative"),
        ("shocks; corr e, u = 2; end;", "between -1 and 1"),
        ("shocks; corr e, y = 0.1; end;", "cannot be correlated"),
        ("steady_state_model; x = y; end;", "`y` has no steady state yet"),
        ("steady_state_model; [x, y] = f(rho); end;", "f.m is not beside the model"),
        ("initval; y = 1; end; steady; rho = y;", "the steady state gives `y`"),
        (
            "steady_state_model; rho = 0; end; steady; shocks; var u = rho; end;",
            "the steady state gives `rho`",
        ),
        ("steady_state_model; rho = 0; end; estimated_params; rho; end;", "cannot be estimated"),
        ("estimated_params; dsge_prior_weight, uniform_pdf, , , 0, 2; end;", "DSGE-VAR"),
        ("estimated_params; rho; rho; end;", "estimated twice"),
        ("estimated_params; rho, 0.5, 0; end;", "wrong number of fields"),
        ("estimated_params; rho, betta_pdf, 0.5, 0.1; end;", "Did you mean `beta_pdf`"),
        ("estimated_params; rho, beta_pdf, 0.5, 0.6; end;", "standard deviation below 0.5"),
        ("estimated_params; rho, gamma_pdf, -1, 1; end;", "a mean above 0"),
        ("estimated_params; rho, normal_pdf, 0, 0; end;", "positive standard deviation"),
        ("estimated_params; rho, 0.5, 2, 3, beta_pdf, 0.5, 0.1; end;", "no mass"),
        ("estimated_params_bounds; rho, 0, 1; end;", "not in estimated_params"),
    ],
)
def test_what_could_change_the_answer_is_refused(load_text, addition, message):
    with pytest.raises(InputError, match=rf"m\.mod, line 1\d: .*{message}"):
        load_text(BASE + addition)


def test_a_trend_must_cancel(load_text):
    text = """var g; trend_var(growth_factor=g) A; var(deflator=A) y; varexo e;
    model; g = 1.01 + e;
    y = 0.5*y(-1) + A; end; initval; g = 1; end;"""
    assert load_text(text).steady_state()["y"] == pytest.approx(1 / (1 - 0.5 / 1.01))
    with pytest.raises(InputError, match="line 3: the trend `A` does not cancel"):
        load_text(text.replace("+ A", "+ 1"))


def test_damaged_files_load_or_get_an_input_error(load_text):
    generator = np.random.default_rng(0)
    text = f"@#define a = [1, 2]\n{BASE}varobs y;\nestimated_params; rho, beta_pdf, .5, .1; end;"
    refused = 0
    for _ in range(300):
        at, cut = generator.integers(len(text)), generator.integers(3)
        damaged = text[:at] + generator.choice(list(";,()=#@[]'$%*^-0y\n ")) + text[at + cut :]
        try:
            load_text(damaged).solve()
        except InputError as error:
            assert "m.mod" in str(error)
            refused += 1
    assert 100 < refused < 300
