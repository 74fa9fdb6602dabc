"""The sheets of a workbook as rows of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error, listed
from fflang.base.limits import Limits
from fflang.data.cells import NOT_CALCULATED, SPREADSHEET_ERROR
from fflang.data.grid import HEADER_DEPTH, Grid, HeaderSearch, folded, frame_of, is_value, tidied, trimmed

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ADDRESS = rb"([A-Z]{1,3})([0-9]{1,7})"
_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="' + _ADDRESS + rb'"')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\bt="e"[^>]*>')
_FORMULA_CELL = re.compile(rb"(<(?:\w+:)?c\s[^>]*>)\s*<(?:\w+:)?f\b([^>]*)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_STORED = re.compile(rb"<(?:\w+:)?(?:v|is)\b[^>]*>([^<]*)")
_ARRAY_END = re.compile(rb'\bref="\w+:' + _ADDRESS + rb'"')
_ASKS_FOR_CALCULATION = re.compile(rb'\bfullCalcOnLoad="(1|true)"')
_Rows = list[list[str]]


class _StoredNumber(str):
    """The text of a cell that the workbook holds as a number."""

    __slots__ = ()


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


class WorkbookReader:
    def __init__(self, content: bytes, file: str, limits: Limits) -> None:
        self._file, self._limits = file, limits
        self._sheets: dict[str, _Rows] = {}
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_SIGNATURES[0]) else None
        unpacked = sum(entry.file_size for entry in self._archive.infolist()) if self._archive else 0
        limits.check("file_size", unpacked, "the workbook unpacks to {} bytes", Place(file))
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.visible = [sheet.name for sheet in self._book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]

    def grid(self, search: HeaderSearch, sheet: str | None = None, asked_at: Span | None = None) -> Grid:
        """The named sheet or, without a name, the first visible one that has a fitting header."""
        every = self._book.sheet_names
        names = self.visible if sheet is None else [name for name in every if folded(name) == folded(sheet)]
        if not names:
            hint = did_you_mean(sheet or "", every, f"its sheets are {listed(every)}")
            raise error(
                Code.BAD_TABLE, asked_at or Place(self._file), f"{self._file} has no sheet called {sheet}", hint
            )
        misfits = []
        for name in names:
            if name not in self._sheets:
                self._sheets[name] = self._rows(name)
            grid = _grid_of_rows(self._sheets[name], self._file, search)
            if grid.fit > 1:
                return grid._replace(sheet=name)
            misfits.append(grid)
        return max(misfits, key=lambda grid: grid.fit)

    def _rows(self, name: str) -> _Rows:
        with self._reading():
            book, markup = self._markup(name)
        # A stray cell far from the table makes the sheet's rectangle huge, however small the file.
        corners = [_position(match) for match in _CELL.finditer(markup)] or [(0, 0)]
        height, width = max(row for row, _ in corners) + 1, max(column for _, column in corners) + 1
        self._limits.check("terms", height * width, f"the sheet {name} spans {{}} cells", Place(self._file))
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            rows = [list(map(_cell_text, row)) for row in sheet.to_python(False)]
            merged = sheet.merged_cell_ranges or []
        for row, column, text in _valueless(markup, bool(_ASKS_FOR_CALCULATION.search(book)), height, width):
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        for start, end in merged:
            _unmerge(rows, start, end)
        return rows

    def _markup(self, name: str) -> tuple[bytes, bytes]:
        """Of the workbook, and of one sheet."""
        archive = self._archive
        if archive is None or "xl/workbook.xml" not in archive.namelist():
            return b"", b""
        book = archive.read("xl/workbook.xml")
        sheet = next(each for each in ElementTree.fromstring(book).iterfind(".//{*}sheet") if each.get("name") == name)
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
        return book, archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, MemoryError):
            raise
        except BaseException:  # a damaged file can make calamine panic, and a panic is no Exception
            hint = "open it in a spreadsheet program and save it again as .xlsx, without a password"
            raise error(Code.UNREADABLE, Place(self._file), f"{self._file} is not a readable workbook", hint) from None


def _grid_of_rows(rows: _Rows, file: str, search: HeaderSearch) -> Grid:
    header = search(rows[:HEADER_DEPTH])
    if header.fit <= 1:
        return Grid.misfit(file, "", header, header.at + 1)
    start, width = header.at if header.is_made_up else header.at + 1, len(header.names)
    numeric = np.zeros((len(rows) - start, width), dtype=bool)
    for marks, row in zip(numeric, rows[start:], strict=True):
        marks[: len(row)] = [isinstance(cell, _StoredNumber) for cell in row[:width]]
    cells, lines = trimmed(frame_of(rows[start:], width)), np.arange(start, len(rows)) + 1
    return tidied(Grid(file, "", header.names, header.at + 1, header.fit, cells, lines, numeric), header.is_matrix)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return _StoredNumber(int(cell) if float(cell).is_integer() and abs(cell) < 1e16 else repr(cell))
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def _position(match: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in match[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _valueless(markup: bytes, is_stale: bool, height: int, width: int) -> Iterator[tuple[int, int, str]]:
    """Errors and formulas with no result. calamine gives an empty cell or 0 for them, which would pass as data.

    A workbook `is_stale` if its writer asks for a calculation on load: such a writer stores 0 for every result.
    """
    for found in _ERROR_CELL.finditer(markup) if b't="e"' in markup else ():
        if cell := _CELL.match(found[0]):
            yield *_position(cell), SPREADSHEET_ERROR
    for found in _FORMULA_CELL.finditer(markup) if re.search(rb"[<:]f[\s>/]", markup) else ():
        tag, options, stored = found[1], found[2], _STORED.search(found[3])
        is_empty_text = b't="str"' in tag or b't="inlineStr"' in tag
        if stored and (stored[1] or is_empty_text) and not (is_stale and stored[1] in (b"", b"0", b"0.0")):
            continue
        if cell := _CELL.match(tag):
            top, left = _position(cell)
            end = _ARRAY_END.search(options) if b't="array"' in options else None
            bottom, right = _position(end) if end else (top, left)
            for row in range(top, min(bottom + 1, height)):
                yield from ((row, column, NOT_CALCULATED) for column in range(left, min(right + 1, width)))


def _unmerge(rows: _Rows, start: tuple[int, int], end: tuple[int, int]) -> None:
    """A merged cell stands for each that it covers. Text is only carried down, since across it is a title."""
    (top, left), (bottom, right) = start, end
    if top < len(rows) and left < len(rows[top]):
        text = rows[top][left]
        is_title = right > left and not is_value(text)
        for row in [] if is_title else rows[top : bottom + 1]:
            row[left : right + 1] = [text] * len(row[left : right + 1])
