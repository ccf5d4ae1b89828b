"""Stage: the table and figures of the model of OA.2."""

from pathlib import Path

import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.tables import read_csv, write_table
from textdsge.studies.noisy_information import calibration
from textdsge.studies.noisy_information.figures import draw_model_responses, draw_noise_curve
from textdsge.studies.noisy_information.model import Economy
from textdsge.studies.noisy_information.names import STAND_INS, WORDS
from textdsge.studies.noisy_information.settings import SECTION

HEADINGS = {
    "basis": "Noise",
    "model": "Who has it",
    "period": "Period",
    "households_variance": "Households' variance",
    "firms_variance": "Firms' variance",
    "households_slope": "Households' slope",
    "firms_slope": "Firms' slope",
    "persistence": "Autocorrelation",
    "published_persistence": "Paper",
}
DRAWN = ("paper_variances", "our_slopes")


def show_model(
    *,
    regressions: Path,
    published: Path,
    table: list[Path],
    responses: list[Path],
    curve: list[Path],
    notes: list[str],
) -> None:
    economy, paper = Economy(), pd.read_csv(published, index_col=["model", "period"])
    slopes = read_csv(regressions).query("term == 'revision'").set_index(["table", "column"])
    firms, households = slopes["estimate"]["2B"].to_dict(), slopes["estimate"]["OA.6", "full"]
    cases = calibration.published_cases(economy, paper)
    cases |= calibration.calibrated_cases(economy, firms, households)
    theirs = paper[["persistence", "firms_slope"]].add_prefix("published_")
    results = calibration.case_table(economy, cases).join(theirs, on=["model", "period"])
    results.loc[results["basis"] == "our_slopes", theirs.columns] = float("nan")
    warnings = [*notes, f"in our slope for households, {STAND_INS['OA.6']}"]

    caption = Caption(
        "Noise, underreaction and persistence in the model",
        "The slopes are those of a group's average error on its average revision. The last two "
        "columns are the first autocorrelation of inflation. The appendix's noise is read as a "
        "variance unless a row says otherwise.",
        SECTION,
        notes=warnings,
    )
    shown = results[list(HEADINGS)].replace(WORDS).rename(columns=HEADINGS)
    write_table(results, table, caption, shown)

    drawn = {key: noise for key, noise in cases.items() if key[0] in DRAWN}
    text = "A tightening of one point a quarter in the Taylor rule, which halves each quarter."
    caption = Caption("The model's responses to monetary policy", text, SECTION, notes=warnings)
    paths = calibration.response_table(economy, drawn)
    write_figure(draw_model_responses, paths, responses, caption, 4.6)

    printed = paper[paper["firms_slope"].notna()]
    points = printed[["persistence", "firms_slope"]].assign(
        firms_variance=1 / printed["firms_precision"], source="paper"
    )
    lines = pd.concat([calibration.noise_curve(economy).assign(source="ours"), points])
    caption = Caption("What firms' noise implies", "Households are fully informed.", SECTION)
    write_figure(draw_noise_curve, lines, curve, caption, 2.7)
