"""What a model file says, and what its names mean in each kind of statement."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from textdsge.errors import InputError
from textdsge.model.dynare.expressions import OPERATORS, build
from textdsge.model.dynare.statements import Statement
from textdsge.model.graph import ONE, Graph, Node, Symbol
from textdsge.model.priors import Prior

STEADY_STATE_TOLERANCE = 1e-5

# The value of a name outside the model, with what stands in its brackets if it has any.
LookUp = Callable[[Statement, str, list[Node] | None], Node | None]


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
    # Where MATLAB would rewrite a file, and the file's stem; no stem stands for any file.
    file_changes: list[tuple[str, str]] = field(default_factory=list)
    look_up: LookUp | None = None  # only while the file is read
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
    # For EXPECTATION: variables with a steady state of 0, each equal to its formula.
    expected: dict[str, Node] = field(default_factory=dict)
    # Variables that no file declares, each with its formula in the solution's own variables.
    derived: dict[str, Node] = field(default_factory=dict)

    values: dict[str, float] = field(default_factory=dict)  # with stderr_x and corr_x_y
    missing: dict[str, InputError] = field(default_factory=dict)  # why a parameter has no value
    covariances: dict[frozenset[str], float] = field(default_factory=dict)
    noisy: dict[str, str] = field(default_factory=dict)  # where a measurement error was given
    constants: dict[str, float] = field(default_factory=dict)  # undeclared, set by MATLAB lines
    initial: dict[str, float] = field(default_factory=dict)
    steady_state: dict[str, Node] | None = None  # what the block or the MATLAB file assigns
    steady_state_source: str = "initval"
    checks_steady_state: bool = True  # false under `nocheck`
    switches: dict[str, str] = field(default_factory=dict)  # where its formulas turn on a parameter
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

    def add_file(self, path: Path) -> None:
        if path not in self.files:
            self.files.append(path)

    def set_parameter(self, name: str, value: float | InputError) -> None:
        """An error is kept, and raised only if the parameter turns out to be needed."""
        if isinstance(value, InputError):
            self.values.pop(name, None)
            self.missing[name] = value
        else:
            self.missing.pop(name, None)
            self.values[name] = value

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
        assert self.look_up, "the file is being read"
        look_up = partial(self.look_up, statement)

        def resolve(name: str, shift: int) -> Node:
            if shift or (node := look_up(name, None)) is None:
                raise LookupError(f"`{name}` cannot take a lead or lag here. Remove it.")
            return node

        value = self.graph.value(build(self.graph, statement, tree, resolve, look_up))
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
