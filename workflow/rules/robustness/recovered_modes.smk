"""The modes of the recovered equation's posterior, and what they do to a recursion."""

from textdsge.studies.text_dsge.robustness.starts import FRESH, FULL_SAMPLE_STARTS, WARM

RECOVERED_SPEC = BASELINE_SPEC + RECOVERED
RECURSIONS = {
    FRESH: f"forecast/{RECOVERED_SPEC}/predictions.nc",
    WARM: f"robustness/warm{RECOVERED}/predictions.nc",
}
WEIGHED = [(ORIGINS[-1], start) for start in FULL_SAMPLE_STARTS] + [
    (origin, start) for origin in ORIGINS[:-1] if origin in robustness.weighed_origins for start in RECURSIONS
]
# The baseline has a search of its own, and the Greenbook may have fewer series than there are states.
WEIGHED_RUNS = [name for name in runs_under(RECOVERED) if RUNS[name].series and name not in ("baseline", "greenbook")]


use rule forecast_origins as forecast_recovered_warm with:
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        noncore=parse_spec(BASELINE_SPEC).noncore,
        modes="forecast/modes.json",
    output:
        predictions=f"robustness/warm{RECOVERED}/replicate{{number}}.nc",
    params:
        spec=RECOVERED_SPEC,
        origins=ORIGINS,
        sampler=ROBUST_SAMPLER,
        equation=settings.posterior.equation(RECOVERED),
        fresh=False,
        schedules=robustness.shortened(forecast.schedules(parse_spec(BASELINE_SPEC), ORIGINS)),
        seed=settings.seed,


rule weigh_start:
    """The mode that one start leads to at one origin, and its marginal likelihood."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        noncore=parse_spec(BASELINE_SPEC).noncore,
        modes="forecast/modes.json",
        recursion=lambda wildcards: [RECURSIONS[wildcards.start]] if wildcards.start in RECURSIONS else [],
    output:
        mass=f"robustness/modes{RECOVERED}/{{origin}}_{{start}}.csv",
    wildcard_constraints:
        origin=r"\d{4}Q[1-4]",
    params:
        equation=settings.posterior.equation(RECOVERED),
        sweeps=robustness.weighing_sweeps,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=robustness.minutes(50 * robustness.weighing_sweeps),
    shell:
        stage("text_dsge.robustness.masses:weigh_start")


rule show_recovered_modes:
    """The modes' weights, and the scores of fresh and of warm-started chains."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        masses=[rules.weigh_start.output.mass.format(origin=origin, start=start) for origin, start in WEIGHED],
        no_text="forecast/none/predictions.nc",
        draws=draws_of(RECOVERED_SPEC),
        **RECURSIONS,
    output:
        modes_table=table_files(f"tables/robustness_modes{RECOVERED}"),
        starts_table=table_files(f"tables/robustness_starts{RECOVERED}"),
        findings=f"findings/modes{RECOVERED}.json",
    params:
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("text_dsge.robustness.recovered_modes:show_recovered_modes")


rule weigh_chains:
    """If a variant's chains stay in separate modes, the marginal likelihood of each."""
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: observables_of(wildcards.variant),
        noncore=lambda wildcards: RUNS[wildcards.variant].noncore(COUNT),
        modes=lambda wildcards: modes_of(wildcards.variant, "posterior"),
        chains=lambda wildcards: chains_of(wildcards.variant, RECOVERED),
    output:
        masses=f"robustness/{{variant}}{RECOVERED}/masses.csv",
    wildcard_constraints:
        variant="|".join(RUNS),
    params:
        equation=lambda wildcards: equation_of(wildcards.variant, RECOVERED),
        sweeps=robustness.weighing_sweeps,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=robustness.minutes(200 * robustness.chains * robustness.weighing_sweeps),
    shell:
        stage("text_dsge.robustness.masses:weigh_chains")


rule show_variant_modes:
    """The modes and weights of the variants and placebos whose chains stay apart."""
    input:
        model=model_file(settings.model),
        masses=expand(rules.weigh_chains.output.masses, variant=WEIGHED_RUNS),
    output:
        table=table_files(f"tables/robustness_separate{RECOVERED}"),
    params:
        notes=NOTES,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.robustness.recovered_modes:show_variant_modes")


target("robustness", rules.show_recovered_modes.output, rules.show_variant_modes.output)
feature(*(f"tables/robustness_{name}{RECOVERED}" for name in ("modes", "separate", "starts")))
