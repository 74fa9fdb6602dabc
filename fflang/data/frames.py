"""Which columns of a pandas or polars frame are a parameter's keys, and which are its values."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from fflang.data.members import as_integer, as_member, clean
from fflang.data.point_names import ValueColumns, named_values, plain_name, stands_out_of_place
from fflang.data.sets import Domain
from fflang.fuzzy.array import KIND_OF_COUNT

_NUMBER_AS_TEXT = re.compile(r"\W*\d[\d\W]*")
_DATE = re.compile(r"\d+([-/.])\d+\1\d+")
_BACKWARDS = [
    ("to", "from"),
    ("head", "tail"),
    ("destination", "origin"),
    ("destination", "source"),
    ("target", "source"),
]


class FrameColumn(NamedTuple):
    name: str
    cells: list[Any]


class FrameParts(NamedTuple):
    """Without `keys`, the values go by position. `doubt` says what was guessed, or why there are no `values`."""

    keys: list[FrameColumn] | None
    values: list[FrameColumn]
    are_named_points: bool = False
    doubt: str = ""


def library_of(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def is_frame(value: object) -> bool:
    return library_of(value) in ("pandas", "polars") and hasattr(value, "to_frame") != hasattr(value, "columns")


def columns_of(frame: Any, with_index: bool) -> list[FrameColumn]:
    frame = frame.to_frame() if len(frame.shape) == 1 else frame
    if library_of(frame) == "polars":
        return [FrameColumn(column.name, column.to_list()) for column in frame.get_columns()]
    index = frame.index
    levels = [FrameColumn(str(name), index.get_level_values(at).tolist()) for at, name in enumerate(index.names)]
    return (levels if with_index else []) + [FrameColumn(_heading(name), c.tolist()) for name, c in frame.items()]


def _heading(name: object) -> str:
    """A matrix's headings are members, and a pair such as (cost, low) is one name."""
    return " ".join(map(str, name)) if isinstance(name, tuple) else str(as_member(name) or name)


def has_named_index(frame: Any) -> bool:
    return library_of(frame) == "pandas" and (frame.index.names != [None] or frame.index.dtype.kind not in "iu")


def called(frame: Any, names: Sequence[str]) -> list[FrameColumn] | None:
    """The columns that a `from` clause names, if the frame has each of them once."""
    columns = columns_of(frame, True)
    found = [[cells for name, cells in columns if name.strip().casefold() == wanted.casefold()] for wanted in names]
    if not names or not all(same and all(cells == same[0] for cells in same) for same in found):
        return None
    return [FrameColumn(name, same[0]) for name, same in zip(names, found, strict=True)]


class FrameReader:
    """`indices` are the names that the declaration gives its indices, if it names them all.

    If it `has_spreads`, its `from` clause reads a core and spreads, and so do columns that go by position.
    """

    def __init__(self, frame: Any, name: str, domain: Domain, indices: Sequence[str], has_spreads: bool) -> None:
        self._has_spreads = has_spreads
        self._frame, self._name, self._domain, self._indices = frame, name, domain, indices
        self._known = [
            set(map(str, domain.vocabulary.distinct(column)[0]))
            for factor in domain.factors
            for column in factor.columns
        ]
        self.columns = columns_of(frame, has_named_index(frame))

    def parts(self) -> FrameParts | None:
        """None if no reading fits."""
        if found := self._matrix():
            return found
        readings = [self.columns]
        if self._index_may_be_keys():
            readings.append(columns_of(self._frame, True))
            if len(self.columns) == 1:
                readings.reverse()
        for must_fit in (True, False):  # keys that do not fit are taken last, so that the error can name them
            for columns in readings:
                if (found := self._keyed(columns, must_fit)) and (found.keys is not None or columns is readings[-1]):
                    return found
        return None

    def _index_may_be_keys(self) -> bool:
        """An unnamed index 0, 1, 2, ... only counts rows, unless 0 is a member."""
        frame = self._frame
        if library_of(frame) != "pandas" or has_named_index(frame) or not self._known:
            return False
        return frame.index.tolist() != list(range(len(frame))) or "0" in self._known[0]

    def _holds_members(self, cells: Sequence[Any], index: int) -> bool:
        known = self._known[index]
        try:
            members = map(as_member, set(cells))
        except TypeError:
            return False
        return all(m is not None and (clean(str(m)) in known or as_integer(m) in known) for m in members)

    def _matrix(self) -> FrameParts | None:
        """One index down a column or the frame's own index, and the other along the headings."""
        frame = self._frame
        if len(self._known) != 2 or len(frame.shape) != 2:
            return None
        has_one_index = library_of(frame) == "pandas" and frame.index.nlevels == 1
        axes = (frame.index.name, frame.columns.name) if has_one_index else (None, None)
        names = tuple(plain_name(str(name)) for name in axes)
        if all(axes) and next(self._keys_by_name(names), None) == [1, 0]:
            frame, names = frame.T, names[::-1]
        plain = columns_of(frame, False)
        others = [column for column in plain if not self._holds_members([column.name], 1)]
        may_be_long = self._are_numbered(plain) and len(plain) > 2 and self._all_hold_members(plain, [0, 1])
        if has_one_index and not others and len(self.columns) > 1 and (self._is_bare_block(plain) or not may_be_long):
            down = columns_of(frame, True)[0]
        elif self._is_bare_block(plain) and not may_be_long:
            return FrameParts(None, [FrameColumn("", [c.cells[row] for row in range(len(frame)) for c in plain])])
        elif len(others) == 1 < len(plain) == len(self.columns) and not self._are_numbered(plain):
            down = others[0]
            if not self._holds_members(down.cells, 0):
                return None
        else:
            return None
        across = [column for column in plain if column is not down]
        headings = [column.name for column in across for _ in down.cells]
        keys = [FrameColumn(down.name, down.cells * len(across)), FrameColumn("column", headings)]
        cells = [cell for column in across for cell in column.cells]
        return FrameParts(keys, [FrameColumn("", cells)], doubt=self._doubt_of_order(names))

    def _are_numbered(self, columns: Sequence[FrameColumn]) -> bool:
        """As in a frame that was made from bare rows. Such headings may look like members by chance."""
        is_numbered = all(column.name in (str(at), f"column_{at}") for at, column in enumerate(columns))
        return is_numbered and len(columns) == len(self.columns)

    def _is_bare_block(self, columns: Sequence[FrameColumn]) -> bool:
        return self._are_numbered(columns) and self._frame.shape == tuple(f.size for f in self._domain.factors)

    def _doubt_of_order(self, names: tuple[str, ...]) -> str:
        if names in _BACKWARDS and self._known[0] & self._known[1] and list(names) != self._domain.labels:
            return f"takes its first index from {names[0]}, and its second from {names[1]}"
        return ""

    def _keyed(self, columns: list[FrameColumn], must_fit: bool) -> FrameParts | None:
        width = len(self._known)
        named = named_values([column.name for column in columns], self._name)
        taken = named.positions if named and not named.doubt and len(columns) - len(named.positions) >= width else []
        if width and len(self._frame) == self._domain.size and len(columns) == (len(named.positions) if named else 1):
            found = self._values(columns)
            if found and (len(columns) == 1 or found.are_named_points):
                return found
        keys = self._keys(columns, [at for at in range(len(columns)) if at not in taken], must_fit)
        if keys is None or not (found := self._values([c for at, c in enumerate(columns) if at not in keys])):
            return None
        if not found.values:
            return found
        if doubt := self._doubt_of_order(tuple(plain_name(columns[at].name) for at in keys)):
            found = found._replace(doubt=doubt)
        elif self._is_bare_block(columns):
            found = found._replace(doubt="takes its first two columns as keys, though it has the shape of a matrix")
        return found._replace(keys=[columns[at] for at in keys])

    def _keys(self, columns: Sequence[FrameColumn], free: list[int], must_fit: bool) -> list[int] | None:
        """By name, or else for each index the first column that holds only its members."""
        width = len(self._known)
        for named in self._keys_by_name([plain_name(columns[at].name) for at in free]):
            keys = [free[at] for at in named]
            if not must_fit or self._all_hold_members(columns, keys):
                return keys
        if not must_fit:
            return free[:width] if len(free) >= width else None
        keys = []
        for index in range(width):
            # Numbers further right may be values that happen to be members, while the true keys have a slip.
            likely = [
                at for at in free if at not in keys and (at in free[:width] or not _are_numbers(columns[at].cells))
            ]
            if (found := next((at for at in likely if self._holds_members(columns[at].cells, index)), None)) is None:
                return None
            keys.append(found)
        return keys

    def _keys_by_name(self, names: Sequence[str]) -> Iterator[list[int]]:
        """Where the indices stand among `names`: called as in the declaration, or else like their sets."""
        position = {name: at for at, name in reversed(list(enumerate(names)))}
        for labels in (self._indices, self._domain.labels):
            named = [position.get(name, position.get(name.removesuffix("s"))) for name in map(plain_name, labels)]
            keys = list(dict.fromkeys(at for at in named if at is not None))
            if len(keys) == len(self._known):
                yield keys

    def _all_hold_members(self, columns: Sequence[FrameColumn], keys: Sequence[int]) -> bool:
        return all(self._holds_members(columns[at].cells, index) for index, at in enumerate(keys))

    def _values(self, columns: list[FrameColumn]) -> FrameParts | None:
        if len(columns) == 1:
            return FrameParts(None, columns)
        if found := named_values([column.name for column in columns], self._name):
            return _by_name(columns, found)
        if typed := next((column for column in columns if _are_numbers_as_text(column.cells)), None):
            return FrameParts(None, [], doubt=f"has numbers as text under {typed.name}, which could be its values")
        columns = [column for column in columns if not all(isinstance(cell, str) for cell in column.cells)]
        names = [column.name for column in columns]
        if len(columns) not in KIND_OF_COUNT or (
            len(columns) > 1 and not self._has_spreads and stands_out_of_place(names)
        ):
            return None
        parts = "the core and spreads" if self._has_spreads else "the points"
        doubt = f"takes {', '.join(names)} as {parts} of one number, by their position alone"
        return FrameParts(None, columns, doubt=doubt if len(columns) > 1 else "")


def _are_numbers(cells: Sequence[Any]) -> bool:
    return all(isinstance(cell, Real | Decimal) for cell in cells)


def _are_numbers_as_text(cells: Sequence[Any]) -> bool:
    """Such as `1,5` or `$4`. Passing over them as remarks would make another column the value."""
    return bool(cells) and all(
        isinstance(c, str) and _NUMBER_AS_TEXT.fullmatch(c) and not _DATE.match(c) for c in cells
    )


def _by_name(columns: Sequence[FrameColumn], found: ValueColumns) -> FrameParts:
    if not found.positions:
        return FrameParts(None, [], doubt=found.doubt)
    chosen = [columns[at] for at in found.positions]
    ends = chosen[0].cells, chosen[-1].cells
    if found.may_fall and all(map(_are_numbers, ends)) and all(a >= b for a, b in zip(*ends, strict=True)):
        chosen.reverse()
    doubt = f"takes its value from {', '.join(column.name for column in chosen)}, though {found.doubt}"
    return FrameParts(None, chosen, len(chosen) > 1, doubt if found.doubt else "")
