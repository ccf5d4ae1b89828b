"""The grammar of single statements."""

from functools import cache

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from textdsge.model.dynare.statements import NAME, Statement

_GRAMMAR = rf"""
declaration: NAME [settings] (declared ","?)+
declared: NAME [TEX] ["(" tags ")"]
settings: "(" setting ("," setting)* ")"
setting: NAME ["=" expression]
tags: tag ("," tag)*
tag: NAME ["=" STRING]

?model_row: "#" NAME "=" expression -> local
    | ["[" tags "]"] expression ["=" expression] -> equation

assignment: NAME "=" expression
outputs: "[" names "]" "=" NAME "(" expression ("," expression)* ")"
names: (NAME ","?)+

?shock_row: "var"i NAME -> shock
    | "stderr"i expression -> stderr
    | "var"i NAME ["," NAME] "=" expression -> covariance
    | "corr"i NAME "," NAME "=" expression -> correlation

estimated_row: target ("," field)*
target: NAME | "stderr"i NAME -> stderr | "corr"i NAME "," NAME -> correlation
field: expression?

?expression: ordering | expression EQUALITY ordering -> binary
?ordering: sum | ordering ORDER sum -> binary
?sum: product | sum SIGN product -> binary
?product: signed | product TIMES signed -> binary
?signed: power | SIGN signed -> unary
?power: atom | atom POWER exponent -> binary
?exponent: atom | SIGN exponent -> unary
?atom: NUMBER -> number
    | (NAME | FIELD) -> name
    | (NAME | FIELD) "(" expression ("," expression)* ")" -> call
    | "(" expression ")"

EQUALITY: "==" | "!="
ORDER: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
TIMES: "*" | "/"
POWER: "^"
NAME: /{NAME}/
FIELD.2: /{NAME}(\.{NAME})+/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][+-]?[0-9]+)?/
STRING: /'[^']*'|"[^"]*"/
TEX: /\$[^$]*\$/
%ignore /\s+/
"""
_FORMS = ["declaration", "model_row", "assignment", "outputs", "shock_row", "estimated_row"]


def parse(statement: Statement, form: str) -> Tree[Token]:
    remedy = "Check the brackets, the operators and the semicolon before it."
    try:
        return _parser().parse(statement.text, start=form)
    except UnexpectedCharacters as error:
        found, line = f"unexpected `{error.char}`", error.line
        if not error.char.isascii():
            remedy = "Outside comments and labels, use only ASCII letters and signs."
    except UnexpectedToken as error:
        found = f"unexpected `{error.token}`" if error.token else "the statement ends too soon"
        line = error.line
    raise statement.error(f"{found}. {remedy}", max(line, 1))


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=_FORMS)
