"""A linear problem as a file states it."""

from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask


class Ranges(NamedTuple):
    """Columns or rows. A name is empty where the file gives none."""

    names: list[str]
    lower: Floats
    upper: Floats

    @property
    def is_limited(self) -> Mask:
        return np.isfinite(self.lower) | np.isfinite(self.upper)

    def kept(self, mask: Mask) -> "Ranges":
        return Ranges([self.names[at] for at in np.flatnonzero(mask)], self.lower[mask], self.upper[mask])


class Matrix(NamedTuple):
    """Non-zero entries, by row and then by column."""

    row: Ints
    column: Ints
    value: Floats

    @classmethod
    def of(cls, row: Ints, column: Ints, value: Floats) -> "Matrix":
        """Entries in one place are summed."""
        width = int(column.max(initial=0)) + 1
        places, place_of = np.unique(row * width + column, return_inverse=True)
        sums = np.bincount(place_of, value, len(places)).astype(float)
        return cls(places // width, places % width, sums).kept(sums != 0)

    def minus(self, other: "Matrix") -> "Matrix":
        rows, columns = np.append(self.row, other.row), np.append(self.column, other.column)
        return Matrix.of(rows, columns, np.append(self.value, -other.value))

    def kept(self, mask: Mask) -> "Matrix":
        return Matrix(self.row[mask], self.column[mask], self.value[mask])


class StatedProblem(NamedTuple):
    columns: Ranges
    integer: Mask
    rows: Ranges
    matrix: Matrix
    costs: Floats
    constant: float
    maximises: bool
    objective: str = ""

    def without_free_rows(self) -> "StatedProblem":
        return self.kept(np.ones_like(self.integer), self.rows.is_limited)

    def kept(self, columns: Mask, rows: Mask) -> "StatedProblem":
        row, column, value = self.matrix.kept(rows[self.matrix.row] & columns[self.matrix.column])
        return self._replace(
            columns=self.columns.kept(columns),
            integer=self.integer[columns],
            rows=self.rows.kept(rows),
            matrix=Matrix(np.cumsum(rows)[row] - 1, np.cumsum(columns)[column] - 1, value),
            costs=self.costs[columns],
        )
