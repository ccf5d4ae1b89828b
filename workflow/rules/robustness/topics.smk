"""Other corpora and topics."""


use rule split_transcripts as split_variant with:
    output:
        utterances="robustness/{variant}/utterances.parquet",
        meetings="robustness/{variant}/meetings.csv",
    wildcard_constraints:
        variant="paper_sections|go_round",
    params:
        staff_outlook=lambda wildcards: wildcards.variant == "paper_sections",


use rule preprocess_utterances as preprocess_variant with:
    input:
        utterances="robustness/{variant}/utterances.parquet",
    output:
        terms="robustness/{variant}/terms.parquet",
    wildcard_constraints:
        variant="paper_sections|go_round",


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
        number=lambda wildcards: str(NEW_TOPICS[wildcards.variant][2]),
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
