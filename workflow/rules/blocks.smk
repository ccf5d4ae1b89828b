from textdsge.sources.layout import find_shadow_rate
from textdsge.stages.settings.specs import RATE_PATTERN


rule extract_greenbook_factors:
    """Factors of the Greenbook's projections (Supplement B.3)."""
    input:
        workbook=raw("greenbook/GBweb_Row_Format.xlsx"),
    output:
        noncore="noncore/greenbook.csv",
    params:
        start=settings.data.start,
        end=settings.data.end,
        max_count=settings.factors.max_count,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.projections:extract_greenbook_factors")


rule extract_spf_factors:
    """Factors of the Survey of Professional Forecasters' medians, by release date."""
    input:
        workbook=raw("spf/medianLevel.xlsx"),
        release_dates=raw("spf/spf-release-dates.txt"),
    output:
        noncore="noncore/spf.csv",
    params:
        start=settings.data.start,
        end=settings.data.end,
        max_count=settings.factors.max_count,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.projections:extract_spf_factors")


rule embed_meetings:
    """Principal components of each quarter's mean embedding (Section 3.4.1)."""
    input:
        utterances=lambda wildcards: settings.embeddings.require("text/utterances.parquet"),
    output:
        noncore="noncore/embeddings.csv",
    params:
        url=settings.embeddings.url,
        model=settings.embeddings.model,
        chunk_characters=settings.embeddings.chunk_characters,
        components=settings.embeddings.components,
        start=settings.data.start,
        end=settings.data.end,
    resources:
        mem_mb=2000,
        runtime=240,
    shell:
        stage("text_dsge.embeddings:embed_meetings")


rule splice_shadow_rate:
    """The observables, with a shadow rate from 2009Q1 to 2015Q4 (Supplement E)."""
    input:
        observables="data/observables.csv",
        shadow=lambda wildcards: str(find_shadow_rate(RAW, wildcards.rate.removeprefix("_"))),
    output:
        spliced="data/observables{rate}.csv",
    wildcard_constraints:
        rate=RATE_PATTERN,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.shadow_rates:splice_shadow_rate")
