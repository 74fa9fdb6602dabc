"""Evaluates what stands for a set: a name, a range, a list, an indexing, or an operation on sets."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import ints, runs
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.sets import Grouping, TupleSet
from fflang.expansion.conditions import branches, range_parts
from fflang.expansion.environment import SetValue
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.indexing import iterate
from fflang.expansion.reading import Reader
from fflang.expansion.set_algebra import SetAlgebra, Spread
from fflang.syntax import tree


def evaluate_set(reader: Reader, node: tree.Node, frame: Frame) -> SetValue:
    """The set is worked out once for each different value of the indices that it uses."""
    if isinstance(node, tree.Name) and not node.subscripts:
        return _declared(reader, node, frame)
    used = {name: column for name, column in frame.indices.items() if name in reader.bindings.indices_in(node)}
    if not used and frame.size:  # with no rows, a guard may have kept out a set that has no value
        found = _spread(reader, node, SCALAR)
        return SetValue(TupleSet(found.columns, found.labels))
    if isinstance(node, tree.Name):
        return _declared(reader, node, frame)
    owners = np.arange(frame.size)
    if frame.size and len(used) < len(frame.indices):
        grouping = Grouping([*used.values()], frame.size)
        kept = grouping.first_rows()
        owners, frame = np.argsort(grouping.group[kept])[grouping.group], Frame(frame.size, used).take(kept)
    found = _spread(reader, node, frame)
    return SetValue(TupleSet([*found.columns, found.rows], found.labels), owners)


def _declared(reader: Reader, node: tree.Name, frame: Frame) -> SetValue:
    environment = reader.environment
    if not isinstance(meaning := reader.meaning(node), tree.SetDeclaration):
        raise _not_a_set(node)
    if meaning.indexing:
        domain, (members, owners) = environment.indexed_sets[meaning.name]
        positions = reader.positions(node, domain, frame)
        return SetValue(members, None if owners is None else owners[positions])
    if node.subscripts:
        raise error(Code.WRONG_USE, node.span, f"the set {node.name} takes no subscript", f"write just {node.name}")
    return SetValue(environment.sets[meaning.name])


def _not_a_set(node: tree.Node) -> ModelError:
    hint = 'a set is a name declared with set, a range such as 1..12, or a list such as {"a", "b"}'
    return error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a set", hint)


def _spread(reader: Reader, node: tree.Node, frame: Frame) -> Spread:
    algebra = SetAlgebra(frame.size, reader.environment.limits, node.span)
    match node:
        case tree.Name():
            return algebra.spread(_declared(reader, node, frame))
        case tree.Operation(operator=".."):
            low, high, step = range_parts(reader, node, frame)
            counts = np.maximum((high - low) // step + 1, 0)
            limit, total = "terms" if frame.indices else "members", int(counts.sum(dtype=np.float64))
            reader.environment.limits.check(limit, total, "this range has {} members", node.span)
            rows, steps = runs(np.zeros_like(low), counts)
            return Spread(rows, [low[rows] + steps * step[rows]], ["index"])
        case tree.Operation() if node.operator in tree.SET_OPERATORS:
            return algebra.apply(node.operator, [reader.set(item, frame) for item in node.items])
        case tree.Iterated(operator="setof"):
            inner = iterate(reader, node.indexing, frame, "terms")
            columns = [reader.members(part, inner.frame) for part in tree.elements(node.body)]
            return Spread(inner.outer_rows, columns, ["index"] * len(columns)).distinct()
        case tree.Braces() if node.is_indexing:
            _, rows, columns, labels = iterate(reader, node, frame, "members")
            if not columns:
                raise error(Code.WRONG_USE, node.span, "these braces bind no new index", "give the index another name")
            return Spread(rows, columns, labels)
        case tree.Braces():
            return _listed(reader, node, frame)
        case tree.Choice() if as_range := _range_from_choice(reader, node):
            return _spread(reader, as_range, frame)
        case tree.Choice():
            parts = []
            for rows, branch in branches(reader, node, frame):
                part = algebra._replace(size=len(rows)).spread(reader.set(branch, frame.take(rows)))
                parts.append(part._replace(rows=rows[part.rows]))
            return algebra.joined(parts)
    raise _not_a_set(node)


def _range_from_choice(reader: Reader, node: tree.Choice) -> tree.Node | None:
    """In `if c then 1 else 2..9`, the branches are numbers, so the choice is only the start of the range."""
    rest, branch = node.otherwise, node.cases[0][1]
    if not isinstance(rest, tree.Operation) or rest.operator != "..":
        return None
    if isinstance(branch, tree.Name):
        is_number = not isinstance(reader.meaning(branch), tree.SetDeclaration)
    else:
        is_number = isinstance(branch, tree.Number | tree.Joined | tree.Call)
    start = evolve(node, otherwise=rest.items[0])
    return evolve(rest, span=node.span, items=(start, *rest.items[1:])) if is_number else None


def _listed(reader: Reader, node: tree.Braces, frame: Frame) -> Spread:
    tuples = [tree.elements(item) for item in node.items]
    width = len(tuples[0]) if tuples else 1
    if odd := next((item for item, parts in zip(node.items, tuples, strict=True) if len(parts) != width), None):
        raise error(Code.WRONG_USE, odd.span, f"this member should have {width} part(s)", "match the first member")
    columns = [ints([reader.members(parts[at], frame) for parts in tuples]).T.ravel() for at in range(width)]
    rows = np.repeat(np.arange(frame.size), len(tuples))
    grouping = Grouping([*columns, rows], len(rows))
    if not frame.indices and (repeat := grouping.first_repeat()):
        twice = node.items[repeat[0]].span
        raise error(Code.REPEATED_KEY, twice, f"{twice.brief} stands twice in this set", "remove one of the two")
    return Spread(rows, columns, ["index"] * width).take(grouping.first_rows())
