"""The lines of MATLAB in a model file. They are never run.

A line within the subset in `mfiles` is followed. Any other is skipped, and takes the blame if a
value that it might set turns out to be needed. One that could change the model unseen is refused.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, suggest
from textdsge.model.dynare.keywords import KEYWORDS
from textdsge.model.dynare.mfiles.formulas import MAX_DEPTH
from textdsge.model.dynare.mfiles.syntax import ENDS, STRING, nest, read_script, split_code
from textdsge.model.dynare.mfiles.workspace import ModelChangeError, Workspace
from textdsge.model.dynare.statements import NAME, Statement, outside_brackets
from textdsge.model.graph import Node

_TARGETS = re.compile(
    rf"(?:\[([^\[\]]*)\]|(?<![\w.])({NAME}+)[\w.]*+)\s*(?:[-+*/^]?\s?=(?!=)|\+ \+$|- -$)"
)
_HIDDEN_EFFECTS = re.compile(
    r"\b(set_param_value|set_shock_stderr_value|set_all_parameters|eval|evalin|assignin|run)\b"
    r"|\b(M_|estim_params_|bayestopt_|oo_\.(exo_)?steady_state)\b[\w.]*\s*[-+*/]?\s?=(?!=)"
    r"|\boptions_\.(loglinear|logdata|prefilter|presample|lik_init|diffuse_filter)\s*=(?!=)"
)
_HARMLESS_CALLS = re.compile(
    r"clc|close|clear\w*|tic|toc|figure|hold|more|format|diary|warning|dbstop|break|continue"
    r"|pause|drawnow|grid|write_latex_\w+|collect_latex_files|print_\w+"
)
_SET_PARAMETER = re.compile(rf'set_param_value \( "({NAME})" ,')
_FIRST_TEXT = re.compile(r'\w+ \( "([^"]*)" [,)]')


class MatlabLines:
    def __init__(self, model: Definition) -> None:
        self.model, self.workspace = model, Workspace(model)
        self._top = Statement("", "", [model.origin], [Statement("", "", [model.origin])])
        self._unclosed = [self._top]  # and then the `if` and `for` that are open
        self._waiting: list[Statement] = []  # the lines of those
        self._scripts = 0  # that are being followed, one within another

    def read(self, line: Statement) -> None:
        self._waiting.append(line)
        try:
            parts = list(split_code(line.text, lambda n: line.places[min(n, len(line.places)) - 1]))
        except InputError as error:
            self._pass_over(Statement("", line.text, line.places), error)
            parts = []
        for part in parts:
            if part.keyword not in ENDS or len(self._unclosed) > 1:
                nest(part, self._unclosed)
        if len(self._unclosed) == 1:
            complete, self._top.body[0].body = self._top.body[0].body, []
            self._note(all([self._follow(statement) for statement in complete] or [False]))

    def close(self) -> None:
        """A block that is still open holds the command itself, so its effect is not known."""
        for statement in self._top.body[0].body:
            if len(self._unclosed) > 1 and statement is self._unclosed[1]:
                reason = "Dynare's commands are not followed within MATLAB's control flow"
                self._pass_over(statement, statement.error(f"{reason}. Use @#if or @#for."))
            else:
                self._follow(statement)
        self._note(False)

    def require_unconditional(self, statement: Statement) -> None:
        if len(self._unclosed) > 1:
            raise self._unclosed[-1].error(
                "this is MATLAB's control flow, which is not followed around a statement of "
                f"Dynare's ({statement.place}). Use @#if or @#for."
            )

    def look_up(self, statement: Statement, name: str, inputs: list[Node] | None) -> Node | None:
        """The value of a name outside the model. Dynare leaves undeclared names to MATLAB."""
        model = self.model
        if name in model.symbols:
            if inputs is not None:
                return None
            value = model.values.get(name, model.initial.get(name))
            if value is None:
                reason = f"`{name}` has no value here. Assign it earlier in the file."
                is_parameter = model.symbols[name].kind == "parameter"
                raise (is_parameter and self.workspace.why_unset(name)) or LookupError(reason)
            if model.is_computed:
                model.late_uses.setdefault(name, statement.place)
            return model.graph.constant(value)
        if self.workspace.knows(name):
            return self.workspace.number(statement, name, inputs)
        # A name that has no value yet cannot be the one that was meant.
        known = [*model.values.keys() & model.symbols.keys(), *model.initial, *model.constants]
        hint = suggest(name, sorted(known), "Assign it earlier in the file, or write it out.")
        raise LookupError(f"`{name}` is not a declared name or a supported function. {hint}")

    def check_parameters(self) -> None:
        """Account for each parameter whose name MATLAB has used for a variable of its own."""
        model, workspace = self.model, self.workspace
        for name in model.names("parameter"):
            if name not in workspace.assigned or name in (model.steady_state or {}):
                continue
            place = workspace.assigned[name]
            if name not in model.values:
                model.missing[name] = workspace.why_unset(name) or model.missing[name]
            elif workspace.fixed(name) == model.values[name]:
                continue
            elif name in workspace.loaded:
                model.notes.append(
                    f"{place}: as in Dynare, `load` does not change the parameter `{name}`. "
                    "To change it, use set_param_value."
                )
            else:
                raise InputError(
                    f"{place}: a MATLAB line assigns the parameter `{name}`, which Dynare would "
                    "not notice. Put the assignment on a line of its own in the model file, or "
                    "use set_param_value."
                )
        model.notes += [
            f"{error} Until then `{name}` has no value, which the model does not need."
            for name, error in model.missing.items()
            if name not in (model.steady_state or {})
        ]

    def _note(self, is_followed: bool) -> None:
        if not is_followed:
            self.model.notes += [f"{line.place}: skipped a MATLAB line." for line in self._waiting]
        self._waiting = []

    def _follow(self, statement: Statement) -> bool:
        """Whether it gave anything a value."""
        model, workspace = self.model, self.workspace
        try:
            if (script := self._script(statement)) is not None:
                return self._follow_script(statement, script)
            has_effect = workspace.follow(statement)
        except ModelChangeError:
            raise
        except InputError as error:
            self._pass_over(statement, error)
            has_effect = False
        for name in workspace.take_changes():
            model.constants.pop(name, None)
            if name not in model.symbols and (value := workspace.fixed(name)) is not None:
                model.constants[name] = value
        name = statement.keyword
        if has_effect and name in model.constants and statement.text.startswith(f"{name} ="):
            hint = suggest(name, model.names("parameter"), "")
            note = f"{statement.place}: `{name}` is not declared, so it is only a constant. {hint}"
            model.notes.append(note.rstrip())
        return has_effect

    def _script(self, statement: Statement) -> list[Statement] | None:
        """The statements of the script beside the model that this one calls, if it calls one."""
        name, call = statement.text, _FIRST_TEXT.fullmatch(statement.text)
        if statement.keyword == "run" and call:
            name = call[1].removesuffix(".m")
        path = self.workspace.paths.get(name)
        if path is None or self.workspace.variable(name) is not None:
            return None
        self.model.add_file(path)
        return read_script(path)

    def _follow_script(self, call: Statement, script: list[Statement]) -> bool:
        self._scripts += 1
        if self._scripts > MAX_DEPTH:
            raise ModelChangeError(
                f"{call.place}: over the limit of {MAX_DEPTH} scripts are called. Join them."
            )
        try:
            return sum(map(self._follow, script)) > 0
        except InputError as error:
            raise ModelChangeError(str(error)) from None

    def _pass_over(self, statement: Statement, error: InputError) -> None:
        """Forget all that the statement might have set, and keep the error for any use of it."""
        workspace, parts = self.workspace, list(_flattened(statement))
        unaccounted = set(workspace.changed_parameters())
        for part in parts:
            code = _bare(part)
            setting = _SET_PARAMETER.match(part.text)
            if setting and setting[1] in self.model.names("parameter"):
                workspace.set_both(setting[1], self._blame(setting[1], part, error))
                unaccounted.discard(setting[1])
            else:
                self._refuse_hidden_effects(part, code, error)
            for several, one in _TARGETS.findall(code):
                for name in re.findall(NAME, several or one):
                    workspace.forget(name, self._blame(name, part, error), part.place)
            if part.text.startswith("load ("):
                workspace.forget_loaded(re.findall(rf', "({NAME})"', part.text), error)
        if unaccounted:
            raise error
        called = list(self._called(parts))
        for part in (*parts, *called):
            self._note_file_change(part)
        for part in called:
            if part.keyword == "set_param_value":
                raise error
            for name in part.text.split() if part.keyword == "global" else []:
                if name in workspace.frame.shared:
                    workspace.forget(name, error, part.place)

    def _blame(self, name: str, part: Statement, error: InputError) -> InputError:
        """An error that was kept for an earlier line stays with that line."""
        if self.workspace.is_kept(error) or " = load (" in part.text:
            return error
        reason = str(error).removeprefix(f"{part.place}: ")
        return part.error(f"`{name}` cannot be worked out without MATLAB: {reason}")

    def _called(self, parts: list[Statement]) -> Iterator[Statement]:
        """The statements of the functions beside the model that these name."""
        words = {word for part in parts for word in re.sub(STRING, "", part.text).split()}
        for name in sorted(words & self.workspace.paths.keys()):
            try:
                function = self.workspace.find(name)
            except InputError:
                continue
            for statement in function.body if function else []:
                yield from _flattened(statement)

    def _note_file_change(self, part: Statement) -> None:
        if part.keyword in ("save", "cd", "chdir") and "=" not in _bare(part):
            file = _FIRST_TEXT.match(part.text)
            name = file[1] if file and part.keyword == "save" else ""
            stem = "" if name.startswith("-") else Path(name).stem
            self.model.file_changes.append((part.place, stem))

    def _refuse_hidden_effects(self, part: Statement, code: str, error: InputError) -> None:
        word = part.text
        is_script = (
            word == part.keyword
            and re.fullmatch(NAME, word)
            and not _HARMLESS_CALLS.fullmatch(word)
            and self.workspace.variable(word) is None
        )
        if not (is_script or _HIDDEN_EFFECTS.search(code)):
            return
        if self.workspace.is_kept(error) or not str(error).startswith(f"{part.place}: "):
            raise error
        hint = suggest(word, KEYWORDS, "") if is_script else ""
        shown = re.sub(r" ?([^\w\s=,]) ?|( )(?=,)", r"\1", word)[:60]
        raise part.error(
            f"`{shown}` needs MATLAB, which is never run, and it could change the model. "
            f"{hint or 'Write its effect in Dynare statements, or remove it.'}"
        )


def _flattened(statement: Statement) -> Iterator[Statement]:
    pending = [statement]
    while pending:
        yield (part := pending.pop())
        pending += reversed(part.body)


def _bare(part: Statement) -> str:
    """The statement without its text, its arguments and the spaces around its dots."""
    text = re.sub(r"^\( (.*) \)$", r"\1", part.text) if part.keyword == "for" else part.text
    return re.sub(r"\s*\.\s*", ".", outside_brackets(re.sub(STRING, '""', text)))
