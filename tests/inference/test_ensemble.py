import numpy as np
import pytest

from textdsge.chains import run_chain
from textdsge.inference import ensemble
from textdsge.inference.chain import Schedule
from textdsge.inference.ensemble import Ensemble
from textdsge.inference.estimation import AROUND_MODE, Estimation
from textdsge.interface.running import Runner

PLAN = Schedule(50, 12, 1)


@pytest.fixture(scope="module")
def begin(two_shocks, small_sample):
    estimation = Estimation.checked(two_shocks[0], small_sample[0])
    modes = estimation.find_modes(1, np.random.default_rng(0))

    def make(longest, mapper=map):
        streams = np.random.default_rng(1).spawn(2)
        chains = [estimation.chain(modes, "hamiltonian", PLAN, rng, AROUND_MODE) for rng in streams]
        return Ensemble(chains, longest, mapper)

    return make


def draws(run):
    run_chain(run, None)
    return np.concatenate([chain.kept["theta"] for chain in run.chains])


@pytest.mark.parametrize("warming", [0.0, np.inf])
def test_neither_cores_nor_interruptions_change_a_draw(begin, monkeypatch, warming):
    monkeypatch.setattr(ensemble, "STILL_WARMING", warming)
    monkeypatch.setattr(ensemble, "SWEEPS_AT_A_TIME", 20)
    whole = begin(8)
    expected = draws(whole)
    assert 7 * PLAN.sweeps < whole.done <= 8 * PLAN.sweeps
    assert expected.shape[1] < 3 * PLAN.draws or not warming
    np.testing.assert_array_equal(draws(begin(8, Runner(2, False).map)), expected)
    run = begin(8)
    while run.done < run.total:
        run.advance()
        state, run = {name: own.copy() for name, own in run.state().items()}, begin(8)
        run.restore(state)
    np.testing.assert_array_equal(draws(run), expected)
