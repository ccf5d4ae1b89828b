"""The latest forecast, and why it differs from that of the quarter before."""

from textdsge.stages.settings.real_time import shifted

NOW, BEFORE = settings.data.end, shifted(settings.data.end, -1)
BY_VINTAGE = settings.has_vintages
TODAY_SPECS = real_time.specs if BY_VINTAGE else SPECS
TODAY = parse_spec(next((spec for spec in TODAY_SPECS if parse_spec(spec).has_factors), featured_spec(TODAY_SPECS)))
TODAY_SPAN = max((span for span in VINTAGE_SPANS if span <= BEFORE), default=BEFORE)
known_series = lambda origin: [f"today/{origin}/noncore.csv"] * bool(TODAY.block)


rule take_known:
    """The observables and the block's series, as known at the end of one quarter."""
    input:
        data=VINTAGES if BY_VINTAGE else TODAY.observables,
        series=span_series(TODAY.name, TODAY_SPAN, "latest") if BY_VINTAGE else TODAY.noncore,
    output:
        observables="today/{origin}/observables.csv",
        noncore=known_series("{origin}"),
    params:
        by_vintage=BY_VINTAGE,
    resources:
        mem_mb=500,
        runtime=5,
    shell:
        stage("stages.today.estimate:take_known")


rule estimate_known:
    """The posterior given what was known then."""
    input:
        model=model_file(settings.model),
        observables="today/{origin}/observables.csv",
        noncore=known_series("{origin}"),
    output:
        draws="today/{origin}/draws.nc",
    params:
        equation=settings.posterior.equation(TODAY.equation),
        schedule=(settings.posterior.first_schedule if settings.posterior.until_converged else settings.posterior.schedule)(TODAY),
        chains=settings.posterior.chains,
        starts=settings.posterior.mode_starts,
        longest=settings.posterior.longest if settings.posterior.until_converged else 1,
        seed=settings.seed,
    threads: settings.posterior.chains
    resources:
        mem_mb=2000,
        runtime=settings.posterior.minutes(TODAY),
    shell:
        stage("stages.today.estimate:estimate_known")


rule show_outlook:
    """Fan charts, the shocks behind them, and the sources of the change since last quarter."""
    input:
        model=model_file(settings.model),
        observables=[f"today/{BEFORE}/observables.csv", f"today/{NOW}/observables.csv" if BY_VINTAGE else TODAY.observables],
        noncore=[*known_series(BEFORE), *(known_series(NOW) if BY_VINTAGE else TODAY.noncore)],
        draws=[f"today/{BEFORE}/draws.nc", f"today/{NOW}/draws.nc" if BY_VINTAGE else f"posterior/{TODAY.name}/draws.nc"],
    output:
        exhibits=[*figures_in("today/figures", "fan_charts", "shocks", "changes"), *table_files("today/tables/forecast_changes")],
        findings="today/findings.json",
    params:
        spec=TODAY.name,
        by_vintage=BY_VINTAGE,
        notes=VINTAGE_NOTES if BY_VINTAGE else NOTES,
    resources:
        mem_mb=2000,
        runtime=15,
    shell:
        stage("stages.today.outlook:show_outlook")


if BY_VINTAGE or settings.targets != TARGETS:
    target("today", rules.show_outlook.output)
if settings.runs("real_time"):
    target("real_time", rules.show_outlook.output)
feature("today/figures/fan_charts", "today/tables/forecast_changes")
