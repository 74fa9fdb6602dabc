"""Puts the text that a caller gives, in `data` or with `--set`, into the model."""

import re
from collections.abc import Collection, Mapping

from attrs import evolve

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Place, Source, Span, did_you_mean, error
from fflang.base.flag_text import source_of
from fflang.base.limits import Limits
from fflang.syntax import tree
from fflang.syntax.parser import parse_value
from fflang.syntax.tokens import normal_name

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def with_given(module: tree.Module, data: Mapping[str, object], limits: Limits, errors: Errors) -> tree.Module:
    """Text in `data` is parsed, and replaces the declared value. Other objects keep only a table's column names."""
    settable = {
        node.name for node in module.statements if isinstance(node, tree.SetDeclaration | tree.ParamDeclaration)
    }
    known = settable | {node.name for node in module.statements if isinstance(node, tree.LetDeclaration)}
    for name in data:
        if name not in settable and name not in module.broken:
            declare = "it is an option of the method, as in NAME(level = 0.5)"
            hint = did_you_mean(name, settable, declare if name == "level" else "declare it with param or set")
            message = f"the model has no parameter or set called {name}"
            errors.add(error(Code.UNKNOWN_NAME, Place(module.source.name), message, hint))

    def replaced(node: tree.Node) -> tree.Node:
        if not isinstance(node, tree.SetDeclaration | tree.ParamDeclaration) or node.name not in data:
            return node
        if isinstance(text := data[node.name], str):
            source = source_of(text, f"--set {node.name}", f'data["{node.name}"]')
            return evolve(node, value=_value(node, source, known, limits))
        return node if isinstance(node.value, tree.Table) else evolve(node, value=None)

    return evolve(module, statements=tuple(map(replaced, module.statements)))


def _value(node: tree.Declaration, source: Source, known: Collection[str], limits: Limits) -> tree.Node:
    """A shell takes the quotation marks out of {"a", "b"}, and a Python string has none, so members need none."""

    def quoted(value: tree.Node) -> tree.Node:
        if isinstance(value, tree.Name) and not value.subscripts and value.name not in known:
            return tree.Text(value.span, value.span.text)
        if isinstance(value, tree.Group | tree.Braces) and not (isinstance(value, tree.Braces) and value.is_indexing):
            return evolve(value, items=tuple(map(quoted, value.items)))
        return value

    if isinstance(node, tree.SetDeclaration):
        return quoted(parse_value(source, limits))
    text = source.text.strip()
    if _is_member(text, node) and not any(normal_name(word) in known for word in text.split()):
        return tree.Text(Span(source, 0, len(source.text)), text)
    value = parse_value(source, limits)
    if isinstance(keyed := tree.as_keyed(value), tree.Keyed):
        return evolve(keyed, keys=tuple(map(quoted, keyed.keys)))
    return quoted(value) if isinstance(node.value, tree.Text) else value


def _is_member(text: str, node: tree.Declaration) -> bool:
    """For a parameter that holds a member, 007 is not 7, and 2024-01-05 is not 2018."""
    stated = node.value or node.default
    if isinstance(stated, tree.Text):
        return bool(text) and not re.search(r"""["'“„([{]""", text)
    if stated or node.indexing:
        return False
    is_words = all(word.isidentifier() for word in text.split(" ")) and text.casefold() not in ("inf", "infinity")
    return is_words or bool(_DATE.fullmatch(text))
