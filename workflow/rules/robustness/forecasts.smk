"""Forecasts."""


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
        predictions="robustness/{spec}/replicate{number}.nc",
    wildcard_constraints:
        spec="|".join(SCORED),
        number=r"\d+",
    params:
        origins=ORIGINS,
        sampler=ROBUST_SAMPLER,
        equation=lambda wildcards: equation_of(wildcards.spec),
        schedules=lambda wildcards: robustness.shortened(
            forecast.schedules(BASELINE_SPEC if RUNS[wildcards.spec].series else "none", ORIGINS)
        ),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=round(forecast.minutes(ORIGINS) * max(1, 2 * robustness.forecast_effort)),


use rule gather_predictions as gather_variant_predictions with:
    input:
        runs=expand("robustness/{{spec}}/replicate{number}.nc", number=REPLICATES),
    output:
        predictions="robustness/{spec}/predictions.nc",


rule score_variants:
    """Joint log scores of the main variants."""
    input:
        predictions=[
            f"forecast/{SPEC_OF[name]}/predictions.nc" if name in SPEC_OF else f"robustness/{name}/predictions.nc"
            for name in SCORED
        ],
        observables=[observables_of(name) for name in SCORED],
    output:
        table=table_files("tables/robustness_scores"),
    params:
        variants=SCORED,
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("text_dsge.robustness.scores:score_variants")
