from textdsge.studies.stars import settings as stars_study

STARS = settings.stars
STARS_MODELS = [stars_study.BASE, *STARS.variants]
STARS_RECURSIVE = [stars_study.BASE, *STARS.recursive_variants]
STARS_SERIES = "stars/data/series.csv"
STARS_ORIGINS = {"last_outcome": STARS.last_outcome, "seed": settings.seed}


def stars_schedule(variant):
    is_base = variant == stars_study.BASE
    # Without volatilities a sweep costs a third as much, and u-star mixes more slowly.
    thin = STARS.variant_thin * (3 if "no_volatility" in variant else 1)
    return {
        "chains": 4 if is_base else 2,
        "warmup": STARS.warmup,
        "draws": STARS.draws,
        "thin": STARS.thin if is_base else thin,
    }


def stars_horizon(variant):
    """Table 5 looks 20 quarters ahead, Table 4 looks 12, and a predictive likelihood one."""
    return 20 if variant == stars_study.BASE else 12 if variant in stars_study.FORECASTING else 1
