"""Pairs the rows of a frame with the members of a set, without crossing sparse sets."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fflang.base.arrays import Ints, join_ints, runs
from fflang.base.diagnostics import Span
from fflang.data.sets import TupleSet
from fflang.expansion.frame import SCALAR, Frame
from fflang.syntax import tree

if TYPE_CHECKING:
    from fflang.expansion.evaluator import Evaluator

Pairs = tuple[Ints, Ints]


def conjuncts(condition: tree.Node | None) -> list[tree.Node]:
    if condition is not None and tree.is_operation(condition, "and"):
        return [part for child in condition.children() for part in conjuncts(child)]
    return [condition] if condition else []


def cannot_fail(condition: tree.Node) -> bool:
    """Without a subscript or a division, a condition needs no guard, and may be tested out of turn."""
    return not any(
        (isinstance(node, tree.Name) and node.subscripts) or (isinstance(node, tree.Product) and any(node.inverted))
        for node in tree.walk(condition)
    )


class _Lookup(NamedTuple):
    """For each row, how many members match it, and where they start in `order`."""

    order: Ints
    starts: Ints
    counts: Ints

    @classmethod
    def of(cls, members: TupleSet, fixed: Mapping[int, Ints], size: int) -> "_Lookup":
        slots = sorted(fixed)
        grouping = members.grouped_by(slots)
        group = grouping.find([fixed[slot] for slot in slots], size)
        return cls(grouping.order, grouping.starts[group], grouping.counts[group])


class Join(NamedTuple):
    """`new` gives the slot of each index that the set binds; `unbound` also holds the indices bound later."""

    evaluator: "Evaluator"
    frame: Frame
    members: TupleSet
    new: Mapping[str, int]
    unbound: frozenset[str]
    limit: str
    where: Span

    def pairs(self, fixed: Mapping[int, Ints], conditions: Sequence[tree.Node]) -> Pairs:
        """(row, member) in order: all that match the `fixed` slots and may meet the conditions."""
        usable = [condition for at, condition in enumerate(conditions) if not at or cannot_fail(condition)]
        fixed = {**self._equalities(usable), **fixed}
        lookup = _Lookup.of(self.members, fixed, self.frame.size)
        if lookup.counts.sum() > self.frame.size + self.members.size:
            for condition in usable:
                if found := self._through(condition, fixed):
                    size = max(self.members.size, 1)
                    return np.divmod(np.unique(found[0] * size + found[1]), size)
        return self._expanded(lookup)

    def _expanded(self, lookup: _Lookup) -> Pairs:
        count = int(lookup.counts.sum())
        self.evaluator.environment.limits.check(self.limit, count, "these indices give {} combinations", self.where)
        rows, at = runs(lookup.starts, lookup.counts)
        return rows, lookup.order[at]

    def _is_known(self, node: tree.Node) -> bool:
        return not tree.names_in(node) & self.unbound

    def _slot(self, node: tree.Node) -> int | None:
        return self.new.get(node.name) if isinstance(node, tree.Name) and not node.subscripts else None

    def _equalities(self, conditions: Sequence[tree.Node]) -> dict[int, Ints]:
        found = {}
        for condition in conditions:
            if tree.is_operation(condition, "="):
                left, right = condition.children()
                for index, value in ((left, right), (right, left)):
                    if (slot := self._slot(index)) is not None and self._is_known(value):
                        found[slot] = self.evaluator.key(value, self.frame)
        return found

    def _narrows(self, condition: tree.Node) -> bool:
        """Whether the condition can lead from a row to its members."""
        parts = condition.children()
        if tree.is_operation(condition, "or"):
            return cannot_fail(condition) and all(any(map(self._narrows, conjuncts(part))) for part in parts)
        if tree.is_operation(condition, "="):
            return any(self._slot(a) is not None and self._is_known(b) for a, b in (parts, parts[::-1]))
        return (
            tree.is_operation(condition, "in")
            and not tree.names_in(parts[1]) & (self.unbound | self.frame.indices.keys())
            and any(self._slot(part) is not None for part in tree.elements(parts[0]))
        )

    def _through(self, condition: tree.Node, fixed: Mapping[int, Ints]) -> Pairs | None:
        """The pairs that a test such as `(i, j) in ARCS`, or an `or` of such tests, leads to."""
        if tree.is_operation(condition, "=") or not self._narrows(condition):
            return None
        if tree.is_operation(condition, "or"):
            found = [self.pairs(fixed, conjuncts(part)) for part in condition.children()]
            return join_ints([rows for rows, _ in found]), join_ints([at for _, at in found])
        pattern, other = tree.elements(condition.children()[0]), self.evaluator.set(condition.children()[1], SCALAR)[0]
        known = {at: self.evaluator.key(part, self.frame) for at, part in enumerate(pattern) if self._is_known(part)}
        if len(pattern) != len(other.columns):
            return None
        rows, through = self._expanded(_Lookup.of(other, known, self.frame.size))
        reached = {slot: column[rows] for slot, column in fixed.items()}
        for part, column in zip(pattern, other.columns, strict=True):
            if (slot := self._slot(part)) is not None:
                reached.setdefault(slot, column[through])
        inner, at = self._expanded(_Lookup.of(self.members, reached, len(rows)))
        return rows[inner], at
