"""Stage: the tables and figures of OA.1, and Table OA.6."""

from functools import partial
from pathlib import Path

import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.tables import write_table
from textdsge.studies.noisy_information import dynamics
from textdsge.studies.noisy_information import figures as drawings
from textdsge.studies.noisy_information.data import read_sample
from textdsge.studies.noisy_information.names import MEASURES, STAND_INS, WORDS, with_error
from textdsge.studies.noisy_information.regressions import (
    PERSISTENCE,
    PHILLIPS_LAGS,
    on_own_lag,
    regression_table,
)
from textdsge.studies.noisy_information.settings import BREAK, REGRESSION_TABLES, SECTION

DESCRIPTIONS = {
    "2A": ("Persistence of inflation", "Quarterly inflation in the GDP deflator on its own lag."),
    "OA.1": ("Persistence in other measures", "Quarterly inflation on its own lag, with a break."),
    "2B": (
        "Forecast errors on revisions: professional forecasters",
        "The SPF's consensus for a year's inflation in the deflator, against its first release.",
    ),
    "OA.3": (
        "Each forecaster's error on the consensus revision",
        "The standard errors allow for the error that a survey's forecasters share.",
    ),
    "OA.4": (
        "Forecast errors on revisions: the Livingston survey",
        "Median forecasts of the CPI six months ahead, from 1947.",
    ),
    "OA.6": (
        "Forecast errors on revisions: households",
        "The Michigan survey's median from 1978, with the change in oil prices as the instrument.",
    ),
    "OA.5": (
        "The Phillips curve with survey expectations",
        "Inflation on discounted sums of forecasts up to four quarters ahead, by GMM on four lags "
        "of annual forecasts. The sizes cannot be compared with the paper's.",
    ),
}
PUBLISHED = {"estimate": "published", "se": "published_se", "n": "published_n"}
BANDS = "The band is a pointwise 95 percent interval."
DOTTED = f"The dotted line is {BREAK}."


def show_evidence(
    *,
    series: Path,
    forecasters: Path,
    semiannual: Path,
    published: Path,
    published_roots: Path,
    regressions: list[Path],
    tables: list[Path],
    figures: list[Path],
    start: str,
    hac_lags: int,
    window: int,
    notes: list[str],
) -> None:
    sample, files = read_sample(series, forecasters, semiannual, start), by_stem(tables)
    paper = pd.read_csv(published).rename(columns=PUBLISHED)
    table = regression_table(sample, hac_lags).merge(paper, how="left")
    table = table.astype({"published_n": "Int64"}).assign(stand_in=table["table"].map(STAND_INS))
    everything = Caption(
        "Every regression", "; ".join(map(": ".join, STAND_INS.items())), notes=notes
    )
    write_table(table, regressions, everything, _shown_regressions(table))
    for number, rows in table.groupby("table", sort=False):
        title, text = DESCRIPTIONS[number]
        lags = PHILLIPS_LAGS if number == "OA.5" else hac_lags
        text += f" Newey-West standard errors, to lag {lags} in quarters, are in parentheses."
        warnings = [*notes, *rows["stand_in"].dropna().unique()]
        caption = Caption(title, text, SECTION, f"Table {number}", warnings)
        shown = _shown_regressions(rows).drop(columns="Table")
        write_table(rows.drop(columns="stand_in"), files[REGRESSION_TABLES[number]], caption, shown)
    inflation = sample.series.loc[start:, list(MEASURES)]
    _write_roots(inflation, published_roots, files["unit_roots"], notes)
    _write_figures(sample.series, start, hac_lags, window, by_stem(figures), notes)


def _shown_regressions(rows: pd.DataFrame) -> pd.DataFrame:
    shown = {
        "Table": rows["table"],
        "Regression": rows["column"].map(WORDS),
        "Term": rows["term"].map(WORDS),
        "Ours": list(map(with_error, rows["estimate"], rows["se"])),
        "Paper": list(map(with_error, rows["published"], rows["published_se"])),
        "Our n": rows["n"],
        "Paper's n": rows["published_n"].astype(object),
        "First-stage F": rows["first_stage_f"],
    }
    return pd.DataFrame(shown).dropna(axis=1, how="all")


def _write_roots(
    inflation: pd.DataFrame, published: Path, files: list[Path], notes: list[str]
) -> None:
    paper = pd.read_csv(published, index_col=["period", "measure"]).add_prefix("published_")
    table = dynamics.unit_roots(inflation).join(paper, on=["period", "measure"])
    headings = {
        "dickey_fuller": "Dickey-Fuller",
        "published_dickey_fuller": "Dickey-Fuller, paper",
        "phillips_perron": "Phillips-Perron",
        "published_phillips_perron": "Phillips-Perron, paper",
        **{f"dominant_root_{order}": f"Root, AR({order})" for order in dynamics.ORDERS},
        "published_dominant_root": "Root, paper",
    }
    numbers = (
        table[list(headings)].map("{:.3f}".format, na_action="ignore").rename(columns=headings)
    )
    labels = table[["period", "measure"]].replace(WORDS).rename(columns=str.capitalize)
    caption = Caption(
        "Unit roots and dominant roots",
        "P-values under a unit root, with a constant; the Dickey-Fuller lags minimise the AIC. The "
        "paper gives neither its lags nor the order behind its dominant roots.",
        SECTION,
        "Table OA.2",
        notes,
    )
    write_table(table, files, caption, labels.join(numbers))


def _write_figures(
    series: pd.DataFrame,
    start: str,
    lags: int,
    window: int,
    files: dict[str, list[Path]],
    notes: list[str],
) -> None:
    def caption(number: int, title: str, text: str) -> Caption:
        return Caption(title, text, SECTION, f"Figure OA.{number}", notes)

    def rolling(frames: dict[str, pd.DataFrame], outcome: str, term: str) -> pd.DataFrame:
        slopes = {
            name: dynamics.rolling_slopes(frame[outcome], frame[term], window, lags)
            for name, frame in frames.items()
        }
        return pd.concat(slopes, names=["measure"]).reset_index("measure")

    inside, windows = series[start:], f"Windows of {window} years. {BANDS} {DOTTED}"
    write_figure(
        drawings.draw_autocorrelations,
        dynamics.autocorrelations(inside[list(MEASURES)]),
        files["autocorrelations"],
        caption(1, "Autocorrelations of inflation", "Grey is Bartlett's 95 percent band."),
        4.8,
    )
    write_figure(
        partial(drawings.draw_rolling, unit="Slope on lagged inflation"),
        rolling(
            {name: on_own_lag(series[name])[start:] for name in MEASURES}, "inflation", PERSISTENCE
        ),
        files["rolling_persistence"],
        caption(2, "Persistence in rolling windows", windows),
        2.4,
    )
    write_figure(
        partial(drawings.draw_rolling, unit="Slope of errors on revisions"),
        rolling({"deflator": inside}, "error", "revision"),
        files["rolling_revisions"],
        caption(3, "Professional forecasters' underreaction in rolling windows", windows),
        2.6,
    )
    write_figure(
        drawings.draw_disagreement,
        inside["disagreement"].reset_index().astype({"quarter": str}),
        files["disagreement"],
        caption(5, "Disagreement", f"The standard deviation of SPF inflation forecasts. {DOTTED}"),
        2.4,
    )
    for number, name, words in (
        (4, "error", "forecast errors"),
        (6, "disagreement", "disagreement"),
    ):
        text = f"Local projections on Acosta's update of the Romer-Romer shocks. {BANDS}"
        write_figure(
            partial(drawings.draw_projections, outcome=words),
            dynamics.local_projections(inside[name], inside["shock"], lags),
            files[f"{name}_responses"],
            caption(number, f"Response of {words} to monetary policy", text),
            2.4,
        )
