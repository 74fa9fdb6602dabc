"""Pairs the rows of a frame with the members of a set, without crossing sparse sets."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints, join_ints
from fflang.base.diagnostics import ModelError, Span
from fflang.data.sets import TupleSet
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.reading import Reader
from fflang.expansion.set_algebra import Runs
from fflang.syntax import tree

Pairs = tuple[Ints, Ints]


def conjuncts(condition: tree.Node | None) -> list[tree.Node]:
    if condition is not None and tree.is_operation(condition, "and"):
        return [part for child in condition.children() for part in conjuncts(child)]
    return [condition] if condition else []


def needs_no_guard(condition: tree.Node) -> bool:
    """Without a subscript, a division or a function, a condition may be tested out of turn."""
    return not any(
        (isinstance(node, tree.Name) and node.subscripts)
        or (isinstance(node, tree.Product) and any(node.inverted))
        or isinstance(node, tree.Call)
        or tree.is_operation(node, *tree.ARITHMETIC)
        for node in tree.walk(condition)
    )


class Join(NamedTuple):
    """`new` gives the slot of each index that the set binds; `unbound` also holds the indices bound later."""

    reader: Reader
    frame: Frame
    members: TupleSet
    new: Mapping[str, int]
    unbound: frozenset[str]
    limit: str
    where: Span

    def pairs(self, fixed: Mapping[int, Ints], conditions: Sequence[tree.Node]) -> Pairs:
        """(row, member) in order: all that match the `fixed` slots and may meet the conditions."""
        usable = [condition for at, condition in enumerate(conditions) if not at or needs_no_guard(condition)]
        fixed = {**self._equalities(usable), **fixed}
        lookup = Runs.matching(self.members, fixed, self.frame.size)
        if lookup.counts.sum() > self.frame.size + self.members.size:
            for condition in usable:
                if found := self._through(condition, fixed):
                    size = max(self.members.size, 1)
                    return np.divmod(np.unique(found[0] * size + found[1]), size)
        return self._expanded(lookup)

    def _expanded(self, lookup: Runs) -> Pairs:
        count = int(lookup.counts.sum())
        self.reader.environment.limits.check(self.limit, count, "these indices give {} combinations", self.where)
        return lookup.pairs()

    def _is_known(self, node: tree.Node) -> bool:
        return not self.reader.bindings.indices_in(node) & self.unbound

    def _slot(self, node: tree.Node) -> int | None:
        return self.new.get(self.reader.bindings.index(node) or "")

    def _key(self, node: tree.Node) -> Ints | None:
        """None if it fails: that is an error only where the condition is tested on an element."""
        try:
            return self.reader.key(node, self.frame)
        except ModelError as problem:
            if problem.is_limit:
                raise
            return None

    def _equalities(self, conditions: Sequence[tree.Node]) -> dict[int, Ints]:
        found = {}
        for condition in conditions:
            if tree.is_operation(condition, "="):
                left, right = condition.children()
                for index, value in ((left, right), (right, left)):
                    if (slot := self._slot(index)) is not None and self._is_known(value):
                        found[slot] = self._key(value)
        return {slot: keys for slot, keys in found.items() if keys is not None}

    def _narrows(self, condition: tree.Node) -> bool:
        """Whether the condition can lead from a row to its members."""
        parts = condition.children()
        if tree.is_operation(condition, "or"):
            return needs_no_guard(condition) and all(any(map(self._narrows, conjuncts(part))) for part in parts)
        if tree.is_operation(condition, "="):
            return any(self._slot(a) is not None and self._is_known(b) for a, b in (parts, parts[::-1]))
        return (
            tree.is_operation(condition, "in")
            and not self.reader.bindings.indices_in(parts[1]) & (self.unbound | self.frame.indices.keys())
            and any(self._slot(part) is not None for part in tree.elements(parts[0]))
        )

    def _through(self, condition: tree.Node, fixed: Mapping[int, Ints]) -> Pairs | None:
        """The pairs that a test such as `(i, j) in ARCS`, or an `or` of such tests, leads to."""
        if tree.is_operation(condition, "=") or not self._narrows(condition):
            return None
        if tree.is_operation(condition, "or"):
            found = [self.pairs(fixed, conjuncts(part)) for part in condition.children()]
            return join_ints([rows for rows, _ in found]), join_ints([at for _, at in found])
        pattern, other = (
            tree.elements(condition.children()[0]),
            self.reader.set(condition.children()[1], SCALAR).members,
        )
        tried = {at: self._key(part) for at, part in enumerate(pattern) if self._is_known(part)}
        known = {at: keys for at, keys in tried.items() if keys is not None}
        if len(pattern) != len(other.columns) or len(known) < len(tried):
            return None
        rows, through = self._expanded(Runs.matching(other, known, self.frame.size))
        reached = {slot: column[rows] for slot, column in fixed.items()}
        for part, column in zip(pattern, other.columns, strict=True):
            if (slot := self._slot(part)) is not None:
                reached.setdefault(slot, column[through])
        inner, at = self._expanded(Runs.matching(self.members, reached, len(rows)))
        return rows[inner], at
