from textdsge.studies.chicago_fed import settings as chicago

CHICAGO_SAMPLES = list(chicago.SAMPLES)
CHICAGO_MODEL = {
    "models": [resource(f"models/{name}") for name in (*chicago.MODELS.values(), *chicago.INCLUDED)],
    "observables": "chicago_fed/data/observables.csv",
}
# Each sample, and then the pandemic, inherits the modes before it.
CHICAGO_MODES = {name: f"chicago_fed/posterior/{name}/modes.json" for name in chicago.MODELS}
CHICAGO_TABLES = [
    *(f"{kind}_{sample}" for sample in CHICAGO_SAMPLES for kind in ("targets", "calibration", "estimates")),
    "pandemic",
]


def chicago_modes_before(stretch):
    return list(CHICAGO_MODES.values())[: list(CHICAGO_MODES).index(stretch)]
