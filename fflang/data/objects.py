"""Sets and parameter values from Python objects: numbers, tuples, dicts, arrays and frames."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from fflang.base.arrays import Floats, first, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, Span, diagnostic, error, listed, shortened
from fflang.base.limits import Limits
from fflang.data.entries import KeyColumn, KeyedRows
from fflang.data.frames import FrameParts, FrameReader, called, columns_of, has_named_index, is_frame
from fflang.data.members import as_member
from fflang.data.sets import Domain
from fflang.data.table import fuzzy_of
from fflang.fuzzy.array import KIND_OF_COUNT, PART_AT_POINT, FuzzyArray, Kind, bracketed
from fflang.fuzzy.number import FuzzyNumber, array_of, kind_of
from fflang.fuzzy.shapes import Sides

_IN_UNITS = "give numbers in a unit of your choice, as in durations / np.timedelta64(1, 'h')"


class CallerData:
    """The object that the caller gave for one declaration. `columns` are those its `from` clause names."""

    def __init__(self, value: Any, name: str, where: Span, columns: Sequence[str], warnings: list[Diagnostic]) -> None:
        self.value = value.collect() if type(value).__name__ == "LazyFrame" else value
        self.name = name
        self.where = where
        self.columns = columns
        self._warnings = warnings

    def _bad(self, problem: str, hint: str) -> ModelError:
        return error(Code.BAD_DATA, self.where, f"the data for {self.name} {problem}", hint)

    def _warn(self, doubt: str, hint: str) -> None:
        self._warnings.append(diagnostic(Code.AMBIGUOUS_DATA, self.where, f"{self.name} {doubt}", hint))

    def _rows(self, columns: Sequence[tuple[str, list[Any]]], size: int) -> KeyedRows:
        keys = []
        for label, cells in columns:
            members = [as_member(cell) for cell in cells]
            if None in members:
                found = shortened(repr(cells[members.index(None)]))
                raise self._bad(f"has the key {found}", "members are strings or integers")
            keys.append(KeyColumn.of(label, [member for member in members if member is not None]))
        return KeyedRows(keys, size, self.where)

    def _rows_of_tuples(self, tuples: Sequence[Any], width: int) -> KeyedRows:
        if (odd := next((key for key in tuples if len(key) != width), None)) is not None:
            raise self._bad(f"has the key {shortened(repr(odd))}", f"each key needs {width} part(s)")
        labels = [self.name] if width == 1 else [f"{self.name}_{at + 1}" for at in range(width)]
        return self._rows([(label, [key[at] for key in tuples]) for at, label in enumerate(labels)], len(tuples))

    def members(self, limits: Limits) -> KeyedRows:
        value = self.value
        if is_frame(value) and hasattr(value, "columns"):
            if columns := called(value, self.columns):
                return self._rows(columns, len(value))
            if columns := columns_of(value, False):
                if has_named_index(value):
                    doubt = f"takes its members from {listed(name for name, _ in columns)}, not from the frame's index"
                    self._warn(doubt, "give frame.index, or the columns after reset_index(drop=True)")
                return self._rows(columns, len(value))
            value = value.index if has_named_index(value) else []
        if not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
            raise self._bad(f"is {shortened(repr(value))}", "give a set as a list of members or of tuples")
        if isinstance(value, range):
            limits.check("members", (value.stop - value.start) // value.step, "the range has {} members", self.where)
        items = sorted(value, key=lambda item: (len(str(item)), str(item))) if isinstance(value, Set) else value
        tuples = [item if isinstance(item, tuple | list | np.ndarray) else (item,) for item in items]
        return self._rows_of_tuples(tuples, max(len(tuples[0]) if tuples else len(self.columns), 1))

    def values(
        self, domain: Domain, indices: Sequence[str], sides: Sides | None
    ) -> tuple[KeyedRows | None, FuzzyArray, Kind]:
        """The keys, which are None for values by position, then the values and their kind."""
        value = self.value
        if isinstance(value, Mapping):
            items = list(flattened(value, ()))
            rows = self._rows_of_tuples([key for key, _ in items], domain.width)
            return rows, *self._numbers([cell for _, cell in items], rows)
        if is_frame(value):
            return self._of_frame(domain, indices, sides)
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiub":
            return None, *self._of_array(value, domain)
        if isinstance(value, np.ndarray) and value.dtype.kind in "mM":  # as a list, these may be nanoseconds
            raise self._bad("holds dates or durations", _IN_UNITS)
        cells = [value.tolist() if isinstance(value, np.ndarray) else value]
        for factor in domain.factors:
            if any(not isinstance(cell, list | tuple | np.ndarray) or len(cell) != factor.size for cell in cells):
                if isinstance(value, Real | FuzzyNumber | tuple):
                    number, kind = self._numbers([value], None)
                    return None, number.take(np.zeros(domain.size, dtype=np.int64)), kind
                raise self._bad("does not match its sets", f"give {factor.size} values for {', '.join(factor.labels)}")
            cells = [inner for cell in cells for inner in cell]
        if isinstance(value, tuple) and len(domain.factors) == 1:
            self._warn_if_one_number(value)
        return None, *self._numbers(cells, None)

    def _warn_if_one_number(self, cells: tuple[Any, ...]) -> None:
        if len(cells) in (3, 4) and all(isinstance(cell, Real) for cell in cells):
            points = [self._real(cell) for cell in cells]
            if points == sorted(points) and points[0] < points[-1]:
                written = bracketed(points)
                hint = f"write a list, [{written[1:-1]}], for a value each; or FuzzyNumber{written} for one number"
                self._warn(f"takes {written} as a value for each member, though it could be one fuzzy number", hint)

    def _of_array(self, array: Any, domain: Domain) -> tuple[FuzzyArray, Kind]:
        shape = tuple(factor.size for factor in domain.factors)
        if array.shape not in (shape, (*shape, 3), (*shape, 4)):
            raise self._bad(f"has the shape {array.shape}", f"give {shape}, or add a last axis of 3 or 4 points")
        count = 1 if array.shape == shape else array.shape[-1]
        parts = floats(np.ma.filled(array.astype(np.float64), np.nan)).reshape(domain.size, count).T
        return self._checked(parts, None, None), KIND_OF_COUNT[count]

    def _of_frame(
        self, domain: Domain, indices: Sequence[str], sides: Sides | None
    ) -> tuple[KeyedRows | None, FuzzyArray, Kind]:
        found = self._frame_parts(domain, indices, sides)
        size = len(found.values[0].cells)
        rows = None if found.keys is None else self._rows(found.keys, size)
        if len(found.values) == 1:
            return rows, *self._numbers(found.values[0].cells, rows)
        parts = floats([[self._real(cell) for cell in cells] for _, cells in found.values])
        values = self._checked(parts, rows, None if found.are_named_points else sides)
        if sides and found.are_named_points and np.isfinite(parts).all():
            values = FuzzyArray.shaped(values.points, sides)
        return rows, values, KIND_OF_COUNT[len(parts)]

    def _frame_parts(self, domain: Domain, indices: Sequence[str], sides: Sides | None) -> FrameParts:
        width = domain.width
        if (named := called(self.value, self.columns)) and len(named) - width in KIND_OF_COUNT:
            return FrameParts(named[:width], named[width:])
        reader = FrameReader(self.value, self.name, domain, indices, sides is not None)
        hint = f"name the value column {self.name}, or the points {self.name}_low, {self.name}, {self.name}_high"
        if (found := reader.parts()) is None:
            present = listed(name for name, _ in reader.columns)
            raise self._bad(f"has the columns {present}", f"give {width} key column(s), and {hint}")
        if not found.values:
            raise self._bad(found.doubt, f"give just the keys and the value, or {hint}")
        if found.doubt:
            self._warn(found.doubt, f"give just the keys, in the order of the indices, and the value; {hint}")
        return found

    def _real(self, value: object) -> float:
        if isinstance(value, datetime.timedelta | np.timedelta64):  # NumPy's counts as an integer
            raise self._bad("holds a duration", _IN_UNITS)
        if not isinstance(value, Real | Decimal | np.bool_):
            raise self._bad(f"holds {shortened(repr(value))}", "give numbers, or tuples of three or four points")
        try:
            return float(value)
        except (OverflowError, ValueError):
            return np.nan

    def _numbers(self, cells: Sequence[Any], rows: KeyedRows | None) -> tuple[FuzzyArray, Kind]:
        if any(isinstance(cell, FuzzyNumber) for cell in cells):
            each = [array_of(c) if isinstance(c, FuzzyNumber) else self._numbers([c], None)[0] for c in cells]
            array = FuzzyArray.concatenate(each)
            return array, max(kind_of(points) for points in array.points.T.tolist())
        points, most = [], 1
        for cell in cells:
            parts = (
                list(cell) if isinstance(cell, tuple | list) or (isinstance(cell, np.ndarray) and cell.ndim) else [cell]
            )
            if len(parts) not in KIND_OF_COUNT:
                raise self._bad(f"holds {shortened(repr(cell))}", "a fuzzy number has three or four points")
            points.append([self._real(parts[at]) for at in PART_AT_POINT[len(parts)]])
            most = max(most, len(parts))
        four = floats(points).reshape(-1, 4).T
        return self._checked(four if most == 4 else four[[0, 1, 3]], rows, None), KIND_OF_COUNT[most]

    def _checked(self, parts: Floats, rows: KeyedRows | None, sides: Sides | None) -> FuzzyArray:
        def refuse(code: Code, message: str, hint: str, row: int) -> ModelError:
            key = f" at {rows.key(row)}" if rows and rows.keys else f" at position {row}" if parts.shape[1] > 1 else ""
            return error(code, self.where, f"{message}, in the data for {self.name}{key}", hint)

        if (row := first(np.isnan(parts).any(axis=0))) is not None:
            raise refuse(
                Code.NOT_FINITE, "a value is NaN or too large", "give a finite number, or inf for no limit", row
            )
        return fuzzy_of(parts, sides, refuse)


def flattened(mapping: Mapping[Any, Any], prefix: tuple[Any, ...]) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in mapping.items():
        longer = prefix + (key if isinstance(key, tuple) else (key,))
        yield from flattened(value, longer) if isinstance(value, Mapping) else [(longer, value)]
