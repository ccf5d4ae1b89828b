import pytest

pytestmark = pytest.mark.filterwarnings("error")

# `debt` has a steady state of 0.1 + 0.2 - 0.3 + level, which at a level of 0 is only rounding.
LOG_OF_ZERO = """var debt log_debt tiny still price; varexo e; parameters a b c level;
a = 0.1; b = 0.2; c = 0.3; level = 0;
model;
debt = a + b - c + level + e;
log_debt = log(debt);
tiny = 0.9*tiny(-1) + 1e-12*e;
still = 0.3*debt - a*debt - b*debt;
price = price(-1) + e;
end;
steady_state_model; debt = a + b - c + level; log_debt = log(debt); end;
shocks; var e = 1; end;"""

NEAR_REPEAT = """var x y z; varexo e u; parameters gap; gap = 1;
model(linear);
x + y = 0;
(1 + gap)*x + y = gap*e;
z = 0.5*z(-1) + u;
end;
shocks; var e = 1; var u = 1; end;"""


def test_the_log_of_a_rounding_error_is_named_and_nothing_else(load_text):
    with pytest.warns(UserWarning, match="responses of log_debt are numerically undetermined"):
        load_text(LOG_OF_ZERO).impulse_responses()


@pytest.mark.parametrize("level", [1, 1e-7])
def test_small_large_and_zero_responses_and_unit_roots_are_no_fault(load_text, level):
    responses = load_text(LOG_OF_ZERO).impulse_responses({"level": level})
    assert responses["log_debt"][0] == pytest.approx(1 / level)


def test_equations_that_differ_a_little_are_no_fault(load_text):
    assert load_text(NEAR_REPEAT).impulse_responses({"gap": 1e-7})["x"][0] == pytest.approx(1)
