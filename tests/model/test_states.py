import numpy as np
import pytest

import textdsge
from textdsge.errors import InputError
from textdsge.model.model import extend_model
from textdsge.model.states import State, parse_state

MODEL = textdsge.load_model("medium_nk")


@pytest.mark.parametrize("text", ["log(w(-1))", " LOG( w( -1 ) ) ", "ln(w(\N{MINUS SIGN}1))"])
def test_spellings_of_one_state(text):
    assert parse_state(text) == State("w", 1, True)


def test_lags_and_logs_respond_as_the_variable_does():
    states = ["log(w(-1))", "w(-3)", "log(y)", "e_m(-1)"]
    model = extend_model(MODEL, states)
    paths = np.moveaxis(model.solve().responses(12), -1, 0)
    path, steady = dict(zip(model.variables, paths, strict=True)), MODEL.steady_state()
    log_lag, lag, log, shock = (path[parse_state(state).variable] for state in states)
    np.testing.assert_allclose(log_lag[:, 1:], path["w"][:, :-1] / steady["w"], atol=1e-10)
    np.testing.assert_allclose(lag[:, 3:], path["w"][:, :-3], atol=1e-10)
    np.testing.assert_allclose(log, path["y"] / steady["y"], atol=1e-10)
    assert np.abs(lag[:, :3]).max() < 1e-12
    place = MODEL.shocks.index("e_m")
    assert np.argwhere(np.abs(shock) > 1e-12).tolist() == [[place, 1]]
    assert model.labels[parse_state(states[0]).variable].endswith("(log, last quarter)")
    assert len(MODEL.variables) == len(model.variables) - len(states)


@pytest.mark.parametrize(
    ("states", "message"),
    [
        (["w(+1)"], "lag of at most 40"),
        (["w(-41)"], "lag of at most 40"),
        (["exp(w)"], "as in w, w.-1. or log"),
        (["log(wage)"], "as `wage` is no variable or shock"),
        (["log(e_m)"], "has no log. Load on `e_m`"),
        (["log(w)", "ln( w )"], "twice"),
    ],
)
def test_bad_states_are_explained(states, message):
    with pytest.raises(InputError, match=message):
        extend_model(MODEL, states)
