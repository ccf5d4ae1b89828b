"""A panel simulated from the model with money. The tests and the benchmark share this."""

import numpy as np
import pandas as pd

import textdsge
from textdsge.studies.data_rich.series import PRIMARY, STATES, listed_series, measures

TRUTH = {"zeta": 0.75, "iota": 0.2, "s_2": 8.0, "rho_g": 0.85, "rho_chi": 0.9}
TRUTH |= {"stderr_e_g": 1.0, "stderr_e_chi": 1.0, "stderr_e_r": 0.25, "stderr_e_z": 0.6}


def simulate_variables(model, quarters, rng):
    solution = model.solve(TRUTH)
    shocks = rng.normal(size=(300 + quarters, 4)) * np.sqrt(np.diag(solution.shock_covariance))
    state, rows = np.zeros(len(solution.states)), []
    for shock in shocks:
        rows.append(solution.variable_transition @ state + solution.variable_impact @ shock)
        state = solution.transition @ state + solution.impact @ shock
    index = pd.period_range("1984Q1", periods=quarters, freq="Q")
    return pd.DataFrame(rows[-quarters:], index, model.variables)


def simulate_panel(model, quarters, rng):
    """All 89 series, with loadings from their prior.

    That prior scales a core series' departures by the states' unconditional spread. A sample's
    spread is far smaller, and would give departures that the prior takes as evidence on the shocks.
    """
    variances = (model.solve(TRUTH).responses(2000) ** 2).sum(axis=(0, 1))
    spread = np.sqrt(pd.Series(variances, model.variables)[list(STATES)])
    variables = simulate_variables(model, quarters, rng)
    states, measured, panel = variables[list(STATES)], measures(), {}
    for name in listed_series().index:
        loadings, errors = rng.normal(size=len(STATES)), rng.normal(size=quarters)
        if name in measured:
            concept = variables[measured[name]]
            departure = states @ (loadings / spread) * (name not in PRIMARY)
            panel[name] = concept + 0.5 * concept.std() * (departure + errors)
        else:
            panel[name] = states @ loadings + errors
    return pd.DataFrame(panel)


def estimate_panel(model, panel, **options):
    """As a user would."""
    indicators = panel.drop(columns=PRIMARY)
    measured = {name: what for name, what in measures().items() if name in indicators}
    rich = {"prior": "normal_inverse_gamma", "states": STATES, "measures": measured}
    return textdsge.estimate(model, panel[PRIMARY], indicators, **rich, **options)
