"""The page, the summary and the README for data editors, which cover every study in the run."""

from textdsge.stages.names import SECTION_ORDER
from pathlib import Path

from textdsge.pipeline.config.resolve import repeating_command, tuning
from textdsge.pipeline.snakemake.report import mark_exhibits
from textdsge.report.files import exhibit_files, picture_name, study_of, study_page

RESULTS = target_files(*settings.targets)
is_findings = lambda file: file.startswith("findings/") or Path(file).name == "findings.json"
FINDINGS = list(dict.fromkeys([*made(LINK_FINDINGS), *MAIN_FINDINGS, *filter(is_findings, RESULTS)]))
# Long forms of tables/top_stems and tables/estimates, which the page shows instead.
RESTATED = ("tables/topics.", "tables/posterior.")
EXHIBITS = exhibit_files([file for file in RESULTS if not file.startswith(RESTATED)])
SUMMARISED = [file for name in outline.featured for file in EXHIBITS if file.rpartition(".")[0] == name]
STUDY_PAGES = [f"summary/{study_page(name)}" for name in dict.fromkeys(map(study_of, FINDINGS))]


rule write_report:
    """One page, and the table of claims."""
    input:
        findings=FINDINGS,
        exhibits=EXHIBITS,
        featured=[file for file in SUMMARISED if file.endswith(".png")],
    output:
        page="report.html",
        claims=["tables/claims.csv", "tables/claims.tex"],
    params:
        heading=HEADING,
        section_order=SECTION_ORDER,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stages.report:write_report")


rule write_summary:
    """The findings, the featured exhibits and every claim, in Markdown, by study."""
    input:
        findings=FINDINGS,
        exhibits=SUMMARISED,
        results=RESULTS,
    output:
        summary="summary/results.md",
        pages=STUDY_PAGES if len(STUDY_PAGES) > 1 else [],
        pictures=[f"summary/{picture_name(file)}" for file in SUMMARISED if file.endswith(".png")],
    params:
        heading=HEADING,
        command=repeating_command(settings),
        tuning=tuning(settings),
        targets=outline.counts(*settings.targets),
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stages.report:write_summary")


rule write_readme:
    """For data editors: sources and rights, versions, seeds, run times, and each exhibit's rule."""
    input:
        findings=FINDINGS,
        results=[*rules.write_report.output, *RESULTS],
    output:
        readme="replication/README.md",
    params:
        heading=HEADING,
        command=repeating_command(settings),
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("stages.report:write_readme")


target("report", rules.write_report.output, rules.write_summary.output, rules.write_readme.output)


# For Snakemake's own --report.
report: "../report/workflow.rst"


mark_exhibits(workflow.rules, outline.out)
