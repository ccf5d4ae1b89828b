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
