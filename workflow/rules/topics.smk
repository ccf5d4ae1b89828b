from textdsge.stages.settings.topics import PARTS

FIT_NUMBERS = range(1, settings.topics.seeds + 1)


rule preprocess_utterances:
    """Counts of stems and phrases in each utterance of FOMC1 and FOMC2."""
    input:
        utterances="text/utterances.parquet",
    output:
        terms="text/terms.parquet",
    params:
        start=settings.data.start,
        end=settings.data.end,
        min_count=settings.topics.min_count,
        generic_words=settings.topics.generic_words,
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        stage("text_dsge.terms:preprocess_utterances")


rule fit_topics:
    """One fit of a topic model, from its own seed."""
    input:
        terms="text/terms.parquet",
    output:
        fit="topics/k{k}/fit{number}.parquet",
    wildcard_constraints:
        k=r"\d+",
        number=r"\d+",
    params:
        seed=settings.seed,
        engine=settings.topics.engine,
        schedule=settings.topics.schedule(),
    resources:
        mem_mb=1000,
        runtime=settings.topics.minutes(),
    shell:
        stage("stages.topics.fit:fit_topics")


rule choose_topics:
    """The fit with the highest score."""
    input:
        fits=expand("topics/k{{k}}/fit{number}.parquet", number=FIT_NUMBERS),
    output:
        best="topics/k{k}/best.parquet",
    wildcard_constraints:
        k=r"\d+",
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.topics.shares:choose_topics")


rule infer_topic_shares:
    """Quarterly topic shares of members' words, and their centred log ratios."""
    input:
        terms="text/terms.parquet",
        best="topics/k{k}/best.parquet",
    output:
        shares="topics/k{k}/shares_{part}.csv",
        noncore="noncore/k{k}_{part}.csv",
    wildcard_constraints:
        k=r"\d+",
        part="|".join(PARTS),
    params:
        sections=lambda wildcards: PARTS[wildcards.part],
        start=settings.data.start,
        end=settings.data.end,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.topics.shares:infer_topic_shares")


rule tabulate_topics:
    """Each topic's top stems, and each fit's score."""
    input:
        terms="text/terms.parquet",
        best=expand("topics/k{k}/best.parquet", k=settings.topics.counts),
        fits=expand(rules.fit_topics.output.fit, k=settings.topics.counts, number=FIT_NUMBERS),
    output:
        topics_table=table_files("tables/topics"),
        fits_table=table_files("tables/topic_fits"),
    params:
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stages.topics.tables:tabulate_topics")


if settings.reads_transcripts:
    target(
        "topics",
        expand("noncore/k{k}_{part}.csv", k=settings.topics.counts, part=PARTS),
        table_files("tables/topics"),
        table_files("tables/topic_fits"),
    )
