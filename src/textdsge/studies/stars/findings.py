"""Headlines, claims and caveats, each computed from the study's own tables."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from textdsge.report.findings import (
    NOT_CONVERGED,
    UNKNOWN_CAUSE,
    Claim,
    Findings,
    Judge,
    write_findings,
)
from textdsge.report.tables import read_csv
from textdsge.report.wording import UNCONVERGED, flagged, format_number, interval
from textdsge.studies.stars.names import SERIES, short_name
from textdsge.studies.stars.quantities import STARS
from textdsge.studies.stars.records import read_records
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import BARE, BASE, END, LOOSE, SECTION
from textdsge.studies.stars.tables import printed_interval

FEATURED = ("m", "okun", "a_r", "rho_i", "lambda_i", "var_pi_star", "var_u_star", "var_gdp_star")
MOST = 0.75
INTRODUCTION = (
    "Zaman (2024), “A Unified Framework to Estimate Macroeconomic Stars”. One model of trends and "
    "gaps, with drifting coefficients, stochastic volatility and long-run surveys, gives the "
    "long-run levels of unemployment, inflation, productivity, wages, growth and the real rate."
)
CAVEATS = (
    (
        "Stand-ins",
        "The paper's Blue Chip surveys are proprietary. Ours come from the SPF, the CBO and "
        "FRB/US, so a verdict of “differs” on an estimate need not mean an error on either side.",
    ),
    (
        "Not real time",
        "Recursive estimates and forecasts cut today's vintage of the data at each origin. The "
        "paper uses real-time vintages, so its forecast errors are not ours.",
    ),
    (
        "A Jacobian",
        "The output and unemployment gaps load on each other within the quarter. We include the "
        "Jacobian that this implies. The paper's conditionals omit it, as does our variant "
        "no_jacobian.",
    ),
)
_judge = Judge("stars", SECTION, f"{UNKNOWN_CAUSE} Our surveys are stand-ins for the paper's.")
_judge_forecast = Judge(
    "stars",
    SECTION,
    f"{UNKNOWN_CAUSE} Our surveys are stand-ins, and our forecasts use final-vintage data where "
    "the paper's are real-time.",
)


def state_findings(
    *,
    posterior: Path,
    paths: list[Path],
    recursive: Path,
    tables: list[Path],
    published: Path,
    findings: Path,
    variants: list[str],
) -> None:
    """Stage: `recursive` holds the Base model's records."""
    results = Results.read(posterior, paths, variants)
    read = {path.stem: read_csv(path) for path in tables}
    estimates = read["estimates"].set_index("parameter")
    likelihoods = read["predictive_likelihood"].set_index(["spec", "series"])
    claims = [
        *parameter_claims(estimates, _last_quarter(results) == END),
        *path_claims(results, read_csv(published)),
        *precision_claims(results),
        prior_claim(results),
        fit_claim("Stochastic volatility improves the fit", likelihoods, "no_volatility", "joint"),
        fit_claim(
            "The r-star survey improves the fit to the policy rate",
            likelihoods,
            "no_r_survey",
            "policy_rate",
        ),
        variants_claim(read["forecasts_variants"]),
        *(
            forecast_claim(
                f"{who} forecasts {SERIES[name].lower()} better than {whom}", read[table], name
            )
            for who, whom, table, names in (
                ("Base", "UC-SV", "forecasts_benchmark", ("wage",)),
                (
                    "A BVAR anchored by the stars",
                    "one anchored by the surveys",
                    "forecasts_bvar",
                    ("wage", "unemployment"),
                ),
            )
            for name in names
        ),
    ]
    caveats = [*CAVEATS, ("Recursive chains", _recursive_check(results, read_records(recursive)))]
    if doubtful := [variant for variant in variants if not results.converged(variant)]:
        advice = "Raise stars.thin for base, and stars.variant_thin for a variant."
        caveats.append(
            ("Convergence", f"These have {UNCONVERGED}: {', '.join(doubtful)}. {advice}")
        )
    notes = results.caption("", "", "").notes
    headlines = _headlines(results, estimates)
    write_findings(Findings(headlines, claims, caveats, notes, SECTION, INTRODUCTION), findings)


def _judged(
    claim: str, published: str, ours: str, agrees: bool, rule: str, converged: bool
) -> Claim:
    ours, rule = flagged(ours, converged), f"{rule}, and our chains have converged."
    outcome = bool(agrees) if converged else None
    return _judge(claim, published, ours, outcome, rule, obstacle=NOT_CONVERGED)


def _last_quarter(results: Results) -> str:
    return results.paths[BASE].index.unique("quarter").max()


def _inside(estimates: pd.DataFrame) -> pd.Series:
    return estimates["published_mean"].between(estimates["q05"], estimates["q95"])


def parameter_claims(estimates: pd.DataFrame, is_papers_sample: bool) -> Iterator[Claim]:
    whole, count = "Table 2 as a whole", f"{len(estimates)} means"
    rule = f"At least {MOST:.0%} of the paper's means lie in our 90 percent intervals"
    if not is_papers_sample:
        yield _judge(whole, count, f"the sample does not end in {END}", None, f"{rule}.")
        return
    inside, converged = _inside(estimates), estimates["converged"].all()
    ours = f"{inside.sum()} inside our intervals"
    yield _judged(whole, count, ours, inside.mean() >= MOST, rule, converged)
    for name, row in estimates.loc[list(FEATURED)].iterrows():
        rule = "The paper's mean lies in our 90 percent interval"
        published = printed_interval(row, "published_")
        yield _judged(
            row["label"], published, printed_interval(row), inside[name], rule, row["converged"]
        )


def path_claims(results: Results, published: pd.DataFrame) -> Iterator[Claim]:
    paths, rule = results.paths[BASE], "The paper's figure lies in our 68 percent band"
    for name, quarter, value, section in published.itertuples(index=False):
        claim, paper = f"{short_name(name)} in {quarter} ({section})", format_number(value, 2)
        if (name, quarter) not in paths.index:
            yield _judge(claim, paper, "beyond the sample", None, f"{rule}.")
            continue
        mean, low, high = paths.loc[(name, quarter), ["mean", "q16", "q84"]]
        ours = interval(mean, low, high)
        yield _judged(claim, paper, ours, low <= value <= high, rule, results.converged(BASE))


def precision_claims(results: Results) -> Iterator[Claim]:
    rule = "The 90 percent band of r-star is wider on average"
    for claim, pair in {
        "Without its survey, r-star is less precise": (BASE, "no_r_survey"),
        "Without the Taylor rule too, it is less precise still": (
            "no_r_survey",
            "no_r_survey+no_taylor_rule",
        ),
    }.items():
        if not set(pair) <= set(results.paths):
            yield _judge(claim, "wider", "", None, f"{rule}.")
            continue
        before, after = (results.band_width(variant, "r_star") for variant in pair)
        ours, converged = f"{after:.2f} against {before:.2f}", all(map(results.converged, pair))
        yield _judged(claim, "wider", ours, after > before, rule, converged)


def prior_claim(results: Results) -> Claim:
    claim = "Loose priors move u-star less in Base than without volatility, drift and surveys"
    rule = "The mean absolute change in u-star is smaller"
    pairs = ((BASE, LOOSE), (BARE, f"{BARE}+{LOOSE}"))
    needed = [variant for pair in pairs for variant in pair]
    if not set(needed) <= set(results.paths):
        return _judge(claim, "less", "", None, f"{rule}.")
    means = {variant: results.paths[variant].loc["u_star", "mean"] for variant in needed}
    base, bare = ((means[loose] - means[default]).abs().mean() for default, loose in pairs)
    ours, converged = f"{base:.2f} against {bare:.2f}", all(map(results.converged, needed))
    return _judged(claim, "less", ours, base < bare, rule, converged)


def fit_claim(claim: str, likelihoods: pd.DataFrame, variant: str, series: str) -> Claim:
    rule = "Base's log predictive likelihood is higher, by over two Monte Carlo standard errors."
    if (variant, series) not in likelihoods.index:
        return _judge(claim, "better", "", None, rule)
    loss, error = likelihoods.loc[(variant, series), ["difference", "difference_se"]]
    ours = f"a gain of {format_number(-loss)} (s.e. {error:.1f})"
    agrees = bool(loss < 0) if abs(loss) > 2 * error else None
    obstacle = "The difference is within two Monte Carlo standard errors."
    return _judge_forecast(claim, "better", ours, agrees, rule, obstacle=obstacle)


def variants_claim(table: pd.DataFrame) -> Claim:
    scored = table.dropna(subset="ours")
    paper, ours = (int((scored[name].round(2) < 1).sum()) for name in ("published", "ours"))
    return _judge_forecast(
        "Base generally forecasts better than its variants",
        f"{paper} of {len(scored)} RMSE ratios below 1",
        f"{ours} of {len(scored)}",
        2 * ours > len(scored) if len(scored) else None,
        "Most of the ratios, rounded to two decimals, are below 1.",
    )


def forecast_claim(claim: str, table: pd.DataFrame, series: str) -> Claim:
    rows = table[(table["series"] == series) & (table["measure"] == "rmse")]
    paper, ours = (
        ", ".join(f"{x:.2f}" for x in rows[name].dropna()) for name in ("published", "ours")
    )
    agrees = bool((rows["ours"] < 1).all()) if rows["ours"].notna().all() else None
    rule = "The RMSE ratio is below 1 at each of four horizons."
    return _judge_forecast(claim, paper, ours, agrees, rule)


def _headlines(results: Results, estimates: pd.DataFrame) -> list[str]:
    last, converged = _last_quarter(results), results.converged(BASE)
    means = results.paths[BASE]["mean"].xs(last, level="quarter")
    stars = ", ".join(f"{short_name(star)} {means[star]:.1f}" for star in STARS[:-1])
    m = estimates.loc["m"]
    table = (
        f"On stand-in surveys, our 90 percent intervals hold {_inside(estimates).sum()} of the "
        f"{len(estimates)} means in the paper's Table 2. A point of trend growth adds "
        f"{m['mean']:.2f} to r-star (paper: {m['published_mean']:.2f})"
    )
    texts = (f"In {last} the stars are, in percent: {stars}", table)
    return [f"{flagged(text, converged)}." for text in texts]


def _recursive_check(results: Results, records: pd.Series) -> str:
    last = _last_quarter(results)
    full = results.paths[BASE]["mean"].xs(last, level="quarter")
    gaps = (records["star"][pd.Period(last)].droplevel("horizon") - full).abs().dropna()
    return (
        "Each origin has a short chain, started where the last one ended, with no test of "
        f"convergence. In {last} the Base model's is within {gaps.max():.2f} points of the long "
        f"chains for every star and the output gap (furthest: {short_name(gaps.idxmax())})."
    )
