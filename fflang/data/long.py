"""Long tables: a row for each key."""

from collections.abc import Callable

from fflang.base.arrays import floats
from fflang.data.cells import Cells, fuzzy_numbers, key_column, numbers
from fflang.data.entries import KeyedRows
from fflang.data.grid import Grid, HeaderSearch
from fflang.data.headers import with_columns
from fflang.data.margins import total_row, without_notes
from fflang.data.request import TableRequest
from fflang.data.table import TableContent
from fflang.fuzzy.array import KIND_OF_COUNT, Kind


def read_long(load: Callable[[HeaderSearch], Grid], request: TableRequest) -> TableContent:
    """With a default, a row without values counts as absent."""
    keys, values = request.keys, request.values
    grid = load(with_columns([*keys, *values]))
    key_at, value_at = ([grid.find_column(name) for name in names] for names in (keys, values))
    grid = without_notes(grid.filled_in(key_at + value_at), key_at)
    totals = []
    if (total := total_row(grid, key_at)) is not None and total not in request.kept:
        grid, totals = grid.without(grid.height - 1), [total]
    if request.has_default and values:
        grid = grid.filled_in(value_at)
    columns = [key_column(grid, at, name) for at, name in zip(key_at, keys, strict=True)]
    rows = KeyedRows(columns, grid.height, grid.file, grid.lines)
    if not values:
        return TableContent(rows, floats(), Kind.CRISP, totals=totals)
    if len(values) == 1:
        return TableContent(rows, *fuzzy_numbers(Cells.of(grid, value_at)), totals=totals)
    parts = numbers(Cells.of(grid, value_at)).reshape(len(values), grid.height)
    return TableContent(rows, parts, KIND_OF_COUNT[len(values)], values, totals)
