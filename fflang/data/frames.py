"""Which columns of a pandas or polars frame are a parameter's keys, and which are its values."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from fflang.data.members import as_integer, as_member, clean
from fflang.data.point_names import ValueColumns, named_values, plain_name, stands_out_of_place
from fflang.data.sets import Domain
from fflang.fuzzy.array import KIND_OF_COUNT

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
    """Without `keys`, the values go by position. `doubt` says what was guessed."""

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
        plain = columns_of(frame, False)
        across = [column for column in plain if self._holds_members([column.name], 1)]
        others = [column for column in plain if not self._holds_members([column.name], 1)]
        is_pandas = library_of(frame) == "pandas" and frame.index.nlevels == 1
        if is_pandas and not others and len(self.columns) > 1:
            down = columns_of(frame, True)[0]
        elif (
            len(others) == 1 and across and len(self.columns) == len(plain) and self._holds_members(others[0].cells, 0)
        ):
            down = others[0]
        elif self._is_bare_block(plain) and not all(self._holds_members(c.cells, at) for at, c in enumerate(plain[:2])):
            return FrameParts(None, [FrameColumn("", [c.cells[row] for row in range(len(frame)) for c in plain])])
        else:
            return None
        headings = [column.name for column in across for _ in down.cells]
        keys = [FrameColumn(down.name, down.cells * len(across)), FrameColumn("column", headings)]
        return FrameParts(keys, [FrameColumn("", [cell for column in across for cell in column.cells])])

    def _is_bare_block(self, columns: Sequence[FrameColumn]) -> bool:
        is_numbered = all(column.name in (str(at), f"column_{at}") for at, column in enumerate(columns))
        sizes = tuple(factor.size for factor in self._domain.factors)
        return is_numbered and self._frame.shape == sizes and len(columns) == len(self.columns)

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
        names = tuple(plain_name(columns[at].name) for at in keys)
        if names in _BACKWARDS and self._known[0] & self._known[1] and list(names) != self._domain.labels:
            found = found._replace(doubt=f"takes its first index from {names[0]}, and its second from {names[1]}")
        elif self._is_bare_block(columns):
            found = found._replace(doubt="takes its first two columns as keys, though it has the shape of a matrix")
        return found._replace(keys=[columns[at] for at in keys])

    def _keys(self, columns: Sequence[FrameColumn], free: list[int], must_fit: bool) -> list[int] | None:
        """By name, or else for each index the first column that holds only its members."""
        width = len(self._known)
        headings = {plain_name(columns[at].name): at for at in reversed(free)}
        for labels in (self._indices, self._domain.labels):
            named = [headings.get(name, headings.get(name.removesuffix("s"))) for name in map(plain_name, labels)]
            keys = list(dict.fromkeys(at for at in named if at is not None))
            if len(keys) == width and (not must_fit or self._all_hold_members(columns, keys)):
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

    def _all_hold_members(self, columns: Sequence[FrameColumn], keys: Sequence[int]) -> bool:
        return all(self._holds_members(columns[at].cells, index) for index, at in enumerate(keys))

    def _values(self, columns: list[FrameColumn]) -> FrameParts | None:
        if len(columns) == 1:
            return FrameParts(None, columns)
        if found := named_values([column.name for column in columns], self._name):
            return _by_name(columns, found)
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


def _by_name(columns: Sequence[FrameColumn], found: ValueColumns) -> FrameParts:
    chosen = [columns[at] for at in found.positions]
    ends = chosen[0].cells, chosen[-1].cells
    if found.may_fall and all(map(_are_numbers, ends)) and all(a >= b for a, b in zip(*ends, strict=True)):
        chosen.reverse()
    doubt = f"takes its value from {', '.join(column.name for column in chosen)}, though {found.doubt}"
    return FrameParts(None, chosen, len(chosen) > 1, doubt if found.doubt else "")
