"""Tables with one index down and another across: whole, or a row, a column or the labels of one."""

import re
from collections.abc import Callable, Collection, Sequence

import numpy as np
import polars as pl
from attrs import evolve

from fflang.base.arrays import floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, diagnostic, did_you_mean, error, listed
from fflang.base.reading import code_page_hint
from fflang.data.cells import Cells, fuzzy_numbers, key_column
from fflang.data.entries import KeyColumn, KeyedRows
from fflang.data.grid import VALUE, Grid, HeaderSearch, folded
from fflang.data.headers import above_numbers, with_columns, with_members, without_labels
from fflang.data.margins import COUNTED, is_total_column, total_row, without_notes
from fflang.data.members import as_integer
from fflang.data.request import TableRequest
from fflang.data.table import TableContent
from fflang.fuzzy.array import Kind

_REMARKS = re.compile(r"(note|remark|comment|description|bemerkung|kommentar).*")
_ROW_NUMBERS = re.compile(r"|#|no\.?|nr\.?|row|index|unnamed: 0")


def read_matrix(load: Callable[[HeaderSearch], Grid], request: TableRequest) -> TableContent:
    """An empty cell counts as absent."""
    bare = _bare_block(load, request) if request.layout == "matrix" and request.is_product else None
    if bare is None:
        return _Tableau(_labelled_grid(load, request), request).content()
    grid, columns = bare
    if grid.sheet and (other := load(with_members(request.across))).sheet not in ("", grid.sheet):
        message = f"the matrix is read from the sheet {other.sheet}, though {grid.sheet} has a block of that size"
        doubt = diagnostic(Code.AMBIGUOUS_DATA, Place(grid.file), message, f'add sheet "{other.sheet}", or the other')
        return evolve(_Tableau(other, request).content(), warnings=[doubt])
    top, side = grid.cells.row(0)[columns[0] : columns[-1] + 1], grid.column(columns[0]).to_list()
    if request.has_default and _are_labels(top[1:], request.across) and _are_labels(side[1:], request.down):
        message = "the first row and column are read as labels, but could be values"
        hint = "for labels, write a word in the corner; for values, give the matrix a row and a column of labels"
        doubt = diagnostic(Code.AMBIGUOUS_DATA, grid.place(0), message, hint)
        return evolve(_Tableau(_labelled_grid(load, request), request).content(), warnings=[doubt])
    return _cells_of(grid, columns, KeyColumn("row", request.down, np.arange(grid.height)), request.across)


def _bare_block(load: Callable[[HeaderSearch], Grid], request: TableRequest) -> tuple[Grid, range] | None:
    """The grid and its columns, if the file holds only numbers, and as many as the sets have members."""
    width = len(request.across)
    grid = load(without_labels(width, request.across))
    if grid.fit <= 1:
        return None
    grid = without_notes(grid.filled_in(range(grid.cells.width)), [0])
    if grid.height != len(request.down):
        return None
    used = _used_columns(grid)
    columns = range(width) if grid.cells.width == width else range(used[0], used[-1] + 1)
    side = grid.column(used[0])
    has_labels = (~side.str.contains(VALUE) & side.is_in(request.down)).any()
    return (grid, columns) if len(columns) == width and not has_labels else None


def _are_labels(cells: Sequence[str], members: Collection[str]) -> bool:
    return bool(cells) and len(set(cells)) == len(cells) and set(cells) <= set(members)


def _labelled_grid(load: Callable[[HeaderSearch], Grid], request: TableRequest) -> Grid:
    if request.across:
        grid = load(with_members([*request.across, *request.named_columns]))
        hint = f"the row above the values must list the members of its index: {listed(request.across)}"
        hint = next(filter(None, (code_page_hint(cell, request.across) for cell in grid.header)), hint)
        if request.is_product:
            hint += f"; without labels it must have {len(request.down)} rows of {len(request.across)} numbers"
    else:
        named = request.labels if request.layout == "column" else request.named_columns
        if not named or (grid := load(with_columns(named, is_matrix=True))).fit <= 1:
            grid = load(above_numbers)
        hint = "it needs a row of headings, and under it rows of a key and numbers; a list is read as in (name)"
    if grid.cells.width < 2:
        raise error(Code.BAD_TABLE, grid.header_place, "the matrix has no header row", hint)
    return grid


def _used_columns(grid: Grid) -> list[int]:
    return [at for at, is_used in enumerate(grid.cells.select((pl.all() != "").any()).row(0)) if is_used]


def _spelling(label: str) -> str:
    return str(as_integer(folded(label)))


class _Tableau:
    """A matrix with labels. Beside and below its values may stand named rows and columns, remarks and totals."""

    def __init__(self, grid: Grid, request: TableRequest) -> None:
        self._request = request
        members = {folded(member): member for member in request.across}
        if len(members) == len(request.across):  # headings ignore case, unless case tells two members apart
            grid = grid._replace(header=[members.get(folded(heading), heading) for heading in grid.header])
        self._across = set(request.across)
        self._named_columns = set(map(_spelling, request.named_columns))
        self._grid = grid.filled_in(range(grid.cells.width))
        self._key_at = self._key_position()
        self._grid = without_notes(self._grid, [self._key_at])
        self._totals: list[str] = []

    def content(self) -> TableContent:
        request, layout = self._request, self._request.layout
        self._check_labels()
        columns = self._value_columns()
        self._drop_totals(columns)
        grid = self._grid
        if layout == "columns":
            found = self._headings(columns)
        elif layout == "rows":
            grid = grid.keeping(~self._rows_called(request.labels))
            grid = grid.filled_in([self._key_at, *columns])
            down = key_column(grid, self._key_at, "row key")._replace(label=grid.header[self._key_at])
            found = TableContent(KeyedRows([down], grid.height, grid.file, grid.lines), floats(), Kind.CRISP)
        else:
            if layout == "column":
                columns = [self._column_called(request.labels[0])]
            rows = self._rows_called(request.labels) if layout == "row" else ~self._rows_called(request.named_rows)
            grid = grid.keeping(rows).filled_in(columns or [self._key_at])
            down = key_column(grid, self._key_at, "row key")
            found = _cells_of(grid, columns, down, self._headings(columns).rows.keys[0].members)
            keys = {"row": found.rows.keys[1:], "column": found.rows.keys[:1]}.get(layout, found.rows.keys)
            found = evolve(found, rows=evolve(found.rows, keys=keys))
        return evolve(found, totals=self._totals)

    def _is_member(self, at: int) -> bool:
        heading = self._grid.header[at]
        return heading in self._across or as_integer(heading) in self._across

    def _key_position(self) -> int:
        grid, request = self._grid, self._request
        used = _used_columns(grid) or [0]
        free = [at for at in used if not self._is_member(at) and _spelling(grid.header[at]) not in self._named_columns]
        if len(free) < 2:
            return (free or used)[0]
        if known := {*request.down, *request.named_rows}:
            hits = [sum(cell in known or as_integer(cell) in known for cell in grid.column(at)) for at in free]
            if max(hits):
                is_first = 2 * hits[0] >= max(hits) and not _counts_rows(grid, free[0])
                return free[0] if is_first else free[hits.index(max(hits))]
        return _likely_key(grid, free)

    def _rows_called(self, labels: Collection[str]) -> pl.Series:
        wanted, keys = set(map(_spelling, labels)), self._grid.column(self._key_at)
        return keys.is_in([key for key in keys.unique() if _spelling(key) in wanted] if wanted else [])

    def _column_called(self, label: str) -> int:
        spelled = (heading for heading in self._grid.header if _spelling(heading) == _spelling(label))
        return self._grid.find_column(next(spelled, label))

    def _check_labels(self) -> None:
        grid, request = self._grid, self._request
        for label in request.labels:
            if request.layout in ("column", "columns"):
                self._column_called(label)
            elif not self._rows_called([label]).any():
                keys = [key for key in grid.column(self._key_at).head(5000) if key]
                hint = code_page_hint(label, keys) or did_you_mean(label, keys, f"its rows are {listed(keys)}")
                raise error(Code.BAD_TABLE, Place(grid.file), f"{grid.file} has no row called {label}", hint)
        for way, named, members in (
            ("row", request.named_rows, request.down),
            ("column", request.named_columns, request.across),
        ):
            if named and (both := set(named).intersection(members)):  # a default would fill it
                message = f"the {way} {min(both)} is skipped, since the model names it, but it is also a member"
                hint = f'leave it out of the set, as in {way}s except "{min(both)}", or index the whole matrix instead'
                raise error(Code.BAD_TABLE, Place(grid.file), message, hint)

    def _value_columns(self) -> list[int]:
        """Remarks and row numbers are passed over, but other numbers under an unknown heading are kept, to fail."""
        grid, request = self._grid, self._request
        skipped = set(map(_spelling, request.labels)) if request.layout == "columns" else self._named_columns
        has_values = grid.cells.select(pl.all().str.contains(VALUE).any()).row(0)

        def holds_values(at: int, heading: str) -> bool:
            if self._is_member(at):
                return True
            if has_values[at]:
                return not (_counts_rows(grid, at) and at < self._key_at)
            return request.layout == "columns" and bool(heading) and not _REMARKS.match(folded(heading))

        return [
            at
            for at, heading in enumerate(grid.header)
            if at != self._key_at and _spelling(heading) not in skipped and holds_values(at, heading)
        ]

    def _drop_totals(self, columns: list[int]) -> None:
        request = self._request
        inner = self._grid.keeping(~self._rows_called(request.named_rows))
        label = total_row(inner, [self._key_at])
        if label is None and inner.height and inner.lines[-1] == self._grid.lines[-1]:
            label = total_row(self._grid, [self._key_at])  # it may sum up the named rows too
        if label is not None and label not in (*request.kept, *request.down):
            self._grid = self._grid.keeping(self._grid.lines != inner.lines[-1])
            self._totals += [label] if request.layout == "rows" else []
        plain = [at for at in columns if _spelling(inner.header[at]) not in self._named_columns]
        heading = inner.header[plain[-1]] if plain else ""
        if heading not in (*request.kept, *request.across) and is_total_column(inner, plain):
            columns.remove(plain[-1])
            self._totals += [heading] if request.layout == "columns" else []

    def _headings(self, columns: Sequence[int]) -> TableContent:
        grid = self._grid
        names = [grid.header[at] for at in columns]
        if "" in names:
            message = f"column {columns[names.index('')] + 1} holds numbers, but has no heading"
            raise error(Code.BAD_TABLE, grid.header_place, message, "give it one; a merged cell heads just one column")
        lines = np.full(len(names), grid.header_line)
        rows = KeyedRows([KeyColumn("", names, np.arange(len(names)))], len(names), grid.file, lines)
        return TableContent(rows, floats(), Kind.CRISP)


def _counts_rows(grid: Grid, at: int) -> bool:
    cells = grid.column(at).to_list()
    counts = (list(map(str, range(start, start + len(cells)))) for start in (0, 1))
    return bool(_ROW_NUMBERS.fullmatch(folded(grid.header[at]))) and cells in counts


def _likely_key(grid: Grid, columns: list[int]) -> int:
    """The first column, unless it holds numbers while another names every row."""
    leading = grid.column(columns[0])
    if not leading.str.contains(VALUE).all():
        return columns[0]
    for at in columns[1:]:
        cells, heading = grid.column(at), folded(grid.header[at])
        if _REMARKS.match(heading) or cells.str.contains(VALUE).any() or (cells == "").any():
            continue
        whole, name = leading.cast(pl.Int64, strict=False), folded(grid.header[columns[0]])
        if whole.has_nulls() or not (whole.diff().drop_nulls() > 0).all() or not heading:
            return at
        if at == columns[1] and _counts_rows(grid, columns[0]):
            return at
        if name and not re.fullmatch(COUNTED, name):
            message = f"the rows' keys could stand under {grid.header[columns[0]]} or under {grid.header[at]}"
            hint = (
                f'leave the heading of the keys empty, or write columns except "{grid.header[at]}" if it holds remarks'
            )
            raise error(Code.BAD_TABLE, grid.header_place, message, hint)
    return columns[0]


def _cells_of(grid: Grid, columns: Sequence[int], down: KeyColumn, across: Sequence[str | int]) -> TableContent:
    cells = Cells.of(grid, columns)
    filled = np.flatnonzero((cells.texts != "").to_numpy())
    column, row = np.divmod(filled, max(grid.height, 1))
    keys = [down._replace(which=down.which[row]), KeyColumn("column", across, column)]
    return TableContent(KeyedRows(keys, len(filled), grid.file, grid.lines[row]), *fuzzy_numbers(cells.take(filled)))
