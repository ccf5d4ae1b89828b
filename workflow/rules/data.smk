from textdsge.studies.text_dsge.settings.data import fred_files, fred_qd_files


rule build_observables:
    """The six core observables, from FRED's series (Supplement B.1)."""
    input:
        fred=lambda wildcards: fred_files(RAW, settings.data),
        fred_qd=lambda wildcards: fred_qd_files(RAW, settings.data),
    output:
        observables="data/observables.csv",
    params:
        start=settings.data.start,
        end=settings.data.end,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.observables:build_observables")
