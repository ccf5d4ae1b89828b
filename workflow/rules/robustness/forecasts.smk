"""Forecasts."""

# Fresh chains cost a warm-up at every origin, and need no origin but their own.
origins_under = lambda suffix: ORIGINS[:: robustness.origin_step if suffix else 1]


use rule find_origin_modes as find_recentred_origin_modes with:
    input:
        model=model_file(settings.model),
        observables=observables_of("no_look_ahead"),
    output:
        modes=modes_of("no_look_ahead", "forecast"),


use rule forecast_origins as forecast_variant with:
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: observables_of(wildcards.spec),
        noncore=lambda wildcards: RUNS[wildcards.spec].noncore(COUNT),
        modes=lambda wildcards: modes_of(wildcards.spec, "forecast"),
    output:
        predictions="robustness/{spec}{suffix}/replicate{number}.nc",
    wildcard_constraints:
        spec="|".join(RUNS),
        number=r"\d+",
    params:
        origins=lambda wildcards: origins_under(wildcards.suffix),
        sampler=ROBUST_SAMPLER,
        equation=lambda wildcards: equation_of(wildcards.spec, wildcards.suffix),
        fresh=lambda wildcards: bool(wildcards.suffix),
        schedules=lambda wildcards: robustness.shortened(
            forecast.schedules(
                Spec(BASELINE_SPEC if RUNS[wildcards.spec].series else None, equation=wildcards.suffix),
                origins_under(wildcards.suffix),
            )
        ),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=round(forecast.minutes(ORIGINS) * max(1, 2 * robustness.forecast_effort)),


use rule gather_predictions as gather_variant_predictions with:
    input:
        runs=lambda wildcards: expand("robustness/{spec}/replicate{number}.nc", spec=wildcards.spec, number=replicate_numbers(wildcards)),
    output:
        predictions="robustness/{spec}/predictions.nc",


rule score_variants:
    """Joint log scores of the main variants."""
    input:
        predictions=lambda wildcards: [predictions_of(name, wildcards.suffix) for name in scored_under(wildcards.suffix)],
        observables=lambda wildcards: [observables_of(name) for name in scored_under(wildcards.suffix)],
    output:
        table=table_files("tables/robustness_scores{suffix}"),
    params:
        variants=lambda wildcards: scored_under(wildcards.suffix),
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("text_dsge.robustness.scores:score_variants")
