"""Numbers from text cells, in any spelling that has only one meaning."""

import re
from collections.abc import Callable

import numpy as np
import polars as pl

from fflang.base.arrays import Floats, Ints, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error, shortened
from fflang.data.grid import Grid
from fflang.fuzzy.array import KIND_OF_COUNT, PART_AT_POINT, Kind

_OTHER_MARK = {".": ",", ",": "."}
_LONE_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]", re.DOTALL)


def _decimal(mark: str) -> str:
    return rf"^[-+]?\d*[{mark}]\d+([eE][-+]?\d+)?$"


def _grouped(mark: str) -> str:
    """Thousands set off by `mark`, beyond doubt: two groups, or a decimal part too."""
    group, decimals = rf"([{mark}]\d{{3}})", rf"([{_OTHER_MARK[mark]}]\d+)"
    return rf"^[-+]?[1-9]\d{{0,2}}({group}{{2,}}|{group}+{decimals})$"


def _bare(cells: pl.Series) -> pl.Series:
    """Without currency signs, percent signs, and spaces or apostrophes between thousands."""
    cells = cells.str.replace_all("[−–]", "-").str.replace_all(r"^\p{Sc}\s*|\s*[\p{Sc}%]$", "")
    cells = cells.str.replace(r"^-\p{Sc}", "-")
    spaced = cells.str.contains(r"^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$")
    return cells.str.replace_all(r"[\s'’]", "").zip_with(spaced, cells)


def numbers(cells: pl.Series, grid: Grid, row_of: Callable[[int], int]) -> Floats:
    """`row_of` gives the row of `grid` that a cell came from."""
    values = cells.cast(pl.Float64, strict=False)
    if values.has_nulls() or grid.delimiter == ";":
        values = _respelled(_bare(cells), grid, row_of).cast(pl.Float64, strict=False)
        values = (values / 100).zip_with(cells.str.ends_with("%"), values)
    found: Floats = values.to_numpy()
    if (at := first(~np.isfinite(found))) is not None:
        raise _not_a_number(cells[at], grid, row_of(at))
    return found


def _respelled(cells: pl.Series, grid: Grid, row_of: Callable[[int], int]) -> pl.Series:
    """With a decimal point and no thousands marks. `1,234` is settled by the file's other numbers, or refused."""
    lone = cells.str.contains(_LONE_MARK)
    evidence = cells.filter(~lone)
    if lone.any():
        others = _bare(pl.concat(grid.cells.get_columns()))
        evidence = pl.concat([evidence, others.filter(~others.str.contains(_LONE_MARK))])
    groups = {mark: evidence.str.contains(_grouped(mark)).any() for mark in ".,"}
    decimal = {mark: evidence.str.contains(_decimal(mark)).any() or groups[_OTHER_MARK[mark]] for mark in ".,"}
    decimal["."] |= grid.delimiter != ";" and not decimal[","]
    result = cells
    for mark, other in _OTHER_MARK.items():
        grouped, doubtful = cells.str.contains(_grouped(mark)), lone & cells.str.contains(mark, literal=True)
        if groups[mark] and not decimal[mark]:
            grouped |= doubtful
        elif (decimal[other] or not decimal[mark]) and (at := first(doubtful.to_numpy())) is not None:
            whole, fraction = cells[at].replace(mark, ""), cells[at].replace(mark, ".")
            message = f"{cells[at]} is ambiguous: its {mark!r} may set off thousands or decimals"
            hint = f"write {whole} for the first, or {cells[at]}0 for {fraction}"
            raise error(Code.BAD_NUMBER, grid.place(row_of(at)), message, hint)
        result = cells.str.replace_all(mark, "", literal=True).zip_with(grouped, result)
    return result.str.replace(",", ".", literal=True)


def _not_a_number(text: str, grid: Grid, row: int) -> ModelError:
    code, message, hint = Code.BAD_NUMBER, f"{shortened(text)!r} is not a number", "write a number such as 2.5"
    if not text:
        message, hint = "a value is missing in this row", "fill every point; a crisp value has three equal points"
    elif text.lower().lstrip("+-") in ("nan", "inf", "infinity") or re.fullmatch(r"[-+\d.eE]+\d{3}", text):
        code, message, hint = Code.NOT_FINITE, f"{shortened(text)} is not a finite number", "give a real value"
    elif text.startswith("#"):
        message = "this row holds a spreadsheet error, or a formula that was never calculated"
        hint = "mend the cell, and save the file from a spreadsheet program"
    return error(code, grid.place(row), message, hint)


def fuzzy_cells(cells: pl.Series, grid: Grid, rows: Ints) -> tuple[Floats, Kind]:
    """Four rows of points from cells such as `5`, `(1,2,3)` or `[1; 2,5; 4]`. `rows` places each cell."""
    if not cells.str.contains(r"^[(\[]").any():
        return numbers(cells, grid, lambda at: int(rows[at]))[np.newaxis], Kind.CRISP
    parts: list[str] = []
    slots, owners, most = [], [], 1
    for row, text in zip(rows.tolist(), cells, strict=True):
        written = _split(text, grid, row)
        slots.append([len(parts) + part for part in PART_AT_POINT[len(written)]])
        parts += written
        owners += [row] * len(written)
        most = max(most, len(written))
    points = numbers(pl.Series(parts), grid, owners.__getitem__)[ints(slots).T]
    return points if most == 4 else points[[0, 1, 3]], KIND_OF_COUNT[most]


def _split(text: str, grid: Grid, row: int) -> list[str]:
    if not text.startswith(("(", "[")):
        return [text]
    match = _BRACKETED.fullmatch(text)
    inner = (match[1] or match[2] or "") if match else ""
    parts = inner.split(";") if ";" in inner else inner.split(",") if "," in inner else inner.split()
    if grid.delimiter != "," and ";" not in inner and len(parts) > len(inner.split(", ")) >= 3:
        message = f"{shortened(text)} is ambiguous: its commas may set off points or decimals"
        raise error(Code.BAD_NUMBER, grid.place(row), message, "separate the points with semicolons")
    if len(parts) not in (3, 4):
        hint = "write three or four points, as in (1, 2, 3); read spreads from columns, as in (key -> m, l, r)_LR"
        raise error(Code.BAD_NUMBER, grid.place(row), f"{shortened(text)} is not a fuzzy number", hint)
    return [part.strip() for part in parts]
