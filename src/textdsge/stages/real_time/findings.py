"""Stage: does text that was public at the time help to forecast?"""

from pathlib import Path

import pandas as pd

from textdsge.forecast.names import BENCHMARK
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import CLEAR
from textdsge.report.wording import flag, listed, signed
from textdsge.stages.evaluation.names import IMPRECISE, forecaster_label
from textdsge.stages.names import NO_TEXT, SEARCHED
from textdsge.stages.settings.real_time import SECTION
from textdsge.stages.settings.specs import parse_spec

FIRST, FINAL = "first releases", "final data"
SHOWN_HORIZONS = (0, 1, 4, 8)
LEVEL = 0.05


def horizon_label(horizon: int) -> str:
    return f"{horizon} quarter{'s' * (horizon > 1)} ahead" if horizon else "Nowcast"


def state_real_time(
    *,
    gains: Path,
    findings: Path,
    text_specs: list[str],
    origins: list[str],
    refit_every: int,
    caveats: list[list[str]],
    notes: list[str],
) -> None:
    table = read_csv(gains).query(f"horizon in {SHOWN_HORIZONS}")
    rows = {
        spec: own for spec, own in table.groupby("spec", sort=False) if own["gain"].notna().any()
    }
    is_rough = {
        spec: table.loc[table["spec"].isin([spec, NO_TEXT]), "imprecise"].any() for spec in rows
    }
    verdicts = {spec: None if is_rough[spec] else _verdict(own) for spec, own in rows.items()}
    headlines = _answer({spec: verdicts[spec] for spec in text_specs if spec in verdicts})
    for spec in sorted(rows, key=lambda spec: (spec not in text_specs, spec == BENCHMARK)):
        headlines.append(_gains(spec, rows[spec], verdicts[spec]))
    introduction = (
        f"Each forecast is made on the last day of a quarter from {origins[0]} to {origins[-1]}, "
        "from the statistics and documents that were public on that day. A document counts in the "
        f"quarter when it was published, and topics are learnt anew every {refit_every} quarters."
    )
    rule = (
        "A specification helps if, at one of the horizons shown, it gains against both first "
        f"releases and final data with a Diebold-Mariano p-value under {LEVEL} and by more than "
        f"{CLEAR:g} Monte Carlo errors, and at none loses in that way. Several specifications and "
        "horizons are tested, so a single such gain may be chance."
    )
    said = [("When a forecaster helps", rule), *((title, text) for title, text in caveats)]
    if any(parse_spec(spec).is_recovered for spec in text_specs):
        said.append(("The recovered equation", f"{SEARCHED[0].upper()}{SEARCHED[1:]}."))
    banner = [*notes, *[IMPRECISE] * bool(table["imprecise"].any())]
    write_findings(Findings(headlines, [], said, banner, SECTION, introduction), findings)


def _verdict(rows: pd.DataFrame) -> str:
    is_clear = (rows["p_value"] < LEVEL) & (rows["gain"].abs() > CLEAR * rows["mc_se"])
    helps, hurts = (
        (is_clear & (sign * rows["gain"] > 0)).groupby(rows["horizon"]).all().any()
        for sign in (1, -1)
    )
    if helps and hurts:
        return "helps at some horizons and hurts at others"
    return "helps" if helps else "hurts" if hurts else "makes no clear difference"


def _answer(verdicts: dict[str, str | None]) -> list[str]:
    if not verdicts:
        return []
    helping = [forecaster_label(spec) for spec, verdict in verdicts.items() if verdict == "helps"]
    if helping:
        answer = f"Yes, with {listed([f'“{label}”' for label in helping])}."
    elif None in verdicts.values():
        answer = "There is no verdict until the scores are more precise. Raise real_time.effort."
    else:
        answer = "No. Under no equation that was tried is it clearly better than having no text."
    return [f"Does text that was public at the time help to forecast? {answer}"]


def _gains(spec: str, rows: pd.DataFrame, verdict: str | None) -> str:
    first, final = (rows[rows["outcomes"] == kind] for kind in (FIRST, FINAL))
    horizons = listed([str(horizon) for horizon in first["horizon"]])
    opening = (
        f"“{forecaster_label(spec)}” {verdict}. It" if verdict else f"“{forecaster_label(spec)}”"
    )
    doubt = flag([IMPRECISE] * (not verdict))
    return (
        f"{opening} changes the log score {horizons} quarters ahead by "
        f"{listed([*map(signed, first['gain'])])} points against {FIRST}, and by "
        f"{listed([*map(signed, final['gain'])])} against {FINAL}.{doubt}"
    )
