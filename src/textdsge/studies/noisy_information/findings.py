"""Headlines, claims and caveats, each computed from the study's own tables."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import NormalDist

import pandas as pd

from textdsge.report.findings import Claim, Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import Judge, Outcome
from textdsge.report.wording import format_number
from textdsge.studies.noisy_information import causes
from textdsge.studies.noisy_information.names import STAND_INS, WORDS, with_error
from textdsge.studies.noisy_information.settings import BREAK, PERIODS, SECTION

LEVEL = 0.05
WEAK_BELOW = 10
AUTOCORRELATION_TOLERANCE = 0.01
SLOPE_TOLERANCE = 0.1  # relative

SUBJECTS = {
    "2A": "Persistence of the deflator",
    "OA.1": "Persistence",
    "2B": "SPF errors on revisions",
    "OA.3": "Individual errors on revisions",
    "OA.4": "Livingston errors on revisions",
    "OA.6": "Michigan errors on revisions",
}
# Beside every slope of Tables 2A, 2B and OA.1
OTHER_SLOPES = (
    ("OA.3", "before_1985", "revision"),
    ("OA.3", "from_1985", "revision"),
    ("OA.4", "full", "revision"),
    ("OA.4", "slope_break", "revision_change"),
    ("OA.6", "full", "revision"),
)
INTRODUCTION = (
    "Gallegos, “Inflation Persistence, Noisy Information, and the Phillips Curve”, and its online "
    "appendix of 2024. Inflation became less persistent around 1985, when forecasters stopped "
    "underreacting to news. A New Keynesian model with noisy private signals links the two."
)
CAVEATS = (
    (
        "Stand-ins",
        f"In Tables OA.4 and OA.6, {STAND_INS['OA.6']}. In Table OA.5, {STAND_INS['OA.5']}. So a "
        "verdict of “differs” there need not mean an error on either side.",
    ),
    (
        "Two versions of the paper",
        "The model's parameters are those of the main text of January 2026. The appendix of "
        "February 2024 prints none, and may have used others. It writes its noise as standard "
        "deviations; we read it as variances, the scale of the main text's, and tabulate both.",
    ),
)
_JUDGE = Judge("noisy_information", SECTION)
_judge = partial(_JUDGE, doubts=())  # Nothing here is sampled.
_WEAK = f"The instruments are weak: a first-stage F is below {WEAK_BELOW}."


def state_findings(
    *,
    regressions: Path,
    roots: Path,
    errors: Path,
    disagreement: Path,
    model: Path,
    findings: Path,
    start: str,
    end: str,
    notes: list[str],
) -> None:
    """Stage: `errors` and `disagreement` are the local projections."""
    table = read_csv(regressions).set_index(["table", "column", "term"], drop=False)
    cases = read_csv(model).set_index(["basis", "model", "period"])
    is_main = table["table"].isin(["2A", "2B", "OA.1"]) & ~table["term"].str.startswith("constant")
    main = table[is_main & table["published"].notna()]
    claims = [
        *(
            slope_claim(row)
            for _, row in pd.concat([main, table.loc[list(OTHER_SLOPES)]]).iterrows()
        ),
        phillips_claim(table.loc[("OA.5", "slope_break", "expected_growth_change")]),
        *root_claims(read_csv(roots)),
        *projection_claims(read_csv(errors), read_csv(disagreement)),
        *model_claims(cases),
    ]
    headlines = [_evidence_headline(table, main, start, end), *_model_headlines(table, cases)]
    write_findings(Findings(headlines, claims, CAVEATS, notes, SECTION, INTRODUCTION), findings)


def _is_close(row: pd.Series) -> bool:
    return bool(abs(row["estimate"] - row["published"]) <= row["published_se"])


def _ours(row: pd.Series) -> str:
    stand_in = ", on stand-in data" * (row["table"] in STAND_INS)
    weak = ", with weak instruments" * bool(row["first_stage_f"] < WEAK_BELOW)
    return with_error(row["estimate"], row["se"]) + stand_in + weak


def _if_strong(row: pd.Series, agrees: bool, rule: str) -> Outcome:
    return Outcome(None if row["first_stage_f"] < WEAK_BELOW else agrees, rule, _WEAK)


def slope_claim(row: pd.Series) -> Claim:
    change = ", change in 1985" * row["term"].endswith("_change")
    return _judge(
        f"{SUBJECTS[row['table']]} (Table {row['table']}): {WORDS[row['column']]}{change}",
        with_error(row["published"], row["published_se"]),
        _ours(row),
        _if_strong(row, _is_close(row), "our slope is within one of the paper's standard errors"),
        cause=causes.slope_cause(row),
    )


def phillips_claim(row: pd.Series) -> Claim:
    return _judge(
        "Given survey expectations, the Phillips curve's slope does not break (Table OA.5)",
        with_error(row["published"], row["published_se"]),
        _ours(row),
        _if_strong(row, row["p_value"] > LEVEL, "the change is not significant at 5 percent"),
        cause=causes.slope_cause(row),
    )


def root_claims(roots: pd.DataFrame) -> Iterator[Claim]:
    tests = ["dickey_fuller", "phillips_perron"]
    for period, words in zip(PERIODS, ("not rejected before", "rejected from"), strict=True):
        rows = roots[roots["period"] == period]
        published, rejections = (
            int((rows[[prefix + test for test in tests]] < LEVEL).sum(axis=None))
            for prefix in ("published_", "")
        )
        count = len(rows) * len(tests)
        yield _judge(
            f"A unit root in inflation is {words} 1985 (Table OA.2)",
            f"{published} of {count} tests reject",
            f"{rejections} of {count} tests reject",
            Outcome(
                rejections <= published if period == PERIODS[0] else rejections >= published,
                "as many of our tests as of the paper's bear this out at 5 percent",
            ),
            cause=causes.LAGS,
        )
    deflator = roots[roots["measure"] == "deflator"].set_index("period").loc[list(PERIODS)]
    ours = deflator.filter(regex=r"^dominant_root_")
    paper = deflator["published_dominant_root"]
    words = "; ".join(f"AR({name.rpartition('_')[2]}) {_change(ours[name])}" for name in ours)
    yield from _JUDGE.change(
        "The deflator's dominant root falls in 1985",
        (_change(paper), words),
        "the change at each of these orders, of which the paper names none,",
        (paper.diff().iloc[1], ours.diff().iloc[1].to_numpy()),
        doubts=(),
        cause=causes.ORDER,
    )


def projection_claims(errors: pd.DataFrame, disagreement: pd.DataFrame) -> Iterator[Claim]:
    test = "significant at 5 percent after Bonferroni's correction for the number tested"
    text, sign = _strongest(errors, PERIODS[:1])
    yield _judge(
        "Before 1985, forecasts underreact to policy shocks (Figure OA.4)",
        "errors respond",
        text,
        Outcome(
            sign < 0, f"the response to a tightening with the largest t is negative, and {test}"
        ),
        cause=causes.SHOCKS,
    )
    for claim, table, periods in (
        ("From 1985, forecast errors do not respond to them (Figure OA.4)", errors, PERIODS[1:]),
        ("Disagreement does not respond to them (Figure OA.6)", disagreement, PERIODS),
    ):
        text, sign = _strongest(table, periods)
        outcome = Outcome(sign == 0, f"no response is {test}")
        yield _judge(claim, "no response", text, outcome, cause=causes.SHOCKS)


def _strongest(projections: pd.DataFrame, periods: tuple[str, ...]) -> tuple[str, float]:
    """The response with the largest t, in words; and its value if it is significant, else zero."""
    rows = projections[projections["period"].isin(periods)]
    ratios = (rows["estimate"] / rows["se"]).abs()
    row, critical = rows.loc[ratios.idxmax()], NormalDist().inv_cdf(1 - LEVEL / 2 / len(rows))
    text = f"strongest: {with_error(row['estimate'], row['se'])} at quarter {row['horizon']}"
    text += f"; t of {ratios.max():.2f} against {critical:.2f}"
    return text, row["estimate"] if ratios.max() > critical else 0.0


def model_claims(cases: pd.DataFrame) -> Iterator[Claim]:
    for (basis, model, period), row in cases.iterrows():
        if basis != "paper_variances":
            continue
        name, ours = f"{WORDS[model].lower()}, {WORDS[period].lower()}", f"{row['persistence']:.3f}"
        if (other := ("paper_deviations", model, period)) in cases.index:
            ours += f" ({cases['persistence'][other]:.3f} if the noise is a standard deviation)"
        yield _judge(
            f"The model's autocorrelation of inflation: {name}",
            f"{row['published_persistence']:g}",
            ours,
            Outcome(
                abs(row["persistence"] - row["published_persistence"]) <= AUTOCORRELATION_TOLERANCE,
                f"ours is within {AUTOCORRELATION_TOLERANCE} if the paper's noise is a variance",
            ),
            cause=causes.PARAMETERS,
        )
        if pd.notna(target := row["published_firms_slope"]):
            yield _judge(
                f"The paper's noise gives the slope that it is calibrated to: {name}",
                f"{target:g}",
                format_number(row["firms_slope"]),
                Outcome(
                    abs(row["firms_slope"] / target - 1) <= SLOPE_TOLERANCE,
                    f"its slope of errors on revisions is within {SLOPE_TOLERANCE:.0%} of it",
                ),
                cause=causes.MODEL_SLOPE,
            )


def _change(values: pd.Series) -> str:
    return " to ".join(format_number(values[period]) for period in PERIODS)


def _slopes(table: pd.DataFrame, number: str, term: str, column: str = "estimate") -> pd.Series:
    return table[column].xs((number, term), level=["table", "term"])


def _evidence_headline(table: pd.DataFrame, main: pd.DataFrame, start: str, end: str) -> str:
    persistence, revisions = (
        f"{_change(_slopes(table, *key))} (paper: {_change(_slopes(table, *key, 'published'))})"
        for key in (("2A", "lagged_inflation"), ("2B", "revision"))
    )
    return (
        f"On {start} to {end}, the persistence of inflation moves in {BREAK} from {persistence}, "
        f"and the slope of forecast errors on revisions from {revisions}. Of the {len(main)} "
        f"slopes of Tables 2A, 2B and OA.1, {main.apply(_is_close, axis=1).sum()} are within one "
        "published standard error."
    )


def _model_headlines(table: pd.DataFrame, cases: pd.DataFrame) -> list[str]:
    paper = cases.loc[("paper_variances", "firms", PERIODS[0])]
    matched = cases["persistence"].xs("our_slopes").xs("firms")
    data = _slopes(table, "2A", "lagged_inflation")
    model_fall, data_fall = (each[PERIODS[0]] - each[PERIODS[1]] for each in (matched, data))
    return [
        f"At the paper's noise for firms before 1985, the model's autocorrelation of inflation is "
        f"{paper['persistence']:.3f} (paper: {paper['published_persistence']:g}), and its slope "
        f"of errors on revisions is {format_number(paper['firms_slope'])} (the paper's target: "
        f"{paper['published_firms_slope']:g}). With firms' noise matched to our slopes, the "
        f"autocorrelation moves from {_change(matched)}: a fall of "
        f"{format_number(model_fall, 2)}, against {format_number(data_fall, 2)} in the data.",
        f"In the model's {len(cases)} cases, Proposition 1 and an iteration on truncated moving "
        f"averages differ by at most {format_number(100 * cases['iteration_gap'].max(), 1)} "
        "percent of a response's peak.",
    ]
