"""MATLAB's variables while a model file is read, beside the parameters that Dynare keeps.

The two are separate. Dynare's own `rho = 0.9;` sets both, and so does `set_param_value`. A line
of MATLAB, `load` included, sets only the variable, and `M_.params(i) = 0.9` only the parameter.
"""

from collections.abc import Callable

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, suggest
from textdsge.model.dynare.mfiles import values
from textdsge.model.dynare.mfiles.formulas import MAX_STEPS, Callee, Formulas, Frame
from textdsge.model.dynare.mfiles.library import BUILT_IN
from textdsge.model.dynare.mfiles.solvers import find_root
from textdsge.model.dynare.mfiles.steady_state import describe
from textdsge.model.dynare.mfiles.syntax import Function, parse
from textdsge.model.dynare.mfiles.values import SubsetError, Value
from textdsge.model.dynare.statements import Statement
from textdsge.model.graph import Node, Symbol

DYNARES = ("M_", "options_", "oo_", "estim_params_", "bayestopt_")
_RESERVE = 200  # steps, so that one long loop does not leave the plain lines after it unread


class Workspace(Formulas):
    """Here every value is a fixed number, so solvers run at once."""

    def __init__(self, model: Definition) -> None:
        super().__init__(model)
        self.frame = Frame(Function(Statement("", "", [model.origin]), [], [], [], {}), {})
        self.frame.shared.add("M_")
        self.unseen: InputError | None = None  # of a `load` that could have set any name
        self.assigned: dict[str, str] = {}  # where MATLAB last set each variable
        self.loaded: set[str] = set()  # those that it last set by `load`
        self._unknown: dict[Symbol, InputError] = {}
        self._parameters: list[Node] = []  # M_.params before the current statement
        self._changed: set[str] = set()
        self._kept: set[InputError] = set()

    def follow(self, statement: Statement) -> bool:
        """Whether it set anything. After an error, what it might set is for the caller to drop."""
        self._begin()
        if self._follow([statement], self.frame):
            raise statement.error("`return` would stop Dynare here. Remove it.")
        for name, node in self.changed_parameters().items():
            self._set_parameter(name, node)
        return bool(self._changed)

    def take_changes(self) -> set[str]:
        """The variables that were set since this was last asked."""
        changed, self._changed = self._changed, set()
        return changed

    def changed_parameters(self) -> dict[str, Node]:
        if "M_" not in self.globals:
            return {}
        names, nodes = self.model.names("parameter"), values.vector(self.globals["M_"]["params"])
        changes = zip(names, self._parameters, nodes, strict=True)
        return {name: new for name, old, new in changes if new != old}

    def number(self, statement: Statement, name: str, inputs: list[Node] | None) -> Node:
        """What an undeclared name, perhaps with brackets, gives in one of Dynare's statements."""
        self._begin()
        with self._located(statement):
            tree = parse(name).children[0]
            found = self._value(tree, self.frame) if inputs is None else self._call(tree, inputs)
            return self._settled(values.scalar(found))

    def knows(self, name: str) -> bool:
        name = name.partition(".")[0]
        is_set = name in self.frame.scope or name in self.globals or name in DYNARES
        return is_set or bool(self.unseen) or self.is_function(name)

    def variable(self, name: str) -> Value:
        return (self.globals if name in self.frame.shared else self.frame.scope).get(name)

    def fixed(self, name: str) -> float | None:
        """The variable's value, if that is one known number."""
        try:
            value = values.usable(self.graph, self.variable(name))
            return self.graph.value(values.scalar(value))
        except (InputError, SubsetError):
            return None

    def set_both(self, name: str, value: float | InputError) -> None:
        self.model.set_parameter(name, value)
        held = value if isinstance(value, InputError) else self.graph.constant(value)
        self._store(name, held, self.frame)
        del self.assigned[name]
        self._changed.discard(name)

    def forget(self, name: str, reason: InputError, place: str) -> None:
        if name not in DYNARES:
            self._place = place
            self._store(name, reason, self.frame)

    def forget_loaded(self, names: list[str], reason: InputError) -> None:
        """After a `load` that failed. Without `names`, it might have set any variable."""
        self.frame.scope.update(dict.fromkeys(names or self.frame.scope, reason))
        self.globals.update(dict.fromkeys(self.frame.shared.intersection(names), reason))
        self._changed.update(names or self.frame.scope)
        self._kept.add(reason)
        self.unseen = self.unseen if names else reason

    def is_kept(self, error: InputError) -> bool:
        """Whether the error stands for a value, and so belongs to an earlier line."""
        return error in self._kept

    def why_unset(self, name: str) -> InputError | None:
        """For a parameter without a value, the line that was meant to give it one."""
        if name in self.assigned and name not in self.model.missing:
            return InputError(
                f"{self.assigned[name]}: this sets MATLAB's variable `{name}`, which in Dynare "
                f"leaves the parameter without a value. Add `set_param_value('{name}', {name});`."
            )
        return self.model.missing.get(name)

    def _begin(self) -> None:
        self.globals.pop("M_", None)
        self._ends.clear()
        self._steps, self._depth, self._attempts = min(self._steps, MAX_STEPS - _RESERVE), 0, 0

    def _call(self, tree: Value, inputs: list[Node]) -> Value:
        found = self._target(tree, self.frame)
        return found(inputs)[0] if callable(found) else values.element(self.graph, found, inputs)

    def _settled(self, node: Node) -> Node:
        for symbol in self.graph.symbols([node]):
            raise self._unknown[symbol]
        return node

    def _set_parameter(self, name: str, node: Node) -> None:
        try:
            self.model.set_parameter(name, values.numbers(self.graph, self._settled(node)).item())
        except InputError as error:
            self.model.set_parameter(name, error)
        self.assigned.pop(name, None)

    def _parameter(self, name: str) -> Node:
        """An entry of M_.params. One that is not known is a symbol, which carries the reason."""
        if name in self.model.values and not self.model.is_computed:
            return self.graph.constant(self.model.values[name])
        symbol = Symbol("parameter", f"{name} {len(self._unknown)}")
        reason = f"`{name}` has no value here. Assign it earlier in the file."
        if self.model.is_computed:
            reason = "M_.params is not read once Dynare has found the steady state. Use the name."
        self._unknown[symbol] = self.why_unset(name) or InputError(f"{self._place}: {reason}")
        return self.graph.symbol(symbol)

    def _variable(self, name: str, frame: Frame) -> Value:
        if name == "M_" and name in frame.shared and name not in self.globals:
            self._parameters = list(map(self._parameter, self.model.names("parameter")))
            self.globals[name] = describe(self.model, self._parameters)
            self._count(len(self._parameters) // 100)
        elif name in DYNARES[1:] and (frame.scope is self.frame.scope or name in frame.shared):
            raise SubsetError(f"only Dynare can fill `{name}`. Write the value out.")
        return super()._variable(name, frame)

    def _store(self, name: str, value: Value, frame: Frame) -> None:
        is_own = frame.scope is self.frame.scope
        if name in DYNARES and (is_own or name in frame.shared):
            old = self._variable(name, frame)
            fits = value.keys() == old.keys() and value["params"].size == len(self._parameters)
            if not fits:
                raise SubsetError("this assignment does not fit the model's parameters. Check it.")
        elif is_own:
            self.assigned[name] = self._place
            self.loaded.discard(name)
        if is_own or name in frame.shared:
            self._changed.add(name)
        if isinstance(value, InputError):
            self._kept.add(value)
        super()._store(name, value, frame)

    def _store_loaded(self, variables: dict[str, Value], frame: Frame) -> None:
        if frame.scope is self.frame.scope:
            variables = {name: value for name, value in variables.items() if name != "oo_"}
            if replaced := [name for name in DYNARES if name in variables]:
                raise ModelChangeError(
                    f"{self._place}: this would replace Dynare's own `{replaced[0]}`. Load only "
                    "the variables that you need, or write `saved = load(...)`."
                )
        super()._store_loaded(variables, frame)
        self.loaded.update(variables if frame.scope is self.frame.scope else ())

    def _callee(self, name: str, frame: Frame) -> Callee:
        if name == "set_param_value":
            return self._set_param_value
        is_data = not self.is_function(name) or (name in BUILT_IN and name in self.model.symbols)
        if self.unseen and is_data and frame.function is self.frame.function:
            raise self.unseen
        return super()._callee(name, frame)

    def _set_param_value(self, inputs: list[Value]) -> list[Value]:
        (name, value), names = inputs, self.model.names("parameter")
        if name not in names:
            hint = suggest(name, names)
            raise ModelChangeError(f"{self._place}: `{name}` is not a declared parameter. {hint}")
        struct, at = self._variable("M_", self.frame), [self.graph.constant(names.index(name) + 1)]
        params = values.with_elements(self.graph, struct["params"], at, values.scalar(value))
        self._store("M_", struct | {"params": params}, self.frame)
        self._store(name, value, self.frame)
        return []

    def _root(self, solver: str, function: Callable[[Value], Value], start: Value) -> list[Value]:
        return find_root(self.graph, solver, function, start)

    def _require_not(self, failure: Node, branch: Statement) -> None:
        self._settled(failure)
        raise branch.error("MATLAB would stop here with an error. Check the values.")


class ModelChangeError(InputError):
    """A line that bears on the model itself, and so cannot be passed over."""
