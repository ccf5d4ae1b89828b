"""Follow a MATLAB function's assignments, to get its outputs as formulas of the parameters."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from lark.exceptions import LarkError

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Condition, Definition
from textdsge.model.dynare.mfiles import values
from textdsge.model.dynare.mfiles.library import BUILT_IN
from textdsge.model.dynare.mfiles.loading import Loader
from textdsge.model.dynare.mfiles.solvers import SOLVERS, add_unknowns
from textdsge.model.dynare.mfiles.syntax import STRING, Function, parse, read_function, split_code
from textdsge.model.dynare.mfiles.values import SubsetError, Value
from textdsge.model.dynare.statements import Statement, outside_brackets
from textdsge.model.graph import ONE, ZERO, Graph, Node

MAX_STEPS = 200_000  # statements, calls and the items that they handle
MAX_DEPTH = 20  # of calls

_PRINTS = ("disp", "display", "fprintf", "warning", "skipline", "format", "clc", "tic", "toc")
_REMEDY = "Rewrite it as plain assignments, or write its result out."
_MISTAKES = (TypeError, ValueError, LookupError, AttributeError, ArithmeticError)

Callee = Callable[[list[Value]], list[Value]]


@dataclass
class Frame:
    function: Function
    scope: dict[str, Value]
    flag: str | None = None  # the output that tells Dynare of a failure
    may_be_flagged: bool = False
    shared: set[str] = field(default_factory=set)  # the names declared global


class Formulas:
    """Reads the functions in the model's folder. `globals` is what `global` gives them."""

    def __init__(self, model: Definition) -> None:
        self.model, self.graph = model, model.graph
        self.globals: dict[str, Value] = {}
        self._loader = Loader(model)
        self.paths = {path.stem: path for path in Path(model.origin).parent.glob("*.m")}
        self._functions: dict[str, Function] = {}
        self._place = model.origin
        self._ends: list[int] = []  # what `end` means in each index that is open
        self._steps = self._depth = self._attempts = 0

    def find(self, name: str) -> Function | None:
        if name in self.paths and name not in self._functions:
            self.model.add_file(self.paths[name])
            self._functions[name] = read_function(self.paths[name])
        return self._functions.get(name)

    def is_function(self, name: str) -> bool:
        return name in self.paths or name in BUILT_IN or name in SOLVERS

    def call_named(self, row: Statement, name: str, inputs: list[Value]) -> list[Value]:
        """The outputs of a function that one of Dynare's own statements calls."""
        with self._located(row):
            return self._callee(name, Frame(Function(row, [], [], [], {}), {}))(inputs)

    def call(self, function: Function, inputs: list[Value], flag: str | None = None) -> list[Value]:
        """Its outputs, with None for any that it leaves unset."""
        if "varargin" in function.inputs:
            raise function.header.error("`varargin` is not read. Name each input.")
        if len(inputs) > len(function.inputs):
            raise function.header.error(f"this is called with {len(inputs)} inputs. Correct it.")
        frame = Frame(function, dict(zip(function.inputs, inputs, strict=False)), flag)
        with self._deeper():
            self._follow(function.body, frame)
        return [frame.scope.get(name) for name in function.outputs]

    def _follow(self, statements: list[Statement], frame: Frame) -> bool:
        """Whether they end in `return`."""
        for statement in statements:
            with self._located(statement):
                if self._statement(statement, frame):
                    return True
        return False

    def _statement(self, statement: Statement, frame: Frame) -> bool:
        self._count(1)
        match statement.keyword:
            case "return":
                return True
            case "if":
                return self._choose(statement.body, frame)
            case "for":
                return self._repeat(statement.body[0], frame)
            case "switch":
                return self._switch(statement, frame)
            case "try":
                self._attempts += 1
                returned = self._follow(statement.body[0].body, frame)
                self._attempts -= 1
                return returned
            case "global":
                frame.shared.update(statement.text.split())
            case "error" if _is_error(statement):
                self._require_not(ONE, statement)
                return True
            case "while" | "parfor" | "break" | "continue" | "persistent":
                raise SubsetError(f"`{statement.keyword}` is not read. {_REMEDY}")
            case _ if not _only_prints(statement):
                return self._plain(parse(statement.text), frame)
        return False

    def _plain(self, tree: Any, frame: Frame) -> bool:
        target, source = tree.children
        if source is None and _calls(target, "eval"):
            # Dynare's template pastes names into assignments. They are read like any others.
            (text,) = (self._value(part, frame) for part in target.children[1:])
            with self._deeper():
                return self._follow(self._pasted(text), frame)
        if source is None and _calls(target, "load"):
            inputs = [self._value(part, frame) for part in target.children[1:]]
            self._store_loaded(self._loader.load(self._place, inputs)[0], frame)
            return False
        if source is None:
            self._outputs(target, frame)
            return False
        (row,) = target.children if target.data == "matrix" else [None]
        targets = row.children if row else [target]
        outputs = self._outputs(source, frame)[: len(targets)]
        if len(outputs) < len(targets) or any(output is None for output in outputs):
            raise SubsetError("the function does not set all these outputs. Assign them in it.")
        for part, output in zip(targets, outputs, strict=True):
            self._assign(part, output, frame)
        return False

    def _pasted(self, text: str) -> list[Statement]:
        self._count(len(text) // 100)
        return list(split_code(text, lambda _: self._place))

    def _store_loaded(self, variables: dict[str, Value], frame: Frame) -> None:
        self._count(len(variables))
        for name, value in variables.items():
            self._store(name, value, frame)

    def _switch(self, block: Statement, frame: Frame) -> bool:
        def fixed(text: str) -> Value:
            value = self._value(_expression(text), frame)
            return value if isinstance(value, str) else values.numbers(self.graph, value).item()

        subject = fixed(block.text)
        for branch in block.body[1:]:
            if branch.keyword == "otherwise" or fixed(branch.text) == subject:
                return self._follow(branch.body, frame)
        return False

    def _choose(self, branches: list[Statement], frame: Frame) -> bool:
        """A test on the parameters is read where an outcome is a failure, or as a switch."""
        for i, branch in enumerate(branches):
            if branch.keyword == "else":
                return self._follow(branch.body, frame)
            with self._located(branch):
                holds = values.truth(self.graph, self._value(_expression(branch.text), frame))
                rest = branches[i + 1 :]
                if holds == ONE:
                    return self._follow(branch.body, frame)
                if holds == ZERO:
                    continue
                if _fails(branch, frame):
                    self._require_not(holds, branch)
                elif rest and rest[0].keyword == "else" and _fails(rest[0], frame):
                    self._require_not(values.negation(self.graph, holds), rest[0])
                    return self._follow(branch.body, frame)
                elif all(_only_prints(s) for b in branches[i:] for s in b.body):
                    continue
                elif self._is_switched_on(holds, branch):
                    return self._follow(branch.body, frame)
        return False

    def _is_switched_on(self, holds: Node, branch: Statement) -> bool:
        """The outcome of a test such as `if habits == 1` at the file's values, which must last."""
        graph, given = self.graph, self.model.values
        symbols = graph.symbols([holds])
        if re.search("[<>]", branch.text) or not all(s.name in given for s in symbols):
            raise SubsetError(
                "the formulas depend on this test of the parameters. Such a test may only set the "
                "failure flag, call `error`, or ask whether a switch is on. Keep one branch."
            )
        is_on = bool(graph.evaluate(holds, {symbol: given[symbol.name] for symbol in symbols}))
        message = f"{branch.place}: this test must come out as it does at the model file's values."
        self.model.conditions.append(
            Condition(values.negation(graph, holds) if is_on else holds, message)
        )
        self.model.switches.update({symbol.name: branch.place for symbol in symbols})
        return is_on

    def _require_not(self, failure: Node, branch: Statement) -> None:
        if self._attempts and any(map(_is_error, [branch, *branch.body])):
            raise SubsetError("an `error` inside `try` is not read. Set the failure flag instead.")
        message = f"{branch.place}: no steady state: the file rejects these parameter values here."
        self.model.conditions.append(Condition(failure, message))

    def _repeat(self, loop: Statement, frame: Frame) -> bool:
        counter, span = parse(re.sub(r"^\( (.*) \)$", r"\1", loop.text)).children
        if span.data != "span":
            raise SubsetError("this loop is not read. Write `for i = FIRST:LAST`.")
        for number in values.vector(self._value(span, frame)):
            self._count(1)
            self._assign(counter, number, frame)
            if self._follow(loop.body, frame):
                return True
        return False

    def _assign(self, target: Any, value: Value, frame: Frame) -> None:
        """Values are never changed in place: MATLAB copies them."""
        if target.data == "ignored":
            return
        base, *parts = target.children
        if target.data == "name":
            if base == frame.flag and frame.may_be_flagged:
                raise SubsetError(f"this may undo a failure. Put `return` after `{base} = 1`.")
            self._store(str(base), value, frame)
            return
        old = self._stored(base, frame)
        if target.data == "call":
            indices = [self._value(part, frame) for part in parts]
            items = values.with_elements(self.graph, old, indices, value)
            self._count(items.size // 100)
            self._assign(base, items, frame)
        elif target.data != "field" or (base.children == ["M_"] and parts != ["params"]):
            raise SubsetError(f"this assignment is not read. {_REMEDY}")
        elif old is not values.SOLVER_OPTIONS:
            fields = {} if old is None else old
            self._assign(base, fields | {self._field(parts[0], frame): value}, frame)

    def _store(self, name: str, value: Value, frame: Frame) -> None:
        (self.globals if name in frame.shared else frame.scope)[name] = value

    def _variable(self, name: str, frame: Frame) -> Value:
        return (self.globals if name in frame.shared else frame.scope).get(name)

    def _field(self, name: Any, frame: Frame) -> str:
        return str.strip(self._value(name, frame) if hasattr(name, "data") else name)

    def _stored(self, tree: Any, frame: Frame) -> Value:
        """What a name or a field holds, or None."""
        base, *parts = tree.children
        if tree.data == "name":
            return values.usable(self.graph, self._variable(str(base), frame))
        if tree.data != "field":
            raise SubsetError(f"this assignment is not read. {_REMEDY}")
        struct = self._stored(base, frame)
        found = None if struct is None else struct.get(self._field(parts[0], frame))
        return values.usable(self.graph, found)

    def _target(self, tree: Any, frame: Frame) -> Value:
        """What stands before brackets: a function, or something to index."""
        found = self._stored(tree, frame) if tree.data == "name" else self._value(tree, frame)
        return self._callee(str(tree.children[0]), frame) if found is None else found

    def _outputs(self, tree: Any, frame: Frame) -> list[Value]:
        if tree.data not in ("name", "call"):
            return [self._value(tree, frame)]
        if tree.data == "name" and (found := self._stored(tree, frame)) is not None:
            return [found]
        base, *parts = tree.children if tree.data == "call" else [tree]
        found = self._target(base, frame)
        if not callable(found):
            return [self._element(found, parts, frame)]
        inputs = [self._value(part, frame) for part in parts]
        self._count(1 + sum(item.size for item in inputs if isinstance(item, np.ndarray)))
        return found(inputs)

    def _element(self, items: Value, parts: list[Any], frame: Frame) -> Value:
        indices = []
        for part, extent in zip(parts, values.extents(items, len(parts)), strict=True):
            self._ends.append(extent)
            indices.append(self._value(part, frame))
            self._ends.pop()
        self._count(1 + np.size(items) // 100)
        return values.element(self.graph, items, indices)

    def _callee(self, name: str, frame: Frame) -> Callee:
        if function := frame.function.siblings.get(name) or self.find(name):
            return partial(self.call, function)
        if name in SOLVERS:
            return partial(self._solve, name, frame)
        if name in BUILT_IN:
            return partial(self._built_in, name)
        if name == "end" and self._ends:
            return lambda _: [self.graph.constant(self._ends[-1])]
        if name == "load":
            return lambda inputs: [self._loader.load(self._place, inputs)[1]]
        if name == "eval":
            return partial(self._evaluate, frame)
        raise SubsetError(
            f"`{name}` has no value here, and is not a supported function or one in the model's "
            "folder. Assign it on an earlier line, or write it out."
        )

    def _built_in(self, name: str, inputs: list[Value]) -> list[Value]:
        if name == "norminv" and len(inputs) in (1, 3) and self._is_formula(inputs):
            # The interpreter has no such operation, so it is found as a root.
            graph, (chance, mean, sd) = self.graph, [*inputs, ZERO, ONE][:3]
            cdf = partial(BUILT_IN["normcdf"], graph)
            z = self._root("fzero", lambda z: values.binary(graph, cdf(z), "-", chance), ZERO)[0]
            return [values.binary(graph, mean, "+", values.binary(graph, sd, "*", z))]
        try:
            result = BUILT_IN[name](self.graph, *inputs)
        except TypeError:
            raise SubsetError(
                f"`{name}` has no value here, and as a function it is not read with these "
                "arguments. Assign it on an earlier line, or correct the call."
            ) from None
        self._count(np.size(result))
        return [result]

    def _is_formula(self, inputs: list[Value]) -> bool:
        return any(self.graph.symbols(values.vector(item)) for item in inputs)

    def _evaluate(self, frame: Frame, inputs: list[Value]) -> list[Value]:
        (statement,) = self._pasted(*inputs)
        with self._deeper():
            return self._outputs(_expression(statement.text), frame)

    def _solve(self, solver: str, frame: Frame, inputs: list[Value]) -> list[Value]:
        function, start, further = inputs[0], inputs[1], inputs[SOLVERS[solver] :]
        callee = self._callee(function, frame) if isinstance(function, str) else function
        return self._root(solver, lambda x: callee([x, *further])[0], start)

    def _root(self, solver: str, function: Callable[[Value], Value], start: Value) -> list[Value]:
        return add_unknowns(self.model, self._place, solver, function, start)

    def _value(self, tree: Any, frame: Frame) -> Value:
        graph, parts = self.graph, tree.children
        match tree.data:
            case "number":
                return graph.constant(float(parts[0].lower().replace("d", "e")))
            case "string":
                return json.loads(parts[0])
            case "colon":
                return values.COLON
            case "handle":
                return self._callee(str(parts[0]), frame)
            case "anonymous":
                return partial(self._apply, tree, replace(frame, scope=dict(frame.scope)))
            case "name" | "call":
                if (first := self._outputs(tree, frame)[0]) is None:
                    raise SubsetError("the function does not set its output. Assign it there.")
                return first
        operands = [self._value(p, frame) if hasattr(p, "data") else str(p) for p in parts]
        result = _combine(graph, tree.data, operands)
        self._count(result.size if isinstance(result, np.ndarray) else 0)
        return result

    def _apply(self, anonymous: Any, captured: Frame, inputs: list[Value]) -> list[Value]:
        *names, body = anonymous.children
        scope = captured.scope | dict(zip(map(str, names), inputs, strict=True))
        with self._deeper():
            return self._outputs(body, replace(captured, scope=scope))

    def _count(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise SubsetError(f"reading takes over the limit of {MAX_STEPS} steps. Simplify it.")

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        if self._depth >= MAX_DEPTH:
            raise SubsetError(f"calls are nested over {MAX_DEPTH} deep. Does one call itself?")
        self._depth += 1
        yield
        self._depth -= 1

    @contextmanager
    def _located(self, statement: Statement) -> Iterator[None]:
        outer, self._place = self._place, statement.place
        try:
            yield
        except InputError:
            raise
        except SubsetError as error:
            raise statement.error(str(error)) from None
        except (LarkError, RecursionError, OSError, *_MISTAKES):
            raise statement.error(f"this MATLAB is mistaken or not read. {_REMEDY}") from None
        self._place = outer


def _combine(graph: Graph, kind: str, operands: list[Value]) -> Value:
    match kind, operands:
        case "binary", [a, symbol, b]:
            return values.binary(graph, a, symbol, b)
        case "unary", ["+" | "-" as sign, a]:
            return values.binary(graph, ZERO, sign, a)
        case "unary", [_, a]:
            return values.negation(graph, a)
        case "span", ends:
            first, last = (values.whole(graph, end) for end in ends)
            return values.constants(graph, np.arange(first, last + 1))
        case "transpose", [a]:
            return a if isinstance(a, tuple) else values.matrix(a).T
        case "row", items:
            return items
        case "matrix", rows:
            return values.concatenate([values.concatenate(row, 1) for row in rows], 0)
        case "names", rows if len(rows) == 1 or all(len(row) == 1 for row in rows):
            return tuple(item for row in rows for item in row)
        case "cell", [tuple() as names, *indices]:
            return values.element(graph, names, indices)
        case "field", [dict() as struct, name]:
            if name not in struct:
                raise SubsetError(f"the field `{name}` has no value here. Write its value out.")
            return values.usable(graph, struct[name])
    raise SubsetError(f"this expression is not read. {_REMEDY}")


def _expression(text: str) -> Any:
    (tree,) = filter(None, parse(text).children)
    return tree


def _calls(tree: Any, name: str) -> bool:
    return tree.data == "call" and tree.children[0].children == [name]


def _is_error(statement: Statement) -> bool:
    return statement.text.startswith('error ( "')


def _only_prints(statement: Statement) -> bool:
    code = outside_brackets(re.sub(STRING, "", statement.text))
    return statement.keyword in _PRINTS and "=" not in code


def _fails(branch: Statement, frame: Frame) -> bool:
    """Whether the branch calls `error` or raises the flag, whatever else it does."""
    flagged = False
    for statement in branch.body:
        if statement.body or statement.keyword == "eval":
            return False
        if _is_error(statement):
            return True
        if statement.keyword == "return":
            return flagged
        if statement.keyword == frame.flag:
            flagged = bool(re.fullmatch(r"\w+ = (true|[1-9][0-9]*)", statement.text))
    frame.may_be_flagged |= flagged
    return flagged
