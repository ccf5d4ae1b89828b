from textdsge.stages.names import featured_spec, featured_specs, topic_parts
from textdsge.stages.settings.specs import FACTORS, RECOVERED
from textdsge.studies.text_dsge.exhibits import catalogue

SPECS = list(settings.posterior.specs)
FEATURED = featured_spec(SPECS)
# Under each equation that may be the paper's, and then under every equation.
FEATURED_SPECS = featured_specs([spec for spec in SPECS if not parse_spec(spec).has_factors] or ["none"])
COMPARED_SPECS = [spec for spec in (FEATURED, FEATURED + RECOVERED, FEATURED + FACTORS) if spec in SPECS]
TOPIC_SPEC = catalogue.shown_topic_spec(SPECS, settings.topics.counts)
PUBLISHED = resource("published/text_dsge_densities.csv")


rule show_topics:
    """Table 1 and Figure 1: the topics, and two of them over time."""
    input:
        topics="topics/{}/best.parquet".format(*TOPIC_SPEC.split("_")),
        shares="topics/{}/shares_{}.csv".format(*TOPIC_SPEC.split("_")),
    output:
        table=table_files("tables/top_stems"),
        figure=figure_files("figures/topic_shares"),
    params:
        spec=TOPIC_SPEC,
        notes=TEXT_NOTES,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.exhibits.topics:show_topics")


rule tabulate_estimates:
    """Table 2, and the tables of estimates, Phillips-curve slopes and convergence."""
    input:
        model=model_file(settings.model),
        draws=expand("posterior/{spec}/draws.nc", spec=SPECS),
        posterior="tables/posterior.csv",
        **published("text_dsge_densities.csv"),
    output:
        estimates=table_files("tables/estimates"),
        slopes=table_files("tables/phillips_slopes"),
        priors=table_files("tables/priors"),
        convergence=table_files("tables/convergence"),
    params:
        specs=SPECS,
        notes=NOTES,
    resources:
        mem_mb=2500,
        runtime=10,
    shell:
        stage("text_dsge.exhibits.tables:tabulate_estimates")


rule show_identification:
    """Which parameters the observables identify, and each prior against its posterior."""
    input:
        model=model_file(settings.model),
        draws=f"posterior/{SPECS[0]}/draws.nc",
    output:
        table=table_files("tables/identification"),
        figure=figure_files("figures/priors_and_posteriors"),
        findings="findings/identification.json",
    params:
        spec=SPECS[0],
        notes=NOTES,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.identification:show_identification")


# A rule a specification, because only those with non-core series have loadings to show.
for spec in catalogue.compared_specs(SPECS):

    rule:
        """Figures 5 to 8 and D.1 to D.3, or those of Supplement E or F, and decompositions."""
        name:
            f"draw_{spec}"
        input:
            model=model_file(settings.model),
            draws=expand("posterior/{spec}/draws.nc", spec=catalogue.drawn_specs(spec, SPECS)),
            posterior="tables/posterior.csv",
            observables=parse_spec(spec).observables,
            noncore=parse_spec(spec).noncore,
            **published("text_dsge_densities.csv"),
        output:
            exhibits=catalogue.comparison_files(parse_spec(spec)),
        params:
            specs=catalogue.drawn_specs(spec, SPECS),
            featured=spec in featured_specs(SPECS),
            ready_series=parse_spec(spec).block in SERIES_BLOCKS,
            notes=NOTES,
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            stage("text_dsge.exhibits.comparison:draw_comparison")

    target("posterior", catalogue.comparison_files(parse_spec(spec)))


if len(COMPARED_SPECS) > 1 and (RECOVERED in COMPARED_SPECS[1] or settings.model == "medium_nk"):

    rule compare_equations:
        """The paper's headline parameters under each equation."""
        input:
            estimates=["tables/estimates.csv", "tables/phillips_slopes.csv"],
            convergence="tables/convergence.csv",
            **published("text_dsge_densities.csv"),
        output:
            figure=figure_files("figures/equations"),
        params:
            specs=list(dict.fromkeys(one for spec in COMPARED_SPECS for one in catalogue.drawn_specs(spec, SPECS))),
            notes=NOTES,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("text_dsge.exhibits.equations:compare_equations")

    target("posterior", rules.compare_equations.output)


if not BY_LIKELIHOOD:
    target("posterior", rules.tabulate_estimates.output)
target("posterior", rules.show_identification.output)
if settings.reads_transcripts:
    target("topics", rules.show_topics.output)
if topic_parts(FEATURED):
    target("posterior", rules.show_topics.output)
each_featured = lambda name: expand(f"figures/{name}_{{spec}}", spec=FEATURED_SPECS)
each_drawn = lambda name: expand(f"figures/{name}_{{spec}}", spec=featured_specs(SPECS))
feature("figures/equations", each_drawn("parameters_main")[-1], "tables/phillips_slopes", "tables/estimates")
feature("tables/convergence", each_drawn("responses_main")[-1], "figures/topic_shares", each_drawn("loadings")[-1])
