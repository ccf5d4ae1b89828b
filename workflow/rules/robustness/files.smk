"""Where the inputs and the draws of each robustness variant are."""

from textdsge.studies.text_dsge.exhibits import catalogue
from textdsge.studies.text_dsge.robustness.variants import (
    BY_NAME,
    EARLY_MEAN,
    TRANSFORMED,
    VARIANTS,
    placebo_variants,
)
from textdsge.studies.text_dsge.settings.specs import parse_spec

robustness = settings.robustness
COUNT = parse_spec(catalogue.shown_topic_spec(settings.posterior.specs, settings.topics.counts)).topics[0]
BASELINE_SPEC = f"k{COUNT}_both"
PLACEBOS = {placebo.name: placebo for placebo in placebo_variants(robustness.placebos)}
RUNS = BY_NAME | PLACEBOS
SCORED = [variant.name for variant in VARIANTS if variant.scored]
ROBUST_JOBS = range(1, robustness.chains + 1)
# The variants' lengths are chosen for this sampler, whichever made the baseline.
ROBUST_SAMPLER = "hamiltonian"

SPEC_OF = {variant.name: variant.spec.format(count=COUNT) for variant in VARIANTS if variant.spec}
# Specifications that the posterior target estimates are not estimated again.
REUSED = {*settings.posterior.specs, "none", BASELINE_SPEC}
SUPPLEMENTS = {spec: name for name, spec in SPEC_OF.items() if spec not in REUSED}

# Each new topic model: the folder of its terms, and its engine if that is not the baseline's.
NEW_TOPICS = {
    "gibbs": ("text", {"engine": "gibbs"}),
    "random_start": ("text", {"engine": "gensim", "warm_sweeps": 0, "passes": 5}),
    "paper_sections": ("robustness/paper_sections", {"engine": "gibbs"}),
    "whole_meetings": ("robustness/whole_meetings", {}),
    "no_look_ahead": ("robustness/no_look_ahead", {}),
}
OTHER_SEEDS = ["seed_2", "seed_3"]


def topic_settings(wildcards):
    return settings.topics.model_copy(update=NEW_TOPICS[wildcards.variant][1])


def observables_of(name):
    folder = "robustness" if RUNS[name].data == EARLY_MEAN else "data"
    return f"{folder}/observables{RUNS[name].data}.csv"


def modes_of(name, folder):
    """`folder` is `posterior` for the full sample, or `forecast` for each origin."""
    if RUNS[name].data == EARLY_MEAN:
        return f"robustness/{folder}_modes{EARLY_MEAN}.json"
    return f"{folder}/modes{RUNS[name].data}.json"


def equation_of(name):
    """The baseline's, but for what the variant changes."""
    baseline = settings.posterior.equation
    own = {key: getattr(RUNS[name], key) for key in baseline}
    return baseline | {key: value for key, value in own.items() if value is not None}


def chains_of(name):
    if SPEC_OF.get(name) in REUSED:
        return [f"posterior/{SPEC_OF[name]}/draws.nc"]
    numbers = [1] if name in PLACEBOS else ROBUST_JOBS
    return [f"robustness/{name}/chain{number}.nc" for number in numbers]


def draws_of(spec):
    return f"robustness/{SUPPLEMENTS[spec]}/draws.nc" if spec in SUPPLEMENTS else f"posterior/{spec}/draws.nc"
