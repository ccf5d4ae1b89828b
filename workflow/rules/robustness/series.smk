"""Other series and observables."""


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


rule make_time_trends:
    """The baseline's series, replaced by straight lines and white noise."""
    input:
        baseline=f"noncore/{BASELINE_SPEC}.csv",
    output:
        noncore=RUNS[TIME_TREND].noncore(COUNT)[0],
    params:
        seed=settings.seed,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.robustness.series:make_time_trends")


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
