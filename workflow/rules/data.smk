from textdsge.stages.settings.data import fred_files, fred_qd_files

SAMPLE = settings.data.model_dump(include={"start", "end", "gaps", "ragged_edge"})

if settings.data.observables:

    rule take_observables:
        """The observables, from the user's own table."""
        input:
            model=model_file(settings.model),
            table=str(settings.data.observables),
        output:
            observables="data/observables.csv",
        params:
            **SAMPLE,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("own.observables:take_observables")

else:

    rule build_observables:
        """The six core observables, from FRED's series (Supplement B.1)."""
        input:
            fred=lambda wildcards: fred_files(RAW, settings.data),
            fred_qd=lambda wildcards: fred_qd_files(RAW, settings.data),
        output:
            observables="data/observables.csv",
        params:
            **SAMPLE,
        resources:
            mem_mb=500,
            runtime=5,
        shell:
            stage("text_dsge.observables:build_observables")
