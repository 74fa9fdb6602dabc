"""Tells a workbook from text, by its content."""

from collections.abc import Callable
from functools import partial

from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.base.limits import Limits
from fflang.base.reading import decode
from fflang.data.delimited import TextReader
from fflang.data.grid import Grid, HeaderSearch
from fflang.data.workbook import WorkbookReader, is_workbook


def grid_loader(
    content: bytes, file: str, limits: Limits, sheet: str | None, encoding: str | None, asked_at: Span
) -> Callable[[HeaderSearch], Grid]:
    """Gives the file's table under whichever header is sought."""
    if is_workbook(content):
        return partial(WorkbookReader(content, file, limits).grid, sheet=sheet, asked_at=asked_at)
    if sheet is not None:
        raise error(Code.BAD_TABLE, asked_at, f"{file} is not a workbook, so it has no sheets", "remove sheet")
    return TextReader(decode(content, file, encoding, asked_at), file).grid
