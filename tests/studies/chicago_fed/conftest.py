import numpy as np
import pandas as pd
import pytest

from textdsge.sources.tables.series import write_series
from textdsge.storage import resource_path
from textdsge.studies.chicago_fed.samples import Samples, step_of
from textdsge.studies.chicago_fed.settings import MODELS


@pytest.fixture(scope="session")
def chicago_files(tmp_path_factory):
    models = [resource_path("models", name) for name in MODELS.values()]
    observables = tmp_path_factory.mktemp("chicago") / "simulated.csv"
    return {"models": models, "observables": observables, "rate_errors": True}


@pytest.fixture(scope="session")
def chicago(chicago_files, simulate_solution):
    """The samples, on data simulated at the paper's modes, with a gap for market-based PCE."""
    quarters = pd.period_range("1993Q1", "2021Q4", freq="Q", name="quarter")
    write_series(pd.DataFrame({"none": 0.0}, quarters), chicago_files["observables"])
    samples, rng = Samples(**chicago_files, modes=[]), np.random.default_rng(0)
    levels, parts = {}, []
    for step, span in quarters.to_series().groupby(step_of, sort=False):
        regime = samples.regime(step)
        solution, steady = regime.solve()
        at_rest = dict(zip(solution.states, steady, strict=True))
        start = np.array([levels.get(name, value) - value for name, value in at_rest.items()])
        part, state = simulate_solution(solution, regime.model.observables, span.index, rng, start)
        levels = dict(zip(solution.states, steady + state, strict=True))
        parts.append(part)
    write_series(pd.concat(parts).assign(market_pce=np.nan), chicago_files["observables"])
    return Samples(**chicago_files, modes=[])
