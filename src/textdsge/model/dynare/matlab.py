"""MATLAB lines are never run. Most can be skipped; this finds the ones that cannot."""

import re

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, suggest
from textdsge.model.dynare.keywords import KEYWORDS
from textdsge.model.dynare.statements import NAME, Statement, outside_brackets
from textdsge.model.dynare.syntax import parse

_STRING = re.compile(r"(?<![\w)\]}.'])'[^'\n]*'|\"[^\"\n]*\"")
_TARGETS = re.compile(rf"(?:\[([^\[\]]*)\]|(?<![\w.])({NAME}+)[\w.]*+)\s*[-+*/]?=(?!=)")
_OPENS = ("if", "for", "parfor", "while", "switch", "try")
_CLOSES = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch")
_HIDDEN_EFFECTS = re.compile(
    r"\b(set_param_value|set_shock_stderr_value|set_all_parameters|eval|evalin|assignin|run)\b"
    r"|\b(M_|estim_params_|bayestopt_|oo_\.(exo_)?steady_state)\b[\w.]*\s*[-+*/]?=(?!=)"
    r"|\boptions_\.(loglinear|logdata|prefilter|presample|lik_init|diffuse_filter)\s*=(?!=)"
)
_HARMLESS_CALLS = re.compile(
    r"clc|close|clear\w*|tic|toc|figure|hold|more|format|diary|warning|dbstop|else|catch|otherwise"
    r"|break|continue|pause|drawnow|grid|write_latex_\w+|collect_latex_files|print_\w+"
)


class MatlabLines:
    def __init__(self, model: Definition) -> None:
        self.model = model
        self.open: list[Statement] = []  # the `if` and `for` lines not yet closed

    def read(self, line: Statement) -> bool:
        """Honour a line such as `phi = 0.1;`, refuse one that acts unseen, or return False."""
        results = [
            self._read_part(Statement(line.keyword, part.strip(), line.places))
            for part in _STRING.sub("''", line.text).split(";")
            if part.strip()
        ]
        return all(results)

    def require_unconditional(self, statement: Statement) -> None:
        if self.open:
            raise statement.error(
                f"this depends on MATLAB's control flow ({self.open[-1].place}), which is never "
                "run. Use @#if or @#for."
            )

    def _read_part(self, part: Statement) -> bool:
        code = outside_brackets(part.text)
        self._refuse_hidden_effects(part, code)
        for word in re.findall(rf"(?:^|,)\s*({NAME})", code):
            if word in _OPENS:
                self.open.append(part)
            elif word in _CLOSES and self.open:
                self.open.pop()
        for several, one in _TARGETS.findall(code):
            for name in re.findall(NAME, several or one):
                if name in self.model.names("parameter"):
                    raise part.error(
                        f"a MATLAB line assigns the parameter `{name}`, which Dynare would not "
                        "notice. Put the assignment on a line of its own."
                    )
                if self._define(part, name):
                    return True
        return False

    def _define(self, part: Statement, name: str) -> bool:
        """A constant that cannot be worked out is forgotten, so that any use of it is refused."""
        try:
            value = self.model.number(part, parse(part, "assignment").children[1])
        except InputError:
            value = None
        if value is None or self.open:
            self.model.constants.pop(name, None)
            return False
        self.model.constants[name] = value
        hint = suggest(name, self.model.names("parameter"), "")
        note = f"{part.place}: `{name}` is not declared, so it is only a constant. {hint}"
        self.model.notes.append(note.rstrip())
        return True

    def _refuse_hidden_effects(self, part: Statement, code: str) -> None:
        word = code.split(maxsplit=1)[0] if code.strip() else ""
        if word == "load":
            self.model.constants.clear()
        is_script = re.fullmatch(NAME, part.text) and word not in (*_OPENS, *_CLOSES)
        if _HIDDEN_EFFECTS.search(code) or (is_script and not _HARMLESS_CALLS.fullmatch(word)):
            hint = suggest(word, KEYWORDS, "") if is_script else ""
            raise part.error(
                f"`{part.text[:60]}` is MATLAB, which is never run, and it could change the "
                f"model. {hint or 'Write its effect in Dynare statements, or remove it.'}"
            )
