# A user's own non-core blocks: each is dated documents, or ready series.
from textdsge.stages.settings.blocks import MINUTES

DOCUMENT_BLOCKS = [name for name, block in settings.blocks.items() if block.documents]
SERIES_BLOCKS = [name for name, block in settings.blocks.items() if block.series]
block_of = lambda wildcards: settings.blocks[wildcards.block]

if SERIES_BLOCKS:

    rule take_series:
        """Ready series, over the sample."""
        input:
            table=lambda wildcards: str(block_of(wildcards).series),
        output:
            noncore="noncore/{block}.csv",
        wildcard_constraints:
            block="|".join(SERIES_BLOCKS),
        params:
            start=settings.data.start,
            end=settings.data.end,
            gaps=settings.data.gaps,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("own.series:take_series")


if DOCUMENT_BLOCKS:

    rule collect_documents:
        """The date and text of each document."""
        input:
            source=lambda wildcards: (
                raw("fomc/minutes")
                if block_of(wildcards).documents == MINUTES
                else str(block_of(wildcards).documents)
            ),
        output:
            documents="blocks/{block}/documents.parquet",
        params:
            are_minutes=lambda wildcards: block_of(wildcards).documents == MINUTES,
        resources:
            mem_mb=2000,
            runtime=30,
        shell:
            stage("own.documents:collect_documents")

    rule preprocess_documents:
        """Counts of stems and phrases in each passage; `learning` holds those that shape topics."""
        input:
            documents="blocks/{block}/documents.parquet",
        output:
            terms="blocks/{block}/terms.parquet",
            learning="blocks/{block}/learning.parquet",
        params:
            start=settings.data.start,
            end=settings.data.end,
            delay=lambda wildcards: block_of(wildcards).delay,
            until=lambda wildcards: block_of(wildcards).last_learnt(settings.data.end),
            topics=lambda wildcards: block_of(wildcards).topics,
            language=lambda wildcards: block_of(wildcards).language,
            min_count=settings.topics.min_count,
            generic_words=settings.topics.generic_words,
        resources:
            mem_mb=4000,
            runtime=30,
        shell:
            stage("own.terms:preprocess_documents")

    use rule fit_topics as fit_block_topics with:
        input:
            terms="blocks/{block}/learning.parquet",
        output:
            fit="blocks/{block}/fit{number}.parquet",
        params:
            k=lambda wildcards: str(block_of(wildcards).topics),
            seed=settings.seed,
            engine=settings.topics.engine,
            schedule=settings.topics.schedule(),

    use rule choose_topics as choose_block_topics with:
        input:
            fits=expand("blocks/{{block}}/fit{number}.parquet", number=FIT_NUMBERS),
        output:
            best="blocks/{block}/best.parquet",

    rule infer_block_shares:
        """Quarterly topic shares, and their centred log ratios."""
        input:
            terms="blocks/{block}/terms.parquet",
            best="blocks/{block}/best.parquet",
        output:
            shares="blocks/{block}/shares.csv",
            noncore="noncore/{block}.csv",
        wildcard_constraints:
            block="|".join(DOCUMENT_BLOCKS),
        params:
            start=settings.data.start,
            end=settings.data.end,
            gaps=settings.data.gaps,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("own.shares:infer_block_shares")


for block in DOCUMENT_BLOCKS:
    table = table_files(f"tables/topics_{block}")
    figure = figure_files(f"figures/topic_shares_{block}")

    rule:
        """A block's topics, and their shares over time."""
        name:
            f"show_topics_{block}"
        input:
            terms=f"blocks/{block}/learning.parquet",
            best=f"blocks/{block}/best.parquet",
            shares=f"blocks/{block}/shares.csv",
        output:
            table=table,
            figure=figure,
        params:
            block=block,
            notes=TEXT_NOTES,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("own.exhibits:show_block_topics")

    target("corpus", f"blocks/{block}/documents.parquet")
    target("topics", f"noncore/{block}.csv", table, figure)
    if any(parse_spec(spec).block == block for spec in settings.posterior.specs):
        target("posterior", table, figure)
