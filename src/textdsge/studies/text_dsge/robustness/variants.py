"""The fixed list of variants, and the files behind each. Rule files import this: keep it light."""

from dataclasses import dataclass

from textdsge.stages.names import PLACEBO_NAMES
from textdsge.stages.settings.specs import NO_BLOCK

SECTION = "Robustness"
BASELINE = "baseline"
TIME_TREND = "time_trend"

REFERENCES = "No text"
TOPICS = "Topic model"
CORPUS = "Corpus"
SERIES = "Series"
EQUATION = "Equation"
DATA = "Data"
STARTS = "Starting point"
NUMBERS = "Numbers for text"
# A reading is a posterior of its own, with text. Another starting point is not one.
READINGS = (TOPICS, CORPUS, SERIES, EQUATION, DATA)

POLICY_SHOCK = "e_m"
_OTHER_SHOCKS = ("e_mu", "e_d", "e_phi", "e_a", "e_g")
# The paper's vector `exo` (equation 10), which stands beside the shocks in its state.
_PROCESSES = ("e_mu", "d", "phi", "e_a", POLICY_SHOCK, "g")
_ECONOMY = ("inflation", "interest_rate", "output_growth", "hours")

_TOPIC_SERIES = "noncore/k{count}_both.csv"
_MADE = "robustness/series/{name}.csv"
EARLY_MEAN = "_early_mean"


@dataclass(frozen=True)
class Variant:
    """One change to the baseline. None keeps the baseline's setting."""

    name: str
    label: str
    family: str
    series: str = _TOPIC_SERIES  # empty for no block
    data: str = ""  # the suffix of the observables' file
    loadings: str | None = None
    states: tuple[str, ...] | None = None
    trend: bool | None = None
    from_paper: bool = False  # walkers start at the paper's posterior means with text
    scored: bool = False  # its forecasts are scored too
    spec: str = ""  # the specification that it is, if it is one

    @property
    def reference(self) -> str:
        """The variant with the same observables and no text."""
        return NO_BLOCK + self.data

    def noncore(self, count: int) -> list[str]:
        path = self.series.format(name=self.name, count=count, half=max(2, count // 2))
        return [path] if path else []


# Each is estimated under every equation that the run has, but see `variants_under`.
USUAL = (
    Variant(NO_BLOCK, "No text", REFERENCES, "", scored=True, spec=NO_BLOCK),
    Variant(BASELINE, "Baseline", TOPICS, scored=True, spec="k{count}_both"),
    Variant("seed_2", "A second seed", TOPICS, _MADE),
    Variant("seed_3", "A third seed", TOPICS, _MADE),
    Variant("gibbs", "Gibbs sampler", TOPICS, _MADE),
    Variant("gibbs_2", "Gibbs, a second seed", TOPICS, _MADE),
    Variant("gibbs_3", "Gibbs, a third seed", TOPICS, _MADE),
    Variant("go_round", "No staff outlook from 2006", CORPUS, _MADE),
    Variant("trend", "A linear trend", EQUATION, trend=True, scored=True),
    Variant("no_look_ahead", "No look-ahead", DATA, _MADE, EARLY_MEAN, scored=True),
    Variant("wu_xia", "Wu-Xia rate", DATA, data="_wu_xia", spec="k{count}_both_wu_xia"),
    Variant("greenbook", "Greenbook, no text", NUMBERS, "noncore/greenbook.csv", spec="greenbook"),
    Variant(TIME_TREND, "Time trends, no text", NUMBERS, _MADE),
    Variant("none_early_mean", "No text, no look-ahead", REFERENCES, "", EARLY_MEAN, scored=True),
    Variant("none_wu_xia", "No text, Wu-Xia rate", REFERENCES, "", "_wu_xia", spec="none_wu_xia"),
)
# Of the printed equation only, with `robustness.all_readings`.
FURTHER = (
    Variant("random_start", "gensim from a random start", TOPICS, _MADE),
    Variant("fewer_topics", "Half as many topics", TOPICS, "noncore/k{half}_both.csv"),
    Variant("outlook", "Outlook section only", CORPUS, "noncore/k{count}_fomc1.csv"),
    Variant("policy", "Policy section only", CORPUS, "noncore/k{count}_fomc2.csv"),
    Variant("paper_sections", "Paper's sections and sampler", CORPUS, _MADE),
    Variant("whole_meetings", "Whole meetings", CORPUS, _MADE),
    Variant("staff_in", "Staff's words included", CORPUS, _MADE),
    Variant("log_ratios", "K - 1 log ratios", SERIES, _MADE),
    Variant("floor", "A floor on small shares", SERIES, _MADE),
    Variant("decorrelated", "Uncorrelated innovations", SERIES, _MADE, scored=True),
    Variant("next_text", "Next quarter's text", SERIES, _MADE),
    Variant("last_text", "Last quarter's text", SERIES, _MADE),
    Variant("early_text", "Last third of text left out", SERIES, _MADE),
    Variant("unit_variance", "Unit-variance shocks", EQUATION, loadings="unit_variance"),
    Variant("processes", "Loadings on processes", EQUATION, states=_PROCESSES, scored=True),
    Variant("economy", "Loadings on four observables", EQUATION, states=_ECONOMY),
    Variant("no_policy_shock", "No loadings on policy shock", EQUATION, states=_OTHER_SHOCKS),
    Variant("dispersed", "Baseline, shorter chains", STARTS),
    Variant("paper_start", "Baseline, paper's start", STARTS, from_paper=True),
    Variant(
        "processes_paper_start",
        "Processes, paper's start",
        STARTS,
        states=_PROCESSES,
        from_paper=True,
    ),
)
VARIANTS = (*USUAL, *FURTHER)
BY_NAME = {variant.name: variant for variant in VARIANTS}
TRANSFORMED = [variant.name for variant in VARIANTS if variant.family == SERIES]

SEEDS = {
    "the baseline's engine": (BASELINE, "seed_2", "seed_3"),
    "Gibbs sampling": ("gibbs", "gibbs_2", "gibbs_3"),
}

PLACEBO_KINDS = PLACEBO_NAMES | {"shifted": "Topics shifted in time"}
# The parameters behind an overall shift.
RULE_AND_CALVO = ["gamma_r", "gamma_pi", "gamma_y", "theta_p", "theta_w"]


def variants_under(equation: str, all_readings: bool) -> list[Variant]:
    """The printed equation is far from the paper with any fit, so by default it gets one more."""
    if equation:
        return list(USUAL)
    if all_readings:
        return list(VARIANTS)
    kept = (BASELINE, "gibbs")
    return [one for one in USUAL if one.family not in (TOPICS, CORPUS) or one.name in kept]


def placebo_variants(each: int) -> list[Variant]:
    """A placebo's family is its kind."""
    numbers = range(1, each + 1)
    return [variant_named(f"{kind}_{number}") for kind in PLACEBO_KINDS for number in numbers]


def placebo_kind(name: str) -> str | None:
    kind = name.rpartition("_")[0]
    return kind if kind in PLACEBO_KINDS else None


def variant_named(name: str) -> Variant:
    """One of the list, or a placebo."""
    if kind := placebo_kind(name):
        return Variant(name, f"{PLACEBO_KINDS[kind]} {name.rpartition('_')[2]}", kind, _MADE)
    return BY_NAME[name]


def textless_rivals(each: int) -> list[str]:
    """Whose forecasts show if a gain needs text. The middle placebo is shifted the furthest."""
    return [*(f"{kind}_{(each + 1) // 2}" for kind in PLACEBO_KINDS), TIME_TREND]
