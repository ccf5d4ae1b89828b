"""How far the result with text depends on choices, on chance and on the sampler."""


include: "robustness/files.smk"
include: "robustness/topics.smk"
include: "robustness/series.smk"
include: "robustness/estimates.smk"
include: "robustness/modes.smk"
include: "robustness/forecasts.smk"


rule state_robustness:
    """Which claims hold under one equation, and under which readings."""
    input:
        estimates="robustness/estimates{suffix}.csv",
        published=PUBLISHED,
        scores="tables/robustness_scores{suffix}.csv",
        tempering=lambda wildcards: [] if wildcards.suffix else ["tables/robustness_modes.csv", "tables/robustness_link.csv"],
    output:
        findings="findings/robustness{suffix}.json",
    params:
        spec=lambda wildcards: BASELINE_SPEC + wildcards.suffix,
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.robustness.findings:state_robustness")


for rule_of_each in rules.show_variants, rules.score_variants, rules.state_robustness:
    target("robustness", expand(rule_of_each.output, suffix=EQUATIONS))
target("robustness", rules.weigh_modes.output, rules.weigh_core_model.output)
for suffix in reversed(EQUATIONS):
    feature(f"figures/robustness_curve{suffix}", *(f"tables/robustness_{name}{suffix}" for name in ("placebos", "scores")))
feature(f"tables/robustness_claims{RECOVERED}", f"tables/robustness_seeds{RECOVERED}", "tables/marginal_likelihood")


# Weighing needs as many series as there are states.
if RECOVERED in EQUATIONS and COUNT >= len(RECOVERED_STATES):

    include: "robustness/recovered_modes.smk"


include: "robustness/supplements.smk"
