from textdsge.stages.evaluation.names import evaluation_files

# The last origin has the full sample, so its chains must find the same posterior.
TWICE_ESTIMATED = [spec for spec in FORECAST_SPECS if spec in settings.posterior.specs]


rule evaluate_forecasts:
    """Table 3 and Figures 2 to 4, with tests, calibration, an AR benchmark and fan charts."""
    input:
        model=model_file(settings.model),
        predictions=expand("forecast/{spec}/predictions.nc", spec=FORECAST_SPECS),
        observables=[parse_spec(spec).observables for spec in FORECAST_SPECS],
        cold=expand("forecast/{spec}/cold.nc", spec=COLD_SPECS),
        draws=expand("posterior/{spec}/draws.nc", spec=TWICE_ESTIMATED),
        **published("text_dsge_log_scores.csv"),
    output:
        exhibits=evaluation_files(bool(COLD_SPECS), bool(TWICE_ESTIMATED)),
    params:
        specs=list(FORECAST_SPECS),
        cold_specs=list(COLD_SPECS),
        drawn_specs=TWICE_ESTIMATED,
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        stage("stages.evaluation.stage:evaluate_forecasts")


target("forecast", rules.evaluate_forecasts.output)
feature("tables/joint_log_scores", "figures/log_score_gains", "tables/warm_starts", "tables/last_origin")
