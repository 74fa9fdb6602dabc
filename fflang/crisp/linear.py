"""Many linear forms over the same columns, held as arrays of (row, column, value)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import (
    Floats,
    Ints,
    Mask,
    exact_totals,
    floats,
    ints,
    join_floats,
    join_ints,
    narrow,
    offsets,
    ranges,
    settled,
    totals,
)

_ROUNDING = 1e-14
_COLUMN_BITS = 32
_FEW, _LONG = 8, 100


class Linear(NamedTuple):
    """One form for each entry of `constant`. Entries may repeat, and stand in any order, until `merged`."""

    row: Ints
    column: Ints
    value: Floats
    constant: Floats

    @classmethod
    def of_constants(cls, constants: Floats) -> "Linear":
        return cls(ints(), ints(), floats(), constants)

    @classmethod
    def of_columns(cls, columns: Ints | Sequence[int]) -> "Linear":
        return cls(np.arange(len(columns)), ints(columns), np.ones(len(columns)), np.zeros(len(columns)))

    @classmethod
    def of_dense(cls, values: Floats) -> "Linear":
        """One form, from its coefficient on every column."""
        columns = np.flatnonzero(values)
        return cls(np.zeros_like(columns), columns, values[columns], np.zeros(1))

    @classmethod
    def total(cls, parts: Sequence["Linear"]) -> "Linear":
        if len(parts) == 1:
            return parts[0]
        constants = [part.constant for part in parts if part.constant.any()] or [parts[0].constant]
        constant = (
            settled(floats(sum(constants)), floats(sum(map(np.abs, constants)))) if constants[1:] else constants[0]
        )
        return cls._joined(parts, constant)

    @classmethod
    def stacked(cls, parts: Sequence["Linear"]) -> "Linear":
        starts = offsets(ints([part.size for part in parts]))[:-1].tolist()
        moved = [
            part._replace(row=part.row + start) if start else part for part, start in zip(parts, starts, strict=True)
        ]
        return cls._joined(moved, join_floats([part.constant for part in parts]))

    @classmethod
    def _joined(cls, parts: Sequence["Linear"], constant: Floats) -> "Linear":
        parts = [part for part in parts if len(part.row)]
        rows, columns = join_ints([part.row for part in parts]), join_ints([part.column for part in parts])
        return cls(rows, columns, join_floats([part.value for part in parts]), constant)

    @property
    def size(self) -> int:
        return len(self.constant)

    @property
    def counts(self) -> Ints:
        """How many entries each form has. They must be sorted by row."""
        if self.size * _FEW < len(self.row):
            return np.diff(np.searchsorted(self.row, np.arange(self.size + 1, dtype=self.row.dtype)))
        return np.bincount(self.row, minlength=self.size)

    def plus(self, other: "Linear") -> "Linear":
        return Linear.total([self, other])

    def minus(self, other: "Linear") -> "Linear":
        return Linear.total([self, other.times(-1.0)])

    def shifted(self, amount: Floats | float) -> "Linear":
        return self._replace(constant=self.constant + amount)

    def times(self, factor: Floats | Mask | float) -> "Linear":
        factor = floats(factor)
        if not factor.any():
            return Linear.of_constants(np.zeros(self.size))
        if (factor == 1).all():
            return self
        value = self.value * (factor[self.row] if factor.ndim else factor)
        scaled = Linear(self.row, self.column, value, self.constant * factor)
        return scaled if factor.all() else scaled.with_entries(value != 0)

    def with_entries(self, keep: Mask | Ints | slice) -> "Linear":
        return Linear(self.row[keep], self.column[keep], self.value[keep], self.constant)

    def with_zeros(self, rows: Ints, columns: Ints) -> "Linear":
        """Explicit zeros at the ends of some rows, for file formats that allow no gaps."""
        if not len(rows):
            return self
        at = np.searchsorted(self.row, rows, side="right")
        return Linear(
            np.insert(self.row, at, rows),
            np.insert(self.column, at, columns),
            np.insert(self.value, at, 0.0),
            self.constant,
        )

    def summed_into(self, groups: Ints, size: int) -> "Linear":
        return Linear(narrow(groups)[self.row], self.column, self.value, exact_totals(groups, self.constant, size))

    def only(self, keep: Mask) -> "Linear":
        """The forms where `keep` holds, renumbered."""
        if keep.all():
            return self
        kept = self.with_entries(keep[self.row])
        return Linear(narrow(np.cumsum(keep) - 1)[kept.row], kept.column, kept.value, self.constant[keep])

    def merged(self) -> "Linear":
        """Sorted by row and column, with no repeat and no zero."""
        row, column = narrow(self.row), narrow(self.column)
        if ((row[1:] > row[:-1]) | ((row[1:] == row[:-1]) & (column[1:] > column[:-1]))).all():
            ordered = Linear(row, column, self.value, self.constant)
            return ordered if self.value.all() else ordered.with_entries(self.value != 0)
        if self.size == 1 and (width := int(column.max()) + 1) < _FEW * len(column):  # an objective needs no sort
            sums, sizes = (totals(column, part, width) for part in (self.value, np.abs(self.value)))
            kept = np.flatnonzero(sums := settled(sums, sizes))
            return Linear(np.zeros(len(kept), dtype=np.int32), narrow(kept), sums[kept], self.constant)
        key = ints(row) << _COLUMN_BITS | column
        order = np.argsort(key, kind="stable")
        key, value = key[order], self.value[order]
        del order
        if not (is_new := key[1:] != key[:-1]).all():
            starts = np.flatnonzero(np.concatenate([[True], is_new]))
            key, value = key[starts], settled(*(np.add.reduceat(part, starts) for part in (value, np.abs(value))))
        if not value.all():
            key, value = key[value != 0], value[value != 0]
        return Linear(narrow(key >> _COLUMN_BITS), narrow(key & ((1 << _COLUMN_BITS) - 1)), value, self.constant)

    def take(self, rows: Ints, starts: Ints | None = None) -> "Linear":
        """The given forms, in that order. The entries must be sorted by row; `starts` are their `offsets`."""
        starts = offsets(self.counts) if starts is None else starts
        first, last = starts[rows], starts[rows + 1]
        row = np.repeat(np.arange(len(rows), dtype=np.int32), last - first)
        if len(row) > _LONG * len(rows):  # long forms are copied whole, with no index for each entry
            spans = list(map(slice, first.tolist(), last.tolist()))
            column = join_ints([self.column[span] for span in spans])
            value = join_floats([self.value[span] for span in spans])
            return Linear(row, column, value, self.constant[rows])
        at = ranges(first, last - first)
        return Linear(row, self.column[at], self.value[at], self.constant[rows])

    def substituted(self, meanings: "Linear") -> "Linear":
        """Each column gives way to its form in `meanings`, which are sorted by row and have no constants."""
        entry, column, value, _ = meanings.take(self.column)
        return Linear(self.row[entry], column, value * self.value[entry], self.constant).merged()

    def same_terms(self, other: "Linear") -> Mask:
        """Where two merged forms differ at most in their constants, and in rounding."""
        same = self.counts == other.counts
        mine, theirs = (form if same.all() else form.with_entries(same[form.row]) for form in (self, other))
        differs = (mine.column != theirs.column) | (np.abs(mine.value - theirs.value) > _ROUNDING * np.abs(mine.value))
        same[mine.row[differs]] = False
        return np.asarray(same)

    def at(self, values: Floats) -> Floats:
        return totals(self.row, self.value * values[self.column], self.size) + self.constant

    def sizes_at(self, values: Floats) -> Floats:
        """For each form, the sum of its terms' sizes: what its rounding error is measured against."""
        return totals(self.row, np.abs(self.value * values[self.column]), self.size) + np.abs(self.constant)

    def dense(self, width: int) -> Floats:
        """A single form's coefficient on every column."""
        return totals(self.column, self.value, width)

    def extent(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest value of each merged form within the columns' bounds."""
        ends = self.value * lower[self.column], self.value * upper[self.column]
        found = []
        for terms in (np.minimum(*ends), np.maximum(*ends)):
            total = totals(self.row, terms, self.size) + self.constant
            total[np.abs(total) < _ROUNDING * totals(self.row, np.abs(terms), self.size)] = 0.0
            found.append(total)
        return found[0], found[1]
