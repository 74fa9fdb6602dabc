"""Syntax errors in the user's words, never the parser's."""

import unicodedata

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, did_you_mean, error
from fflang.syntax.statements import DECLARATIONS, SENSES, opens_declaration
from fflang.syntax.tokens import BAD, NAME, NUMBER, OPENERS, RELATIONS, Token

_CHARACTER_HINTS = {
    "^": "a linear model has no powers; write 1e6 for a million",
    "%": "write 5% as 0.05, and start a comment with #",
    "\\": "write the plain symbol, such as <= or *, in place of a LaTeX command",
    "&": "write and",
    "|": "write or; a condition on indices follows a colon",
    "~": "a fuzzy variable needs no tilde",
    ".": "a name cannot hold a dot, and a statement needs none at its end",
}
_FORMS = {
    "method": "method glr, or method ranking(rank = mean)",
    "shape": "shape S = (power(2), linear)",
    "set": 'set T = 1..12, set S = {"a", "b"} or set S from "file.csv" (column)',
    "param": 'param p = (1, 2, 3) or param p{S} from "file.csv" (key -> low, mode, high)',
    "var": "var x, y: triangular, within [0, 10]",
}


def bad_token(tokens: list[Token]) -> ModelError | None:
    """A character that starts no token, or a bracket without its partner."""
    opened: list[Token] = []
    for token in tokens:
        if token.type == BAD:
            return _bad_character(token)
        if token.type in OPENERS:
            opened.append(token)
        elif token.type in OPENERS.values():
            if not opened:
                return error(Code.UNCLOSED, token.span, f"this {token.value} closes nothing", "remove it")
            if OPENERS[opened[-1].type] != token.type:
                break
            opened.pop()
    if opened:
        hint = f"add the {OPENERS[opened[-1].type]} that belongs to it"
        return error(Code.UNCLOSED, opened[-1].span, f"this {opened[-1].value} is never closed", hint)
    return None


def _bad_character(token: Token) -> ModelError:
    character = token.value
    if character in "\"'“„‘":
        return error(Code.UNCLOSED, token.span, "this quotation is never closed", "close it on the same line")
    shown = character if character.isprintable() else f"U+{ord(character):04X}"
    if not character.isascii():
        shown += f" ({unicodedata.name(character, 'unnamed').lower()})"
    hint = _CHARACTER_HINTS.get(character, "remove it, or start a comment with #")
    return error(Code.BAD_CHARACTER, token.span, f"the character {shown} has no meaning here", hint)


def unexpected(tokens: list[Token], at: int) -> ModelError:
    """The error for `tokens[at]`, or for the statement's end when `at` is past the last token."""
    form = f"write it like {_FORMS[tokens[0].word]}" if opens_declaration(tokens) else None
    if at == len(tokens):
        last = tokens[-1]
        hint = form or "add the value that should follow"
        return error(Code.SYNTAX, last.span, f"the statement ends too early, after {last.span.brief}", hint)
    token, previous = tokens[at], tokens[at - 1]
    if at == 1 and previous.type == NAME and token.starts_operand:
        hint = did_you_mean(previous.value, sorted(DECLARATIONS | SENSES), "")
        if hint or previous.word in ("st", "subject", "such"):
            message = f"no statement starts with {previous.value}"
            return error(Code.SYNTAX, previous.span, message, hint or "write subject to")
    if at and token.span.line > previous.span.line and previous.type in {*RELATIONS, "+", "-", "*", "/"}:
        return error(Code.SYNTAX, previous.span, f"a value is missing after {previous.span.text}", "add it")
    return error(Code.SYNTAX, token.span, f"{token.span.brief} cannot stand here", form or _hint(tokens, at))


def _hint(tokens: list[Token], at: int) -> str:
    token, previous = tokens[at], tokens[at - 1]
    if token.type == ";":
        return "inside brackets, separate the parts with commas"
    if token.type in RELATIONS and previous.type in RELATIONS:
        return "the relations are <=, >= and ="
    if token.type in RELATIONS and tokens[0].word in SENSES:
        return "an objective has no relation; put subject to before the constraints"
    if token.type == ":":
        return "a constraint's name is one word at the start of its line; is the line above complete?"
    if at and token.type in (NAME, NUMBER, "(") and previous.type in (NAME, NUMBER, ")", "]"):
        return "an operator is missing before it; * may be left out only between a number and a name"
    return "a number, a name or a bracket belongs here, as in 3*x + (1, 2, 4)*y <= 10"
