"""What the main study's results say, or those of a user's own study."""

from textdsge.studies.text_dsge.heading import heading

MODEL_NAME = getattr(settings.model, "name", settings.model)
OWN_MODEL = MODEL_NAME if settings.is_own else ""
LOADED_SPECS = [spec for spec in SPECS if made(f"figures/loadings_{spec}.csv")]
# A report on related studies alone takes its title from them, and leaves out the main one's claims.
SECTIONS = (*STUDIES, *["real_time", "today"] * (not settings.is_own))
HAS_MAIN_STUDY = set(settings.targets) - {"report", *SECTIONS} or not any(map(wanted, SECTIONS))
MAIN_FINDINGS = ["findings/text_dsge.json"] if HAS_MAIN_STUDY else []
HEADING = heading(settings.data, OWN_MODEL) if HAS_MAIN_STUDY else []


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
            last_origin=made("tables/last_origin.csv"),
        output:
            findings="findings/text_dsge.json",
        params:
            loaded_specs=LOADED_SPECS,
            linked_specs=LINKED_SPECS,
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
            stage("own.findings:state_own_findings")

else:

    rule state_findings:
        """Headlines, a verdict on each of the paper's claims, and caveats."""
        input:
            published=PUBLISHED,
            estimates=made("tables/estimates.csv", "tables/phillips_slopes.csv"),
            convergence=made("tables/convergence.csv"),
            responses=made(*(f"{name}.csv" for name in each_featured("responses_main"))),
            loadings=made(*(f"{name}.csv" for name in each_featured("loadings"))),
            topics=made("tables/top_stems.csv") if TOPIC_SPEC == parse_spec(FEATURED_SPECS[0]).printed else [],
            published_scores=resource("published/text_dsge_log_scores.csv"),
            log_scores=made("tables/log_scores.csv"),
            accuracy=made("tables/forecast_accuracy.csv"),
            tests=made("tables/diebold_mariano.csv"),
            warm_starts=made("tables/warm_starts.csv"),
            last_origin=made("tables/last_origin.csv"),
        output:
            findings="findings/text_dsge.json",
        params:
            specs=FEATURED_SPECS,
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
