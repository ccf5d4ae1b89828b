"""The 27 states of the paper's equation (10), of which its matrix D picks six."""

from textdsge.stages.settings.specs import RECOVERED, RECOVERED_STATES
from textdsge.studies.text_dsge.findings.results import FIGURE_5_LABELS

# By position. The paper's states are in logs. Its g2 is proportional to g1, so their logs tie.
CANDIDATES = dict(
    enumerate(
        (
            *("inflation", "log(w)", "log(g1)", "log(g1)", "log(k)", "interest_rate", "log(y)"),
            *("log(c)", "log(v_p)", "log(v_w)", "log(q)", "log(F)", "log(x)", "log(lambda)"),
            *("log(z)", "e_mu", "log(d)", "log(phi)", "e_a", "e_m", "log(g)", "log(w(-1))"),
            *("log(y(-1))", "hours", "e_d", "e_phi", "e_g"),
        ),
        start=1,
    )
)
POSITIONS = {state: position for position, state in reversed(CANDIDATES.items())}
STATES = sorted(POSITIONS, key=POSITIONS.__getitem__)  # each once
LISTS = {"": FIGURE_5_LABELS, RECOVERED: RECOVERED_STATES}  # by the equation's suffix
