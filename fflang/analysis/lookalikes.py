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
