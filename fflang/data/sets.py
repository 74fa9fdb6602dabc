"""Ordered sets of tuples, joins on them, and the domains of indexed declarations."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar

import numpy as np

from fflang.base.arrays import Ints, first, ints, offsets
from fflang.data.members import Member, Vocabulary

_T = TypeVar("_T")


def _positions(ordered: Ints, values: Ints) -> Ints:
    if not len(ordered):
        return np.full(len(values), -1)
    if len(values) > (span := int(ordered[-1] - ordered[0]) + 1):  # close codes are looked up, not searched for
        table = np.full(span + 2, -1)
        table[ordered - ordered[0] + 1] = np.arange(len(ordered))
        return ints(table.take(values - (ordered[0] - 1), mode="clip"))
    at = np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)
    return np.where(ordered[at] == values, at, -1)


class Grouping:
    """Rows grouped by equal values in some columns: the index behind every join."""

    def __init__(self, columns: Sequence[Ints], size: int) -> None:
        self._steps: list[tuple[Ints, Ints | None]] = []
        group = np.zeros(size, dtype=np.int64)
        for column in columns:
            values, rank = np.unique(column, return_inverse=True)
            pairs = None
            if self._steps:
                pairs, rank = np.unique(group * len(values) + rank, return_inverse=True)
            self._steps.append((values, pairs))
            group = rank
        self.group = group
        # The last entries stand for "no such group", so that -1 needs no special case.
        self.order = np.append(np.argsort(group, kind="stable"), -1)
        self.counts = np.append(np.bincount(group, minlength=0 if columns else 1), 0)
        self.starts = offsets(self.counts)[:-1]

    def find(self, columns: Sequence[Ints], size: int) -> Ints:
        """The group of each given row, or -1."""
        group = np.zeros(size, dtype=np.int64)
        for (values, pairs), column in zip(self._steps, columns, strict=True):
            rank = _positions(values, column)
            group = rank if pairs is None else _positions(pairs, np.where(rank < 0, -1, group * len(values) + rank))
        return group

    def first_rows(self) -> Ints:
        """The first row of each group, in the rows' own order."""
        return np.sort(self.order[self.starts[self.counts > 0]])

    def first_repeat(self) -> tuple[int, int] | None:
        """The first row that repeats an earlier one, and that earlier one."""
        earliest = self.order[self.starts[self.group]]
        row = first(earliest != np.arange(len(earliest)))
        return None if row is None else (row, int(earliest[row]))


class TupleSet:
    """Distinct tuples of member codes, in order. `labels` names each column."""

    def __init__(self, columns: Sequence[Ints], labels: Sequence[str]) -> None:
        self.columns = tuple(columns)
        self.labels = tuple(labels)
        self.size = len(columns[0])
        self._groupings: dict[tuple[int, ...], Grouping] = {}

    def grouped_by(self, slots: Sequence[int]) -> Grouping:
        key = tuple(slots)
        if key not in self._groupings:
            self._groupings[key] = Grouping([self.columns[slot] for slot in key], self.size)
        return self._groupings[key]

    @property
    def whole(self) -> Grouping:
        return self.grouped_by(range(len(self.columns)))

    def locate(self, columns: Sequence[Ints]) -> Ints:
        """The position of each given tuple, or -1."""
        whole = self.whole
        return whole.order[whole.starts[whole.find(columns, len(columns[0]))]]


class Domain:
    """The product of some sets, never multiplied out. With no set, it is one scalar.

    `indices` has, for each part of a key, the name that the declaration gives it, if any.
    """

    def __init__(self, factors: Sequence[TupleSet], vocabulary: Vocabulary, indices: Sequence[str | None] = ()) -> None:
        self.factors, self.indices = tuple(factors), tuple(indices)
        self.vocabulary = vocabulary
        self.size = math.prod(factor.size for factor in factors)
        self.width = sum(len(factor.columns) for factor in factors)

    @property
    def labels(self) -> list[str]:
        found: list[str] = []
        for label in (label for factor in self.factors for label in factor.labels):
            found.append(label if label not in found else f"{label}_{len(found) + 1}")
        return found

    @property
    def index_names(self) -> list[str]:
        """What the declaration calls each index, or else its set's label."""
        return [name or label for label, name in zip_longest(self.labels, self.indices)]

    def locate(self, columns: Sequence[Ints], size: int) -> Ints:
        """The position of each given key, or -1."""
        position, start = np.zeros(size, dtype=np.int64), 0
        for factor in self.factors:
            at = factor.locate(columns[start : start + len(factor.columns)])
            position = np.where((at < 0) | (position < 0), -1, position * factor.size + at)
            start += len(factor.columns)
        return position

    def _factor_rows(self, positions: Ints | None) -> list[Ints]:
        rest, rows = np.arange(self.size) if positions is None else positions, []
        for factor in reversed(self.factors):
            rest, row = np.divmod(rest, max(factor.size, 1))
            rows.append(row)
        return rows[::-1]

    def columns(self, positions: Ints | None = None) -> list[Ints]:
        pairs = zip(self.factors, self._factor_rows(positions), strict=True)
        return [column[rows] for factor, rows in pairs for column in factor.columns]

    def axes(self) -> list[tuple[list[Member], Ints]]:
        """For each index, its different members and which of them each element has."""
        found = []
        for factor, rows in zip(self.factors, self._factor_rows(None), strict=True):
            for column in factor.columns:
                members, which = self.vocabulary.distinct(column)
                found.append((members, which[rows]))
        return found

    def tuples(self) -> Iterator[tuple[Member, ...]]:
        return self._spelled(None, lambda member: member)

    def position(self, key: Sequence[Member]) -> int | None:
        if len(key) != self.width:
            return None
        found = int(self.locate([ints([self.vocabulary.find_or_miss(member)]) for member in key], 1)[0])
        return None if found < 0 else found

    def element_name(self, name: str, position: int) -> str:
        return self.element_names(name, ints([position]))[0]

    def element_names(self, name: str, positions: Ints | None = None) -> list[str]:
        if not self.factors:
            return [name] * (1 if positions is None else len(positions))
        return [f"{name}[{key}]" for key in map(",".join, self._spelled(positions, _subscript))]

    def _spelled(self, positions: Ints | None, spell: Callable[[Member], _T]) -> Iterator[tuple[_T, ...]]:
        """Each key, with `spell` called once for each different member."""
        axes = map(self.vocabulary.distinct, self.columns(positions))
        return zip(
            *(map(list(map(spell, members)).__getitem__, which.tolist()) for members, which in axes), strict=True
        )


def indexed_name(name: str, key: Sequence[Member]) -> str:
    """`ship[Köln,NA]`. A member with a comma or a quotation mark is quoted, so that names are distinct."""
    return f"{name}[{','.join(map(_subscript, key))}]" if key else name


def _subscript(member: Member) -> str:
    text = str(member)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
