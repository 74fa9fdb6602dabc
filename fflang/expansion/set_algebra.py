"""Lookups in sets and operations on them, where each row of a frame may have a set of its own."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints, ints, runs
from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.base.limits import Limits
from fflang.data.sets import Grouping, TupleSet
from fflang.expansion.environment import SetValue
from fflang.syntax import tree


class Runs(NamedTuple):
    """For each row, how many members match it, and where they start in `order`."""

    order: Ints
    starts: Ints
    counts: Ints

    @classmethod
    def matching(cls, members: TupleSet, fixed: Mapping[int, Ints], size: int) -> "Runs":
        slots = sorted(fixed)
        grouping = members.grouped_by(slots)
        group = grouping.find([fixed[slot] for slot in slots], size)
        return cls(grouping.order, grouping.starts[group], grouping.counts[group])

    @classmethod
    def of(cls, value: SetValue, size: int) -> "Runs":
        """All the members of each row's set."""
        return cls.matching(value.members, owner_slot(value), size)

    def pairs(self) -> tuple[Ints, Ints]:
        """Each row with each of its members, in order."""
        rows, at = runs(self.starts, self.counts)
        return rows, self.order[at]


def owner_slot(value: SetValue) -> dict[int, Ints]:
    return {} if value.owners is None else {len(value.columns): value.owners}


def width_for(value: SetValue, pattern: Sequence[tree.Node], node: tree.Node) -> int:
    """An empty set fits any pattern."""
    width = len(value.columns)
    if pattern and len(pattern) != width and value.members.size:
        message = f"the members of {node.span.brief} have {width} part(s), not {len(pattern)}"
        raise error(Code.WRONG_USE, node.span, message, "give one index for each part, as in (i, j) in ARCS")
    return len(pattern) or width


def locate(value: SetValue, keys: Sequence[Ints], rows: Ints | None = None) -> Ints:
    """Where each key stands among the members, or -1. `rows` says whose set to look in, if not one key for each row."""
    if not value.members.size:
        return np.full(len(keys[0]), -1)
    owners = [] if value.owners is None else [value.owners if rows is None else value.owners[rows]]
    return value.members.locate([*keys, *owners])


class Spread(NamedTuple):
    """Each row's members, written out. Those of one row are in order."""

    rows: Ints
    columns: Sequence[Ints]
    labels: Sequence[str]

    def take(self, kept: Ints) -> "Spread":
        return Spread(self.rows[kept], [column[kept] for column in self.columns], self.labels)

    def distinct(self) -> "Spread":
        return self.take(Grouping([self.rows, *self.columns], len(self.rows)).first_rows())


class SetAlgebra(NamedTuple):
    """Operations on the sets of `size` rows. A size is checked before its memory is taken."""

    size: int
    limits: Limits
    where: Span

    def _check(self, count: float) -> None:
        self.limits.check("members" if self.size == 1 else "terms", int(count), "this set has {} members", self.where)

    def spread(self, value: SetValue) -> Spread:
        found = Runs.of(value, self.size)
        self._check(found.counts.sum())
        rows, at = found.pairs()
        return Spread(rows, [column[at] for column in value.columns], value.members.labels)

    def joined(self, parts: Sequence[Spread]) -> Spread:
        parts = [part for part in parts if len(part.rows)] or parts[:1]
        self._same_widths([len(part.columns) for part in parts])
        columns = [np.concatenate(column) for column in zip(*(part.columns for part in parts), strict=True)]
        return Spread(np.concatenate([part.rows for part in parts]), columns, parts[0].labels)

    def apply(self, operator: str, operands: Sequence[SetValue]) -> Spread:
        if operator == "cross":
            return self._cross(operands)
        self._same_widths([len(operand.columns) for operand in operands if operand.members.size])
        if operator == "union":
            return self.joined([self.spread(operand) for operand in operands]).distinct()
        opening, *others = operands
        if operator == "inter" and opening.owners is None and others[0].owners is not None:
            found = self._kept(self.spread(others[0]), [opening, *others[1:]], True)  # not every row times a large set
            return found.take(np.argsort(locate(opening, found.columns), kind="stable"))
        return self._kept(self.spread(opening), others, operator == "inter")

    def _kept(self, found: Spread, others: Sequence[SetValue], if_inside: bool) -> Spread:
        for other in others:
            if len(found.rows):
                found = found.take(np.flatnonzero((locate(other, found.columns, found.rows) >= 0) == if_inside))
        return found

    def _cross(self, operands: Sequence[SetValue]) -> Spread:
        factors = [Runs.of(operand, self.size) for operand in operands]
        sizes = math.prod((factor.counts.astype(np.float64) for factor in factors), start=np.ones(self.size))
        self._check(min(np.nansum(sizes), 1e300))
        rows, columns = np.flatnonzero(sizes > 0), list[Ints]()
        for operand, factor in zip(operands, factors, strict=True):
            kept, at = Runs(factor.order, factor.starts[rows], factor.counts[rows]).pairs()
            rows, columns = rows[kept], [*(c[kept] for c in columns), *(c[at] for c in operand.columns)]
        return Spread(ints(rows), columns, [label for operand in operands for label in operand.members.labels])

    def _same_widths(self, widths: Sequence[int]) -> None:
        if len(set(widths)) > 1:
            message = f"{self.where.brief} mixes members of {min(widths)} and of {max(widths)} parts"
            raise error(
                Code.WRONG_USE, self.where, message, "take some of the parts with setof, or add some with cross"
            )
