"""Forecasts from what was public at the time. A span of origins shares its topics and its jobs."""

from textdsge.stages.settings.blocks import BlockSettings
from textdsge.stages.settings.real_time import MINUTES_BLOCK, STAND_INS_NOTE, shifted
from textdsge.studies.text_dsge.real_time import words as real_time_words

real_time = settings.real_time
VINTAGES = "real_time/vintages.csv"
VINTAGE_SPANS = real_time.spans(settings.data.end)
VINTAGE_ORIGINS = [origin for origins in VINTAGE_SPANS.values() for origin in origins]
PUBLIC_BLOCKS = {MINUTES_BLOCK: BlockSettings(documents=MINUTES, topics=real_time.topics)} | settings.blocks
PUBLIC_TEXT = [name for name, block in PUBLIC_BLOCKS.items() if block.documents]
HAS_STAND_INS = not real_time.vintages and real_time.source == "rtdsm"
VINTAGE_NOTES = [*TEXT_NOTES, *[STAND_INS_NOTE] * HAS_STAND_INS]
VINTAGE_SAMPLE = settings.data.model_dump(include={"start", "end", "gaps"})
QUARTER = r"\d{4}Q[1-4]"

archives = lambda: real_time.raw_files(RAW, settings.data.end)
public_block = lambda wildcards: PUBLIC_BLOCKS[wildcards.block]
# Minutes have release dates of their own.
public_delay = lambda wildcards: None if public_block(wildcards).documents == MINUTES else public_block(wildcards).delay
vintage_replicates = lambda wildcards: real_time.replicates(parse_spec(wildcards.spec), replicate_count(wildcards))
span_origins = lambda wildcards: VINTAGE_SPANS[wildcards.span]
# The latest forecast keeps the topics of the one before, so its series may run past their span.
span_end = lambda wildcards: settings.data.end if wildcards.reach == "latest" else span_origins(wildcards)[-1]
span_series = lambda spec, span, reach="noncore": [f"real_time/{span}/{reach}/{block}.csv" for block in [parse_spec(spec).block] if block]


wildcard_constraints:
    reach="noncore|latest",


if real_time.vintages:

    rule take_vintages:
        """The observables at each vintage, from the user's own table."""
        input:
            model=model_file(settings.model),
            table=str(real_time.vintages),
        output:
            vintages=VINTAGES,
        params:
            formulas=settings.data.formulas,
            first_origin=real_time.first_origin,
            **VINTAGE_SAMPLE,
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            stage("stages.real_time.vintages:take_vintages")

else:

    rule build_vintages:
        """The six observables at each vintage."""
        input:
            rtdsm=lambda wildcards: archives()["rtdsm"],
            fred_md=lambda wildcards: archives()["fred_md"],
            alfred=lambda wildcards: archives()["alfred"],
            latest=lambda wildcards: archives()["latest"],
        output:
            vintages=VINTAGES,
        params:
            first_origin=real_time.first_origin,
            **VINTAGE_SAMPLE,
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            stage("text_dsge.real_time.observables:build_vintages")


rule cut_vintages:
    """The observables as known at each origin of one span."""
    input:
        vintages=VINTAGES,
    output:
        known="real_time/{span}/observables.csv",
    wildcard_constraints:
        span=QUARTER,
    params:
        origins=span_origins,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.real_time.vintages:cut_vintages")


if MINUTES_BLOCK not in settings.blocks:

    rule collect_minutes:
        """The date and the discussion of each set of minutes."""
        input:
            source=raw("fomc/minutes"),
        output:
            documents=f"blocks/{MINUTES_BLOCK}/documents.parquet",
        params:
            are_minutes=True,
        resources:
            mem_mb=2000,
            runtime=30,
        shell:
            stage("own.documents:collect_documents")


rule learn_public_terms:
    """The vocabulary, from documents published by a span's first origin."""
    input:
        documents="blocks/{block}/documents.parquet",
    output:
        terms="real_time/{span}/{block}/terms.parquet",
    wildcard_constraints:
        span=QUARTER,
    params:
        start=settings.data.start,
        delay=public_delay,
        topics=lambda wildcards: public_block(wildcards).topics,
        language=lambda wildcards: public_block(wildcards).language,
        min_count=settings.topics.min_count,
        generic_words=settings.topics.generic_words,
    resources:
        mem_mb=4000,
        runtime=30,
    shell:
        stage("stages.real_time.blocks:learn_terms")


use rule fit_topics as fit_public_topics with:
    input:
        terms="real_time/{span}/{block}/terms.parquet",
    output:
        fit="real_time/{span}/{block}/fit{number}.parquet",
    params:
        k=lambda wildcards: str(public_block(wildcards).topics),
        seed=settings.seed,
        engine=settings.topics.engine,
        schedule=settings.topics.schedule(),


use rule choose_topics as choose_public_topics with:
    input:
        fits=expand("real_time/{{span}}/{{block}}/fit{number}.parquet", number=FIT_NUMBERS),
    output:
        best="real_time/{span}/{block}/best.parquet",


rule infer_public_series:
    """Centred log ratios up to a span's last origin, with its topics held fixed."""
    input:
        documents="blocks/{block}/documents.parquet",
        best="real_time/{span}/{block}/best.parquet",
    output:
        noncore="real_time/{span}/{reach}/{block}.csv",
    wildcard_constraints:
        block="|".join(PUBLIC_TEXT) or "(?!)",
    params:
        start=settings.data.start,
        last=span_end,
        delay=public_delay,
        gaps=settings.data.gaps,
    resources:
        mem_mb=4000,
        runtime=30,
    shell:
        stage("stages.real_time.blocks:infer_series")


rule cut_public_series:
    """Ready series up to a span's last origin."""
    input:
        series="noncore/{block}.csv",
    output:
        noncore="real_time/{span}/{reach}/{block}.csv",
    wildcard_constraints:
        block="|".join(SERIES_BLOCKS) or "(?!)",
    params:
        last=span_end,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.real_time.blocks:cut_series")


rule extract_public_spf_factors:
    """Factors of the Survey of Professional Forecasters, learnt by a span's first origin."""
    input:
        workbook=raw("spf/medianLevel.xlsx"),
        release_dates=raw("spf/spf-release-dates.txt"),
    output:
        noncore="real_time/{span}/{reach}/spf.csv",
    params:
        start=settings.data.start,
        last=span_end,
        max_count=settings.factors.max_count,
        gaps=settings.data.gaps,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("text_dsge.real_time.survey:extract_survey_factors")


use rule find_origin_modes as find_vintage_modes with:
    input:
        model=model_file(settings.model),
        observables="real_time/{span}/observables.csv",
    output:
        modes="real_time/{span}/modes.json",
    params:
        origins=span_origins,
        starts=min(settings.posterior.mode_starts, 4),
        seed=settings.seed,
        by_vintage=True,


use rule forecast_origins as forecast_vintages with:
    input:
        model=model_file(settings.model),
        observables="real_time/{span}/observables.csv",
        noncore=lambda wildcards: span_series(wildcards.spec, wildcards.span),
        modes="real_time/{span}/modes.json",
    output:
        predictions="real_time/{span}/{spec}/replicate{number}.nc",
    params:
        origins=span_origins,
        sampler=settings.posterior.chosen_sampler,
        equation=spec_equation,
        fresh=is_fresh,
        # The statistics end a quarter before the origin, and `forecast.effort` goes by them.
        schedules=lambda wildcards: real_time.thinned(
            parse_spec(wildcards.spec),
            span_origins(wildcards),
            forecast.scaled(real_time.effort).vintage_schedules(
                parse_spec(wildcards.spec), [shifted(origin, -1) for origin in span_origins(wildcards)]
            ),
        ),
        tempering=lambda wildcards: forecast.first_warmup // 2 * bool(CAN_TEMPER and parse_spec(wildcards.spec).block and not parse_spec(wildcards.spec).equation),
        seed=settings.seed,
        by_vintage=True,


use rule gather_predictions as gather_vintage_predictions with:
    input:
        runs=lambda wildcards: [
            f"real_time/{span}/{wildcards.spec}/replicate{number + 1}.nc"
            for number in range(vintage_replicates(wildcards))
            for span in VINTAGE_SPANS
        ],
    output:
        predictions="real_time/forecast/{spec}/predictions.nc",
    params:
        replicates=vintage_replicates,


rule list_spf_medians:
    """The survey's own forecasts of three observables."""
    input:
        workbook=raw("spf/medianLevel.xlsx"),
        population=raw("rtdsm/popMvMd.xlsx"),
    output:
        medians="real_time/spf_medians.csv",
    params:
        origins=VINTAGE_ORIGINS,
    resources:
        mem_mb=1000,
        runtime=5,
    shell:
        stage("text_dsge.real_time.survey:list_medians")


rule evaluate_real_time:
    """Scores against first releases and final data, beside an AR benchmark and the SPF."""
    input:
        model=model_file(settings.model),
        vintages=VINTAGES,
        predictions=expand("real_time/forecast/{spec}/predictions.nc", spec=real_time.specs),
        survey=[] if real_time.vintages else ["real_time/spf_medians.csv"],
    output:
        exhibits=[
            *(f"real_time/tables/log_scores{end}" for end in (".csv", ".tex", "_final.csv", "_final.tex")),
            *tables_in("real_time/tables", "gains", "point_forecasts"),
            *figure_files("real_time/figures/running_gains"),
        ],
    params:
        specs=real_time.specs,
        centred=settings.data.centred,
        notes=VINTAGE_NOTES,
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        stage("stages.real_time.evaluation:evaluate_real_time")


TEXT_SPECS = [spec for spec in real_time.specs if parse_spec(spec).block in PUBLIC_TEXT]


rule state_real_time:
    """Does public text help?"""
    input:
        gains="real_time/tables/gains.csv",
    output:
        findings="real_time/findings.json",
    params:
        text_specs=TEXT_SPECS,
        origins=VINTAGE_ORIGINS,
        refit_every=real_time.refit_every,
        caveats=[
            *[real_time_words.STAND_INS] * HAS_STAND_INS,
            *[real_time_words.MINUTES_TIMING] * any(PUBLIC_BLOCKS[parse_spec(spec).block].documents == MINUTES for spec in TEXT_SPECS),
        ],
        notes=VINTAGE_NOTES,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.real_time.findings:state_real_time")


if settings.runs("real_time"):
    target("real_time", rules.evaluate_real_time.output, rules.state_real_time.output)
    feature("real_time/tables/gains", "real_time/figures/running_gains", "real_time/tables/point_forecasts")
