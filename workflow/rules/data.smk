from textdsge.stages.settings.data import DATAFILE, fred_files, fred_qd_files

SAMPLE = settings.data.model_dump(include={"start", "end", "gaps", "ragged_edge"})

if settings.data.observables:

    rule take_observables:
        """The observables, from the user's own table or the model's datafile."""
        input:
            model=model_file(settings.model),
            table=str(outline.own_table),
        output:
            observables="data/observables.csv",
        params:
            is_datafile=settings.data.observables == DATAFILE,
            formulas=settings.data.formulas,
            **SAMPLE,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("own.observables:take_observables")

    rule check_estimation:
        """Warnings about identification, the data's means and trends, and numerical accuracy."""
        input:
            model=model_file(settings.model),
            observables="data/observables.csv",
        output:
            findings="findings/checks.json",
        priority: 1
        resources:
            mem_mb=1000,
            runtime=10,
        shell:
            stage("own.checks:check_estimation")

    target("posterior", rules.check_estimation.output)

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
