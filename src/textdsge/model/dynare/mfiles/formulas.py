"""Follow a MATLAB function's assignments, to get its outputs as formulas of the parameters."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from lark.exceptions import LarkError

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Condition, Definition
from textdsge.model.dynare.mfiles import values
from textdsge.model.dynare.mfiles.solvers import SOLVERS, add_unknowns
from textdsge.model.dynare.mfiles.syntax import STRING, Function, parse, read_function, split_code
from textdsge.model.dynare.mfiles.values import SubsetError, Value
from textdsge.model.dynare.statements import Statement, outside_brackets
from textdsge.model.graph import ONE, ZERO, Graph, Node

MAX_STEPS = 200_000  # statements, calls and the items that they handle
MAX_DEPTH = 20  # of calls

_PRINTS = ("disp", "display", "fprintf", "warning", "skipline", "format", "clc", "tic", "toc")
_REMEDY = "Rewrite it as plain assignments, or use a steady_state_model or initval block."

Callee = Callable[[list[Value]], list[Value]]


@dataclass
class _Frame:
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
        self._paths = {path.stem: path for path in Path(model.origin).parent.glob("*.m")}
        self._functions: dict[str, Function] = {}
        self._place = model.origin
        self._steps = self._depth = self._attempts = 0

    def find(self, name: str) -> Function | None:
        if name in self._paths and name not in self._functions:
            self._functions[name] = read_function(self._paths[name])
            self.model.files.append(self._paths[name])
        return self._functions.get(name)

    def call(self, function: Function, inputs: list[Value], flag: str | None = None) -> list[Value]:
        """Its outputs, with None for any that it leaves unset."""
        if len(inputs) > len(function.inputs):
            raise function.header.error(f"this is called with {len(inputs)} inputs. Correct it.")
        frame = _Frame(function, dict(zip(function.inputs, inputs, strict=False)), flag)
        with self._deeper():
            self._follow(function.body, frame)
        return [frame.scope.get(name) for name in function.outputs]

    def _follow(self, statements: list[Statement], frame: _Frame) -> bool:
        """Whether they end in `return`."""
        for statement in statements:
            with self._located(statement):
                if self._statement(statement, frame):
                    return True
        return False

    def _statement(self, statement: Statement, frame: _Frame) -> bool:
        self._count(1)
        match statement.keyword:
            case "return":
                return True
            case "if":
                return self._choose(statement.body, frame)
            case "for":
                return self._repeat(statement.body[0], frame)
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
            case "while" | "switch" | "parfor" | "break" | "continue" | "persistent":
                raise SubsetError(f"`{statement.keyword}` is not read. {_REMEDY}")
            case _ if not _only_prints(statement):
                return self._plain(parse(statement.text), frame)
        return False

    def _plain(self, tree: Any, frame: _Frame) -> bool:
        target, source = tree.children
        if source is None and target.data == "call" and target.children[0].children == ["eval"]:
            # Dynare's template pastes names into assignments. They are read like any others.
            (text,) = (self._value(part, frame) for part in target.children[1:])
            pasted = [replace(s, places=[self._place]) for s in split_code(text, self._place)]
            with self._deeper():
                return self._follow(pasted, frame)
        if source is None:
            self._outputs(target, frame)
            return False
        targets = target.children if target.data == "vector" else [target]
        outputs = self._outputs(source, frame)[: len(targets)]
        if len(outputs) < len(targets) or any(output is None for output in outputs):
            raise SubsetError("the function does not set all these outputs. Assign them in it.")
        for part, output in zip(targets, outputs, strict=True):
            self._assign(part, output, frame)
        return False

    def _choose(self, branches: list[Statement], frame: _Frame) -> bool:
        """A test on the parameters is read only where one of its outcomes is a failure."""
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
                elif not all(_only_prints(s) for b in branches[i:] for s in b.body):
                    raise SubsetError(
                        "the formulas depend on this test of the parameters. Such a test may "
                        "only set the failure flag or call `error`. Keep one branch."
                    )
        return False

    def _require_not(self, failure: Node, branch: Statement) -> None:
        if self._attempts and any(map(_is_error, [branch, *branch.body])):
            raise SubsetError("an `error` inside `try` is not read. Set the failure flag instead.")
        message = f"{branch.place}: no steady state: the file rejects these parameter values here."
        self.model.conditions.append(Condition(failure, message))

    def _repeat(self, loop: Statement, frame: _Frame) -> bool:
        counter, span = parse(re.sub(r"^\( (.*) \)$", r"\1", loop.text)).children
        if span.data != "span":
            raise SubsetError("this loop is not read. Write `for i = FIRST:LAST`.")
        for number in self._value(span, frame):
            self._count(1)
            self._assign(counter, number, frame)
            if self._follow(loop.body, frame):
                return True
        return False

    def _assign(self, target: Any, value: Value, frame: _Frame) -> None:
        """Values are never changed in place: MATLAB copies them."""
        if target.data == "ignored":
            return
        base, *parts = target.children
        if target.data == "name":
            if base == frame.flag and frame.may_be_flagged:
                raise SubsetError(f"this may undo a failure. Put `return` after `{base} = 1`.")
            (self.globals if base in frame.shared else frame.scope)[str(base)] = value
            return
        old = self._stored(base, frame)
        if target.data == "call":
            at = values.position(self.graph, [self._value(part, frame) for part in parts])
            items = [] if old is None else values.vector(old)
            items = items + [ZERO] * (at + 1 - len(items))
            items[at] = values.scalar(value)
            self._count(len(items) // 100)
            self._assign(base, items, frame)
        elif target.data != "field" or (base.children == ["M_"] and parts != ["params"]):
            raise SubsetError(f"this assignment is not read. {_REMEDY}")
        elif old is not values.SOLVER_OPTIONS:
            self._assign(base, (old or {}) | {str(parts[0]): value}, frame)

    def _stored(self, tree: Any, frame: _Frame) -> Value:
        """What a name or a field holds, or None."""
        base, *parts = tree.children
        if tree.data == "name":
            return (self.globals if base in frame.shared else frame.scope).get(base)
        if tree.data != "field":
            raise SubsetError(f"this assignment is not read. {_REMEDY}")
        return (self._stored(base, frame) or {}).get(parts[0])

    def _outputs(self, tree: Any, frame: _Frame) -> list[Value]:
        if tree.data not in ("name", "call"):
            return [self._value(tree, frame)]
        base, *parts = tree.children if tree.data == "call" else [tree]
        found = self._stored(base, frame) if base.data == "name" else self._value(base, frame)
        if found is None:
            found = self._callee(str(base.children[0]), frame)
        elif tree.data == "name":
            return [found]
        inputs = [self._value(part, frame) for part in parts]
        self._count(1 + sum(len(item) for item in inputs if isinstance(item, list)))
        return found(inputs) if callable(found) else [values.element(self.graph, found, inputs)]

    def _callee(self, name: str, frame: _Frame) -> Callee:
        if function := frame.function.siblings.get(name) or self.find(name):
            return partial(self.call, function)
        if name in SOLVERS:
            return partial(self._solve, name, frame)
        if name in values.BUILT_IN:
            return lambda inputs: [values.BUILT_IN[name](self.graph, *inputs)]
        raise SubsetError(
            f"`{name}` has no value here, and is not a supported function or one in the model's "
            "folder. Assign it on an earlier line, or write it out."
        )

    def _solve(self, solver: str, frame: _Frame, inputs: list[Value]) -> list[Value]:
        function, start, further = inputs[0], inputs[1], inputs[SOLVERS[solver] :]
        callee = self._callee(function, frame) if isinstance(function, str) else function
        return add_unknowns(
            self.model, self._place, solver, lambda x: callee([x, *further])[0], start
        )

    def _value(self, tree: Any, frame: _Frame) -> Value:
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
        self._count(len(result) if isinstance(result, list) else 0)
        return result

    def _apply(self, anonymous: Any, captured: _Frame, inputs: list[Value]) -> list[Value]:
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
        except (LarkError, RecursionError, TypeError, ValueError, LookupError, AttributeError):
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
            return [graph.constant(i) for i in range(first, last + 1)]
        case "vector", items:
            return values.concatenate(items)
        case "cell", [tuple() as names, *indices]:
            return values.element(graph, names, indices)
        case "field", [dict() as struct, name]:
            if name not in struct:
                raise SubsetError(f"the field `{name}` has no value here. Write its value out.")
            return struct[name]
    raise SubsetError(f"this expression is not read. {_REMEDY}")


def _expression(text: str) -> Any:
    (tree,) = filter(None, parse(text).children)
    return tree


def _is_error(statement: Statement) -> bool:
    return statement.text.startswith('error ( "')


def _only_prints(statement: Statement) -> bool:
    code = outside_brackets(re.sub(STRING, "", statement.text))
    return statement.keyword in _PRINTS and "=" not in code


def _fails(branch: Statement, frame: _Frame) -> bool:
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
