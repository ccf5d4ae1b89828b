"""The words and limits that the forecast exhibits and findings share. This stays light."""

from collections.abc import Iterable

from textdsge.forecast.names import BENCHMARK
from textdsge.inference.limits import MC_LIMIT
from textdsge.report.files import figures_in, tables_in
from textdsge.stages.names import spec_label

CHECKS_SECTION = "Checks on the forecasts"
PAPER_HORIZONS = (1, 4, 8)

IMPRECISE = f"Monte Carlo error above {MC_LIMIT:g} points"
UNSETTLED = "some origins differ from cold runs"
STRAYED = "the last origin differs from the full-sample posterior"


def forecaster_label(spec: str) -> str:
    return "AR benchmark" if spec == BENCHMARK else spec_label(spec)


def listed_labels(specs: Iterable[str]) -> str:
    return "; ".join(map(forecaster_label, specs))


def evaluation_files(has_cold_runs: bool, has_posteriors: bool) -> list[str]:
    """In the page's order. The long table of log scores has no caption, so the page omits it."""
    tables = ["joint_log_scores", "diebold_mariano", "forecast_accuracy", "coverage"]
    tables += ["warm_starts"] * has_cold_runs + ["last_origin"] * has_posteriors
    figures = ["log_score_gains", "forecast_rmse", "forecast_crps", "forecast_errors"]
    figures += ["fan_charts", "forecast_pits"]
    return [
        *("tables/log_scores.csv", "tables/log_scores.tex"),
        *tables_in("tables", *tables),
        *figures_in("figures", *figures),
    ]
