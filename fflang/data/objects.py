"""Sets and parameter values from Python objects: numbers, tuples, dicts, arrays and frames."""

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from fflang.base.arrays import Floats, first, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Span, error, shortened
from fflang.base.limits import Limits
from fflang.data.entries import KeyColumn, Rows
from fflang.data.members import Member
from fflang.data.sets import Domain
from fflang.fuzzy.array import KIND_OF_COUNT, PART_AT_POINT, FuzzyArray, Kind
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.number import FuzzyNumber, array_of, kind_of, placed
from fflang.fuzzy.shapes import Sides

_Column = tuple[str, list[Any]]


def as_member(value: object) -> Member | None:
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) or (isinstance(value, float | np.floating) and float(value).is_integer()):
        return int(float(value)) if isinstance(value, np.floating) else int(value)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return None


def _library(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def _frame_columns(frame: Any, with_index: bool) -> list[_Column]:
    frame = frame.to_frame() if len(frame.shape) == 1 else frame
    if _library(frame) == "polars":
        return [(column.name, column.to_list()) for column in frame.get_columns()]
    index = frame.index
    levels = [(str(name), index.get_level_values(at).tolist()) for at, name in enumerate(index.names)]
    return (levels if with_index else []) + [(str(name), column.tolist()) for name, column in frame.items()]


def _has_named_index(frame: Any) -> bool:
    return _library(frame) == "pandas" and (frame.index.names != [None] or frame.index.dtype.kind not in "iu")


def _index_may_be_keys(frame: Any, domain: Domain) -> bool:
    """An unnamed index 0, 1, 2, ... only counts rows, unless 0 is a member."""
    if _library(frame) != "pandas":
        return False
    return frame.index.tolist() != list(range(len(frame))) or domain.position([0]) is not None


class Given:
    """The object that the caller gave for one declaration. `columns` are those its `from` clause names."""

    def __init__(self, value: Any, name: str, where: Span, columns: Sequence[str] = ()) -> None:
        self.value = value
        self.name = name
        self.where = where
        self.columns = columns

    def _bad(self, problem: str, hint: str) -> ModelError:
        return error(Code.BAD_DATA, self.where, f"the data for {self.name} {problem}", hint)

    def _rows(self, columns: Sequence[_Column], size: int) -> Rows:
        keys = []
        for label, cells in columns:
            members = [as_member(cell) for cell in cells]
            if None in members:
                found = shortened(repr(cells[members.index(None)]))
                raise self._bad(f"has the key {found}", "members are strings or integers")
            keys.append(KeyColumn.of(label, [member for member in members if member is not None]))
        return Rows(keys, size, self.where)

    def _rows_of_tuples(self, tuples: Sequence[Any], width: int) -> Rows:
        if (odd := next((key for key in tuples if len(key) != width), None)) is not None:
            raise self._bad(f"has the key {shortened(repr(odd))}", f"each key needs {width} part(s)")
        labels = [self.name] if width == 1 else [f"{self.name}_{at + 1}" for at in range(width)]
        return self._rows([(label, [key[at] for key in tuples]) for at, label in enumerate(labels)], len(tuples))

    def _named_columns(self) -> list[_Column] | None:
        """The columns that the declaration names, if the frame has them all."""
        present = {name.strip().casefold(): cells for name, cells in _frame_columns(self.value, True)}
        if self.columns and all(name.casefold() in present for name in self.columns):
            return [(name, present[name.casefold()]) for name in self.columns]
        return None

    def members(self, limits: Limits) -> Rows:
        value = self.value
        if _library(value) in ("pandas", "polars") and hasattr(value, "columns"):
            if columns := self._named_columns() or _frame_columns(value, False):
                return self._rows(columns, len(value))
            value = []
        if not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
            raise self._bad(f"is {shortened(repr(value))}", "give a set as a list of members or of tuples")
        if isinstance(value, range):
            limits.check("members", (value.stop - value.start) // value.step, "the range has {} members", self.where)
        items = sorted(value, key=lambda item: (len(str(item)), str(item))) if isinstance(value, Set) else value
        tuples = [item if isinstance(item, tuple | list | np.ndarray) else (item,) for item in items]
        return self._rows_of_tuples(tuples, max(len(tuples[0]) if tuples else len(self.columns), 1))

    def values(self, domain: Domain, sides: Sides | None) -> tuple[Rows | None, FuzzyArray, Kind]:
        """The keys, which are None for values by position, then the values and their kind."""
        value = self.value
        if isinstance(value, Mapping):
            items = list(_flattened(value, ()))
            rows = self._rows_of_tuples([key for key, _ in items], domain.width)
            return rows, *self._numbers([cell for _, cell in items], rows)
        if _library(value) in ("pandas", "polars"):
            return self._of_frame(domain, sides)
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiub":
            return None, *self._of_array(value, domain)
        cells = [value.tolist() if isinstance(value, np.ndarray) else value]
        for factor in domain.factors:
            if any(not isinstance(cell, list | tuple | np.ndarray) or len(cell) != factor.size for cell in cells):
                if isinstance(value, Real | FuzzyNumber | tuple):
                    number, kind = self._numbers([value], None)
                    return None, number.take(np.zeros(domain.size, dtype=np.int64)), kind
                raise self._bad("does not match its sets", f"give {factor.size} values for {', '.join(factor.labels)}")
            cells = [inner for cell in cells for inner in cell]
        return None, *self._numbers(cells, None)

    def _of_array(self, array: Any, domain: Domain) -> tuple[FuzzyArray, Kind]:
        shape = tuple(factor.size for factor in domain.factors)
        if array.shape not in (shape, (*shape, 3), (*shape, 4)):
            raise self._bad(f"has the shape {array.shape}", f"give {shape}, or add a last axis of 3 or 4 points")
        count = 1 if array.shape == shape else array.shape[-1]
        parts = floats(np.ma.filled(array.astype(np.float64), np.nan)).reshape(domain.size, count).T
        return self._checked(parts, None, None), KIND_OF_COUNT[count]

    def _of_frame(self, domain: Domain, sides: Sides | None) -> tuple[Rows | None, FuzzyArray, Kind]:
        frame, width = self.value, domain.width
        columns = self._named_columns() or _frame_columns(frame, _has_named_index(frame))
        if width == 2 and len(columns) > 1 and _library(frame) == "pandas" and frame.index.nlevels == 1:
            known = set(map(str, domain.axes()[1][0]))
            if frame.ndim == 2 and all(str(heading) in known for heading in frame.columns):
                (_, down), *across = _frame_columns(frame, True)
                keys = [(row, heading) for heading, _ in across for row in down]
                rows = self._rows_of_tuples(keys, 2)
                return rows, *self._numbers([cell for _, cells in across for cell in cells], rows)
        if len(columns) - width not in KIND_OF_COUNT and _index_may_be_keys(frame, domain):
            columns = _frame_columns(frame, True)
        if len(columns) == 1 and len(frame) == domain.size:
            return None, *self._numbers(columns[0][1], None)
        if len(columns) - width not in KIND_OF_COUNT:
            hint = f"give {width} key column(s), then one, three or four value columns"
            raise self._bad(f"has the columns {', '.join(name for name, _ in columns)}", hint)
        rows = self._rows(columns[:width], len(frame))
        if len(columns) == width + 1:
            return rows, *self._numbers(columns[-1][1], rows)
        parts = floats([[self._real(cell) for cell in cells] for _, cells in columns[width:]])
        return rows, self._checked(parts, rows, sides), KIND_OF_COUNT[len(parts)]

    def _real(self, value: object) -> float:
        if not isinstance(value, Real | Decimal | np.bool_):
            raise self._bad(f"holds {shortened(repr(value))}", "give numbers, or tuples of three or four points")
        try:
            return float(value)
        except (OverflowError, ValueError):
            return np.inf

    def _numbers(self, cells: Sequence[Any], rows: Rows | None) -> tuple[FuzzyArray, Kind]:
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

    def _checked(self, parts: Floats, rows: Rows | None, sides: Sides | None) -> FuzzyArray:
        def at(row: int) -> str:
            key = ", ".join(str(key.members[key.which[row]]) for key in rows.keys) if rows else f"position {row}"
            return f"{self.name} at {key}" if parts.shape[1] > 1 or rows else self.name

        if (row := first(~np.isfinite(parts).all(axis=0))) is not None:
            message = f"the data for {at(row)} is NaN or infinite"
            raise error(Code.NOT_FINITE, self.where, message, "give a finite number")
        try:
            return FuzzyArray.from_spreads(parts, sides) if sides else FuzzyArray.from_points(parts)
        except Fault as fault:
            raise placed(fault, self.where, f", in the data for {at(fault.position)}") from None


def _flattened(mapping: Mapping[Any, Any], prefix: tuple[Any, ...]) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in mapping.items():
        longer = prefix + (key if isinstance(key, tuple) else (key,))
        yield from _flattened(value, longer) if isinstance(value, Mapping) else [(longer, value)]
