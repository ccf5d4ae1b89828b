"""Modes and marginal likelihoods."""


rule temper_baseline:
    """Parallel tempering, from the paper's model to topics with only factors of their own."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        noncore=f"noncore/{BASELINE_SPEC}.csv",
        modes="posterior/modes.json",
    output:
        run="robustness/tempering/run{number}.nc",
    wildcard_constraints:
        number=r"\d+",
    params:
        equation=settings.posterior.equation() | {"states": []},  # it tempers the link to shocks
        schedule=robustness.tempering_schedule(),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=robustness.minutes(robustness.tempering_sweeps),
    shell:
        stage("text_dsge.robustness.tempering:temper_baseline")


rule weigh_modes:
    """The baseline's modes and their weights, and the evidence for each strength of link."""
    input:
        model=model_file(settings.model),
        dispersed=draws_of(BASELINE_SPEC),
        paper_start=chains_of("paper_start") if robustness.all_readings else [],
        tempered=expand("robustness/tempering/run{number}.nc", number=ROBUST_JOBS),
    output:
        modes_table=table_files("tables/robustness_modes"),
        link_table=table_files("tables/robustness_link"),
    params:
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("text_dsge.robustness.weights:weigh_modes")


rule weigh_core_model:
    """The marginal likelihood of the model without text, by several methods."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        modes="posterior/modes.json",
        draws=draws_of("none"),
    output:
        table=table_files("tables/marginal_likelihood"),
    params:
        seed=settings.seed,
        notes=NOTES,
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        stage("text_dsge.robustness.evidence:weigh_core_model")
