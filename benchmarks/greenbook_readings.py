"""A search for the Greenbook factors that give the main paper's Greenbook results.

Run `python benchmarks/greenbook_readings.py OBSERVABLES.csv GBweb_Row_Format.xlsx`. Each reading of
the factors is estimated on the full sample, and the one nearest to Supplement F's posterior means
is chosen. The Greenbook's row of Table 3, which plays no part in that choice, then tests it.
"""

import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import textdsge
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.principal_components import em_factors, remove_outliers
from textdsge.sources.publishers.greenbook import read_greenbook
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.exhibits.published import comparable_means, read_published
from textdsge.studies.text_dsge.projections import latest_editions, projection_factors

MOST_FACTORS, HORIZONS = 8, [1, 4, 8]


def readings(workbook: Path, sample: pd.PeriodIndex) -> Iterator[tuple[str, pd.DataFrame]]:
    editions = read_greenbook(workbook).sort_index(level=[1, 0])
    ours = projection_factors(editions, sample, MOST_FACTORS, workbook)
    yield "As here", ours
    yield "Three factors", ours.iloc[:, :3]
    first = editions.groupby(level=0).head(1)
    yield "A quarter's first edition", projection_factors(first, sample, MOST_FACTORS, workbook)
    levels = remove_outliers(latest_editions(editions).reindex(sample))
    yield "No differences", pd.DataFrame(em_factors(levels.to_numpy(), MOST_FACTORS).scores, sample)
    yield "Last quarter's edition", ours.shift(1)
    yield "Next quarter's edition", ours.shift(-1)


def main() -> None:
    warnings.simplefilter("ignore")  # Each line says whether its chains have converged.
    model, data = textdsge.load_model("medium_nk"), textdsge.read_series(sys.argv[1])
    published = read_published(resource_path("published", "text_dsge_densities.csv"))
    scale = comparable_means(published, "none", stand_in=True)["sd"]
    theirs, gaps = published["mean"]["greenbook"][scale.index], {}
    blocks = dict(readings(Path(sys.argv[2]), data.index))
    for name, series in blocks.items():
        options = {"draws": 100, "until_converged": True, "longest": 3, "progress": False}
        drawn = textdsge.estimate(model, data, series.rename(columns=str), **options)
        table = summarise_parameters(drawn.posterior).set_index("parameter")
        gaps[name] = np.sqrt((((table["mean"][scale.index] - theirs) / scale) ** 2).mean())
        print(
            f"{name}, {series.shape[1]} factors: {gaps[name]:.2f} sd from Supplement F"
            + ("" if table["converged"].all() else f" (not converged: {table['rhat'].max():.2f})"),
            flush=True,
        )
    best = min(gaps, key=gaps.__getitem__)
    scores = textdsge.evaluate_forecasts(
        model, data, blocks[best].rename(columns=str), first_origin="2000Q1", draws=30
    )
    print(f"{best}:\n{scores[scores['horizon'].isin(HORIZONS)].round(2).to_string()}")


if __name__ == "__main__":
    main()
