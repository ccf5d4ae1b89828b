from textdsge.studies.text_dsge.evaluation.names import evaluation_files
from textdsge.studies.text_dsge.settings.specs import parse_spec


rule evaluate_forecasts:
    """Table 3 and Figures 2 to 4, with tests, calibration, an AR benchmark and fan charts."""
    input:
        model=model_file(settings.model),
        predictions=expand("forecast/{spec}/predictions.nc", spec=FORECAST_SPECS),
        observables=[parse_spec(spec).observables for spec in FORECAST_SPECS],
        cold=expand("forecast/{spec}/cold.nc", spec=COLD_SPECS),
        **published("text_dsge_log_scores.csv"),
    output:
        exhibits=evaluation_files(bool(COLD_SPECS)),
    params:
        specs=list(FORECAST_SPECS),
        cold_specs=list(COLD_SPECS),
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        stage("text_dsge.evaluation.stage:evaluate_forecasts")


target("forecast", rules.evaluate_forecasts.output)
feature("tables/joint_log_scores", "figures/log_score_gains")
