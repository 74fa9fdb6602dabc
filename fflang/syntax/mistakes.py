"""Syntax errors in the user's words, never the parser's."""

import unicodedata
from itertools import pairwise

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, did_you_mean, error
from fflang.syntax.keywords import DECLARATIONS, INFIX, SENSES, opens_declaration
from fflang.syntax.tokens import BAD, NAME, NUMBER, OPENERS, RELATIONS, STRING, Token

_CHARACTER_HINTS = {
    "!": "write not, or != for unequal",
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
    "var": "var x, y: triangular, within [0, 10], or var z >= 1, <= 4",
    "let": "let cost = 3*x + y, or let used{p in P} = sum{t in T} x[p, t]",
}
_DATA_FORMS = (
    'write set P = {"nut", "bolt"} and param cost{P} = {"nut": 4, "bolt": 5} in the declarations, '
    'or read a table, as in param cost{P} from "cost.csv" (part -> cost)'
)
# Statements of AMPL and MathProg that have no twin here.
_FOREIGN = {
    "solve": "remove it; fflang solve MODEL solves the model",
    "end": "remove it; a model ends with its file",
    "model": "remove it; the file is the model",
    "display": "remove it; the results show every variable, and whatever you name with let",
    "printf": "remove it; the results show every variable, and whatever you name with let",
    "option": "remove it; choose the solver with --solver, and the method with a method statement",
    "check": "write assert, as in assert{p in P} stock[p] >= 0",
    "table": 'read it in the declaration, as in param cost{P} from "cost.csv" (part -> cost)',
}
_FOREIGN_OPERATORS = {
    "less": "write max(a - b, 0)",
    "symdiff": "write (A diff B) union (B diff A)",
    "within": "to test for a subset, write card(A diff B) = 0",
    "ordered": "leave it out; every set keeps its order",
}


def data_section(tokens: list[Token]) -> ModelError | None:
    if len(tokens) == 1 and tokens[0].word == "data":
        return error(Code.SYNTAX, tokens[0].span, "a model has no data section", _DATA_FORMS)
    return None


def foreign_statement(tokens: list[Token]) -> ModelError | None:
    """A better error for a malformed statement that would be right in AMPL."""
    word, kinds = tokens[0].word, [token.type for token in tokens]
    if word in _FOREIGN and kinds[1:2] in ([], [NAME], [STRING]):
        return error(Code.SYNTAX, tokens[0].span, f"no statement starts with {tokens[0].value}", _FOREIGN[word])
    if word not in ("param", "set") or len(tokens) < 3:
        return None
    values = tokens[kinds.index("=") + 1 :] if "=" in kinds else []
    is_plain_list = len(values) > 1 and all(
        token.type in (NAME, NUMBER, STRING, ",", BAD) and token.word not in INFIX for token in values
    )
    is_tuple_list = word == "set" and any(a == ")" and b in ("(", ",") for a, b in pairwise(kinds)) and "{" not in kinds
    if (
        ":" in kinds[1:3]
        or is_tuple_list
        or (is_plain_list and (word == "set" or len(values) > 2 or ":=" in tokens[2].span.text))
    ):
        return error(
            Code.SYNTAX, tokens[0].span.to(tokens[-1].span), "these values are laid out as AMPL data", _DATA_FORMS
        )
    return None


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
    if form and tokens[0].word in ("param", "set") and _is_restriction(tokens, at):
        hint = "leave it out, or test the data on a line of its own, as in assert{p in P} stock[p] >= 0"
        return error(Code.SYNTAX, token.span, f"a {tokens[0].word} takes no restriction", hint)
    if form and tokens[0].word == "var" and token.type == "=":
        hint = "to name an expression, write let in place of var; to fix a variable, add a constraint"
        return error(Code.SYNTAX, token.span, "a var takes no value", hint)
    if at == 1 and previous.type == NAME and token.starts_operand:
        hint = did_you_mean(previous.value, sorted(DECLARATIONS | SENSES), "")
        if hint or previous.word in ("st", "subject", "such"):
            message = f"no statement starts with {previous.value}"
            return error(Code.SYNTAX, previous.span, message, hint or "write subject to")
    if at and token.span.line > previous.span.line and previous.type in {*RELATIONS, "+", "-", "*", "/"}:
        return error(Code.SYNTAX, previous.span, f"a value is missing after {previous.span.text}", "add it")
    hint = _foreign_hint(tokens, at) or form or _hint(tokens, at)
    return error(Code.SYNTAX, token.span, f"{token.span.brief} cannot stand here", hint)


def _foreign_hint(tokens: list[Token], at: int) -> str | None:
    """For what would be right in AMPL, or in a textbook."""
    token, previous, opening = tokens[at], tokens[at - 1], tokens[0].word
    if at and (previous.type, token.type) == ("/", "*"):
        return "start a comment with #"
    if opening == "var":
        return "to name an expression, use let; to fix a variable, write within [5, 5]" if token.type == "=" else None
    if at and token.type == "{" and previous.word == "union":
        return "gather the members with setof, as in setof{i in I, m in S[i]} m"
    if opening == "forall":
        return "the indices follow the constraint's name, as in limit{i in S}: x[i] <= 1"
    # In `5 less 3`, the word has been taken as a factor.
    word = previous.word if at > 1 and tokens[at - 2].type in (NUMBER, ")") else token.word
    return _FOREIGN_OPERATORS.get(word)


def _is_restriction(tokens: list[Token], at: int) -> bool:
    token = tokens[at + 1] if tokens[at].type == "," and at + 1 < len(tokens) else tokens[at]
    return token.type in RELATIONS - {"="} or token.word in ("integer", "binary", "symbolic", "within", "dimen", "in")


def _hint(tokens: list[Token], at: int) -> str:
    token, previous = tokens[at], tokens[at - 1]
    if token.type == ";":
        return "inside brackets, separate the parts with commas"
    if token.type in RELATIONS and previous.type in RELATIONS:
        return "the relations are <=, >= and ="
    if token.type in RELATIONS and tokens[0].type == "SENSE":
        return "an objective has no relation; put subject to before the constraints"
    if token.type == ":":
        return "a constraint's name is one word at the start of its line; is the line above complete?"
    if at and token.type in (NAME, NUMBER, "(") and previous.type in (NAME, NUMBER, ")", "]"):
        return "an operator is missing before it; * may be left out only between a number and a name"
    return "a number, a name or a bracket belongs here, as in 3*x + (1, 2, 4)*y <= 10"
