from textdsge.report.files import figure_files, table_files


include: "robustness_files.smk"


# Other corpora and topics


use rule split_transcripts as split_as_paper with:
    output:
        utterances="robustness/paper_sections/utterances.parquet",
        meetings="robustness/paper_sections/meetings.csv",
    params:
        staff_outlook=True,


use rule preprocess_utterances as preprocess_as_paper with:
    input:
        utterances="robustness/paper_sections/utterances.parquet",
    output:
        terms="robustness/paper_sections/terms.parquet",


rule count_whole_meetings:
    """Counts of stems and phrases in every utterance of members and staff."""
    input:
        utterances="text/utterances.parquet",
    output:
        terms="robustness/whole_meetings/terms.parquet",
    params:
        start=settings.data.start,
        end=settings.data.end,
        min_count=settings.topics.min_count,
        generic_words=settings.topics.generic_words,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("text_dsge.robustness.corpora:count_whole_meetings")


rule count_early_terms:
    """Counts of the stems and phrases that were known at the first forecast origin."""
    input:
        utterances="text/utterances.parquet",
    output:
        terms="robustness/no_look_ahead/terms.parquet",
        all_terms="robustness/no_look_ahead/all_terms.parquet",
    params:
        start=settings.data.start,
        origin=settings.forecast.first_origin,
        end=settings.data.end,
        min_count=settings.topics.min_count,
        generic_words=settings.topics.generic_words,
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        stage("text_dsge.robustness.corpora:count_early_terms")


use rule fit_topics as fit_variant_topics with:
    input:
        terms=lambda wildcards: f"{NEW_TOPICS[wildcards.variant][0]}/terms.parquet",
    output:
        fit="robustness/{variant}/topics.parquet",
    wildcard_constraints:
        variant="|".join(NEW_TOPICS),
    params:
        k=str(COUNT),
        number="0",  # no fit of the baseline has this seed
        seed=settings.seed,
        engine=lambda wildcards: topic_settings(wildcards).engine,
        schedule=lambda wildcards: topic_settings(wildcards).schedule(),
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: 2 * topic_settings(wildcards).minutes(),


rule infer_variant_shares:
    """Centred log shares of members' words, under a variant's own topics."""
    input:
        terms=lambda wildcards: (
            rules.count_early_terms.output.all_terms
            if wildcards.variant == "no_look_ahead"
            else f"{NEW_TOPICS[wildcards.variant][0]}/terms.parquet"
        ),
        fits=["robustness/{variant}/topics.parquet"],
    output:
        noncore="robustness/series/{variant}.csv",
    wildcard_constraints:
        variant="|".join(NEW_TOPICS),
    params:
        roles=["member"],
        start=settings.data.start,
        end=settings.data.end,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.shares:infer_variant_shares")


use rule infer_variant_shares as infer_seed_shares with:
    input:
        terms="text/terms.parquet",
        fits=[f"topics/k{COUNT}/fit{number}.parquet" for number in (1, 2, 3)],
        passed_over=f"topics/k{COUNT}/best.parquet",
    output:
        noncore="robustness/series/{variant}.csv",
    wildcard_constraints:
        variant="|".join(OTHER_SEEDS),
    params:
        place=lambda wildcards: OTHER_SEEDS.index(wildcards.variant),
        roles=["member"],
        start=settings.data.start,
        end=settings.data.end,


use rule infer_variant_shares as infer_staff_shares with:
    input:
        terms="text/terms.parquet",
        fits=[f"topics/k{COUNT}/best.parquet"],
    output:
        noncore="robustness/series/staff_in.csv",
    params:
        roles=["member", "staff"],
        start=settings.data.start,
        end=settings.data.end,


# Other series and observables


rule transform_series:
    """The baseline's series in other coordinates, or at other dates."""
    input:
        baseline=f"noncore/{BASELINE_SPEC}.csv",
    output:
        noncore=[path for name in TRANSFORMED for path in RUNS[name].noncore(COUNT)],
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.robustness.series:transform_series")


rule make_placebos:
    """Series like the baseline's that say nothing about the economy."""
    input:
        baseline=f"noncore/{BASELINE_SPEC}.csv",
    output:
        noncore=[path for placebo in PLACEBOS.values() for path in placebo.noncore(COUNT)],
    params:
        each=robustness.placebos,
        seed=settings.seed,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.robustness.series:make_placebos")


rule recentre_hours:
    """The observables, with hours less their mean up to the first forecast origin."""
    input:
        observables="data/observables.csv",
    output:
        recentred=observables_of("no_look_ahead"),
    params:
        origin=settings.forecast.first_origin,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.robustness.series:recentre_hours")


# Estimates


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
        chain="robustness/{variant}/chain{number}.nc",
    wildcard_constraints:
        variant="|".join(RUNS),
        number=r"\d+",
    params:
        stream=lambda wildcards: ["variant", wildcards.variant, wildcards.number],
        start_column="k40_both_mean",
        sampler=ROBUST_SAMPLER,
        equation=lambda wildcards: equation_of(wildcards.variant),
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
        stage("common.chains:sample_chain")


rule summarise_runs:
    """Every variant's and placebo's posterior moments and Monte Carlo errors."""
    input:
        model=model_file(settings.model),
        chains=[path for name in RUNS for path in chains_of(name)],
    output:
        estimates="robustness/estimates.csv",
        shocks="robustness/shocks.csv",
    params:
        owners=[name for name in RUNS for path in chains_of(name)],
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
            *figure_files("figures/robustness_curve"),
            *table_files("tables/robustness"),
            *table_files("tables/robustness_claims"),
            *table_files("tables/robustness_placebos"),
            *table_files("tables/robustness_shocks"),
        ],
    params:
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.tables:show_variants")


# Modes and marginal likelihoods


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
        equation=settings.posterior.equation | {"states": []},  # it tempers the link to shocks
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
        paper_start=chains_of("paper_start"),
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


# Forecasts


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


rule state_robustness:
    """Which claims hold, under which readings."""
    input:
        estimates="robustness/estimates.csv",
        published=PUBLISHED,
        modes="tables/robustness_modes.csv",
        links="tables/robustness_link.csv",
        scores="tables/robustness_scores.csv",
    output:
        findings="findings/robustness.json",
    params:
        spec=BASELINE_SPEC,
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.findings:state_robustness")


ROBUST_RESULTS = [
    *rules.show_variants.output,
    *rules.score_variants.output,
    *rules.weigh_modes.output,
    *rules.weigh_core_model.output,
    *rules.state_robustness.output,
]

# Supplements E and F

SUPPLEMENT_SPECS = [spec for spec in SUPPLEMENTS if parse_spec(spec).block]
DRAWN_SPECS = list(dict.fromkeys(one for spec in SUPPLEMENT_SPECS for one in (parse_spec(spec).baseline, spec)))


use rule gather_chains as gather_variant_chains with:
    input:
        chains=lambda wildcards: chains_of(wildcards.variant),
    output:
        draws="robustness/{variant}/draws.nc",


use rule summarise_posteriors as summarise_supplements with:
    input:
        draws=[draws_of(spec) for spec in DRAWN_SPECS],
    output:
        table=["robustness/posterior.csv"],
    params:
        specs=DRAWN_SPECS,
        notes=NOTES,
        block="robustness",


for spec in SUPPLEMENT_SPECS:

    rule:
        """The figures of Supplement E or F, from chains of the variants' length."""
        name:
            f"draw_supplement_{spec}"
        input:
            model=model_file(settings.model),
            draws=[draws_of(parse_spec(spec).baseline), draws_of(spec)],
            posterior="robustness/posterior.csv",
            observables=parse_spec(spec).observables,
            published=PUBLISHED,
        output:
            exhibits=catalogue.comparison_files(spec),
        params:
            specs=[parse_spec(spec).baseline, spec],
            featured=False,
            notes=NOTES,
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            stage("text_dsge.exhibits.comparison:draw_comparison")

    ROBUST_RESULTS += catalogue.comparison_files(spec)


target("robustness", ROBUST_RESULTS)
