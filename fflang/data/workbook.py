"""One sheet of a workbook as rows of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, Span, did_you_mean, error, listed
from fflang.base.limits import Limits
from fflang.data.grid import Grid, HeaderScore, folded, grid_of_rows

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?r="([A-Z]{1,3})([0-9]{1,7})"')
# calamine gives an empty cell for #N/A and for a formula with no stored value, and `default` would fill it.
_VALUELESS = re.compile(rb'\st="e"|</(?:\w+:)?f>(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?</(?:\w+:)?c>')
VALUELESS_TEXT = "#ERROR"


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


def grid_of_workbook(
    content: bytes, file: str, sheet: str | None, score: HeaderScore, limits: Limits, asked_at: Span | None
) -> Grid:
    """The named sheet or, without a name, the first visible one that has a fitting header."""
    archive = None
    with _reading(file):
        if content.startswith(_SIGNATURES[0]):
            archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(entry.file_size for entry in archive.infolist()) if archive else 0
    limits.check("file_size", unpacked, "the workbook unpacks to {} bytes", Place(file))
    with _reading(file):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    if sheet is not None:
        names = [name for name in book.sheet_names if folded(name) == folded(sheet)]
    if not names:
        hint = did_you_mean(sheet or "", book.sheet_names, f"its sheets are {listed(book.sheet_names)}")
        raise error(Code.BAD_TABLE, asked_at or Place(file), f"{file} has no sheet called {sheet}", hint)
    misfits = []
    for name in names:
        with _reading(file):
            markup = _sheet_markup(archive, name)
        # A stray cell far from the table makes the sheet's rectangle huge, however small the file.
        corners = [_address(match) for match in _CELL.finditer(markup)] or [(0, 0)]
        area = (max(row for row, _ in corners) + 1) * (max(column for _, column in corners) + 1)
        limits.check("terms", area, f"the sheet {name} spans {{}} cells", Place(file))
        with _reading(file):
            rows = [list(map(cell_text, row)) for row in book.get_sheet_by_name(name).to_python(False)]
        _mark_valueless(rows, markup)
        grid = grid_of_rows(rows, file, score)
        if score(grid.header) > 1:
            return grid
        misfits.append(grid)
    return max(misfits, key=lambda grid: score(grid.header))


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException:  # a damaged file can make calamine panic, and a panic is no Exception
        hint = "open it in a spreadsheet program and save it again as .xlsx, without a password"
        raise error(Code.UNREADABLE, Place(file), f"{file} is not a readable workbook", hint) from None


def cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def _sheet_markup(archive: zipfile.ZipFile | None, name: str) -> bytes:
    if archive is None or "xl/workbook.xml" not in archive.namelist():
        return b""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(v for s in sheets if s.get("name") == name for key, v in s.attrib.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _address(match: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in match[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _mark_valueless(rows: list[list[str]], markup: bytes) -> None:
    for found in _VALUELESS.finditer(markup):
        start = markup.rfind(b"<c ", 0, found.end())
        cell = _CELL.match(markup, max(start, 0))
        if cell is None or b't="str"' in markup[start : found.end()]:  # a formula may give empty text
            continue
        row, column = _address(cell)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = VALUELESS_TEXT
