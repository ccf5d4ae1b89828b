"""Headlines, claims and caveats, each computed from the study's own tables."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from textdsge.report.findings import Claim, Findings, convergence_caveat, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import Judge, Outcome, nearly_all, same_direction
from textdsge.report.wording import flagged, format_number, interval
from textdsge.studies.stars import causes
from textdsge.studies.stars.names import SERIES, short_name
from textdsge.studies.stars.quantities import STARS
from textdsge.studies.stars.records import read_records
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import BARE, BASE, END, FORECASTING, LOOSE, SECTION
from textdsge.studies.stars.tables import printed_interval

FEATURED = ("m", "okun", "a_r", "rho_i", "lambda_i", "var_pi_star", "var_u_star", "var_gdp_star")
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
        "Jacobian that this implies. The paper's conditionals omit it. Without it, as in our "
        "variant no_jacobian, long chains end where the two equations become one, and stay there.",
    ),
)
_ANCHORED = "A BVAR anchored by the stars forecasts {} better than one anchored by the surveys"
_FORECASTS = (
    ("Base forecasts {} better than UC-SV", "forecasts_benchmark", "wage"),
    (_ANCHORED, "forecasts_bvar", "wage"),
    (_ANCHORED, "forecasts_bvar", "unemployment"),
)
_FITS = (  # the claim, the variant that goes without, and the series that is scored
    ("Stochastic volatility improves the fit", "no_volatility", "joint"),
    ("The r-star survey improves the fit to the policy rate", "no_r_survey", "policy_rate"),
)
_judge = Judge("stars", SECTION, causes.UNTESTED)
_judge_forecast = Judge("stars", SECTION, f"{causes.UNTESTED} {causes.LATER_DATA}")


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
        *parameter_claims(results, estimates),
        *path_claims(results, read_csv(published)),
        *precision_claims(results),
        prior_claim(results),
        *(
            fit_claim(claim, likelihoods, variant, series, results.doubts(BASE, variant))
            for claim, variant, series in _FITS
        ),
        variants_claim(read["forecasts_variants"], results.doubts(BASE, *FORECASTING)),
    ]
    for claim, table, series in _FORECASTS:
        words = claim.format(SERIES[series].lower())
        cause = causes.OTHER_RIVAL
        if table == "forecasts_benchmark":
            cause = causes.benchmark_cause(read["forecasts_variants"], series)
        claims += forecast_claims(words, read[table], series, results.doubts(BASE), cause)
    caveats = [*CAVEATS, ("Recursive chains", _recursive_check(results, read_records(recursive)))]
    caveats += convergence_caveat(
        [variant for variant in variants if not results.converged(variant)],
        "Raise stars.longest.",
    )
    notes = results.caption("", "", "").notes
    headlines = _headlines(results, estimates)
    write_findings(Findings(headlines, claims, caveats, notes, SECTION, INTRODUCTION), findings)


def _last_quarter(results: Results) -> str:
    return results.paths[BASE].index.unique("quarter").max()


def _inside(estimates: pd.DataFrame) -> pd.Series:
    return estimates["published_mean"].between(estimates["q05"], estimates["q95"])


def parameter_claims(results: Results, estimates: pd.DataFrame) -> Iterator[Claim]:
    inside, count, paper = _inside(estimates), len(estimates), estimates["published_mean"]
    is_papers_sample, doubts = _last_quarter(results) == END, results.doubts(BASE)
    judge = replace(
        _judge, obstacle="" if is_papers_sample else f"The sample does not end in {END}."
    )
    outcome = nearly_all("the paper's means lie in our 90 percent intervals", inside.sum(), count)
    ours = f"{inside.sum()} inside our intervals"
    cause = causes.parameter_cause(results, paper[~inside])
    yield judge("Table 2 as a whole", f"{count} means", ours, outcome, doubts, cause)
    for name, row in estimates.loc[list(FEATURED) * is_papers_sample].iterrows():
        outcome = Outcome(inside[name], "the paper's mean lies in our 90 percent interval")
        words = printed_interval(row, "published_"), printed_interval(row)
        cause = causes.parameter_cause(results, paper[[name]])
        yield judge(row["label"], *words, outcome, doubts, cause)


def path_claims(results: Results, published: pd.DataFrame) -> Iterator[Claim]:
    paths, rule = results.paths[BASE], "the paper's figure lies in our 68 percent band"
    for name, quarter, value, section in published.itertuples(index=False):
        claim, paper = f"{short_name(name)} in {quarter} ({section})", format_number(value, 2)
        ours, agrees = "beyond the sample", None
        if (name, quarter) in paths.index:
            mean, low, high = paths.loc[(name, quarter), ["mean", "q16", "q84"]]
            ours, agrees = interval(mean, low, high), low <= value <= high
        yield _judge(claim, paper, ours, Outcome(agrees, rule), results.doubts(BASE))


def precision_claims(results: Results) -> Iterator[Claim]:
    for claim, pair in {
        "Without its survey, r-star is less precise": (BASE, "no_r_survey"),
        "Without the Taylor rule too, it is less precise still": (
            "no_r_survey",
            "no_r_survey+no_taylor_rule",
        ),
    }.items():
        ours, change = "", None
        if set(pair) <= set(results.paths):
            before, after = (results.band_width(variant, "r_star") for variant in pair)
            ours, change = f"{after:.2f} against {before:.2f}", after - before
        outcome = same_direction(
            "the change in the mean width of r-star's 90 percent band", change, 1
        )
        yield _judge(claim, "wider", ours, outcome, results.doubts(*pair))


def prior_claim(results: Results) -> Claim:
    claim = "Loose priors move u-star less in Base than without volatility, drift and surveys"
    pairs = ((BASE, LOOSE), (BARE, f"{BARE}+{LOOSE}"))
    needed, ours, agrees = [variant for pair in pairs for variant in pair], "", None
    if set(needed) <= set(results.paths):
        means = {variant: results.paths[variant].loc["u_star", "mean"] for variant in needed}
        base, bare = ((means[loose] - means[default]).abs().mean() for default, loose in pairs)
        ours, agrees = f"{base:.2f} against {bare:.2f}", base < bare
    outcome = Outcome(agrees, "the mean absolute change in u-star is smaller")
    return _judge(claim, "less", ours, outcome, results.doubts(*needed))


def fit_claim(
    claim: str, likelihoods: pd.DataFrame, variant: str, series: str, doubts: list[str]
) -> Claim:
    ours, gain, error = "", None, 0.0
    if (variant, series) in likelihoods.index:
        loss, error = likelihoods.loc[(variant, series), ["difference", "difference_se"]]
        ours, gain = f"a gain of {format_number(-loss)} (s.e. {error:.1f})", -loss
    outcome = same_direction("Base's gain in log predictive likelihood", gain, 1, error)
    return _judge_forecast(claim, "better", ours, outcome, doubts)


def variants_claim(table: pd.DataFrame, doubts: list[str]) -> Claim:
    scored = table.dropna(subset="ours")
    paper, ours = (int((scored[name].round(2) < 1).sum()) for name in ("published", "ours"))
    rule = "more than half of the ratios, rounded to two decimals, are below 1"
    return _judge_forecast(
        "Base generally forecasts better than its variants",
        f"{paper} of {len(scored)} RMSE ratios below 1",
        f"{ours} of {len(scored)}",
        Outcome(2 * ours > len(scored) if len(scored) else None, rule),
        doubts,
    )


def forecast_claims(
    claim: str, table: pd.DataFrame, series: str, doubts: list[str], cause: str = ""
) -> list[Claim]:
    rows = table[(table["series"] == series) & (table["measure"] == "rmse")]
    paper, ours = (", ".join(f"{x:.2f}" for x in rows[c].dropna()) for c in ("published", "ours"))
    found = 1 - rows["ours"].to_numpy() if rows["ours"].notna().all() else None
    what = "the fall in the RMSE at each of four horizons"
    return _judge_forecast.change(
        claim, (paper, ours), what, (1 - rows["published"].to_numpy(), found), doubts, cause=cause
    )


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
