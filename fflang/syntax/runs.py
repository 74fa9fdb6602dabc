"""Reads a run of plain terms, such as `2*x + (1, 2, 4)*y`, as one token. Long written-out sums are mostly these.

A run stands between two signs on one line and holds no keyword, so the rules for line ends never look into it.
Wherever the grammar cannot take it whole, it is cut into its plain tokens again.
"""

import re
from collections.abc import Container, Iterator
from functools import cache, partial
from itertools import takewhile

from fflang.base.diagnostics import Source, Span
from fflang.syntax import tree
from fflang.syntax.tokens import NAME, NEWLINE, NUMBER, SUFFIX, Token, tokenise

TERMS = "TERMS"
SHORT_TEXT = 5000  # characters; below this, compiling the pattern costs more than it saves
# No such number overflows. Any other ends the run.
_NUMBER = r"[0-9]{1,30}+(?:\.[0-9]{1,30}+)?+(?![0-9.]|[eE][-+−]?[0-9])"
_BEFORE_A_SIGN = frozenset([NAME, NUMBER, SUFFIX, NEWLINE, ")", "]"])
_TIMES = (False, False)
_span = partial(tuple.__new__, Span)  # half the cost of Span(...), and a term has up to seven


@cache
def _term() -> re.Pattern[str]:
    """The groups are the coefficient, its four parts if it has any, the name, and the next sign."""
    part = rf" *+(-?{_NUMBER}) *+"
    coefficient = rf"({_NUMBER}|\({part},{part},{part}(?:,{part})?\))"
    return re.compile(rf" *+(?:{coefficient} *+\*? *+)?([A-Za-z][A-Za-z0-9_]*+) *+(\+|-(?!>))")


def tokens_with_runs(source: Source, keywords: Container[str]) -> Iterator[Token]:
    start: int | None = 0
    while start is not None:
        tokens, start, follows_operand = tokenise(source, start), None, True
        for token in tokens:
            yield token
            if follows_operand and token.type in ("+", "-") and (run := _run_at(source, token.span.end, keywords)):
                yield run
                start = run.span.end
                break
            follows_operand = token.type in _BEFORE_A_SIGN and token.word not in keywords


def _run_at(source: Source, start: int, keywords: Container[str]) -> Token | None:
    at, end, term = start, None, _term().match
    while (match := term(source.text, at)) and match[6].lower() not in keywords:
        at, end = match.end(), match.end(6)
    return None if end is None else Token(TERMS, "", Span(source, start, end))


def plain_tokens(tokens: list[Token]) -> list[Token]:
    def parts(run: Token) -> Iterator[Token]:
        return takewhile(lambda token: token.type != NEWLINE, tokenise(*run.span))

    return [part for token in tokens for part in (parts(token) if token.type == TERMS else (token,))]


def terms_of(run: Token) -> tuple[list[tree.Node], list[bool]]:
    """The nodes that the grammar would build, and whether each but the first is subtracted."""
    source, at, end = run.span
    text, term = source.text, _term().match
    terms: list[tree.Node] = []
    subtracted = []
    while at < end and (match := term(text, at)):
        _, written, *parts, named, _ = match.regs
        node: tree.Node = tree.Name(_span((source, *named)), match[6])
        if match[1]:
            numbers = [tree.Number(_span((source, a, b)), float(text[a:b]) + 0.0) for a, b in parts if a >= 0]
            span = _span((source, *written))
            factor = tree.Group(span, tuple(numbers)) if numbers else tree.Number(span, float(match[1]))
            node = tree.Product(_span((source, written[0], named[1])), (factor, node), _TIMES)
        terms.append(node)
        subtracted.append(match[7] == "-")
        at = match.end()
    return terms, subtracted[:-1]
