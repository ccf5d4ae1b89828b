rule split_transcripts:
    """Every utterance of every scheduled meeting, with its speaker, role and section."""
    input:
        transcripts=raw("fomc/transcripts"),
        overrides=optional(settings.corpus.sections),
    output:
        utterances="text/utterances.parquet",
        meetings="text/meetings.csv",
    params:
        staff_outlook=settings.corpus.staff_outlook,
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        stage("text_dsge.corpus:split_transcripts")


if settings.reads_transcripts:
    target("corpus", "text/utterances.parquet", "text/meetings.csv")
