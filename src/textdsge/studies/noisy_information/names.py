"""How the labels and estimates in the study's files are shown."""

import math

from textdsge.report.plots.style import BLUE, GREEN, ORANGE, VERMILION, Look
from textdsge.report.wording import format_number

MEASURES = {"deflator": "GDP deflator", "cpi": "CPI", "pce": "PCE prices"}
WORDS = MEASURES | {
    "full": "Whole sample",
    "before_1985": "Before 1985",
    "from_1985": "From 1985",
    "change": "Change in 1985",
    "slope_break": "Break in the slope",
    "break": "Break in both",
    "constant": "Constant",
    "constant_change": "Constant, change in 1985",
    "firms": "Firms only",
    "both": "Firms and households",
    "paper_variances": "The paper's noise",
    "paper_deviations": "The paper's noise, as standard deviations",
    "paper_slopes": "Matched to the paper's slope",
    "our_slopes": "Matched to our slopes",
    "output_gap": "Output gap",
    "price_level": "Price level",
    "inflation": "Inflation",
    "expected_inflation": "Expected inflation",
}
WORDS |= {
    term + suffix: words + ending
    for term, words in (
        ("lagged_inflation", "Lagged inflation"),
        ("revision", "Revision"),
        ("expected_growth", "Expected growth"),
    )
    for suffix, ending in (("", ""), ("_change", ", change in 1985"), ("_after", ", from 1985"))
}

LOOKS = {
    ("firms", "before_1985"): Look("Firms only, before 1985", BLUE),
    ("firms", "from_1985"): Look("Firms only, from 1985", GREEN, (4, 2)),
    ("both", "before_1985"): Look("Firms and households, before 1985", VERMILION, (6, 1.5, 1, 1.5)),
    ("both", "from_1985"): Look("Firms and households, from 1985", ORANGE, (1, 1.2)),
}

# By the paper's number of the table
STAND_INS = {
    "OA.4": "revised, seasonally adjusted CPI stands in for first releases",
    "OA.5": "SPF forecasts stand in for the Livingston survey's",
    "OA.6": "revised CPI stands in for first releases",
}


def with_error(estimate: float, se: float) -> str:
    return "" if math.isnan(estimate) else f"{format_number(estimate)} ({format_number(se, 2)})"
