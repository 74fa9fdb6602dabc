"""Long tables and matrices: which cells of a file are keys, and which are values."""

from collections.abc import Collection, Sequence

import numpy as np
import polars as pl

from fflang.base.arrays import first, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error, listed
from fflang.base.limits import Limits
from fflang.base.reading import decode
from fflang.data.cells import fuzzy_cells, numbers
from fflang.data.entries import KeyColumn, Rows, as_integer
from fflang.data.grid import SURE_FIT, Grid, HeaderScore, folded, grid_of_text
from fflang.data.table import Table
from fflang.data.workbook import VALUELESS_TEXT, grid_of_workbook, is_workbook
from fflang.fuzzy.array import KIND_OF_COUNT, Kind


def read_grid(
    content: bytes, file: str, sheet: str | None, score: HeaderScore, limits: Limits, asked_at: Span | None
) -> Grid:
    if is_workbook(content):
        return grid_of_workbook(content, file, sheet, score, limits, asked_at)
    if sheet is not None:
        raise error(Code.BAD_TABLE, asked_at, f"{file} is not a workbook, so it has no sheets", "remove sheet")
    return grid_of_text(decode(content, file), file, score)


def has_columns(names: Sequence[str]) -> HeaderScore:
    wanted = set(map(folded, names))

    def score(row: list[str]) -> float:
        share = len(wanted & set(map(folded, row))) / len(wanted)
        # A title may repeat the name of the only column wanted, but it fills just one cell.
        return share * SURE_FIT if sum(map(bool, row)) > 1 else share + 1e-6

    return score


def has_members(members: Collection[str]) -> HeaderScore:
    wanted = set(map(folded, members))

    def score(row: list[str]) -> float:
        cells = [folded(cell) for cell in row[1:] if cell.strip()]
        share = sum(cell in wanted or as_integer(cell) in wanted for cell in cells) / max(len(cells), 1)
        return SURE_FIT if share >= 0.5 else share + 1e-4 * bool(cells)

    return score


def find_column(grid: Grid, name: str) -> int:
    matches = [at for at, heading in enumerate(grid.header) if folded(heading) == folded(name)]
    where = Place(grid.file, grid.header_line)
    if not matches:
        headings = [heading for heading in grid.header if heading]
        present = f"its columns are {listed(headings)}" if headings else "the file is empty"
        hint = did_you_mean(name, headings, "the table needs a header row that names its columns") + f" ({present})"
        raise error(Code.BAD_TABLE, where, f"{grid.file} has no column called {name}", hint)
    if len(matches) > 1:
        raise error(Code.BAD_TABLE, where, f"{grid.file} has two columns called {name}", "rename one of them")
    return matches[0]


def _filled(grid: Grid, columns: Sequence[int]) -> Grid:
    return grid.keeping(grid.cells.select(pl.any_horizontal(pl.nth(columns) != "")).to_series())


def _key_column(grid: Grid, at: int, label: str) -> KeyColumn:
    cells = grid.column(at)
    if (row := first(cells.is_in(["", VALUELESS_TEXT]).to_numpy())) is not None:
        hint = "fill it in on every row; merged cells and totals leave it empty"
        raise error(Code.BAD_TABLE, grid.place(row), f"this row has no {label}", hint)
    members = cells.unique(maintain_order=True)
    which = cells.cast(pl.Enum(members)).to_physical().to_numpy().astype(np.int64)
    return KeyColumn(label, members.to_list(), which)


def long_table(grid: Grid, keys: Sequence[str], values: Sequence[str], may_be_blank: bool) -> Table:
    """With `may_be_blank`, a row without values counts as absent."""
    key_at, value_at = ([find_column(grid, name) for name in names] for names in (keys, values))
    grid = _filled(grid, sorted(set(value_at if may_be_blank and values else key_at + value_at)))
    size = len(grid.lines)
    columns = [_key_column(grid, at, name) for at, name in zip(key_at, keys, strict=True)]
    rows = Rows(columns, size, grid.file, grid.lines)
    if not values:
        return Table(rows, floats(), Kind.CRISP)
    if len(values) == 1:
        return Table(rows, *fuzzy_cells(grid.column(value_at[0]), grid, np.arange(size)))
    parts = numbers(pl.concat([grid.column(at) for at in value_at]), grid, lambda cell: cell % size)
    return Table(rows, parts.reshape(len(values), size), KIND_OF_COUNT[len(values)], values)


def matrix_table(grid: Grid, members: Collection[str]) -> Table:
    """`members` are those of the column index. An empty cell counts as absent."""
    if grid.cells.width < 2:
        hint = f"the row above the values must list the members of the second index: {listed(sorted(members))}"
        raise error(Code.BAD_TABLE, Place(grid.file, grid.header_line), "the matrix has no header row", hint)
    grid = _filled(grid, range(grid.cells.width))
    spelling = {folded(member): member for member in members}
    if len(spelling) == len(members):  # headings ignore case, unless case tells two members apart
        grid = grid._replace(header=[spelling.get(folded(heading), heading) for heading in grid.header])
    key_at = next((at for at in range(grid.cells.width) if (grid.column(at) != "").any()), 0)
    value_at = [  # a column of remarks is passed over, but numbers under an unknown heading are an error
        at
        for at in range(key_at + 1, grid.cells.width)
        if grid.header[at] in members or grid.column(at).str.contains(r"^[-+(\[\d.,;\s)\]]+$").any()
    ] or [key_at + 1]
    grid = _filled(grid, value_at)
    cells = pl.concat([grid.column(at) for at in value_at])
    filled = np.flatnonzero((cells != "").to_numpy())
    column, row = np.divmod(filled, max(len(grid.lines), 1))
    down = _key_column(grid, key_at, "row key")
    keys = [down._replace(which=down.which[row]), KeyColumn("column", [grid.header[at] for at in value_at], column)]
    return Table(Rows(keys, len(filled), grid.file, grid.lines[row]), *fuzzy_cells(cells.gather(filled), grid, row))
