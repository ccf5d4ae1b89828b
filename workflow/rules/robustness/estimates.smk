"""Estimates."""

from textdsge.stages.settings.specs import chain_start


use rule find_core_modes as find_recentred_modes with:
    input:
        model=model_file(settings.model),
        observables=observables_of("no_look_ahead"),
    output:
        modes=modes_of("no_look_ahead", "posterior"),


rule sample_variant:
    """One chain of four walkers, for a variant or a placebo."""
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: observables_of(wildcards.variant),
        noncore=lambda wildcards: RUNS[wildcards.variant].noncore(COUNT),
        modes=lambda wildcards: modes_of(wildcards.variant, "posterior"),
        starts=lambda wildcards: [PUBLISHED] if RUNS[wildcards.variant].from_paper else [],
    output:
        chain="robustness/{variant}{suffix}/chain{number}.nc",
    wildcard_constraints:
        variant="|".join(RUNS),
        number=r"\d+",
    params:
        stream=lambda wildcards: ["variant", wildcards.variant + wildcards.suffix, wildcards.number],
        start=lambda wildcards: chain_start(wildcards.suffix),
        start_spec="k40_both",
        sampler=ROBUST_SAMPLER,
        equation=lambda wildcards: equation_of(wildcards.variant, wildcards.suffix),
        schedule=lambda wildcards: (
            robustness.placebo_schedule()
            if wildcards.variant in PLACEBOS
            else robustness.schedule(bool(RUNS[wildcards.variant].series))
        ),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=robustness.minutes(max(robustness.sweeps, robustness.placebo_sweeps)),
    shell:
        stage("stages.chains:sample_chain")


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
