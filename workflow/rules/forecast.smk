from textdsge.stages.settings.specs import RATE_PATTERN

forecast = settings.forecast
ORIGINS = forecast.origins(settings.data.end)
replicate_count = lambda wildcards: forecast.replicates_of(wildcards.spec)
replicate_numbers = lambda wildcards: range(1, replicate_count(wildcards) + 1)
FORECAST_SPECS = list(dict.fromkeys([*forecast.specs, *["embeddings"] * bool(settings.embeddings.url)]))
COLD_ORIGINS = [origin for origin in ORIGINS if origin in forecast.cold_origins and forecast.warm_start]
COLD_SPECS = [spec for spec in FORECAST_SPECS if spec in forecast.cold_specs and COLD_ORIGINS]
WARM_RUN = "forecast/{spec}/replicate{number}.nc"
SPANS = forecast.spans(ORIGINS)
SPAN_RUN = "forecast/{spec}/span/replicate{number}_{origin}.nc"
COLD_RUN = "forecast/{spec}/cold/replicate{number}_{origin}.nc"
# Under the recovered equation, a warm start would carry an early sample's mode into later ones.
is_fresh = lambda wildcards: parse_spec(wildcards.spec).is_recovered
CAN_TEMPER = settings.posterior.chosen_sampler == "hamiltonian" and not settings.posterior.states
RESTARTED = [
    name for name in forecast.cold_specs if CAN_TEMPER and (spec := parse_spec(name)).block and not spec.equation
]


rule find_origin_modes:
    """The modes of the posterior given the observables up to each forecast origin."""
    input:
        model=model_file(settings.model),
        observables="data/observables{rate}.csv",
    output:
        modes="forecast/modes{rate}.json",
    wildcard_constraints:
        rate=f"|{RATE_PATTERN}",
    params:
        origins=ORIGINS,
        starts=settings.posterior.mode_starts,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=30,
    shell:
        stage("stages.origins:find_origin_modes")


rule forecast_origins:
    """One replicate of the forecasts from every origin."""
    input:
        model=model_file(settings.model),
        observables=lambda wildcards: parse_spec(wildcards.spec).observables,
        noncore=lambda wildcards: parse_spec(wildcards.spec).noncore,
        modes=lambda wildcards: f"forecast/modes{parse_spec(wildcards.spec).rate}.json",
    output:
        predictions="forecast/{spec}/replicate{number}.nc",
    wildcard_constraints:
        number=r"\d+",
    params:
        origins=ORIGINS,
        sampler=settings.posterior.chosen_sampler,
        equation=spec_equation,
        fresh=is_fresh,
        schedules=lambda wildcards: forecast.schedules(parse_spec(wildcards.spec), ORIGINS),
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=forecast.minutes(ORIGINS),
    shell:
        stage("stages.origins:forecast_origins")


# Tempering weighs the modes anew, so a walker cannot stay in one long after it has lost its weight.
use rule forecast_origins as forecast_span with:
    output:
        predictions="forecast/{spec}/span/replicate{number}_{origin}.nc",
    wildcard_constraints:
        number=r"\d+",
        origin=r"\d{4}Q[1-4]",
    params:
        origins=lambda wildcards: SPANS[wildcards.origin],
        sampler=settings.posterior.chosen_sampler,
        equation=spec_equation,
        fresh=is_fresh,
        schedules=lambda wildcards: forecast.span_schedules(parse_spec(wildcards.spec), SPANS[wildcards.origin]),
        tempering=forecast.first_warmup,
        seed=settings.seed,


use rule forecast_origins as forecast_cold_origin with:
    output:
        predictions="forecast/{spec}/cold/replicate{number}_{origin}.nc",
    wildcard_constraints:
        number=r"\d+",
        origin=r"\d{4}Q[1-4]",
    params:
        origins=lambda wildcards: [wildcards.origin],
        sampler=settings.posterior.chosen_sampler,
        equation=spec_equation,
        fresh=is_fresh,
        schedules=lambda wildcards: [
            forecast.cold_schedule(parse_spec(wildcards.spec))
            if forecast.warm_start
            else settings.posterior.schedule(parse_spec(wildcards.spec))
        ],
        tempering=forecast.first_warmup if forecast.warm_start else 0,
        seed=settings.seed,
    resources:
        mem_mb=1500,
        runtime=lambda wildcards: forecast.minutes([]) + settings.posterior.minutes(parse_spec(wildcards.spec)),


rule gather_predictions:
    """The predictive distributions of one specification, from all replicates."""
    input:
        runs=lambda wildcards: (
            expand(COLD_RUN, spec=wildcards.spec, number=replicate_numbers(wildcards), origin=ORIGINS)
            if not forecast.warm_start
            else expand(SPAN_RUN, spec=wildcards.spec, number=replicate_numbers(wildcards), origin=SPANS)
            if wildcards.spec in RESTARTED
            else expand(WARM_RUN, spec=wildcards.spec, number=replicate_numbers(wildcards))
        ),
    output:
        predictions="forecast/{spec}/predictions.nc",
    params:
        replicates=replicate_count,
    resources:
        mem_mb=2000,
        runtime=10,
    shell:
        stage("stages.predictions:gather_predictions")


use rule gather_predictions as gather_cold_predictions with:
    input:
        runs=expand(COLD_RUN, number=range(1, forecast.replicates + 1), origin=COLD_ORIGINS, allow_missing=True),
    output:
        predictions="forecast/{spec}/cold.nc",
    params:
        replicates=forecast.replicates,


target(
    "forecast",
    expand("forecast/{spec}/predictions.nc", spec=FORECAST_SPECS),
    expand("forecast/{spec}/cold.nc", spec=COLD_SPECS),
)
