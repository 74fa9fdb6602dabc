"""Lines that start with a sign, and could as well go on from the line above as open a constraint.

The rules for line ends decide, but the other reading is valid too, so nothing else would show a mistake.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from fflang.analysis.bindings import Bindings, Unresolved
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Errors, Span, diagnostic, error
from fflang.syntax import tree
from fflang.syntax.tokens import NEWLINE, OPENERS, OPERAND_ENDS, Token, tokenise

# No semicolon, no empty line and no other statement. The span of `(x)` leaves out its bracket.
_ONE_LINE_END = re.compile(r"[) \t]*(#.*)?\n([ \t]*#.*\n)*[^\S\n]*")
_JOINED_OR_APART = (
    "to go on from the line above, move the sign to the end of that line; "
    "for a new constraint, give it a name, or end the line above with ;"
)
IsConstant = Callable[[tree.Node], bool]


def wrapping_warnings(
    constraints: Sequence[tree.Constraint], is_constant: IsConstant, bindings: Bindings, errors: Errors
) -> Iterator[Diagnostic]:
    """Where the reading that was taken has an unknown index, the doubt goes to `errors`, since it is the cause."""
    for above, below in pairwise(constraints):
        sign = _opening_minus(above, below)
        if sign is None:
            continue
        if _may_end_a_range(above, below, is_constant):
            message = "this line is read as a new constraint, but it could be the rest of a range"
        elif _may_end_a_sum(below):
            message = "this line is read as the start of a new constraint, but it could end the one above"
        else:
            continue
        if _lacks_an_index(above, below, bindings):
            errors.add(error(Code.SYNTAX, sign, message, _JOINED_OR_APART))
        else:
            yield diagnostic(Code.SUSPECT, sign, message, _JOINED_OR_APART)
    for constraint in constraints:
        if sign := _plus_that_may_open(constraint):
            message = "this line is read as the rest of a range, but it could be a new constraint"
            yield diagnostic(Code.SUSPECT, sign, message, _JOINED_OR_APART)


def _opening_minus(above: tree.Constraint, below: tree.Constraint) -> Span | None:
    source, start, end = below.span
    if below.name or below.indexing or not _ONE_LINE_END.fullmatch(source.text, above.span.end, start):
        return None
    first = next(tokenise(source, start, end))
    return first.span if first.type == "-" else None


def _may_end_a_range(above: tree.Constraint, below: tree.Constraint, is_constant: IsConstant) -> bool:
    """`2 <= a`, then `- b <= 6`. Variables at the ends make no range, so there only an indent shows that wish."""
    if above.relations != below.relations or above.relations not in (("<=",), (">=",)):
        return False
    if above.by or above.tolerance or above.weight:
        return False
    if is_constant(above.items[0]) and is_constant(below.items[1]):
        return True
    return not is_constant(above.items[1]) and _column(below.span) > _column(above.items[0].span)


def _may_end_a_sum(constraint: tree.Constraint) -> bool:
    """`x <= 9`, then `- a`, then `-x + y <= 3`: the constraint could open at its second line."""
    signs = _signs_that_open_lines(constraint.items[0].span)
    return any(sign.type == "-" and _column(sign.span) <= _column(constraint.span) for sign in signs)


def _plus_that_may_open(constraint: tree.Constraint) -> Span | None:
    """`0 <= x`, then `+x + y <= 5`: the sign touches its term, and the line is not indented."""
    if len(constraint.relations) == 2:
        for sign in _signs_that_open_lines(constraint.items[1].span):
            source, _, end = sign.span
            if sign.type == "+" and not source.text[end].isspace() and _column(sign.span) <= _column(constraint.span):
                return sign.span
    return None


def _signs_that_open_lines(side: Span) -> Iterator[Token]:
    """Outside brackets, and only where the line above could be complete."""
    depth, last, is_new_line = 0, "", False
    for token in tokenise(*side) if "\n" in side.text else ():
        if token.type == NEWLINE:
            is_new_line = True
            continue
        if is_new_line and not depth and last in OPERAND_ENDS and token.type in ("+", "-"):
            yield token
        depth += (token.type in OPENERS) - (token.type in OPENERS.values())
        last, is_new_line = token.type, False


def _lacks_an_index(above: tree.Constraint, below: tree.Constraint, bindings: Bindings) -> bool:
    indices = bindings.indices_in(above.indexing) if above.indexing else frozenset()
    names = (node for node in tree.walk(below) if isinstance(node, tree.Name) and node.name in indices)
    return any(isinstance(bindings.meanings.get(node), Unresolved) for node in names)


def _column(span: Span) -> int:
    line_start = span.source.text.rfind("\n", 0, span.start) + 1
    return len(span.source.text[line_start : span.start].expandtabs())
