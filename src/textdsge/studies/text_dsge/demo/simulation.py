"""Simulate the demo's economy and write it as the raw files that `--data` reads."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.model.load import load_model
from textdsge.model.model import Model
from textdsge.studies.text_dsge.demo import macro_files, meetings, survey_files
from textdsge.studies.text_dsge.demo.truth import PARAMETERS

BURN_IN_QUARTERS = 200


def simulate_raw_data(
    *,
    model: Path,
    fred: list[Path],
    fred_qd: Path,
    greenbook: Path,
    spf: Path,
    release_dates: Path,
    wu_xia: Path,
    krippner: Path,
    transcripts: Path,
    notice: Path,
    start: str,
    end: str,
    seed: int,
) -> None:
    """Stage: the raw files of one simulated history. FRED files are named after their series."""
    economy_rng, outlook_rng, text_rng, shadow_rng = np.random.default_rng(seed).spawn(4)
    observables, unit_shocks = simulate_economy(
        load_model(model), _quarters(start, end), economy_rng
    )
    observables = observables.iloc[BURN_IN_QUARTERS - 1 :]

    levels = macro_files.fred_levels(observables)
    for path in fred:
        macro_files.write_fred(levels[path.stem], path.stem, path)
    macro_files.write_fred_qd(levels, fred_qd)
    outlooks = survey_files.simulate_outlooks(unit_shocks, outlook_rng).loc[observables.index]
    survey_files.write_greenbook(outlooks, greenbook, outlook_rng)
    survey_files.write_spf(outlooks, spf, outlook_rng)
    survey_files.write_release_dates(observables.index, release_dates)
    survey_files.write_shadow_rates(levels["FEDFUNDS"], wu_xia, krippner, shadow_rng)

    transcripts.mkdir(parents=True, exist_ok=True)
    log_ratios = meetings.simulate_log_ratios(unit_shocks, text_rng).iloc[BURN_IN_QUARTERS:]
    for quarter, ratios in log_ratios.iterrows():
        date = meetings.meeting_date(quarter)
        text = meetings.transcript(date, ratios, text_rng)
        (transcripts / f"FOMC{date:%Y%m%d}meeting.txt").write_bytes(text.encode())
    notice.write_bytes(f"{macro_files.NOTICE}\n".encode())


def true_log_ratios(model: Model, start: str, end: str, seed: int) -> pd.DataFrame:
    """Those behind the transcripts that `simulate_raw_data` writes."""
    economy_rng, _, text_rng, _ = np.random.default_rng(seed).spawn(4)
    unit_shocks = simulate_economy(model, _quarters(start, end), economy_rng)[1]
    return meetings.simulate_log_ratios(unit_shocks, text_rng).iloc[BURN_IN_QUARTERS:]


def _quarters(start: str, end: str) -> pd.PeriodIndex:
    return pd.period_range(pd.Period(start, "Q") - BURN_IN_QUARTERS, end)


def simulate_economy(
    model: Model, quarters: pd.PeriodIndex, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Observables from the steady state on, and their shocks in standard deviations."""
    solution = model.solve(PARAMETERS)
    unit_shocks = rng.standard_normal((len(quarters), len(model.shocks)))
    errors = rng.standard_normal((len(quarters), len(model.observables)))
    observed = solution.mean + errors * np.sqrt(np.diag(solution.error_covariance))
    state = np.zeros(len(solution.states))
    for t, shocks in enumerate(unit_shocks * np.sqrt(np.diag(solution.shock_covariance))):
        observed[t] += solution.measurement @ state + solution.direct @ shocks
        state = solution.transition @ state + solution.impact @ shocks
    return (
        pd.DataFrame(observed, quarters, model.observables),
        pd.DataFrame(unit_shocks, quarters, model.shocks),
    )
