from textdsge.sources.layout import find_fred
from textdsge.studies.noisy_information import settings as noisy

NOISY = settings.noisy_information
NOISY_DATA = {
    name: f"noisy_information/data/{name}.csv" for name in ("series", "forecasters", "semiannual")
}
NOISY_REGRESSIONS = "noisy_information/tables/regressions.csv"
# The publisher's workbook, unless the data folder has its CPI sheet alone
LIVINGSTON_SHEET = "other/Livingston_MedianGrowthRate_CPI.csv"
LIVINGSTON = (
    LIVINGSTON_SHEET
    if (RAW / LIVINGSTON_SHEET).exists()
    else "other/Livingston_MedianGrowthRate.xlsx"
)


rule build_noisy_data:
    """Inflation, and each survey's forecast errors and revisions."""
    input:
        deflator=str(find_fred(RAW, "GDPDEF")),
        cpi=str(find_fred(RAW, "CPIAUCSL")),
        pce=str(find_fred(RAW, "PCECTPI")),
        oil=str(find_fred(RAW, "WTISPLC")),
        michigan=str(find_fred(RAW, "MICH")),
        spf=raw(f"spf/{NOISY.consensus}Level.xlsx"),
        individual=raw("spf/Individual_PGDP.xlsx"),
        vintages=raw("rtdsm/PQvQd.xlsx"),
        livingston=raw(LIVINGSTON),
        shocks=raw("other/rrshocks_acosta.csv"),
    output:
        **NOISY_DATA,
    params:
        start=NOISY.start,
        end=NOISY.end,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("noisy_information.data:build_data")


rule show_noisy_evidence:
    """Tables 2 and OA.1 to OA.6, and Figures OA.1 to OA.6."""
    input:
        **NOISY_DATA,
        published=resource("published/noisy_regressions.csv"),
        published_roots=resource("published/noisy_roots.csv"),
    output:
        regressions=[NOISY_REGRESSIONS, "noisy_information/tables/regressions.tex"],
        tables=tables_in("noisy_information/tables", *noisy.REGRESSION_TABLES.values(), "unit_roots"),
        figures=figures_in("noisy_information/figures", *noisy.EVIDENCE_FIGURES),
    params:
        start=NOISY.start,
        hac_lags=NOISY.hac_lags,
        window=NOISY.window,
        notes=TEXT_NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("noisy_information.evidence:show_evidence")


rule show_noisy_model:
    """The equilibrium of OA.2, at the paper's noise and at the noise that our regressions imply."""
    input:
        regressions=NOISY_REGRESSIONS,
        published=resource("published/noisy_model.csv"),
    output:
        table=table_files("noisy_information/tables/model"),
        responses=figure_files("noisy_information/figures/model_responses"),
        curve=figure_files("noisy_information/figures/noise"),
    params:
        notes=TEXT_NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("noisy_information.theory:show_model")


rule state_noisy_findings:
    """Headlines, a verdict on each of the paper's claims, and caveats."""
    input:
        regressions=NOISY_REGRESSIONS,
        roots="noisy_information/tables/unit_roots.csv",
        errors="noisy_information/figures/error_responses.csv",
        disagreement="noisy_information/figures/disagreement_responses.csv",
        model="noisy_information/tables/model.csv",
    output:
        findings="noisy_information/findings.json",
    params:
        start=NOISY.start,
        end=NOISY.end,
        notes=TEXT_NOTES,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("noisy_information.findings:state_findings")


target(
    "noisy_information",
    rules.show_noisy_evidence.output,
    rules.show_noisy_model.output,
    rules.state_noisy_findings.output,
)
feature("noisy_information/figures/rolling_revisions", "noisy_information/tables/model")
