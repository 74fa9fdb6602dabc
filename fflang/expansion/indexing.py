"""Sets, and the braces that run indices over them."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fflang.base.arrays import Ints, Mask, ints, runs
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.data.members import is_text
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.conditions import holds
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.joins import Join, cannot_fail, conjuncts
from fflang.syntax import tree

if TYPE_CHECKING:
    from fflang.expansion.evaluator import Evaluator


class Iteration(NamedTuple):
    """Every combination of indices, the outer row that each came from, and its key."""

    frame: Frame
    outer_rows: Ints
    keys: list[Ints]
    labels: list[str]

    def take(self, rows: Ints) -> "Iteration":
        return Iteration(self.frame.take(rows), self.outer_rows[rows], [key[rows] for key in self.keys], self.labels)


def evaluate_set(evaluator: "Evaluator", node: tree.Node, frame: Frame) -> tuple[TupleSet, bool]:
    """A set, and whether it differs by row. If so, an extra last column holds the row."""
    environment = evaluator.environment
    if isinstance(node, tree.Name) and not node.subscripts:
        if node.name in environment.sets:
            return environment.sets[node.name], False
        if not any(node.name in known for known in (frame.indices, environment.parameters, environment.variables)):
            raise evaluator.undefined(node, frame)
    by_row = bool(frame.indices and tree.names_in(node) & frame.indices.keys())
    frame = frame if by_row else SCALAR
    if tree.is_operation(node, ".."):
        low, high = _range_ends(evaluator, node, frame)
        counts = np.maximum(high - low + 1, 0)
        total = int(counts.sum(dtype=np.float64))
        environment.limits.check("terms" if by_row else "members", total, "this range has {} members", node.span)
        rows, members = runs(low, counts)
        columns, labels = [members], ["index"]
    elif isinstance(node, tree.Braces) and node.is_indexing:
        _, rows, columns, labels = iterate(evaluator, node, frame, "members")
    elif isinstance(node, tree.Braces):
        rows, columns = _listed_members(evaluator, node, frame)
        labels = ["index"] * len(columns)
    else:
        hint = 'a set is a name declared with set, a range such as 1..12, or a list such as {"a", "b"}'
        raise error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a set", hint)
    if not columns:
        raise error(Code.WRONG_USE, node.span, "these braces bind no new index", "give the index another name")
    return TupleSet([*columns, rows] if by_row else columns, labels), by_row


def _range_ends(evaluator: "Evaluator", node: tree.Node, frame: Frame) -> list[Ints]:
    ends = [evaluator.members(end, frame) for end in node.children()]
    evaluator.require(
        ~(is_text(ends[0]) | is_text(ends[1])), node, frame, "runs between texts", "a range needs integers, as in 1..12"
    )
    return ends


def _listed_members(evaluator: "Evaluator", node: tree.Braces, frame: Frame) -> tuple[Ints, list[Ints]]:
    tuples = [tree.elements(item) for item in node.items]
    width = len(tuples[0]) if tuples else 1
    if odd := next((item for item, parts in zip(node.items, tuples, strict=True) if len(parts) != width), None):
        raise error(Code.WRONG_USE, odd.span, f"this member should have {width} part(s)", "match the first member")
    columns = [ints([evaluator.members(parts[at], frame) for parts in tuples]).T.ravel() for at in range(width)]
    rows = np.repeat(np.arange(frame.size), len(tuples))
    grouping = TupleSet([*columns, rows], ()).whole
    if not frame.indices and (repeat := grouping.first_repeat()):
        twice = node.items[repeat[0]].span
        raise error(Code.REPEATED_KEY, twice, f"{twice.brief} stands twice in this set", "remove one of the two")
    kept = grouping.first_rows()
    return rows[kept], [column[kept] for column in columns]


def _width(members: TupleSet, by_row: bool, pattern: Sequence[tree.Node], node: tree.Node) -> int:
    """An empty set fits any pattern."""
    width = len(members.columns) - by_row
    if pattern and len(pattern) != width and members.size:
        message = f"the members of {node.span.brief} have {width} part(s), not {len(pattern)}"
        raise error(Code.WRONG_USE, node.span, message, "give one index for each part, as in (i, j) in ARCS")
    return len(pattern) or width


def contains(evaluator: "Evaluator", node: tree.Node, pattern: Sequence[tree.Node], frame: Frame) -> Mask:
    keys = [evaluator.key(part, frame) for part in pattern]
    if tree.is_operation(node, "..") and len(keys) == 1:
        low, high = _range_ends(evaluator, node, frame)
        return (low <= keys[0]) & (keys[0] <= high)
    members, by_row = evaluate_set(evaluator, node, frame)
    _width(members, by_row, pattern, node)
    if not members.size:
        return np.zeros(frame.size, dtype=bool)
    return members.locate([*keys, np.arange(frame.size)] if by_row else keys) >= 0


def _new_name(part: tree.Node, frame: Frame) -> str | None:
    is_new = isinstance(part, tree.Name) and not part.subscripts and part.name not in frame.indices
    return part.name if isinstance(part, tree.Name) and is_new else None


def _plain_product(evaluator: "Evaluator", node: tree.Braces, frame: Frame) -> list[TupleSet] | None:
    """The sets of an indexing that neither selects nor filters."""
    binders = [tree.binder(item) for item in node.items]
    names = [_new_name(part, frame) for pattern, _ in binders for part in pattern]
    bound = {*names, *frame.indices}
    if node.condition or None in names or len(set(names)) < len(names):
        return None
    if any(tree.names_in(members) & bound for _, members in binders):
        return None
    factors = []
    for pattern, members in binders:
        factor = evaluate_set(evaluator, members, frame)[0]
        if (width := _width(factor, False, pattern, members)) != len(factor.columns):
            factor = TupleSet([ints()] * width, ["index"] * width)
        factors.append(factor)
    return factors


def iterate(evaluator: "Evaluator", node: tree.Braces, frame: Frame, limit: str) -> Iteration:
    if len(node.items) > 1 and (factors := _plain_product(evaluator, node, frame)):
        count = frame.size * math.prod(factor.size for factor in factors)
        evaluator.environment.limits.check(limit, count, "these indices give {} combinations", node.span)
    if not node.items:
        raise error(Code.WRONG_USE, node.span, "these braces hold no index", "write them like {i in S}")
    state = Iteration(frame, np.arange(frame.size), [], [])
    pending = conjuncts(node.condition)
    unbound = frozenset(n for item in node.items for part in tree.binder(item)[0] if (n := _new_name(part, frame)))
    for item in node.items:
        state = _bind(evaluator, state, item, pending, unbound, limit)
        unbound -= state.frame.indices.keys()
        for condition in list(pending):
            if not tree.names_in(condition) & unbound and (condition is pending[0] or cannot_fail(condition)):
                pending.remove(condition)
                state = state.take(np.flatnonzero(holds(evaluator, condition, state.frame)))
    return state


def _bind(
    evaluator: "Evaluator",
    state: Iteration,
    item: tree.Node,
    conditions: list[tree.Node],
    unbound: frozenset[str],
    limit: str,
) -> Iteration:
    frame = state.frame
    pattern, set_node = tree.binder(item)
    members, by_row = evaluate_set(evaluator, set_node, frame)
    width = _width(members, by_row, pattern, set_node)
    if not members.size:
        members = TupleSet([ints()] * (width + by_row), (*members.labels, *["index"] * width))
    fixed = {width: np.arange(frame.size)} if by_row else {}
    new: dict[str, int] = {}
    dependent = []  # parts such as the second of (i, i) or (t, t + 1), which use an index bound beside them
    for slot, part in enumerate(pattern):
        if (name := _new_name(part, frame)) and name not in new:
            new[name] = slot
        elif tree.names_in(part) & new.keys():
            dependent.append(slot)
        else:
            fixed[slot] = evaluator.key(part, frame)
    rows, at = Join(evaluator, frame, members, new, unbound, limit, item.span).pairs(fixed, conditions)
    state = state.take(rows)
    keys = {slot: members.columns[slot][at] for slot in (new.values() if pattern else range(width))}
    frame = Frame(len(rows), {**state.frame.indices, **{name: keys[slot] for name, slot in new.items()}})
    labels = [*state.labels, *(members.labels[slot] for slot in keys)]
    state = Iteration(frame, state.outer_rows, [*state.keys, *keys.values()], labels)
    if dependent:
        agree = [evaluator.key(pattern[slot], frame) == members.columns[slot][at] for slot in dependent]
        state = state.take(np.flatnonzero(np.logical_and.reduce(agree)))
    return state


def domain_of(evaluator: "Evaluator", node: tree.Braces | None, limit: str) -> tuple[Domain, Frame]:
    """The elements of a declaration or constraint, and a frame with a row for each."""
    environment = evaluator.environment
    if node is None:
        return Domain((), environment.vocabulary), SCALAR
    factors = _plain_product(evaluator, node, SCALAR)
    if not factors:
        frame, _, keys, labels = iterate(evaluator, node, SCALAR, limit)
        if not keys:
            raise error(Code.WRONG_USE, node.span, "these braces bind no index", "write them like {i in S}")
        return Domain([TupleSet(keys, labels)], environment.vocabulary), frame
    domain = Domain(factors, environment.vocabulary)
    environment.limits.check(limit, domain.size, "these indices give {} combinations", node.span)
    names = [
        _new_name(pattern[slot], SCALAR) if (pattern := tree.binder(item)[0]) else None
        for item, factor in zip(node.items, factors, strict=True)
        for slot in range(len(factor.columns))
    ]
    columns = zip(names, domain.columns(), strict=True) if any(names) else ()
    return domain, Frame(domain.size, {name: column for name, column in columns if name})
