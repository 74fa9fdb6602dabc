"""A parameter's values as the model writes them: by position, by key, or as one expression."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic, error
from fflang.data.entries import no_element
from fflang.data.sets import Domain, Grouping
from fflang.expansion.frame import SCALAR
from fflang.expansion.reading import Reader
from fflang.syntax import tree


class Formula(NamedTuple):
    """`node` gives the elements at `rows`."""

    rows: Ints
    node: tree.Node


def formulas(reader: Reader, name: str, node: tree.Node, domain: Domain) -> list[Formula]:
    """Keyed values may leave elements out."""
    if isinstance(node, tree.Keyed):
        return _each_alone(_keyed_positions(reader, name, node, domain), node.values)
    if isinstance(node, tree.Row) and domain.factors:
        return _each_alone(np.arange(domain.size), _cells(reader, node, domain))
    return [Formula(np.arange(domain.size), node)]


def _each_alone(positions: Ints, nodes: Sequence[tree.Node]) -> list[Formula]:
    return [Formula(rows, node) for rows, node in zip(positions[:, np.newaxis], nodes, strict=True)]


def _cells(reader: Reader, node: tree.Row, domain: Domain) -> list[tree.Node]:
    cells: list[tree.Node] = [node]
    for factor in domain.factors:
        for cell in cells:
            found = len(cell.items) if isinstance(cell, tree.Row) else 1
            hint = "give one value for each member, in order"
            if found == 2 and not any(isinstance(item, tree.Row) for item in cell.children()):
                as_interval = f"interval({', '.join(item.span.brief for item in cell.children())})"
                hint += f"; for an interval, write {as_interval}"
                if factor.size == 2 and uses_outer_index(reader, cell):
                    message = f"{cell.span.brief} is read as a list, with one value for each of the two members"
                    advice = f"if each is to be an interval, write {as_interval}"
                    reader.environment.warnings.append(diagnostic(Code.SUSPECT, cell.span, message, advice))
            if not isinstance(cell, tree.Row) or found != factor.size:
                message = f"this list has {found} value(s), but {', '.join(factor.labels)} has {factor.size} members"
                raise error(Code.MISSING_DATA, cell.span, message, hint)
        cells = [inner for cell in cells for inner in cell.children()]
    return cells


def uses_outer_index(reader: Reader, node: tree.Node) -> bool:
    bindings = reader.bindings
    return bool(bindings.indices_in(node) - {bindings.binds(part) for part in tree.walk(node)})


def _keyed_positions(reader: Reader, name: str, node: tree.Keyed, domain: Domain) -> Ints:
    if not domain.width:
        hint = f"declare it as {name}{{S}}, or give it one value"
        raise error(Code.WRONG_USE, node.span, f"{name} has no indices, so its value has no keys", hint)
    for key in node.keys:
        if len(tree.elements(key)) != domain.width:
            message = f"a key of {name} has {domain.width} part(s), and {key.span.brief} has {len(tree.elements(key))}"
            raise error(Code.WRONG_USE, key.span, message, 'write several parts as a tuple, as in {("nut", 1): 4}')
        if uses_outer_index(reader, key):
            raise error(Code.WRONG_USE, key.span, "a key cannot use an index", "name the member, or use if")
    keys = [tree.elements(key) for key in node.keys]
    columns = [ints([reader.members(parts[at], SCALAR) for parts in keys]).ravel() for at in range(domain.width)]
    positions = domain.locate(columns, len(keys))
    if (row := first(positions < 0)) is not None:
        raise no_element(name, domain, columns, row, node.keys[row].span)
    if repeat := Grouping([positions], len(keys)).first_repeat():
        message = f"{domain.element_name(name, int(positions[repeat[0]]))} is given twice"
        raise error(Code.REPEATED_KEY, node.keys[repeat[0]].span, message, "keep one value for each key")
    return positions
