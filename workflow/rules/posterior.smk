from textdsge.stages.settings.specs import RATE_PATTERN, SPEC_PATTERN

CHAIN_NUMBERS = range(1, settings.posterior.chains + 1)
BY_LIKELIHOOD = settings.posterior.method == "maximum_likelihood"
spec_equation = lambda wildcards: settings.posterior.equation(parse_spec(wildcards.spec).equation)
spec_start = lambda wildcards: settings.posterior.chain_start(parse_spec(wildcards.spec).equation)


wildcard_constraints:
    spec=SPEC_PATTERN,


rule find_core_modes:
    """The modes of the posterior given the observables alone, from many starting points."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
    output:
        modes="posterior/modes.json",
    params:
        starts=settings.posterior.mode_starts,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=30,
    shell:
        stage("stages.chains:find_core_modes")


use rule find_core_modes as find_shadow_modes with:
    input:
        model=model_file(settings.model),
        observables="data/observables{rate}.csv",
    output:
        modes="posterior/modes{rate}.json",
    wildcard_constraints:
        rate=RATE_PATTERN,


if settings.posterior.until_converged:

    rule sample_until_converged:
        """All the chains of a specification, which run until they have converged."""
        input:
            model=model_file(settings.model),
            observables=lambda wildcards: parse_spec(wildcards.spec).observables,
            noncore=lambda wildcards: parse_spec(wildcards.spec).noncore,
            modes=lambda wildcards: parse_spec(wildcards.spec).modes,
        output:
            chains=expand("posterior/{{spec}}/chain{number}.nc", number=CHAIN_NUMBERS),
        params:
            sampler=settings.posterior.chosen_sampler,
            equation=spec_equation,
            start=spec_start,
            schedule=lambda wildcards: settings.posterior.first_schedule(parse_spec(wildcards.spec)),
            longest=settings.posterior.longest,
            seed=settings.seed,
        threads: settings.posterior.chains
        resources:
            mem_mb=2000,
            runtime=lambda wildcards: settings.posterior.minutes(parse_spec(wildcards.spec)),
        shell:
            stage("stages.chains:sample_until_converged")

else:

    rule sample_chain:
        """One chain of four walkers."""
        input:
            model=model_file(settings.model),
            observables=lambda wildcards: parse_spec(wildcards.spec).observables,
            noncore=lambda wildcards: parse_spec(wildcards.spec).noncore,
            modes=lambda wildcards: parse_spec(wildcards.spec).modes,
        output:
            chain="posterior/{spec}/chain{number}.nc",
        wildcard_constraints:
            number=r"\d+",
        params:
            stream=lambda wildcards: ["chain", wildcards.spec, wildcards.number],
            sampler=settings.posterior.chosen_sampler,
            equation=spec_equation,
            start=spec_start,
            schedule=lambda wildcards: settings.posterior.schedule(parse_spec(wildcards.spec)),
            seed=settings.seed,
        resources:
            mem_mb=1500,
            runtime=lambda wildcards: settings.posterior.minutes(parse_spec(wildcards.spec)),
        shell:
            stage("stages.chains:sample_chain")


rule gather_chains:
    """All the draws of one specification, in ArviZ's format."""
    input:
        chains=expand("posterior/{{spec}}/chain{number}.nc", number=CHAIN_NUMBERS),
    output:
        draws="posterior/{spec}/draws.nc",
    wildcard_constraints:
        spec=f"(?!none/){SPEC_PATTERN}" if BY_LIKELIHOOD else SPEC_PATTERN,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.draws:gather_chains")


if BY_LIKELIHOOD:

    rule maximise_likelihood:
        """Estimates and standard errors, and draws from their asymptotic distribution."""
        input:
            model=model_file(settings.model),
            observables="data/observables.csv",
        output:
            draws="posterior/none/draws.nc",
            table=table_files("tables/maximum_likelihood"),
            findings="findings/maximum_likelihood.json",
        params:
            starts=settings.posterior.mode_starts,
            per_chain=settings.posterior.draws,
            seed=settings.seed,
            notes=NOTES,
        resources:
            mem_mb=1500,
            runtime=30,
        shell:
            stage("stages.maximum_likelihood:estimate_by_likelihood")

    target("posterior", rules.maximise_likelihood.output)
    feature("tables/maximum_likelihood")


rule summarise_posteriors:
    """Moments, quantiles, R-hat and effective sample size of every parameter."""
    input:
        draws=expand(rules.gather_chains.output.draws, spec=settings.posterior.specs),
    output:
        table=["tables/posterior.csv", "tables/posterior.tex"],
    params:
        specs=settings.posterior.specs,
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.posterior_tables:summarise_posteriors")


target("posterior", rules.summarise_posteriors.output.table)
