from textdsge.sources.layout import find_fred, find_fred_qd, find_shadow_rate


include: "stars_files.smk"


rule build_stars_series:
    """The data, the stand-ins for the surveys, and the backcast of r-star's (A4)."""
    input:
        fred_qd=str(find_fred_qd(RAW)),
        natural_rate=str(find_fred(RAW, "NROU")),
        potential=str(find_fred(RAW, "GDPPOT")),
        frbus=raw("other/HISTDATA.TXT"),
        spf=raw("spf/medianLevel.xlsx"),
        shadow_rate=str(find_shadow_rate(RAW, "wu_xia")),
    output:
        series=STARS_SERIES,
    params:
        end=STARS.end,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stars.data:build_series")


rule sample_stars:
    """The Base model (A5), a variant (A3) or a looser prior (A7), on the full sample."""
    input:
        series=STARS_SERIES,
    output:
        draws="stars/posterior/{variant}/draws.nc",
        paths="stars/posterior/{variant}/paths.csv",
    params:
        schedule=lambda wildcards: stars_schedule(wildcards.variant),
        longest=STARS.longest,
        seed=settings.seed,
    resources:
        mem_mb=1000 + STARS.draws,
        runtime=10 + (STARS.warmup + STARS.draws * max(STARS.thin, STARS.variant_thin)) * STARS.longest // 2000,
    shell:
        stage("stars.chains:sample_variant")


rule follow_stars:
    """Recursive estimates (A19), with forecasts (A20) and predictive likelihoods (A5.d)."""
    input:
        series=STARS_SERIES,
    output:
        records="stars/recursive/{variant}.csv",
    params:
        **STARS_ORIGINS,
        origins=lambda wildcards: [
            STARS.first_origin,
            STARS.end if wildcards.variant in stars_study.REVISED else STARS.last_outcome,
        ],
        horizon=lambda wildcards: stars_horizon(wildcards.variant),
        schedule={"warmup": STARS.warmup, "draws": STARS.origin_draws},
    resources:
        mem_mb=1000,
        runtime=10 + (STARS.warmup + 100 * STARS.origin_draws) // 5000,
    shell:
        stage("stars.recursive:follow_variant")


rule follow_stars_benchmarks:
    """The UC-SV forecasts of price and wage inflation (A20)."""
    input:
        series=STARS_SERIES,
    output:
        records="stars/benchmarks/ucsv.csv",
    params:
        **STARS_ORIGINS,
        origins=[STARS.first_origin, STARS.last_outcome],
        horizon=stars_horizon(stars_study.BASE),
        schedule={"warmup": STARS.warmup, "draws": STARS.origin_draws},
    resources:
        mem_mb=1000,
        runtime=10 + (STARS.warmup + 100 * STARS.origin_draws) // 5000,
    shell:
        stage("stars.recursive:follow_benchmarks")


rule forecast_from_stars:
    """The steady-state BVAR (A21)."""
    input:
        series=STARS_SERIES,
        stars=f"stars/recursive/{stars_study.BASE}.csv",
    output:
        records=["stars/benchmarks/bvar_stars.csv", "stars/benchmarks/bvar_surveys.csv"],
    params:
        **STARS_ORIGINS,
        horizon=stars_horizon(stars_study.BASE),
        draws=STARS.origin_draws,
    resources:
        mem_mb=1000,
        runtime=10 + STARS.origin_draws // 100,
    shell:
        stage("stars.anchored:forecast_anchored")


STARS_ESTIMATES = {
    "posterior": "stars/tables/posterior.csv",
    "paths": expand(rules.sample_stars.output.paths, variant=STARS_MODELS),
}
STARS_REVISED = [name for name in stars_study.REVISED if name in STARS_MODELS]
STARS_COMPARISONS = (
    "predictive_likelihood",
    "forecasts_variants",
    "forecasts_benchmark",
    "forecasts_bvar",
)


rule summarise_stars:
    """Moments and convergence of every variant, and the Base model's diagnostics (A8)."""
    input:
        draws=expand(rules.sample_stars.output.draws, variant=STARS_MODELS),
    output:
        posterior=["stars/tables/posterior.csv", "stars/tables/posterior.tex"],
        diagnostics="stars/posterior/diagnostics.csv",
    params:
        variants=STARS_MODELS,
        thin=STARS.thin,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stars.convergence:summarise_chains")


rule tabulate_stars:
    """The stars, Tables 2 and 3, and the precision of each variant."""
    input:
        **STARS_ESTIMATES,
        published=resource("published/stars_posterior.csv"),
    output:
        tables=tables_in("stars/tables", "stars", "estimates", "prior_sensitivity", "variants"),
    params:
        variants=STARS_MODELS,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stars.tables:write_tables")


rule compare_stars_forecasts:
    """Predictive likelihoods, and Tables 4 to 6."""
    input:
        series=STARS_SERIES,
        recursive=expand(rules.follow_stars.output.records, variant=STARS_RECURSIVE),
        ucsv=rules.follow_stars_benchmarks.output.records,
        bvar=rules.forecast_from_stars.output.records,
        published=resource("published/stars_forecasts.csv"),
    output:
        tables=tables_in("stars/tables", *STARS_COMPARISONS),
    params:
        variants=STARS_RECURSIVE,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stars.comparisons:write_comparisons")


rule draw_stars:
    """The stars, gaps and decompositions, and how priors and later data move them."""
    input:
        **STARS_ESTIMATES,
        series=STARS_SERIES,
        diagnostics=rules.summarise_stars.output.diagnostics,
        recursive=expand(rules.follow_stars.output.records, variant=STARS_REVISED),
    output:
        figures=figures_in(
            "stars/figures",
            "stars",
            "gaps",
            "w_star_parts",
            "r_star_parts",
            "coefficients",
            "volatilities",
            "backcast",
            "priors",
            "recursive",
            "diagnostics",
        ),
    params:
        variants=STARS_MODELS,
        revised=STARS_REVISED,
    resources:
        mem_mb=1500,
        runtime=5,
    shell:
        stage("stars.figures:draw_figures")


rule state_stars_findings:
    """Headlines, a verdict on each of the paper's claims, and caveats."""
    input:
        **STARS_ESTIMATES,
        recursive=rules.forecast_from_stars.input.stars,
        tables=expand("stars/tables/{name}.csv", name=["estimates", *STARS_COMPARISONS]),
        published=resource("published/stars_paths.csv"),
    output:
        findings="stars/findings.json",
    params:
        variants=STARS_MODELS,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stars.findings:state_findings")


target(
    "stars",
    rules.summarise_stars.output.posterior,
    rules.draw_stars.output,
    rules.tabulate_stars.output,
    rules.compare_stars_forecasts.output,
    rules.state_stars_findings.output,
)
feature("stars/figures/stars", "stars/tables/estimates", "stars/tables/variants")
