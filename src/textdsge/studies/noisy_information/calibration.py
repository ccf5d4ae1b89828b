"""The model at the paper's noise, and at the noise that matches the regressions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import root

from textdsge.studies.noisy_information.iteration import iterated_responses
from textdsge.studies.noisy_information.model import Economy, Floats, Noise, solve
from textdsge.studies.noisy_information.settings import PERIODS

CASE = ["basis", "model", "period"]
HORIZON = 16
COMPARED_QUARTERS = 40
VARIABLES = ("output_gap", "price_level", "inflation")

Cases = dict[tuple[str, str, str], Noise]


def calibrate(economy: Economy, slopes: Mapping[str, float], others: Noise) -> Noise:
    """The noise at which each named group has that revision slope; the rest keep `others`.

    The model has no negative slope, so such a group is taken to be fully informed.
    """
    start = others._replace(**{group: max(slope, 0.0) for group, slope in slopes.items()})
    groups = [group for group, slope in slopes.items() if slope > 0]
    if not groups:
        return start

    def noise(logs: Floats) -> Noise:
        return start._replace(**dict(zip(groups, np.exp(logs).tolist(), strict=True)))

    def misses(logs: Floats) -> list[float]:
        equilibrium = solve(economy, noise(logs))
        return [equilibrium.revision_slope(group) - slopes[group] for group in groups]

    found = root(misses, np.log([slopes[group] for group in groups]))
    if np.abs(found.fun).max() > 1e-6:
        raise ValueError(f"no noise gives the slopes {dict(slopes)}")
    return noise(found.x)


def published_cases(economy: Economy, paper: pd.DataFrame) -> Cases:
    """`paper` is indexed by (model, period). The appendix's noise is read in two ways."""
    noise = paper[["households_noise", "firms_noise"]].fillna(
        {"firms_noise": 1 / paper["firms_precision"]}
    )
    cases = {("paper_variances", *key): Noise(*row) for key, row in noise.iterrows()}
    for period, row in noise.loc["both"].iterrows():
        cases["paper_deviations", "both", period] = Noise(*row**2)
    for key, slope in paper["firms_slope"].dropna().items():
        cases["paper_slopes", *key] = calibrate(economy, {"firms": slope}, Noise(0, 0))
    return cases


def calibrated_cases(economy: Economy, firms: Mapping[str, float], households: float) -> Cases:
    """`firms` holds a slope for each period. Households' noise does not break (Table OA.6)."""
    before, after = ({"firms": firms[period]} for period in PERIODS)
    both = calibrate(economy, before | {"households": households}, Noise(0, 0))
    return {
        ("our_slopes", "firms", PERIODS[0]): calibrate(economy, before, Noise(0, 0)),
        ("our_slopes", "firms", PERIODS[1]): calibrate(economy, after, Noise(0, 0)),
        ("our_slopes", "both", PERIODS[0]): both,
        ("our_slopes", "both", PERIODS[1]): calibrate(economy, after, both),
    }


def case_table(economy: Economy, cases: Cases) -> pd.DataFrame:
    """`iteration_gap` is the two solutions' largest difference, as a share of the peak response."""
    rows = []
    for key, noise in cases.items():
        equilibrium = solve(economy, noise)
        responses = equilibrium.responses(COMPARED_QUARTERS)
        gaps = np.abs(iterated_responses(economy, noise, COMPARED_QUARTERS) - responses)
        rows.append(
            {
                **dict(zip(CASE, key, strict=True)),
                **{f"{group}_variance": value for group, value in noise._asdict().items()},
                **{
                    f"{group}_slope": _tidy(equilibrium.revision_slope(group))
                    for group in Noise._fields
                },
                "persistence": equilibrium.persistence(),
                **{f"root_{k}": _tidy(abs(each)) for k, each in enumerate(equilibrium.roots, 1)},
                "iteration_gap": (gaps.max(axis=1) / np.abs(responses).max(axis=1)).max(),
            }
        )
    return pd.DataFrame(rows)


def response_table(economy: Economy, cases: Cases) -> pd.DataFrame:
    paths = {
        key: pd.DataFrame(solve(economy, noise).responses(HORIZON + 1), VARIABLES).stack()
        for key, noise in cases.items()
    }
    names = [*CASE, "variable", "horizon"]
    return pd.concat(paths).rename_axis(names).rename("response").reset_index()


def noise_curve(economy: Economy) -> pd.DataFrame:
    """Persistence and the revision slope as firms' noise grows, with informed households."""
    variances = np.geomspace(0.01, 100, 41)
    equilibria = [solve(economy, Noise(0, variance)) for variance in variances]
    return pd.DataFrame(
        {
            "firms_variance": variances,
            "persistence": [each.persistence() for each in equilibria],
            "firms_slope": [each.revision_slope("firms") for each in equilibria],
        }
    )


def _tidy(value: float) -> float:
    """Show an exact zero as zero, not as rounding error."""
    return round(value, 12) + 0.0
