"""How far the result with text depends on choices, on chance and on the sampler."""


include: "robustness/files.smk"
include: "robustness/topics.smk"
include: "robustness/series.smk"
include: "robustness/estimates.smk"
include: "robustness/modes.smk"
include: "robustness/forecasts.smk"


rule state_robustness:
    """Which claims hold, under which readings."""
    input:
        estimates="robustness/estimates.csv",
        published=PUBLISHED,
        modes="tables/robustness_modes.csv",
        links="tables/robustness_link.csv",
        scores="tables/robustness_scores.csv",
    output:
        findings="findings/robustness.json",
    params:
        spec=BASELINE_SPEC,
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.findings:state_robustness")


target(
    "robustness",
    rules.show_variants.output,
    rules.score_variants.output,
    rules.weigh_modes.output,
    rules.weigh_core_model.output,
    rules.state_robustness.output,
)
feature("figures/robustness_curve", "tables/robustness_placebos", "tables/robustness_scores")
feature("tables/marginal_likelihood")


include: "robustness/supplements.smk"
