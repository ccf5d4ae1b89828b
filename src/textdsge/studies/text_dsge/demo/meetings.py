"""Simulated meetings, whose members' words follow known topic shares."""

import textwrap

import numpy as np
import pandas as pd

from textdsge.studies.text_dsge.demo.macro_files import NOTICE
from textdsge.studies.text_dsge.demo.truth import NOISE_SD, OWN_LAG, TOPIC_WORDS, true_loadings

WORDS_A_SECTION = 800
WORDS_A_TURN = 40

_MEMBERS = ("MR. BRAVO", "MS. CHARLIE", "MR. FOXTROT", "MS. GOLF", "MR. KILO", "MS. TANGO")
# Only stopwords stand between the topics' words, and none of those touch, so none form phrases.
_SENTENCES = (
    "We have {} and {}, with {} over {}.",
    "There is more {} than {}, but the {} is about {}.",
    "What of {}, or {}, if {} were under {}?",
)
_TRANSCRIPT = """\
Meeting of the Federal Open Market Committee
{date}
{notice} The speakers are placeholders.

PRESENT: Mr. Alpha, Chairman
{members}

Mr. Delta, Secretary
Ms. Echo, Economist

Transcript of the Federal Open Market Committee Meeting of {date}

CHAIRMAN ALPHA. Good morning. We turn to the economic situation.
MS. ECHO. I will be referring to the Material for Briefing on the U.S. Outlook.
{outlook}
CHAIRMAN ALPHA. Thank you. We turn to monetary policy.
MR. DELTA. I will be referring to the Material for Briefing on Monetary Policy Alternatives.
{policy}
CHAIRMAN ALPHA. Please call the roll.
MR. DELTA. Chairman Alpha Yes {votes}
CHAIRMAN ALPHA. The meeting is adjourned.
END OF MEETING
"""


def simulate_log_ratios(unit_shocks: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Centred log ratios by the paper's equation (12), from shocks of unit variance."""
    loadings = true_loadings()
    noise = rng.normal(0, NOISE_SD, (len(unit_shocks), len(loadings)))
    ratios = unit_shocks[loadings.columns].to_numpy() @ loadings.to_numpy().T
    ratios += noise - noise.mean(axis=1, keepdims=True)
    for t in range(1, len(ratios)):
        ratios[t] += OWN_LAG * ratios[t - 1]
    return pd.DataFrame(ratios, unit_shocks.index, loadings.index)


def meeting_date(quarter: pd.Period) -> pd.Timestamp:
    """An invented calendar: one meeting a quarter, on a Tuesday near its middle."""
    return quarter.start_time + pd.Timedelta(days=40) + pd.offsets.Week(weekday=1)


def transcript(date: pd.Timestamp, log_ratios: pd.Series, rng: np.random.Generator) -> str:
    shares = np.exp(log_ratios) / np.exp(log_ratios).sum()
    return _TRANSCRIPT.format(
        date=f"{date.month_name()} {date.day}, {date.year}",
        notice=NOTICE,
        members="\n".join(member.title() for member in _MEMBERS),
        outlook=_go_round(shares, rng),
        policy=_go_round(shares, rng),
        votes=" ".join(f"Governor {member.split()[1].title()} Yes" for member in _MEMBERS),
    )


def _go_round(shares: pd.Series, rng: np.random.Generator) -> str:
    """Turns that each dwell on a few topics, and together hold the shares but for rounding."""
    counts = np.diff(np.round(WORDS_A_SECTION * shares.cumsum()).astype(int), prepend=0)
    words: list[str] = []
    for topic in rng.permutation(len(shares)):
        vocabulary = TOPIC_WORDS[shares.index[topic]].split()
        weights = 1 / np.arange(2, len(vocabulary) + 2)
        words.extend(rng.choice(vocabulary, counts[topic], p=weights / weights.sum()))
    drift = rng.normal(0, WORDS_A_TURN / 2, len(words))
    turns = np.array(words)[np.argsort(np.arange(len(words)) + drift)].reshape(-1, WORDS_A_TURN)
    return "\n".join(
        textwrap.fill(f"{_MEMBERS[i % len(_MEMBERS)]}. {_sentences(turn)}", 95)
        for i, turn in enumerate(rng.permutation(turns))
    )


def _sentences(words: np.ndarray) -> str:
    fours = words.reshape(-1, 4)
    return " ".join(_SENTENCES[i % len(_SENTENCES)].format(*four) for i, four in enumerate(fours))
