"""The steady-state BVAR of A21, anchored by the Base model's stars or by the surveys."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.forecast.mixtures import mixture_crps
from textdsge.forecast.steady_state_var import forecast_steady_state_var
from textdsge.sources.tables.series import read_series
from textdsge.stages.seeds import job_generator
from textdsge.studies.stars.records import Record, read_records, write_records

SCORED = ["gdp_growth", "inflation", "productivity", "wage", "unemployment", "policy_rate"]
VARIABLES = [*SCORED, "core_inflation", "consumption_growth", "payroll_growth", "risk_spread"]
# The star, and the survey, that anchors each steady state
ANCHORS = {
    "gdp_growth": ("g_star", "survey_g"),
    "inflation": ("pi_star", "survey_pi"),
    "core_inflation": ("pi_star", "survey_pi"),
    "productivity": ("p_star", "survey_p"),
    "wage": ("w_star", "survey_w"),
    "unemployment": ("u_star", "survey_u"),
}
ANCHORED_SD, FREE_SD = 0.05, 5.0  # a free steady state's prior is centred on the sample mean


def forecast_anchored(
    *,
    series: Path,
    stars: Path,
    records: list[Path],
    last_outcome: str,
    horizon: int,
    draws: int,
    seed: int,
) -> None:
    """Stage: `records` get the forecasts anchored by the stars, and by the surveys."""
    data, estimates = read_series(series), read_records(stars)["star"].droplevel(1).unstack()
    surveys = data.assign(survey_w=data["survey_pi"] + data["survey_p"]).ffill()
    for which, (source, path) in enumerate(zip((estimates, surveys), records, strict=True)):
        rows: list[Record] = []
        for origin in estimates.index[estimates.index < pd.Period(last_outcome)]:
            history = data.loc[:origin, VARIABLES]
            outcomes = data.loc[origin + 1 : last_outcome, SCORED].to_numpy()[:horizon]
            anchors = pd.Series({n: source.loc[origin, pair[which]] for n, pair in ANCHORS.items()})
            anchors = anchors.reindex(VARIABLES)
            # Both runs take the same random numbers, so that their difference is the anchors'.
            means, sds = forecast_steady_state_var(
                history.to_numpy(),
                anchors.fillna(history.mean()).to_numpy(),
                np.where(anchors.isna(), FREE_SD, ANCHORED_SD),
                len(outcomes),
                draws,
                job_generator(seed, "stars", "anchored", str(origin)),
            )
            means, sds = means[..., : len(SCORED)], sds[..., : len(SCORED)]
            scores = {"mean": means.mean(axis=0), "crps": mixture_crps(outcomes, means, sds)}
            for measure, values in scores.items():
                cells = np.ndenumerate(values)
                rows += [(measure, origin, h + 1, SCORED[j], value) for (h, j), value in cells]
        write_records(rows, path)
