from textdsge.stages.names import topic_parts
from textdsge.stages.settings.data import FRED_SERIES

if settings.demo.simulate:

    rule simulate_raw_data:
        """Every raw file, simulated from known parameters and topics."""
        input:
            model=model_file("medium_nk"),
        output:
            fred=[raw(f"fred/{name}.csv") for name in FRED_SERIES],
            fred_qd=raw("fred_qd/current.csv"),
            greenbook=raw("greenbook/GBweb_Row_Format.xlsx"),
            spf=raw("spf/medianLevel.xlsx"),
            release_dates=raw("spf/spf-release-dates.txt"),
            wu_xia=raw("shadow/WuXiaShadowRate.xlsx"),
            krippner=raw("shadow/SSR_Estimates.xlsx"),
            transcripts=directory(raw("fomc/transcripts")),
            notice=raw("SIMULATED.txt"),
        params:
            start=settings.data.start,
            end=settings.data.end,
            seed=settings.seed,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("text_dsge.demo.simulation:simulate_raw_data")

    rule compare_parameters:
        """The posterior against the parameters that generated the data."""
        input:
            model=model_file(settings.model),
            draws=expand("posterior/{spec}/draws.nc", spec=settings.posterior.specs),
            summary="tables/posterior.csv",
        output:
            table=table_files("tables/demo_parameters"),
            figure=figure_files("figures/demo_parameters"),
            findings="findings/demo_parameters.json",
        params:
            specs=list(settings.posterior.specs),
            notes=NOTES,
        resources:
            mem_mb=1000,
            runtime=5,
        shell:
            stage("text_dsge.demo.exhibits:compare_parameters")

    target("posterior", rules.compare_parameters.output)

    text_spec = next(filter(topic_parts, settings.posterior.specs), None)
    if text_spec and not settings.posterior.states:  # the true loadings are on shocks

        rule compare_loadings:
            """The first topic specification's loadings against the true ones."""
            input:
                model=model_file(settings.model),
                draws=f"posterior/{text_spec}/draws.nc",
                summary="tables/posterior.csv",
                topics=f"topics/k{topic_parts(text_spec)[0]}/best.parquet",
                noncore=parse_spec(text_spec).noncore[0],
                true_model=model_file("medium_nk"),
            output:
                table=table_files("tables/demo_loadings"),
                figure=figure_files("figures/demo_loadings"),
                findings="findings/demo_loadings.json",
            params:
                spec=text_spec,
                start=settings.data.start,
                end=settings.data.end,
                seed=settings.seed,
                notes=NOTES,
            resources:
                mem_mb=1000,
                runtime=5,
            shell:
                stage("text_dsge.demo.exhibits:compare_loadings")

        target("posterior", rules.compare_loadings.output)
