from pathlib import Path

from textdsge.pipeline.config import repeating_command
from textdsge.pipeline.snakemake_report import mark_exhibits
from textdsge.report.files import exhibit_files

# The page shows every exhibit and findings file among the results that this run asks for.
RESULTS = target_files(*settings.targets)
made = lambda *files: [file for file in files if file in RESULTS]
is_findings = lambda file: file.startswith("findings/") or Path(file).name == "findings.json"
# Long forms of tables/top_stems and tables/estimates, which the page shows instead.
RESTATED = ("tables/topics.", "tables/posterior.")
MODEL_NAME = getattr(settings.model, "name", settings.model)
OWN_MODEL = MODEL_NAME if settings.is_own else None
LOADED_SPECS = [spec for spec in SPECS if made(f"figures/loadings_{spec}.csv")]

if settings.is_own:

    rule state_own_findings:
        """Headlines and caveats for a user's own model, observables or blocks."""
        input:
            estimates=made("tables/estimates.csv"),
            convergence=made("tables/convergence.csv"),
            loadings=expand("figures/loadings_{spec}.csv", spec=LOADED_SPECS),
            log_scores=made("tables/log_scores.csv"),
            tests=made("tables/diebold_mariano.csv"),
            warm_starts=made("tables/warm_starts.csv"),
        output:
            findings="findings/text_dsge.json",
        params:
            loaded_specs=LOADED_SPECS,
            documents={
                name: {
                    "delay": settings.blocks[name].delay,
                    "until": settings.blocks[name].last_learnt(settings.data.end),
                    "are_minutes": settings.blocks[name].documents == MINUTES,
                }
                for name in DOCUMENT_BLOCKS
            },
            data=SAMPLE | {"from_fred": not settings.data.observables},
            first_origin=settings.forecast.first_origin,
            notes=NOTES,
        resources:
            mem_mb=500,
            runtime=5,
        shell:
            stage("text_dsge.findings.own:state_own_findings")

else:

    rule state_findings:
        """Headlines, a verdict on each of the paper's claims, and caveats."""
        input:
            published=PUBLISHED,
            estimates=made("tables/estimates.csv", "tables/phillips_slopes.csv"),
            convergence=made("tables/convergence.csv"),
            responses=made(f"figures/responses_main_{FEATURED}.csv"),
            loadings=made(f"figures/loadings_{FEATURED}.csv"),
            topics=made("tables/top_stems.csv") if TOPIC_SPEC == FEATURED else [],
            published_scores=resource("published/text_dsge_log_scores.csv"),
            log_scores=made("tables/log_scores.csv"),
            accuracy=made("tables/forecast_accuracy.csv"),
            tests=made("tables/diebold_mariano.csv"),
            warm_starts=made("tables/warm_starts.csv"),
        output:
            findings="findings/text_dsge.json",
        params:
            spec=FEATURED,
            model=MODEL_NAME,
            engine=settings.topics.engine,
            warm_sweeps=settings.topics.warm_sweeps,
            staff_outlook=settings.corpus.staff_outlook,
            notes=NOTES,
            **SAMPLE,
        resources:
            mem_mb=500,
            runtime=5,
        shell:
            stage("text_dsge.findings.stage:state_findings")


rule write_report:
    """One self-contained page, and the table of claims."""
    input:
        findings=["findings/text_dsge.json", *filter(is_findings, RESULTS)],
        exhibits=exhibit_files([f for f in RESULTS if not f.startswith(RESTATED)]),
    output:
        page="report.html",
        claims=["tables/claims.csv", "tables/claims.tex"],
    params:
        start=settings.data.start,
        end=settings.data.end,
        own_model=OWN_MODEL,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.report:write_report")


rule write_readme:
    """For data editors: sources and rights, versions, seeds, run times, and each exhibit's rule."""
    input:
        results=[*rules.write_report.output, *RESULTS],
    output:
        readme="replication/README.md",
    params:
        command=repeating_command(settings),
        own_model=OWN_MODEL,
        start=settings.data.start,
        end=settings.data.end,
        notes=NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.replication:write_readme")


target("report", rules.write_report.output, rules.write_readme.output)


# For Snakemake's own --report.
report: "../report/workflow.rst"


mark_exhibits(workflow.rules, outline.out)
