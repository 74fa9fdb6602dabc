"""A CSV, TSV or workbook file as a header and trimmed text cells, whatever stands around them."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from fflang.base.arrays import Ints, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, error, with_plain_line_ends
from fflang.data.members import clean

DELIMITERS = "\t,;|"
_HEADER_SEARCH = 200
_END = "\0"
_PADDING = " \t\n\xa0\u2009\u202f\u200b\ufeff\u3000"
# How well a row fits as the header: above 1 is a fit, and a lower score only picks the row to blame.
HeaderScore = Callable[[list[str]], float]
SURE_FIT = 1 + 1e-4


class Grid(NamedTuple):
    """`delimiter` is empty for a workbook. When no row fits, `header` is the best guess and `cells` is empty."""

    file: str
    delimiter: str
    header: list[str]
    header_line: int
    cells: pl.DataFrame
    lines: Ints

    def column(self, at: int) -> pl.Series:
        return self.cells.to_series(at)

    def keeping(self, mask: pl.Series) -> "Grid":
        return self if mask.all() else self._replace(cells=self.cells.filter(mask), lines=self.lines[mask.to_numpy()])

    def place(self, row: int) -> Place:
        excerpt = (self.delimiter or " | ").join(self.cells.row(row))
        return Place(self.file, int(self.lines[row]), None, excerpt)


def folded(name: str) -> str:
    """A column name, for comparing."""
    return " ".join(clean(name).casefold().split())


def grid_of_text(text: str, file: str, score: HeaderScore) -> Grid:
    text = with_plain_line_ends(text)
    head = text.split("\n", _HEADER_SEARCH)[:_HEADER_SEARCH]
    stated = re.fullmatch(r'"?sep=(.)"?\W*', head[0])
    for depth in (1, _HEADER_SEARCH):
        candidates = [
            (row, line, delimiter)
            for delimiter in ([stated[1]] if stated and stated[1] in DELIMITERS else DELIMITERS)
            for line, row in islice(_records("\n".join(head), delimiter, 0, file, whole=False), depth)
        ]
        header, line, delimiter = _best_header(candidates, score)
        if score(header) >= SURE_FIT:
            break
    if score(header) <= 1:
        return Grid(file, delimiter, header, line, pl.DataFrame(), ints())
    last_header_line = line + sum(cell.count("\n") for cell in header)
    body = "".join(text.split("\n", last_header_line)[last_header_line:])
    if (cells := _plain_cells(body, delimiter, len(header))) is not None:
        is_padded = not body.isascii() or " " in body or (delimiter != "\t" and "\t" in body)
        return _grid(file, delimiter, header, line, cells, np.arange(cells.height) + last_header_line + 1, is_padded)
    records = list(_records(body, delimiter, last_header_line, file))
    rows = [_rejoined(row, len(header)) if len(row) > len(header) else row for _, row in records]
    return _grid(file, delimiter, header, line, _frame(rows, len(header)), ints([at for at, _ in records]))


def _plain_cells(body: str, delimiter: str, width: int) -> pl.DataFrame | None:
    """The fast way, for text in which each line is one row and no cell is quoted or in brackets."""
    if '"' in body or (delimiter == "," and ("(" in body or "[" in body)):
        return None
    numbered = delimiter.join(map(str, range(width + 1)))
    try:
        cells = pl.read_csv(f"{numbered}\n{body}".encode(), separator=delimiter, infer_schema=False, quote_char=None)
    except pl.exceptions.PolarsError:
        return None
    return cells.fill_null("") if cells.height == body.count("\n") + (not body.endswith("\n")) else None


def grid_of_rows(rows: list[list[str]], file: str, score: HeaderScore) -> Grid:
    header, line, _ = _best_header([(row, at + 1, "") for at, row in enumerate(rows[:_HEADER_SEARCH])], score)
    if score(header) <= 1:
        return Grid(file, "", header, line, pl.DataFrame(), ints())
    return _grid(file, "", header, line, _frame(rows[line:], len(header)), np.arange(line, len(rows)) + 1)


def _best_header(candidates: list[tuple[list[str], int, str]], score: HeaderScore) -> tuple[list[str], int, str]:
    return max(candidates, key=lambda found: (score(found[0]), -found[1], len(found[0])), default=([], 1, ""))


def _records(text: str, delimiter: str, skipped: int, file: str, whole: bool = True) -> Iterator[tuple[int, list[str]]]:
    """Each record with its first line. A mark after the text shows whether a quotation swallowed the end."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    line = skipped + 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                break
            yield line, row
            line = skipped + reader.line_num + 1
    except csv.Error:
        pass
    if whole:
        hint = 'close it; a " inside a quoted cell is written ""'
        raise error(Code.BAD_TABLE, Place(file, line), "a quotation that starts in this row is never closed", hint)


def _rejoined(row: list[str], width: int) -> list[str]:
    """A row whose `(1,2,3)` was typed without quotation marks."""
    joined: list[str] = []
    for cell in row:
        if joined and re.fullmatch(r"[(\[][^()\[\]]*", joined[-1]):
            joined[-1] += "," + cell
        else:
            joined.append(cell)
    return joined if len(joined) >= width else row


def _frame(rows: Sequence[list[str]], width: int) -> pl.DataFrame:
    """`width` columns, then one for whatever stands past them."""
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]
    columns.append(["".join(row[width:]) for row in rows])
    return pl.DataFrame([pl.Series(str(at), column, pl.String) for at, column in enumerate(columns)])


def _grid(
    file: str, delimiter: str, header: list[str], line: int, cells: pl.DataFrame, lines: Ints, is_padded: bool = True
) -> Grid:
    cells = cells.select(pl.all().str.strip_chars(_PADDING)) if is_padded else cells
    grid = Grid(file, delimiter, [clean(name) for name in header], line, cells, lines)
    named = max(at for at, name in enumerate(grid.header) if name) + 1
    # In a comma-separated file, a cell under no heading may be the second half of 2,5.
    spill = cells.columns[named if delimiter == "," else -1 :]
    spilled = cells.select(pl.any_horizontal(pl.col(spill) != "")).to_series()
    if (row := first(spilled.to_numpy())) is not None:
        hint = f"put a cell that holds {delimiter!r} in quotation marks, and give every column a heading"
        raise error(Code.BAD_TABLE, grid.place(row), "this row has more cells than the header", hint)
    cells = cells.drop(cells.columns[-1])
    is_header = pl.all_horizontal(pl.nth(at) == name for at, name in enumerate(grid.header))
    return grid._replace(cells=cells).keeping(cells.select(~is_header).to_series())
