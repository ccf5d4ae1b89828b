"""Where the inputs and the draws of each robustness variant are.

A variant is estimated under each equation. The wildcard `suffix` names it, as in a spec.
"""

from textdsge.studies.text_dsge.exhibits import catalogue
from textdsge.studies.text_dsge.robustness.variants import (
    BY_NAME,
    EARLY_MEAN,
    TIME_TREND,
    TRANSFORMED,
    placebo_variants,
    textless_rivals,
    variants_under,
)
from textdsge.stages.settings.specs import RECOVERED, RECOVERED_STATES, Spec

robustness = settings.robustness
COUNT = parse_spec(catalogue.shown_topic_spec(settings.posterior.specs, settings.topics.counts)).topics[0]
BASELINE_SPEC = f"k{COUNT}_both"
EQUATIONS = ["", *[RECOVERED] * (BASELINE_SPEC + RECOVERED in settings.posterior.specs)]
PLACEBOS = {placebo.name: placebo for placebo in placebo_variants(robustness.placebos)}
RUNS = BY_NAME | PLACEBOS
ROBUST_JOBS = range(1, robustness.chains + 1)
# The variants' lengths are chosen for this sampler, whichever made the baseline.
ROBUST_SAMPLER = "hamiltonian"

# Specifications that the posterior target estimates are not estimated again.
REUSED = {*settings.posterior.specs, "none", BASELINE_SPEC}

# Each new topic model: the folder of its terms, what differs from the baseline's settings, and
# its number. That sets its seed, and no fit of the baseline has it.
NEW_TOPICS = {
    "gibbs": ("text", {"engine": "gibbs"}, 0),
    "gibbs_2": ("text", {"engine": "gibbs"}, 902),
    "gibbs_3": ("text", {"engine": "gibbs"}, 903),
    "random_start": ("text", {"engine": "gensim", "warm_sweeps": 0, "passes": 5}, 0),
    "go_round": ("robustness/go_round", {}, 0),
    "paper_sections": ("robustness/paper_sections", {"engine": "gibbs"}, 0),
    "whole_meetings": ("robustness/whole_meetings", {}, 0),
    "no_look_ahead": ("robustness/no_look_ahead", {}, 0),
}
OTHER_SEEDS = ["seed_2", "seed_3"]


wildcard_constraints:
    suffix=f"|{RECOVERED}",


def runs_under(equation):
    return [*(variant.name for variant in variants_under(equation, robustness.all_readings)), *PLACEBOS]


def scored_under(equation):
    rivals = textless_rivals(robustness.placebos) if equation else []
    return [name for name in runs_under(equation) if RUNS[name].scored] + rivals


def suffix_of(name, equation):
    """A variant without a block is the same under both equations."""
    return equation if RUNS[name].series else ""


def spec_of(name, equation):
    return RUNS[name].spec and RUNS[name].spec.format(count=COUNT) + suffix_of(name, equation)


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


def equation_of(name, equation):
    """The baseline's, but for what the variant changes."""
    baseline = settings.posterior.equation(equation)
    own = {key: getattr(RUNS[name], key) for key in baseline}
    return baseline | {key: value for key, value in own.items() if value is not None}


def chains_of(name, equation=""):
    if (spec := spec_of(name, equation)) in REUSED:
        return [f"posterior/{spec}/draws.nc"]
    numbers = [1] if name in PLACEBOS else ROBUST_JOBS
    return [f"robustness/{name}{suffix_of(name, equation)}/chain{number}.nc" for number in numbers]


def predictions_of(name, equation):
    if spec := spec_of(name, equation):
        return f"forecast/{spec}/predictions.nc"
    return f"robustness/{name}{suffix_of(name, equation)}/predictions.nc"


SUPPLEMENTS = {
    spec: name + suffix_of(name, equation)
    for equation in EQUATIONS
    for name in runs_under(equation)
    if (spec := spec_of(name, equation)) and spec not in REUSED
}


def draws_of(spec):
    return f"robustness/{SUPPLEMENTS[spec]}/draws.nc" if spec in SUPPLEMENTS else f"posterior/{spec}/draws.nc"
