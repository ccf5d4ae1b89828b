"""What non-core series may load on: a variable or a shock, its lag, or the log of either.

A lag or a log becomes one more variable of the model, so the model file needs no edit.
"""

import re
from collections.abc import Sequence
from copy import deepcopy
from typing import NamedTuple

from textdsge.errors import InputError
from textdsge.kernels.solve.program import Op
from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.statements import NAME
from textdsge.model.graph import Node, Symbol

MAX_LAG = 40
_DATED = rf"(?P<name>{NAME})(?:\((?P<shift>[+-]?[0-9]{{1,9}})\))?"
_FORM = re.compile(rf"(?P<log>(?i:log|ln)\()?{_DATED}(?(log)\))")


class State(NamedTuple):
    name: str
    lag: int = 0
    in_logs: bool = False

    def __str__(self) -> str:
        dated = f"{self.name}(-{self.lag})" if self.lag else self.name
        return f"log({dated})" if self.in_logs else dated

    @property
    def variable(self) -> str:
        """Its name in a model that has it. No file can declare a name with a space."""
        return f"state {self}" if self.lag or self.in_logs else self.name

    def label(self, words: str) -> str:
        """`words` describe the plain variable."""
        lag = {0: "", 1: "last quarter"}.get(self.lag, f"{self.lag} quarters ago")
        asides = ", ".join(filter(None, ["log" * self.in_logs, lag]))
        return f"{words} ({asides})" if asides else words


def parse_state(text: str) -> State:
    spelt = re.sub(r"\s*([()+-])\s*", r"\1", str(text)[:200].strip())
    match = _FORM.fullmatch(spelt.replace("\N{MINUS SIGN}", "-"))
    if not match:
        raise InputError(
            f"The non-core series cannot load on `{spelt[:40]}`. Name a variable or shock, its "
            "lag or its log, as in w, w(-1) or log(w(-1))."
        )
    lag = -int(match["shift"] or 0)
    if not 0 <= lag <= MAX_LAG:
        raise InputError(
            f"The non-core series cannot load on `{spelt[:40]}`. Use this quarter's value or a "
            f"lag of at most {MAX_LAG}, as in {match['name'][:40]}(-1)."
        )
    return State(match["name"], lag, bool(match["log"]))


def with_states(model: Definition, states: Sequence[State]) -> Definition:
    """A copy in which each lag or log is a variable: its distance from its steady state."""
    model = deepcopy(model)
    for state in states:
        if state.variable not in model.symbols:
            model.symbols[state.variable] = Symbol("variable", state.variable)
            model.places[state.variable] = model.places[state.name]
            model.labels[state.variable] = state.label(model.labels[state.name])
            model.derived[state.variable] = _deviation(model, state)
    return model


def _deviation(model: Definition, state: State) -> Node:
    graph, symbol = model.graph, model.symbols[state.name]
    sides = [symbol._replace(shift=-state.lag), Symbol("steady", state.name)]
    now, at_rest = map(graph.symbol, sides)
    # With the loglinear option a variable's name means its log, so its lag's does too.
    if state.in_logs or (model.loglinear and symbol.kind == "variable"):
        now, at_rest = graph.apply(Op.LOG, now), graph.apply(Op.LOG, at_rest)
    return graph.subtract(now, at_rest)
