"""The half-typed statement before the cursor."""

import re
from itertools import pairwise
from typing import NamedTuple

from fflang.analysis.bindings import BoundIndex
from fflang.base.diagnostics import Source, Span
from fflang.lsp.draft import Draft, statements_of
from fflang.syntax.keywords import ITERATED
from fflang.syntax.tokens import NAME, OPENERS, SUFFIX, Token

_REACH = 5000  # characters read on each side, so that a long model is no slower than a short one
_MARK = "Z"  # typed at the cursor, so that a word stands there even where none is begun
_ENDINGS = ("", " <= 0", ": 0 <= 0", " = 0", " 0")


class Cursor(NamedTuple):
    """`typed` is the word so far. `earlier` is the statement before, if it left a bracket open."""

    typed: Span
    before: list[Token]
    earlier: list[Token]
    is_suffix: bool


def marked_draft(source: Source, offset: int) -> Draft:
    """With a word at the cursor, a line that so far ends in `+` does not swallow the statement below it."""
    return Draft(Source(source.name, f"{source.text[:offset]}{_MARK}{source.text[offset:]}"))


def cursor_at(source: Source, offset: int) -> Cursor | None:
    """None in a comment or a string."""
    text = source.text
    start = text.rfind("\n", 0, max(offset - _REACH, 0)) + 1
    window = Source("", f"{text[start:offset]}{_MARK}{text[offset : offset + _REACH]}")
    mark, previous = offset - start, list[Token]()
    for tokens in statements_of(window):
        if tokens[0].type in ("SENSE", "ASSERT"):  # in a half-typed statement, that is only a guess
            tokens[0] = tokens[0]._replace(type=NAME)
        for at, token in enumerate(tokens):
            if not token.span.start <= mark < token.span.end:
                continue
            if token.type not in (NAME, SUFFIX) or _opens_a_string(tokens[:at], token):
                return None
            lead = re.match(r"_\{?", token.span.text) if token.type == SUFFIX else None
            typed = Span(source, start + token.span.start + (lead.end() if lead else 0), offset)
            return Cursor(typed, tokens[:at], previous if unclosed(previous) else [], bool(lead))
        previous = tokens
    return None


def _opens_a_string(before: list[Token], word: Token) -> bool:
    return any(token.span.text in "\"'“„‘" and token.span.line == word.span.line for token in before)


def unclosed(tokens: list[Token]) -> list[int]:
    """Where each bracket that is still open stands, and each `if` that lacks its `then`."""
    found: list[int] = []
    for at, token in enumerate(tokens):
        if token.type in OPENERS or token.word == "if":
            found.append(at)
        elif found and (token.type in OPENERS.values() or token.word == "then"):
            found.pop()
    return found


def indices_in_reach(cursor: Cursor) -> dict[str, str]:
    """Each index by its name, with the text that brings it in.

    The statement is finished with a product of all the names in its braces, and the binder says which are indices.
    """
    for tokens in ([*cursor.earlier, *cursor.before], cursor.before):
        names = _names_before_in(tokens)
        if not names:
            continue
        head = f"subject to {tokens[0].span.to(tokens[-1].span).text} "
        body = " * ".join(names) + "".join(_closer(tokens, at) for at in reversed(unclosed(tokens)))
        for ending in _ENDINGS:
            draft = Draft(Source("", head + body + ending))
            if not draft.syntax_errors:
                probes = (word for word in draft.words if word.span.start >= len(head) and word.span != word.home)
                indices = (word.symbol for word in probes if isinstance(word.symbol, BoundIndex))
                return {index.span.text: draft.binding_item(index).brief for index in indices}
    return {}


def _names_before_in(tokens: list[Token]) -> list[str]:
    """All that may be an index."""
    last = max((at for at, token in enumerate(tokens) if token.word == "in"), default=0)
    pairs = pairwise(tokens[: last + 1])
    return list({a.value: None for a, b in pairs if a.type == NAME and (b.word == "in" or b.type in (",", ")"))})


def _closer(tokens: list[Token], at: int) -> str:
    owner = tokens[at - 1].word if at else ""
    if tokens[at].word == "if":
        return " then 0"
    if tokens[at].type == "{" and owner in ITERATED and at > 1:
        return "} 0"
    if owner == "within" and all(token.type != "," for token in tokens[at:]):
        return ", 0]"
    return OPENERS[tokens[at].type]
