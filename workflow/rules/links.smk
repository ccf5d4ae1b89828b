"""Whether each block carries information about the shocks, and placebos in its place."""

from textdsge.stages.names import PLACEBO_NAMES
from textdsge.studies.text_dsge.robustness.variants import RULE_AND_CALVO

BLOCK_SPECS = sorted((spec for spec in SPECS if parse_spec(spec).block), key=lambda spec: spec != FEATURED)
LINKED_SPECS = [spec for spec in BLOCK_SPECS if parse_spec(spec).has_factors]
LINK_FINDINGS = "findings/links.json"
HAS_ROBUSTNESS = wanted("robustness") and not settings.robustness_lacks
# The paper's study measures its shifts on the policy rule and the Calvo parameters.
SHIFTED = [] if settings.is_own or settings.model != "medium_nk" else list(RULE_AND_CALVO)

# The number of placebos of each kind. The robustness checks have their own for the paper's equations.
PLACEBO_COUNTS = dict.fromkeys(BLOCK_SPECS * bool(settings.posterior.placebos), settings.posterior.placebos)
if HAS_ROBUSTNESS:
    PLACEBO_COUNTS |= {spec: robustness.placebos for spec in LINKED_SPECS if spec == BASELINE_SPEC + FACTORS}
    for equation in EQUATIONS:
        PLACEBO_COUNTS.pop(BASELINE_SPEC + equation, None)
PLACEBO_RUNS = [
    f"placebos/{spec}/{kind}_{number}.csv"
    for spec, count in PLACEBO_COUNTS.items()
    for kind in PLACEBO_NAMES
    for number in range(1, count + 1)
]


rule estimate_placebo:
    """The posterior with a placebo in the place of a block."""
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: parse_spec(wildcards.spec).observables,
        noncore=lambda wildcards: parse_spec(wildcards.spec).noncore,
        modes=lambda wildcards: parse_spec(wildcards.spec).modes,
    output:
        summary="placebos/{spec}/{kind}_{number}.csv",
    wildcard_constraints:
        kind="|".join(PLACEBO_NAMES),
        number=r"\d+",
    params:
        each=lambda wildcards: PLACEBO_COUNTS[wildcards.spec],
        equation=spec_equation,
        schedule=lambda wildcards: settings.posterior.first_schedule(parse_spec(wildcards.spec)),
        longest=settings.posterior.longest if settings.posterior.until_converged else 1,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: settings.posterior.minutes(parse_spec(wildcards.spec)),
    shell:
        stage("stages.placebos:estimate_placebo")


rule list_placebos:
    """How far each placebo moves the estimates, under each equation."""
    input:
        runs=PLACEBO_RUNS,
        baselines=list({spec: f"posterior/{spec}/draws.nc" for spec in (parse_spec(own).baseline for own in PLACEBO_COUNTS)}.values()),
        others=["robustness/placebos.csv"] * HAS_ROBUSTNESS,
    output:
        table=table_files("tables/placebos"),
    params:
        baseline_specs=list(dict.fromkeys(parse_spec(spec).baseline for spec in PLACEBO_COUNTS)),
        parameters=SHIFTED,
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.placebos:list_placebos")


if HAS_ROBUSTNESS or PLACEBO_RUNS:
    target("robustness" if HAS_ROBUSTNESS else "posterior", rules.list_placebos.output)


rule show_links:
    """The probability that each block under the factor equation is linked to each shock."""
    input:
        model=model_file(settings.model),
        draws=expand("posterior/{spec}/draws.nc", spec=LINKED_SPECS),
        posterior="tables/posterior.csv",
    output:
        table=table_files("tables/links"),
        figure=figure_files("figures/links"),
    params:
        specs=LINKED_SPECS,
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.links:show_links")


if LINKED_SPECS:
    target("posterior", rules.show_links.output)
    feature("tables/links")


rule state_links:
    """The report's first paragraph: does each block carry information about the shocks?"""
    input:
        posterior="tables/posterior.csv",
        links=["tables/links.csv"] * bool(LINKED_SPECS),
        placebos=made("tables/placebos.csv"),
    output:
        findings=LINK_FINDINGS,
    params:
        specs=[[spec, parse_spec(spec).printed, parse_spec(spec).equation] for spec in BLOCK_SPECS],
        parameters=SHIFTED,
        notes=NOTES,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.findings.links:state_links")


if BLOCK_SPECS:
    target("posterior", LINK_FINDINGS)
