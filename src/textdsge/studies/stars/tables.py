"""The tables of the full-sample estimates."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.report.files import by_stem
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import flagged, with_minus
from textdsge.studies.stars.names import PARAMETERS, PATHS, short_name
from textdsge.studies.stars.quantities import STARS
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import BASE, variant_label

MOMENTS = ["mean", "q05", "q95"]
SENSITIVE = ["var_pi_star", "var_p_star", "var_u_star", "var_d"]
ROOTS = "Steps and noise are square roots of the variance's mean and quantiles, as in the paper."


def write_tables(
    *, posterior: Path, paths: list[Path], published: Path, tables: list[Path], variants: list[str]
) -> None:
    """Stage: the stars, Tables 2 and 3, and the variants."""
    results, files = Results.read(posterior, paths, variants), by_stem(tables)
    compared = beside_published(results.posterior, read_csv(published))
    _write_stars(results, files["stars"])
    _write_variants(results, files["variants"])

    base = compared[compared["spec"] == BASE]
    text = f"Posterior means and 90 percent intervals. {ROOTS}"
    shown = _shown(base).assign(**{"R-hat": base["rhat"], "ESS": base["ess_bulk"]})
    caption = results.caption("The Base model's parameters", text, "Table 2")
    write_table(base, files["estimates"], caption, shown)

    priors = compared[compared["parameter"].isin(SENSITIVE)]
    text = f"The loose priors raise the mean of each of these variances to 0.03. {ROOTS}"
    shown = _shown(priors)
    shown.insert(0, "Model", priors["spec"].map(variant_label))
    caption = results.caption("Sensitivity to the priors of the stars' steps", text, "Table 3")
    write_table(priors, files["prior_sensitivity"], caption, shown)


def beside_published(posterior: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Our moments in the paper's order and units, which for a variance are square roots."""
    paper = published.rename(columns={name: f"published_{name}" for name in MOMENTS})
    table = paper.join(posterior.drop(columns="sd"), on=["spec", "parameter"], how="inner")
    is_variance = table["parameter"].str.startswith("var_")
    table.loc[is_variance, MOMENTS] = np.sqrt(table.loc[is_variance, MOMENTS])
    table.insert(2, "label", table["parameter"].map(PARAMETERS))
    return table.assign(unit=np.where(is_variance, "square root", "level"))


def printed_interval(row: pd.Series, prefix: str = "") -> str:
    """To three decimals, as the paper prints them."""
    return with_minus("{} [{}, {}]".format(*(f"{row[prefix + name]:z.3f}" for name in MOMENTS)))


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (
            row["label"],
            flagged(printed_interval(row), row["converged"]),
            printed_interval(row, "published_"),
        )
        for _, row in table.iterrows()
    ]
    return pd.DataFrame(rows, table.index, ["Parameter", "Ours", "The paper's"])


def _write_stars(results: Results, files: list[Path]) -> None:
    table = results.paths[BASE].loc[list(STARS)].reset_index()
    table = table[["quarter", "series", *MOMENTS, "q16", "q84"]]
    last = table[table["quarter"] == table["quarter"].max()]
    shown = pd.DataFrame({"Percent": last["series"].map(PATHS)})
    shown[["Mean", "5%", "95%"]] = last[MOMENTS].map(lambda value: with_minus(f"{value:z.2f}"))
    title, text = f"The stars in {table['quarter'].max()}", "The CSV file holds every quarter."
    write_table(table, files, results.caption(title, text, "Figures 13 to 15"), shown)


def _write_variants(results: Results, files: list[Path]) -> None:
    rows = [
        {
            "spec": variant,
            **{f"width_{star}": results.band_width(variant, star) for star in STARS},
            "rhat": results.stars_summary(variant)["rhat"].max(),
            "ess_bulk": results.stars_summary(variant)["ess_bulk"].min(),
            "converged": results.converged(variant),
        }
        for variant in results.paths
    ]
    table = pd.DataFrame(rows)
    shown = table.drop(columns="converged").assign(spec=table["spec"].map(results.label))
    shown.columns = ["Model", *map(short_name, STARS), "R-hat", "ESS"]
    text = (
        "The mean width of each 90 percent band, in percentage points. R-hat and ESS are the worst "
        "among the stars in every eighth year. To have converged, a variant's parameters must "
        "also meet the limits."
    )
    caption = results.caption("The precision of the stars in each variant", text, "Figure 19")
    write_table(table, files, caption, shown)
