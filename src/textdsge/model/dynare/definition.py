"""What a model file says, and what its names mean in each kind of statement."""

import math
from collections import ChainMap
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from textdsge.model.dynare.expressions import OPERATORS, build
from textdsge.model.dynare.statements import Statement
from textdsge.model.graph import ONE, Graph, Node, Symbol
from textdsge.model.priors import Prior

STEADY_STATE_TOLERANCE = 1e-5


class Equation(NamedTuple):
    residual: Node
    place: str
    name: str


class Unknown(NamedTuple):
    """What a solver in a MATLAB steady state looks for. In formulas it is a `steady` symbol."""

    guess: Node
    residual: Node


class Condition(NamedTuple):
    failure: Node  # 1 where there is no steady state, else 0
    message: str


class Volatility(NamedTuple):
    """In some periods a shock's standard deviation is its own times `scale`, plus `value`."""

    place: str
    shock: str
    first: str  # the number of an observation, or a date
    last: str
    scale: float
    value: float


@dataclass
class EstimationOptions:
    """Under Dynare's names. Empty text stands for an option that is not given."""

    place: str = ""  # of the `estimation` command
    datafile: str = ""
    xls_sheet: str = ""
    xls_range: str = ""
    first_obs: str = ""  # the number of an observation, or a date
    last_obs: str = ""
    nobs: int = 0
    set_time: str = ""  # the date of an undated file's first row
    mode_file: str = ""
    presample: int = 0
    lik_init: int = 1
    prefilter: bool = False
    takes_logs: bool = False
    heteroskedastic_filter: bool = False

    @property
    def first_number(self) -> int:
        return int(self.first_obs) if self.first_obs.isdecimal() else 1


@dataclass
class Definition:
    origin: str
    files: list[Path] = field(default_factory=list)  # the others that were read
    graph: Graph = field(default_factory=Graph)
    symbols: dict[str, Symbol] = field(default_factory=dict)  # in order of declaration
    places: dict[str, str] = field(default_factory=dict)  # where each was declared
    labels: dict[str, str] = field(default_factory=dict)
    tex: dict[str, str] = field(default_factory=dict)

    equations: list[Equation] = field(default_factory=list)
    predetermined: set[str] = field(default_factory=set)
    deflators: dict[str, tuple[Node, bool]] = field(default_factory=dict)  # and whether in logs
    trend_growth: dict[str, tuple[Node, bool]] = field(default_factory=dict)
    loglinear: bool = False
    # Variables that no file declares, each with its formula in the solution's own variables.
    derived: dict[str, Node] = field(default_factory=dict)

    values: dict[str, float] = field(default_factory=dict)  # with stderr_x and corr_x_y
    covariances: dict[frozenset[str], float] = field(default_factory=dict)
    noisy: dict[str, str] = field(default_factory=dict)  # where a measurement error was given
    constants: dict[str, float] = field(default_factory=dict)  # undeclared, set by MATLAB lines
    initial: dict[str, float] = field(default_factory=dict)
    steady_state: dict[str, Node] | None = None  # what the block or the MATLAB file assigns
    steady_state_source: str = "initval"
    unknowns: dict[str, Unknown] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    is_computed: bool = False  # whether Dynare has by now worked out the steady state
    late_uses: dict[str, str] = field(default_factory=dict)  # where a value was used after that

    observables: list[str] = field(default_factory=list)
    priors: dict[str, Prior] = field(default_factory=dict)
    starts: dict[str, float] = field(default_factory=dict)  # those in estimated_params
    options: EstimationOptions = field(default_factory=EstimationOptions)
    trends: dict[str, Node] = field(default_factory=dict)  # of observables
    volatilities: list[Volatility] = field(default_factory=list)
    likelihood_obstacles: list[str] = field(default_factory=list)
    estimation_obstacles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def names(self, kind: str) -> list[str]:
        return [name for name, symbol in self.symbols.items() if symbol.kind == kind]

    def require(self, statement: Statement, name: str, *kinds: str) -> str:
        """The name, if it was declared as one of these kinds."""
        if name not in self.symbols or self.symbols[name].kind not in kinds:
            known = [name for kind in kinds for name in self.names(kind)]
            raise statement.error(
                f"`{name}` is not a declared {' or '.join(kinds)}. {suggest(name, known)}",
                getattr(name, "line", 1),
            )
        return str(name)

    def is_off(self, residual: Node) -> Node:
        """1 if the residual is beyond the tolerance or not a number, else 0."""
        graph = self.graph
        square, limit = graph.multiply(residual, residual), STEADY_STATE_TOLERANCE**2
        return graph.subtract(ONE, OPERATORS["<"](graph, square, graph.constant(limit)))

    def number(self, statement: Statement, tree: Any) -> float:
        """An expression outside the model, worked out once from the values assigned so far."""
        known = ChainMap(self.values, self.initial, self.constants)

        def resolve(name: str, shift: int) -> Node:
            if name in known and not shift:
                if self.is_computed:
                    self.late_uses.setdefault(name, statement.place)
                return self.graph.constant(known[name])
            if name in self.symbols:
                raise LookupError(f"`{name}` has no value here. Assign it earlier in the file.")
            if name == "pi" and not shift:  # Dynare leaves undeclared names to MATLAB
                return self.graph.constant(math.pi)
            raise self.unknown(name, known)

        value = self.graph.value(build(self.graph, statement, tree, resolve))
        assert value is not None, "every name was replaced by a number"
        return value

    def unknown(self, name: str, others: Iterable[str]) -> LookupError:
        hint = suggest(name, [*self.symbols, *others], "Declare it, or write its value out.")
        return LookupError(f"`{name}` is not a declared name or a supported function. {hint}")

    def stderr_name(self, statement: Statement, name: str) -> str:
        """The parameter that is the standard deviation of a shock or a measurement error."""
        name = self.require(statement, name, "shock", "variable")
        if self.symbols[name].kind == "variable":
            self.noisy.setdefault(name, statement.place)
        return f"stderr_{name}"

    def correlation_name(self, statement: Statement, first: str, second: str) -> str:
        """The parameter that is a correlation, with the pair in order of declaration."""
        self.stderr_name(statement, first)
        self.stderr_name(statement, second)
        if first == second or self.symbols[first].kind != self.symbols[second].kind:
            raise statement.error(
                f"`{first}` and `{second}` cannot be correlated. "
                "Name two different shocks, or two different observables."
            )
        pair = sorted((first, second), key=list(self.symbols).index)
        return f"corr_{pair[0]}_{pair[1]}"


def suggest(name: str, known: Iterable[str], otherwise: str = "Check its spelling.") -> str:
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name.lower(), by_lower_case, n=1)
    return f"Did you mean `{by_lower_case[close[0]]}`?" if close else otherwise
