"""Text whose cells are set off by commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from fflang.base.arrays import Ints, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, error, with_plain_line_ends
from fflang.data.aligned import grid_of_aligned
from fflang.data.grid import (
    HEADER_DEPTH,
    SURE_FIT,
    VALUE,
    Grid,
    Header,
    HeaderSearch,
    frame_of,
    tidied,
    too_many_cells,
    trimmed,
)

_DELIMITERS = "\t,;|"
_END = "\0"
_BRACKET = re.compile(r"[(\[]")
_OPEN_BRACKET = re.compile(r"\s*[(\[]\s*[-+−.\d][^()\[\]]*")
# `#1` and `# 1` may be keys.
_COMMENT = r"^(#+(\s+\D|$)|```$)"
_RULE = r"^([-=:]{3,})?$"


class TextReader:
    """Several declarations often read one file, and share the cutting of its text into cells."""

    def __init__(self, text: str, file: str) -> None:
        self._text, self._file = with_plain_line_ends(text), file
        self._head = self._text.split("\n", HEADER_DEPTH)[:HEADER_DEPTH]
        self._grids: dict[tuple[int, str, bool, bool], Grid] = {}

    def grid(self, search: HeaderSearch) -> Grid:
        """Spaces set the cells off only if no delimiter gives a header."""
        header, line, delimiter = _best_header(self._head, self._file, search)
        if header.fit <= 1:
            aligned = grid_of_aligned(self._text, self._head, self._file, search)
            if aligned.fit <= 1 and "\xa0" in self._text:  # copied from a web page
                return TextReader(self._text.replace("\xa0", " "), self._file).grid(search)
            return aligned if aligned.fit > header.fit else Grid.misfit(self._file, delimiter, header, line)
        key = (line, delimiter, header.is_made_up, header.is_matrix)
        if header.is_made_up or key not in self._grids:
            self._grids[key] = _grid_under(header, line, delimiter, self._text, self._file)
        return self._grids[key]


def _grid_under(header: Header, line: int, delimiter: str, text: str, file: str) -> Grid:
    above = line - 1 if header.is_made_up else line + sum(cell.count("\n") for cell in header.names)
    body, width = "".join(text.split("\n", above)[above:]), len(header.names)
    if (cells := _plain_cells(body, delimiter, width)) is not None:
        is_padded = not body.isascii() or " " in body or (delimiter != "\t" and "\t" in body)
        cells, lines = trimmed(cells) if is_padded else cells, np.arange(cells.height) + above + 1
        commas = delimiter != "," and "," in body
        is_even = delimiter != "," or body.count(",") == cells.height * (width - 1)
        widths = ints() if is_even else ints([row.count(",") + 1 for row in body.split("\n")[: cells.height]])
    else:
        records = list(_records(body, delimiter, above, file))
        rows = [_rejoined(row, delimiter, width) if len(row) > width else row for _, row in records]
        cells, lines, commas = trimmed(frame_of(rows, width)), ints([at for at, _ in records]), True
        widths = ints([len(row) for row in rows])
    grid = Grid(file, delimiter, header.names, line, header.fit, cells, lines, None, commas)
    if delimiter == "," and (widths > width).any():
        _refuse_split_numbers(grid, widths)
    if any(mark in body for mark in "#`=") or ("-" in body and "---" in body):
        grid = _without_comments(grid)
    return tidied(grid, header.is_matrix)


def _best_header(head: list[str], file: str, search: HeaderSearch) -> tuple[Header, int, str]:
    """The header, its line and its delimiter."""
    stated = re.fullmatch(r'"?sep=(.)"?\W*', head[0])
    for depth in (1, HEADER_DEPTH):
        found = []
        for delimiter in [stated[1]] if stated and stated[1] in _DELIMITERS else _DELIMITERS:
            records = list(islice(_records("\n".join(head), delimiter, 0, file, whole=False), depth))
            header = search([_rejoined(row, delimiter, 0) for _, row in records])
            found.append((header, records[header.at][0] if records else 1, delimiter))
        best = max(found, key=lambda each: (each[0].fit, -each[1], len(each[0].names)))
        if best[0].fit >= SURE_FIT:
            break
    return best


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


def _rejoined(row: list[str], delimiter: str, width: int) -> list[str]:
    """A row whose `(1,2,3)` was typed without quotation marks."""
    if not _BRACKET.search("".join(row)):
        return row
    joined: list[str] = []
    for cell in row:
        if joined and (_OPEN_BRACKET.fullmatch(joined[-1]) or (width and re.fullmatch(r"[(\[][^()\[\]]*", joined[-1]))):
            joined[-1] += delimiter + cell
        else:
            joined.append(cell)
    return joined if len(joined) >= width else row


def _refuse_split_numbers(grid: Grid, widths: Ints) -> None:
    """An unquoted 2,5 pushes its 5 into an empty column of remarks, and makes its row longer than the others."""
    width = len(grid.header)
    last = grid.column(width - 1)
    if (widths == width).any() and not last.filter(widths == width).str.contains(VALUE).any():
        row = first((widths > width) & last.str.contains(r"^\d+$").to_numpy())
        if row is not None:
            raise too_many_cells(grid, row)


def _without_comments(grid: Grid) -> Grid:
    is_comment = pl.nth(0).str.contains(_COMMENT) & ~pl.any_horizontal(pl.all().str.contains(VALUE))
    is_rule = pl.all_horizontal(pl.all().str.contains(_RULE))
    return grid.keeping(grid.cells.select(~(is_comment | is_rule)).to_series())
