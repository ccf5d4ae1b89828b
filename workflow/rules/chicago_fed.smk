from textdsge.sources.layout import find_fred, find_fred_qd


include: "chicago_fed_files.smk"


rule build_chicago_data:
    """Public stand-ins for the paper's series (section 6)."""
    input:
        fred_qd=str(find_fred_qd(RAW)),
        funds_rate=str(find_fred(RAW, "FEDFUNDS")),
        natural_rate=str(find_fred(RAW, "NROU")),
        frbus=raw("other/HISTDATA.TXT"),
        yields=raw("other/liu_wu_zero_yields_1_36m.csv"),
        spf=raw("spf/medianLevel.xlsx"),
    output:
        observables=CHICAGO_MODEL["observables"],
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("chicago_fed.data:build_stand_ins")


rule find_chicago_modes:
    """The mode of one sample (7.2), or of each quarter of the pandemic (8.2)."""
    input:
        **CHICAGO_MODEL,
        earlier=lambda wildcards: chicago_modes_before(wildcards.stretch),
    output:
        modes="chicago_fed/posterior/{stretch}/modes.json",
    wildcard_constraints:
        stretch="|".join(CHICAGO_MODES),
    params:
        steps=lambda wildcards: (
            [wildcards.stretch] if wildcards.stretch in CHICAGO_SAMPLES else list(chicago.PANDEMIC)
        ),
        # The pandemic's searches are cheap, and many of them end on a minor peak.
        starts=lambda wildcards: (
            settings.chicago_fed.mode_starts * (1 if wildcards.stretch in CHICAGO_SAMPLES else 2)
        ),
        rate_errors=settings.chicago_fed.rate_errors,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=10 + 2 * settings.chicago_fed.mode_starts,
    shell:
        stage("chicago_fed.estimation:find_modes")


rule sample_chicago_posterior:
    """One sample's posterior, which the paper does not report."""
    input:
        **CHICAGO_MODEL,
        modes=lambda wildcards: [
            *chicago_modes_before(wildcards.sample),
            CHICAGO_MODES[wildcards.sample],
        ],
    output:
        draws="chicago_fed/posterior/{sample}/draws.nc",
    wildcard_constraints:
        sample="|".join(CHICAGO_SAMPLES),
    params:
        schedule=settings.chicago_fed.schedule,
        longest=settings.chicago_fed.longest,
        rate_errors=settings.chicago_fed.rate_errors,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=settings.chicago_fed.minutes,
    shell:
        stage("chicago_fed.estimation:sample_posterior")


CHICAGO_DRAWS = expand(rules.sample_chicago_posterior.output.draws, sample=CHICAGO_SAMPLES)


use rule summarise_posteriors as summarise_chicago_posteriors with:
    input:
        draws=CHICAGO_DRAWS,
    output:
        table=["chicago_fed/tables/posterior.csv", "chicago_fed/tables/posterior.tex"],
    params:
        specs=CHICAGO_SAMPLES,
        notes=[chicago.STAND_IN_NOTE],
        block="chicago_fed",


rule tabulate_chicago:
    """Tables 1 to 7."""
    input:
        **CHICAGO_MODEL,
        modes=list(CHICAGO_MODES.values()),
        posterior="chicago_fed/tables/posterior.csv",
        published=resource("published/chicago_fed.csv"),
    output:
        tables=tables_in("chicago_fed/tables", *CHICAGO_TABLES),
    params:
        rate_errors=settings.chicago_fed.rate_errors,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("chicago_fed.tables:write_tables")


rule show_chicago_responses:
    """Figures 1 to 11, at the paper's parameters and at ours."""
    input:
        **CHICAGO_MODEL,
        modes=chicago_modes_before("pandemic"),
        draws=CHICAGO_DRAWS,
        posterior="chicago_fed/tables/posterior.csv",
        published=resource("published/chicago_fed.csv"),
    output:
        figures=figures_in("chicago_fed/figures", *expand("responses_{name}", name=chicago.FIGURES.values())),
    params:
        rate_errors=settings.chicago_fed.rate_errors,
    resources:
        mem_mb=1500,
        runtime=10,
    shell:
        stage("chicago_fed.responses:show_responses")


rule show_chicago_outlook:
    """The shock decomposition and the forecast."""
    input:
        **CHICAGO_MODEL,
        modes=list(CHICAGO_MODES.values()),
    output:
        decomposition=figure_files("chicago_fed/figures/shock_decomposition"),
        forecast=figure_files("chicago_fed/figures/forecast"),
    params:
        origin=settings.chicago_fed.forecast_origin,
        rate_errors=settings.chicago_fed.rate_errors,
    resources:
        mem_mb=1500,
        runtime=5,
    shell:
        stage("chicago_fed.outlook:show_outlook")


rule state_chicago_findings:
    """Headlines, a verdict on each of the paper's claims, and caveats."""
    input:
        tables=expand("chicago_fed/tables/{name}.csv", name=CHICAGO_TABLES),
        modes=list(CHICAGO_MODES.values()),
    output:
        findings="chicago_fed/findings.json",
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("chicago_fed.findings:state_findings")


target(
    "chicago_fed",
    rules.summarise_chicago_posteriors.output,
    rules.tabulate_chicago.output,
    rules.show_chicago_responses.output,
    rules.show_chicago_outlook.output,
    rules.state_chicago_findings.output,
)
feature("chicago_fed/tables/calibration_first_sample", "chicago_fed/figures/responses_target_factor")
