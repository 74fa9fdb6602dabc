"""A table's header and trimmed text cells, whatever kind of file they came from."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from fflang.base.arrays import Ints, Mask, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, did_you_mean, error, listed
from fflang.base.reading import code_page_hint
from fflang.data.members import clean

HEADER_DEPTH = 200
SURE_FIT = 1 + 1e-4
_PADDING = " \t\n\xa0\u2009\u202f\u200b\ufeff\u3000"
_NUMBER = r"[$€£¥]?\s?[-−]?(\d+([.,．，]\d+|[\s'’]\d{3})*\.?|[.,]\d+)([eE][-+]?\d+)?\s?[$€£¥%％]?"
# What looks like a number, crisp or fuzzy. It only tells a table's parts apart, and `cells` has the last word.
VALUE = rf"(?i)^([-+−–－＋]?({_NUMBER}|inf|infinity|∞)|[(\[（]([-+−－\d\s.,;．，；e∞]|inf)+[)\]）])$"
_VALUE = re.compile(VALUE)


class Header(NamedTuple):
    """The row that heads a table. A `fit` above 1 will do, and a lower one only picks the row to blame.

    A table without headings gets made-up `names`, and then starts at the row `at` itself.
    """

    fit: float
    names: list[str]
    at: int
    is_made_up: bool = False
    is_matrix: bool = False


NO_HEADER = Header(0, [], 0)
# Finds the header among a file's first rows.
HeaderSearch = Callable[[list[list[str]]], Header]


class Grid(NamedTuple):
    """When no row fits as the header, `header` is the best guess and `cells` has no columns.

    A workbook has no `delimiter`, and `numeric` marks the cells that it stores as numbers.
    """

    file: str
    delimiter: str
    header: list[str]
    header_line: int
    fit: float
    cells: pl.DataFrame
    lines: Ints
    numeric: Mask | None = None
    may_hold_commas: bool = True
    sheet: str = ""

    @classmethod
    def misfit(cls, file: str, delimiter: str, header: Header, line: int) -> "Grid":
        return cls(file, delimiter, header.names, line, header.fit, pl.DataFrame(), ints())

    @property
    def height(self) -> int:
        return len(self.lines)

    @property
    def header_place(self) -> Place:
        return Place(self.file, self.header_line)

    def column(self, at: int) -> pl.Series:
        return self.cells.to_series(at)

    def find_column(self, name: str) -> int:
        matches = [at for at, heading in enumerate(self.header) if folded(heading) == folded(name)]
        if not matches:
            headings = [heading for heading in self.header if heading]
            present = f"its columns are {listed(headings)}" if headings else "the file is empty"
            guess = did_you_mean(name, headings, "the table needs a header row that names its columns")
            hint = code_page_hint(name, headings) or f"{guess} ({present})"
            raise error(Code.BAD_TABLE, self.header_place, f"{self.file} has no column called {name}", hint)
        if len(matches) > 1:
            message = f"{self.file} has two columns called {name}"
            raise error(Code.BAD_TABLE, self.header_place, message, "rename one of them")
        return matches[0]

    def keeping(self, mask: pl.Series | Mask) -> "Grid":
        if mask.all():
            return self
        kept = np.asarray(mask)
        numeric = None if self.numeric is None else self.numeric[kept]
        return self._replace(cells=self.cells.filter(mask), lines=self.lines[kept], numeric=numeric)

    def without(self, row: int) -> "Grid":
        return self.keeping(np.arange(self.height) != row)

    def filled_in(self, columns: Sequence[int]) -> "Grid":
        """The rows that have something in one of `columns`."""
        return self.keeping(self.cells.select(pl.any_horizontal(pl.nth(sorted(set(columns))) != "")).to_series())

    def place(self, row: int) -> Place:
        excerpt = (self.delimiter or " | ").join(self.cells.row(row))
        return Place(self.file, int(self.lines[row]), None, excerpt)


def folded(name: str) -> str:
    """A column name, for comparing."""
    return " ".join(clean(name).casefold().split())


def is_value(cell: str) -> bool:
    return bool(_VALUE.match(cell.strip(_PADDING)))


def frame_of(rows: Sequence[Sequence[str]], width: int) -> pl.DataFrame:
    """`width` columns, then one for whatever stands past them."""
    columns = [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]
    columns.append(["".join(row[width:]) for row in rows])
    return pl.DataFrame([pl.Series(str(at), column, pl.String) for at, column in enumerate(columns)])


def trimmed(cells: pl.DataFrame) -> pl.DataFrame:
    return cells.select(pl.all().str.strip_chars(_PADDING))


def tidied(grid: Grid, is_matrix: bool) -> Grid:
    """Without repeats of the header, and without the last column, which `frame_of` added and must be empty."""
    grid = grid._replace(header=[clean(name) for name in grid.header])
    cells = grid.cells
    spills = pl.nth(-1) != ""
    # In a comma-separated file, a cell under no heading may be the second half of 2,5, or else a matrix's key.
    named = max(at for at, name in enumerate(grid.header) if name) + 1
    if grid.delimiter == "," and (unnamed := cells.columns[named:-1]):
        spills |= pl.any_horizontal(pl.col(unnamed).str.contains(r"^\d+$" if is_matrix else "."))
    if (row := first(cells.select(spills).to_series().to_numpy())) is not None:
        raise too_many_cells(grid, row)
    cells = cells.drop(cells.columns[-1])
    is_header = pl.all_horizontal(pl.nth(at) == name for at, name in enumerate(grid.header))
    return grid._replace(cells=cells).keeping(cells.select(~is_header).to_series())


def too_many_cells(grid: Grid, row: int) -> ModelError:
    hint = "give every column a heading"
    if grid.delimiter:
        hint = f"put a cell that holds {grid.delimiter!r} in quotation marks, and {hint}"
    return error(Code.BAD_TABLE, grid.place(row), "this row has more cells than the header", hint)
