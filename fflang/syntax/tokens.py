"""Text to tokens. Pasted mathematics becomes its ASCII twin here."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from fflang.base.diagnostics import Source, Span

NAME, NUMBER, STRING, SUFFIX, NEWLINE, BAD = "NAME", "NUMBER", "STRING", "SUFFIX", "NEWLINE", "BAD"
SUBJECT_TO, POINTS = "SUBJECT_TO", "POINTS"
RELATIONS = frozenset(["<=", ">=", "=", "!=", "<", ">"])
OPENERS = {"(": ")", "[": "]", "{": "}"}
OPERAND_ENDS = frozenset([NAME, NUMBER, STRING, SUFFIX, ")", "]", "}"])

_TWINS = {
    "+": "⊕＋",
    "-": "⊖−–‐‑－",
    "*": "⊗×·⋅∗∙",
    "/": "÷∕⊘",
    "<=": "≤⪯≦⩽≼",
    ">=": "≥⪰≧⩾≽",
    "=": "≈＝≅≃",
    "!=": "≠",
    "->": "→",
    "(": "（",
    ")": "）",
    ",": "，",
    ":": "：",
    ";": "；",
}
_SYMBOLS = {twin: plain for plain, twins in _TWINS.items() for twin in twins} | {"==": "=", ":=": "=", "<>": "!="}
_SYMBOLS["**"] = "^"
_WORDS = {"∈": "in", "∑": "sum", "∏": "prod", "∪": "union", "∩": "inter", "∀": "forall", "∃": "exists"}
INFINITY = "∞"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_MARKS = "".join(symbol for symbol in [*_SYMBOLS, *_WORDS, INFINITY] if len(symbol) == 1)
_LETTER = rf"(?:[A-Za-z_]|[^\x00-\x7f\s{_MARKS}{_INVISIBLE}“”„‘’])"
_TOKEN = re.compile(
    rf"""(?:[^\S\n]|[{_INVISIBLE}])*+(?:\#[^\n]*+)?(?:
      (?P<NEWLINE>\n|\Z)
    | (?P<NUMBER>(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?P<SUBJECT_TO>(?i:subject[^\S\n]+to\b|s\.[ ]?t\b\.?))
    | (?P<SUFFIX>(?<=\))_\{{\w+\}})
    | (?P<NAME>{_LETTER}(?:{_LETTER}|[0-9])*+)
    | (?P<STRING>"(?:[^"\n]|"")*+"|'(?:[^'\n]|'')*+'|[“„][^“”\n]*+[”“]|‘[^’\n]*+’)
    | (?P<symbol><=|>=|==|!=|<>|:=|->|\.\.|\*\*|[-+*/^=<>()\[\]{{}},:;{_MARKS}])
    | (?P<BAD>.))""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """The `type` of a symbol is the symbol itself."""

    type: str
    value: str
    span: Span

    @property
    def word(self) -> str:
        """The token as a keyword, which ignores case."""
        return self.value.lower() if self.type == NAME else ""

    @property
    def starts_operand(self) -> bool:
        return self.type in (NAME, NUMBER, STRING, "(", "[", "{", "-")


class Points(NamedTuple):
    type: str
    numbers: list[Token]
    span: Span


def points_at(tokens: list[Token], at: int) -> Points | None:
    """The group that opens at `at`, if it is three or four plain numbers."""
    kinds = [token.type for token in tokens[at + 1 : at + 9]]
    for size in (6, 8):
        if kinds[:size] == [*[NUMBER, ","] * (size // 2 - 1), NUMBER, ")"]:
            return Points(POINTS, tokens[at + 1 : at + size : 2], tokens[at].span.to(tokens[at + size].span))
    return None


def normal_name(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("\u0303", "")


def tokenise(source: Source, start: int = 0, end: int | None = None) -> Iterator[Token]:
    """The last token is a line end."""
    previous = NEWLINE
    for match in _TOKEN.finditer(source.text, start, len(source.text) if end is None else end):
        kind = match.lastgroup or BAD
        value = match[kind]
        span = Span(source, *match.span(kind))
        if value in _WORDS:
            kind, value = NAME, _WORDS[value]
        elif value == INFINITY:
            kind, value = NUMBER, "inf"
        elif kind == "symbol":
            kind = value = _SYMBOLS.get(value, value)
        elif kind == NUMBER:
            value = value.replace("−", "-")
        elif kind == STRING:
            value = value[1:-1].replace(value[0] * 2, value[0])
        elif kind == SUFFIX or (kind == NAME and previous == ")" and value[0] == "_"):
            kind, value = SUFFIX, normal_name(value[1:].strip("{}"))
        elif kind == NAME and not (value := normal_name(value)).isidentifier():
            text = span.text
            at = next(at for at in range(len(text)) if not normal_name(text[: at + 1]).isidentifier())
            kind, value, span = BAD, text[at], Span(source, span.start + at, span.start + at + 1)
        previous = kind
        yield Token(kind, value, span)
