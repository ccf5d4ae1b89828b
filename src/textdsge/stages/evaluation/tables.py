"""Table 3, and the other tables of forecast accuracy as a reader sees them."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from textdsge.forecast import comparison, warm_starts
from textdsge.report.captions import Caption
from textdsge.report.findings import NOT_RUN
from textdsge.report.tables import write_table
from textdsge.report.wording import with_minus
from textdsge.stages.evaluation.contest import Contest, comparable_with
from textdsge.stages.evaluation.names import (
    CHECKS_SECTION,
    PAPER_HORIZONS,
    forecaster_label,
)
from textdsge.stages.evaluation.published import under_both_equations
from textdsge.stages.names import FORECASTS_SECTION, NO_TEXT
from textdsge.stages.settings.specs import RECOVERED

Files = Mapping[str, list[Path]]


def write_log_scores(contest: Contest, published: pd.DataFrame, files: Files) -> None:
    """`published` has the columns spec, horizon, score and origins, and may have no rows."""
    scores, notes = comparison.log_score_table(contest), contest.notes(contest.scores)
    write_table(scores, files["log_scores"], Caption("Joint log scores", notes=notes))
    table = _beside_paper(contest, scores, published)
    text = (
        "Sums over origins of the log of a normal density with the predictive mean and covariance; "
        "higher is better. Monte Carlo errors are in brackets. Numbers of origins: "
        f"{_origins(scores[scores['spec'] == contest.featured])}"
    )
    text += "." if published.empty else f"; in the paper, {_origins(published)}."
    if not published.empty and any(spec.endswith(RECOVERED) for spec in contest.scores):
        text += " The paper has one row for each block, which stands beside both of our equations."
    if any(comparable_with(spec) != NO_TEXT for spec in contest.scores):
        text += " Rows with a shadow rate forecast other data: compare them only with each other."
    shown = pd.DataFrame({"Specification": table["spec"].drop_duplicates().map(forecaster_label)})
    for horizon, rows in table.groupby("horizon"):
        shown[f"h = {horizon}"] = [
            NOT_RUN if pd.isna(row.score) else with_minus(f"{row.score:.1f} ({row.mc_se:.1f})")
            for row in rows.itertuples()
        ]
        if not published.empty:
            shown[f"Paper, h = {horizon}"] = _decimals(rows["published"], ".1f")
    caption = Caption(
        "Joint log scores", text, FORECASTS_SECTION, contest.counterpart("Table 3"), notes
    )
    write_table(table, files["joint_log_scores"], caption, shown)


def _beside_paper(contest: Contest, scores: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    specs = list(dict.fromkeys([*published["spec"], *contest.scores]))
    specs.sort(key=lambda spec: (comparable_with(spec) != NO_TEXT) * comparable_with(spec))
    horizons = [horizon for horizon in PAPER_HORIZONS if horizon in set(scores["horizon"])]
    keys = ["spec", "horizon"]
    index = pd.MultiIndex.from_product([specs, horizons], names=keys)
    table = scores.set_index(keys)[["score", "mc_se", "origins"]].reindex(index)
    return table.assign(
        origins=table["origins"].astype("Int64"),
        published=under_both_equations(published).set_index(keys)["score"].reindex(index),
    ).reset_index()


def _origins(scores: pd.DataFrame) -> str:
    counts = _at_paper_horizons(scores).groupby("horizon")["origins"].first()
    return ", ".join(f"{count} at h = {horizon}" for horizon, count in counts.items())


def write_accuracy(contest: Contest, table: pd.DataFrame, files: Files) -> None:
    rows = table[table["spec"].isin(contest.rivals)]
    shown = _by_horizon(contest, rows, {"relative_rmse": "RMSE", "relative_crps": "CRPS"}, ".2f")
    text = (
        "Ratios to the model without text; below 1 is better. The CSV file has every "
        "specification and horizon, with levels and Monte Carlo errors."
    )
    notes = contest.notes(contest.scores)
    caption = Caption("Accuracy, variable by variable", text, FORECASTS_SECTION, notes=notes)
    write_table(table, files["forecast_accuracy"], caption, shown)


def write_significance(contest: Contest, files: Files) -> None:
    table = comparison.significance_table(contest)
    joint = table[table["loss"] == comparison.JOINT].drop(columns="observable")
    joint = joint.assign(gain=joint["mean_gain"] * joint["origins"])
    shown = _by_horizon(contest, joint, {"gain": "Gain", "p_value": "p"}, ".2f")
    shown = shown.replace({name: {"0.00": "< 0.01"} for name in shown if name.startswith("p,")})
    text = (
        "The gain in the joint log score over the model without text, and the two-sided p-value "
        "of no gain (Newey-West variance; small-sample correction of Harvey, Leybourne and "
        "Newbold). A blank means too few origins. The CSV file also tests each variable's squared "
        "error and CRPS."
    )
    caption = Caption(
        "Diebold-Mariano tests", text, FORECASTS_SECTION, notes=contest.notes(contest.scores)
    )
    write_table(table, files["diebold_mariano"], caption, shown)


def write_coverage(contest: Contest, files: Files) -> None:
    table = comparison.coverage_table(contest)
    rows = table[table["spec"].isin(contest.drawn)]
    shown = _by_horizon(contest, rows, {"within_68": "68%", "within_90": "90%"}, ".0f")
    text = (
        "The percent of outcomes inside each central interval. More than the stated percent means "
        "that the intervals are too wide. The CSV file has every specification and horizon."
    )
    notes = contest.notes(contest.scores)
    caption = Caption("Coverage of predictive intervals", text, CHECKS_SECTION, notes=notes)
    write_table(table, files["coverage"], caption, shown)


def write_warm_starts(contest: Contest, table: pd.DataFrame, files: Files) -> None:
    rows = []
    for (spec, origin), gaps in table.groupby(["spec", "origin"], sort=False):
        parameters = gaps[gaps["kind"] == warm_starts.PARAMETER]
        row = {
            "Specification": forecaster_label(spec),
            "Origin": origin,
            "Largest gap in means, in sds": f"{parameters['gap_in_sds'].abs().max():.2f}",
            "In Monte Carlo errors": f"{parameters['gap_in_errors'].abs().max():.1f}",
        }
        scores = gaps[gaps["kind"] == warm_starts.LOG_SCORE].set_index("name")
        for horizon in PAPER_HORIZONS:
            cell = ""
            if str(horizon) in scores.index:
                cell = "{warm:.2f} ({warm_mc_se:.2f}) / {cold:.2f} ({cold_mc_se:.2f})"
                cell = with_minus(cell.format_map(scores.loc[str(horizon)]))
            row[f"Log score, h = {horizon}"] = cell
        rows.append(row | {"Verdict": warm_starts.worst_verdict(gaps["verdict"])})
    text = (
        "Each origin's chains are short, and start from the last origin's or, under the recovered "
        "equation, afresh. Here they stand against long runs from scratch. Log scores read short / "
        f"long, with Monte Carlo errors. {warm_starts.RULE}"
    )
    notes = contest.notes(table["spec"])
    caption = Caption("Each origin's chains against cold runs", text, CHECKS_SECTION, notes=notes)
    write_table(table, files["warm_starts"], caption, pd.DataFrame(rows))


def write_last_origin(
    contest: Contest, table: pd.DataFrame, labels: Mapping[str, str], files: Files
) -> None:
    rows = []
    for spec, gaps in table.groupby("spec", sort=False):
        widest = gaps.sort_values("gap_in_sds", key=abs, ascending=False).iloc[0]
        rows.append(
            {
                "Specification": forecaster_label(spec),
                "Largest gap in means, in sds": f"{abs(widest['gap_in_sds']):.2f}",
                "For": labels.get(widest["name"], widest["name"]),
                "Means that differ": int((gaps["verdict"] == warm_starts.DIFFERS).sum()),
                "Verdict": warm_starts.worst_verdict(gaps["verdict"]),
            }
        )
    text = (
        "The last origin has the full sample, so its chains should find the full-sample posterior. "
        f"If they do not, the recursion has probably stayed in another mode. {warm_starts.RULE}"
    )
    title, notes = "The last origin against the full sample", contest.notes(table["spec"])
    caption = Caption(title, text, CHECKS_SECTION, notes=notes)
    write_table(table, files["last_origin"], caption, pd.DataFrame(rows))


def _by_horizon(
    contest: Contest, table: pd.DataFrame, headers: Mapping[str, str], style: str
) -> pd.DataFrame:
    """A row a specification (and variable), and a column a value and horizon."""
    keys = [key for key in ("spec", "observable") if key in table]
    shown = table[keys].drop_duplicates()
    index = pd.MultiIndex.from_frame(shown)
    for horizon, rows in _at_paper_horizons(table).groupby("horizon"):
        values = rows.set_axis(pd.MultiIndex.from_frame(rows[keys])).reindex(index)
        for name, header in headers.items():
            shown[f"{header}, h = {horizon}"] = _decimals(values[name], style)
    shown["spec"] = shown["spec"].map(forecaster_label)
    if "observable" in keys:
        shown["observable"] = shown["observable"].map(contest.labels)
    return shown.rename(columns={"spec": "Specification", "observable": "Variable"})


def _at_paper_horizons(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["horizon"].isin(PAPER_HORIZONS)]


def _decimals(values: pd.Series, style: str) -> list[str]:
    return ["" if pd.isna(value) else with_minus(format(value, style)) for value in values]
