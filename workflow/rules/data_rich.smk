"""The data-rich study: a model with money, on four series and on a panel of 89."""

from textdsge.sources.layout import find_fred
from textdsge.studies.data_rich.names import SPECS as RICH_SPECS, STAND_IN as RICH_STAND_IN

RICH = settings.data_rich
RICH_MODEL = model_file("money_in_utility")
RICH_TABLES = ("estimates", "variance_groups", "variance_core", "variance_at_published", "modes")
RICH_FIGURES = ("states", "responses_primary", "responses_policy", "responses_technology")
RICH_DRAWS = expand("data_rich/posterior/{name}/draws.nc", name=RICH_SPECS)


rule build_rich_panel:
    """The core and non-core series (Section IV and Appendix C)."""
    input:
        levels=lambda wildcards: str(RICH.required_file(RAW)),
        population=lambda wildcards: str(find_fred(RAW, "CNP16OV")),
    output:
        panel="data_rich/data/panel.csv",
    params:
        source=RICH.panel,
        start=RICH.start,
        end=RICH.end,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("data_rich.panel:build_panel")


rule find_regular_modes:
    """The modes of the regular model, which sees the four primary series without error."""
    input:
        model=RICH_MODEL,
        observables=rules.build_rich_panel.output.panel,
    output:
        modes="data_rich/posterior/regular/modes.json",
    params:
        starts=8,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=30,
    shell:
        stage("stages.chains:find_core_modes")


rule sample_regular_chain:
    """One chain of four walkers of the regular model, from draws of the prior."""
    input:
        model=RICH_MODEL,
        observables=rules.build_rich_panel.output.panel,
        modes=rules.find_regular_modes.output.modes,
    output:
        chain="data_rich/posterior/regular/chain{number}.nc",
    wildcard_constraints:
        number=r"\d+",
    params:
        stream=lambda wildcards: ["chain", "regular", wildcards.number],
        sampler="hamiltonian",
        schedule=RICH.regular_schedule(),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=30,
    shell:
        stage("stages.chains:sample_chain")


rule search_rich_modes:
    """The modes of the data-rich model, from many starting points."""
    input:
        model=RICH_MODEL,
        panel=rules.build_rich_panel.output.panel,
        modes=rules.find_regular_modes.output.modes,
    output:
        ends="data_rich/posterior/data_rich/ends.nc",
    params:
        errors=RICH.errors,
        starts=RICH.starts,
        sweeps=2 * RICH.warmup,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=15 + RICH.starts * RICH.warmup // 5000,
    shell:
        stage("data_rich.chains:search_modes")


rule sample_rich_chain:
    """One chain of four walkers of the data-rich model, scattered around its best mode."""
    input:
        model=RICH_MODEL,
        panel=rules.build_rich_panel.output.panel,
        modes=rules.find_regular_modes.output.modes,
        ends=rules.search_rich_modes.output.ends,
    output:
        chain="data_rich/posterior/data_rich/chain{number}.nc",
    wildcard_constraints:
        number=r"\d+",
    params:
        errors=RICH.errors,
        schedule=RICH.schedule(),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=RICH.minutes(),
    shell:
        stage("data_rich.chains:sample_chain")


rule sample_rich_at_published:
    """The loadings and errors with the parameters held at Table D3's means, for comparison only."""
    input:
        model=RICH_MODEL,
        panel=rules.build_rich_panel.output.panel,
        published=resource("published/data_rich_posterior.csv"),
    output:
        draws="data_rich/posterior/at_published.nc",
    params:
        errors=RICH.errors,
        schedule=RICH.held_schedule(),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=RICH.minutes(),
    shell:
        stage("data_rich.chains:sample_at_published")


use rule gather_chains as gather_rich_chains with:
    input:
        chains=expand(
            "data_rich/posterior/{{name}}/chain{number}.nc", number=range(1, RICH.chains + 1)
        ),
    output:
        draws="data_rich/posterior/{name}/draws.nc",


use rule summarise_posteriors as summarise_rich_posteriors with:
    input:
        draws=RICH_DRAWS,
    output:
        table=["data_rich/tables/posterior.csv", "data_rich/tables/posterior.tex"],
    params:
        specs=RICH_SPECS,
        notes=[RICH_STAND_IN],
        block="data_rich",


rule draw_rich_exhibits:
    """Tables D3 to D5, the table of modes, and Figures D1 to D4."""
    input:
        model=RICH_MODEL,
        panel=rules.build_rich_panel.output.panel,
        draws=RICH_DRAWS,
        posterior="data_rich/tables/posterior.csv",
        ends=rules.search_rich_modes.output.ends,
        at_published=rules.sample_rich_at_published.output.draws,
        published_posterior=resource("published/data_rich_posterior.csv"),
        published_variance=resource("published/data_rich_variance.csv"),
    output:
        tables=tables_in("data_rich/tables", *RICH_TABLES),
        figures=figures_in("data_rich/figures", *RICH_FIGURES),
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("data_rich.exhibits:draw_exhibits")


rule state_rich_findings:
    """Headlines, a verdict on each of the paper's claims, and caveats."""
    input:
        posterior="data_rich/tables/posterior.csv",
        estimates="data_rich/tables/estimates.csv",
        variance="data_rich/tables/variance_core.csv",
        groups="data_rich/tables/variance_groups.csv",
        at_published="data_rich/tables/variance_at_published.csv",
        modes="data_rich/tables/modes.csv",
        states="data_rich/figures/states.csv",
        policy="data_rich/figures/responses_policy.csv",
        technology="data_rich/figures/responses_technology.csv",
    output:
        findings="data_rich/findings.json",
    params:
        **RICH.model_dump(include={"panel", "start", "end", "errors"}),
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("data_rich.findings:state_findings")


target(
    "data_rich",
    rules.summarise_rich_posteriors.output.table,
    rules.draw_rich_exhibits.output,
    rules.state_rich_findings.output,
)
feature("data_rich/tables/estimates", "data_rich/figures/states", "data_rich/tables/modes")
