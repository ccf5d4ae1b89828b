"""Which states the paper's Figure 5 loads on, and whether the answer holds on other results."""

from textdsge.stages.settings.specs import RECOVERED

paper_table = lambda name: resource(f"published/text_dsge_{name}.csv")
SCANNED_SPEC = TOPIC_SPEC.split("_")[0] + "_both"


rule scan_states:
    """Each state of equation (10) in each column of Figure 5, and the factors that it implies."""
    input:
        model=model_file(settings.model),
        observables="data/observables.csv",
        noncore=f"noncore/{SCANNED_SPEC}.csv",
        topics="topics/{}/best.parquet".format(*TOPIC_SPEC.split("_")),
        published=PUBLISHED,
        published_topics=paper_table("topics"),
        published_loadings=paper_table("loadings"),
    output:
        matches="selection/matches.csv",
        table=table_files("tables/selection"),
        figure=figure_files("figures/selection_factors"),
    params:
        notes=NOTES,
    resources:
        mem_mb=1500,
        runtime=20,
    shell:
        stage("text_dsge.selection.stage:scan_states")


rule check_scan:
    """The same scan, on data simulated with known lists of states."""
    input:
        model=model_file(settings.model),
        published=PUBLISHED,
        published_loadings=paper_table("loadings"),
    output:
        table=table_files("tables/selection_simulated"),
    params:
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=20,
    shell:
        stage("text_dsge.selection.stage:check_scan")


target("selection", rules.scan_states.output, rules.check_scan.output)
feature("tables/selection", "figures/selection_factors", "tables/selection_held_out")

# It takes what the run's other targets make, so that `selection` alone stays quick.
HELD_OUT = {
    "log_scores": made("tables/log_scores.csv"),
    "accuracy": made("tables/forecast_accuracy.csv"),
    "estimates": (
        expand("robustness/estimates{suffix}.csv", suffix=EQUATIONS)
        if made(f"findings/robustness{RECOVERED}.json") and BASELINE_SPEC == "k40_both"
        else []
    ),
}
if any(HELD_OUT.values()) and not settings.has_simulated_files:

    rule judge_equations:
        """Both equations against Table 3, Figure 2 and Supplements E and F."""
        input:
            published=PUBLISHED,
            published_scores=paper_table("log_scores"),
            published_rmse=paper_table("relative_rmse"),
            **HELD_OUT,
        output:
            table=table_files("tables/selection_held_out"),
        params:
            notes=NOTES,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("text_dsge.selection.held_out:judge_equations")

    target("selection", rules.judge_equations.output)


rule state_selection:
    """What the search finds, and what it leaves unexplained."""
    input:
        scan="tables/selection.csv",
        factors="figures/selection_factors.csv",
        simulated="tables/selection_simulated.csv",
        matches=rules.scan_states.output.matches,
        held_out=made("tables/selection_held_out.csv"),
        loadings=made(f"figures/loadings_{SCANNED_SPEC}{RECOVERED}.csv"),
    output:
        findings="findings/selection.json",
    params:
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.selection.findings:state_selection")


target("selection", rules.state_selection.output)
