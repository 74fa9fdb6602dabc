"""Warnings for text that is valid, but probably not what its author meant."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic
from fflang.syntax import tree

_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹]$")
_EXPONENT = re.compile("[eE][0-9]+$")


def lookalike_warnings(
    declared: Mapping[str, tree.Declaration], statements: Sequence[tree.Node]
) -> Iterator[Diagnostic]:
    for name, declaration in declared.items():
        if not name.isascii():
            plain = unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).replace("\u0303", ""))
            if plain != name and plain in declared:
                hint = f"{name} is a letter of its own in Unicode; use one spelling throughout"
                message = f"{name} and {plain} are two different names"
                yield diagnostic(Code.SUSPECT, declaration.span, message, hint)
    yield from _conditional_sides(statements)
    has_exponent_names = any(map(_EXPONENT.match, declared))
    for statement in statements:
        if isinstance(statement, tree.Statement) and statement.span.text.isascii() and not has_exponent_names:
            continue
        for node in tree.walk(statement):
            if isinstance(node, tree.Name) and _SUPERSCRIPT.search(node.span.text):
                message = f"{node.span.text} is read as the name {node.name}, not as a power"
                yield diagnostic(
                    Code.SUSPECT, node.span, message, "write the power of a constant with ^; a variable has none"
                )
            elif isinstance(node, tree.Number) and (end := _EXPONENT.search(node.span.text)) and end[0] in declared:
                message = f"{node.span.text} is read as the number {node.value:g}"
                yield diagnostic(Code.SUSPECT, node.span, message, f"to multiply by {end[0]}, put * before it")


def _conditional_sides(statements: Sequence[tree.Node]) -> Iterator[Diagnostic]:
    """`if t > 1 then x >= 1` looks like a constraint that is left out, but only its left side is."""
    for side in (statement.items[0] for statement in statements if isinstance(statement, tree.Constraint)):
        if isinstance(side, tree.Choice) and side.otherwise.span == side.span:  # no else, and no brackets
            message = "where this condition fails, the left side is 0 and the constraint still has to hold"
            hint = "to leave it out there, put the condition in its braces, as in c{t in T: t > 1}; or write else 0"
            yield diagnostic(Code.SUSPECT, side.span, message, hint)
