"""Several forecasters' scores side by side, as tidy tables."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.forecast.autoregression import predict_autoregressions
from textdsge.forecast.names import BENCHMARK
from textdsge.forecast.scores import Scores, score_predictions
from textdsge.forecast.significance import diebold_mariano
from textdsge.inference.limits import MC_LIMIT

COVERAGES = (50, 68, 90)  # percent
PIT_BINS = 10
JOINT = "log_score"

_TEST_COLUMNS = "spec baseline loss observable horizon mean_gain statistic p_value origins"


@dataclass(frozen=True)
class Comparison:
    scores: Mapping[str, Scores]  # by forecaster
    baselines: Mapping[str, str]  # whom each is measured against

    def baseline(self, spec: str) -> str | None:
        baseline = self.baselines.get(spec)
        return baseline if baseline != spec and baseline in self.scores else None

    def imprecise(self, spec: str) -> bool:
        return bool((self.scores[spec].log_score.se > MC_LIMIT).any())

    def terms(self, spec: str, name: str) -> pd.Series:
        """One of `Scores.terms`, where there is an outcome."""
        return self.scores[spec].terms[name].to_series().dropna()


def log_score_table(comparison: Comparison) -> pd.DataFrame:
    parts = []
    for spec, scores in comparison.scores.items():
        columns = {
            "spec": spec,
            "horizon": scores.terms["horizon"].to_numpy(),
            "score": scores.log_score.value,
            "mc_se": scores.log_score.se,
            "origins": scores.terms[JOINT].count("origin").to_numpy(),
            "mc_se_replicates": scores.log_score.replicates_se,
            "mc_se_jackknife": scores.log_score.jackknife_se,
            "imprecise": comparison.imprecise(spec),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts).query("origins > 0").reset_index(drop=True)


def accuracy_table(comparison: Comparison) -> pd.DataFrame:
    """RMSE and mean CRPS in the data's units, and as ratios to the baseline's."""
    tables = {spec: _accuracy(scores) for spec, scores in comparison.scores.items()}
    for spec, table in tables.items():
        baseline = tables.get(comparison.baseline(spec) or "", table * np.nan)
        for name in ("rmse", "crps"):
            ratio = table[name] / baseline[name]
            errors = [part[f"{name}_mc_se"] / part[name] for part in (table, baseline)]
            table[f"relative_{name}"] = ratio
            table[f"relative_{name}_mc_se"] = ratio * np.hypot(*errors)
    return pd.concat(tables, names=["spec"]).query("origins > 0").reset_index()


def _accuracy(scores: Scores) -> pd.DataFrame:
    origins = scores.terms["error"].count("origin").to_series()
    columns = {
        "rmse": scores.rmse.value,
        "rmse_mc_se": scores.rmse.se,
        "crps": scores.crps.value,
        "crps_mc_se": scores.crps.se,
    }
    table = pd.DataFrame({name: cells.ravel() for name, cells in columns.items()}, origins.index)
    return table.assign(origins=origins)


def significance_table(comparison: Comparison, delay: int = 0) -> pd.DataFrame:
    """Diebold-Mariano tests. A positive gain favours `spec` over its baseline.

    Data that are published `delay` quarters late make the errors overlap for so much longer.
    """
    rows = []
    for spec, scores in comparison.scores.items():
        if (baseline := comparison.baseline(spec)) is None:
            continue
        gains = _losses(comparison.scores[baseline].terms) - _losses(scores.terms)
        for loss, values in gains.items():
            cells = values.to_series().dropna().rename("gain").reset_index()
            if loss == JOINT:
                cells["observable"] = "all"
            for (name, horizon), gain in cells.groupby(["observable", "horizon"])["gain"]:
                test = diebold_mariano(gain.to_numpy(), int(horizon) + delay)
                rows.append([spec, baseline, loss, name, horizon, gain.mean(), *test, len(gain)])
    return pd.DataFrame(rows, columns=_TEST_COLUMNS.split())


def _losses(terms: xr.Dataset) -> xr.Dataset:
    losses = {JOINT: -terms[JOINT], "squared_error": terms["error"] ** 2, "crps": terms["crps"]}
    return xr.Dataset(losses)


def coverage_table(comparison: Comparison) -> pd.DataFrame:
    """The percent of outcomes inside each central predictive interval."""
    tables = {}
    for spec in comparison.scores:
        width = 200 * (comparison.terms(spec, "pit") - 0.5).abs()  # of the narrowest that covers
        inside = pd.DataFrame({f"within_{level}": width <= level for level in COVERAGES})
        cells = inside.groupby(["observable", "horizon"], sort=False)
        tables[spec] = (100 * cells.mean()).assign(origins=cells.size())
    return pd.concat(tables, names=["spec"]).reset_index()


def pit_table(comparison: Comparison, specs: list[str]) -> pd.DataFrame:
    """Histograms of the predictive distribution function at the outcome."""
    parts = []
    for spec in specs:
        for (name, horizon), pit in comparison.terms(spec, "pit").groupby(
            ["observable", "horizon"], sort=False
        ):
            density, edges = np.histogram(pit.clip(0, 1), PIT_BINS, (0, 1), density=True)
            keys = {"spec": spec, "observable": name, "horizon": horizon}
            bins = {"lower": edges[:-1], "upper": edges[1:], "density": density}
            parts.append(pd.DataFrame(keys | bins))
    return pd.concat(parts, ignore_index=True)


def cumulated(paths: dict[str, pd.Series]) -> pd.DataFrame:
    """Running sums of each specification's terms, dated by the quarter that was forecast."""
    rows = [
        (spec, horizon, str(pd.Period(origin, "Q") + horizon), total)
        for spec, terms in paths.items()
        for (origin, horizon), total in terms.dropna().groupby("horizon").cumsum().items()
    ]
    return pd.DataFrame(rows, columns=["spec", "horizon", "quarter", "total"])


def score_benchmark(terms: xr.Dataset, data: pd.DataFrame) -> dict[str, Scores]:
    """The autoregressions' scores at the origins of `terms`, if the data suffice."""
    origins = terms["origin"].to_numpy().tolist()
    predicted = predict_autoregressions(data, origins, terms.sizes["horizon"])
    if predicted is None:
        warnings.warn(
            f"The AR benchmark is left out: the quarters without gaps up to {origins[0]} are too "
            "few to estimate it.",
            stacklevel=2,
        )
        return {}
    return {BENCHMARK: score_predictions(predicted, data)}
