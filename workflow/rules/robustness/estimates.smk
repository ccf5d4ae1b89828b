"""Estimates."""

from textdsge.stages.settings.specs import chain_start

variant_longest = lambda wildcards: robustness.longest_of(wildcards.variant + wildcards.suffix)
VARIANT_CHAINS = {
    "spec": lambda wildcards: f"variant {wildcards.variant}{wildcards.suffix}",
    "start": lambda wildcards: chain_start(wildcards.suffix),
    "start_spec": "k40_both",
    "sampler": ROBUST_SAMPLER,
    "equation": lambda wildcards: equation_of(wildcards.variant, wildcards.suffix),
    "longest": variant_longest,
    "seed": settings.seed,
}


use rule find_core_modes as find_recentred_modes with:
    input:
        model=model_file(settings.model),
        observables=observables_of("no_look_ahead"),
    output:
        modes=modes_of("no_look_ahead", "posterior"),


rule sample_variant:
    """The chains of a variant, which run until they have converged."""
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: observables_of(wildcards.variant),
        noncore=lambda wildcards: RUNS[wildcards.variant].noncore(COUNT),
        modes=lambda wildcards: modes_of(wildcards.variant, "posterior"),
        starts=lambda wildcards: [PUBLISHED] if RUNS[wildcards.variant].from_paper else [],
    output:
        chains=expand("robustness/{{variant}}{{suffix}}/chain{number}.nc", number=ROBUST_JOBS),
    wildcard_constraints:
        variant="|".join(BY_NAME),
    params:
        **VARIANT_CHAINS,
        schedule=lambda wildcards: robustness.schedule(bool(RUNS[wildcards.variant].series)),
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: robustness.minutes(robustness.chains * variant_longest(wildcards) * robustness.sweeps),
    shell:
        stage("stages.chains:sample_until_converged")


use rule sample_variant as sample_placebo_variant with:
    output:
        chains=["robustness/{variant}{suffix}/chain1.nc"],
    wildcard_constraints:
        variant="|".join(PLACEBOS),
    params:
        **VARIANT_CHAINS,
        schedule=robustness.placebo_schedule(),
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: robustness.minutes(variant_longest(wildcards) * robustness.placebo_sweeps),


rule summarise_runs:
    """Every variant's and placebo's posterior moments and Monte Carlo errors."""
    input:
        model=model_file(settings.model),
        chains=lambda wildcards: [
            path for name in runs_under(wildcards.suffix) for path in chains_of(name, wildcards.suffix)
        ],
    output:
        estimates="robustness/estimates{suffix}.csv",
        shocks="robustness/shocks{suffix}.csv",
    params:
        owners=lambda wildcards: [
            name for name in runs_under(wildcards.suffix) for path in chains_of(name, wildcards.suffix)
        ],
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        stage("text_dsge.robustness.summaries:summarise_runs")


rule show_variants:
    """The specification curve, and the tables of variants and placebos."""
    input:
        **rules.summarise_runs.output,
        published=PUBLISHED,
    output:
        exhibits=[
            *figure_files("figures/robustness_curve{suffix}"),
            *tables_in("tables", *(f"robustness{name}{{suffix}}" for name in ("", "_claims", "_seeds", "_placebos", "_shocks"))),
        ],
    params:
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.tables:show_variants")


rule list_robustness_placebos:
    """How far each placebo moves the estimates, under each equation."""
    input:
        estimates=expand(rules.summarise_runs.output.estimates, suffix=EQUATIONS),
        published=PUBLISHED,
    output:
        table="robustness/placebos.csv",
    params:
        specs=[BASELINE_SPEC + equation for equation in EQUATIONS],
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.tables:list_placebos")
