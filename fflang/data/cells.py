"""Keys and numbers from text cells, in any spelling that has only one meaning."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from fflang.base.arrays import Floats, Ints, Mask, first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, error, shortened
from fflang.data.entries import KeyColumn
from fflang.data.grid import Grid
from fflang.fuzzy.array import KIND_OF_COUNT, PART_AT_POINT, Kind

# What stands for a workbook's cell that has no value.
SPREADSHEET_ERROR, NOT_CALCULATED = "#ERROR", "#UNCALCULATED"
_FULL_WIDTH = dict(zip("０１２３４５６７８９．，；＋－％（）［］−–", "0123456789.,;+-%()[]--", strict=True))
_NEGATIVE = re.compile(r"\(([\d.]+)\)|([\d.,]+)-")
_INFINITY = r"(?i)^[-+]?inf(inity)?$"
_CURRENCY = r"[\p{Sc}--¢]"  # 50¢ is not 50 beside $1
_OTHER_MARK = {".": ",", ",": "."}
_LONE_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]", re.DOTALL)


class Cells(NamedTuple):
    """Some cells of a grid, each with its row. `numeric` marks those that a workbook stores as numbers."""

    grid: Grid
    texts: pl.Series
    rows: Ints
    numeric: Mask | None

    @classmethod
    def of(cls, grid: Grid, columns: Sequence[int]) -> "Cells":
        """Whole columns, end to end."""
        texts = pl.concat([grid.column(at) for at in columns] or [pl.Series(dtype=pl.String)])
        numeric = None if grid.numeric is None else grid.numeric[:, list(columns)].T.ravel()
        return cls(grid, texts, np.tile(np.arange(grid.height), len(columns)), numeric)

    def take(self, chosen: Ints) -> "Cells":
        numeric = None if self.numeric is None else self.numeric[chosen]
        return Cells(self.grid, self.texts.gather(chosen), self.rows[chosen], numeric)

    def place(self, at: int) -> Place:
        return self.grid.place(int(self.rows[at]))


def key_column(grid: Grid, at: int, label: str) -> KeyColumn:
    cells = grid.column(at)
    members = cells.unique(maintain_order=True)
    if members.is_in(missing := ["", SPREADSHEET_ERROR, NOT_CALCULATED]).any():
        row = int(cells.is_in(missing).arg_true()[0])
        if cells[row]:
            raise _not_a_number(cells[row], grid.place(row))
        hint = "fill it in on every row; a last row without one is skipped only if it sums up the others"
        raise error(Code.BAD_TABLE, grid.place(row), f"this row has no {label}", hint)
    which = cells.cast(pl.Enum(members)).to_physical().to_numpy().astype(np.int64)
    return KeyColumn(label, members.to_list(), which)


def _decimal(mark: str) -> str:
    return rf"^[-+]?(0|[1-9]\d*)?[{mark}]\d+([eE][-+]?\d+)?$"  # 01.05 is a date


def _grouped(mark: str) -> str:
    """Thousands set off by `mark`, beyond doubt: two groups, or a decimal part too."""
    group, decimals = rf"([{mark}]\d{{3}})", rf"([{_OTHER_MARK[mark]}]\d+)"
    return rf"^[-+]?[1-9]\d{{0,2}}({group}{{2,}}|{group}+{decimals})$"


def _bare(cells: pl.Series) -> pl.Series:
    """Without currency signs, percent signs, and spaces or apostrophes between thousands."""
    cells = cells.str.replace_many({**_FULL_WIDTH, "∞": "inf"}).str.replace_all(
        rf"^{_CURRENCY}\s*|\s*({_CURRENCY}|%)$", ""
    )
    cells = cells.str.replace(f"^-{_CURRENCY}", "-")
    spaced = cells.str.contains(r"^[-+]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$")
    return cells.str.replace_all(r"[\s'’]", "").zip_with(spaced, cells)


def numbers(cells: Cells) -> Floats:
    """Infinite only where a cell says so."""
    texts = cells.texts
    values = texts.cast(pl.Float64, strict=False)
    if cells.numeric is not None and cells.numeric.any():  # no neighbour's spelling bears on a stored number
        stored, typed = values.to_numpy(writable=True), np.flatnonzero(~cells.numeric)
        stored[typed] = numbers(cells.take(typed))
        return stored
    if values.has_nulls() or cells.grid.delimiter == ";" or _may_be_thousands(cells):
        texts = _respelled(cells._replace(texts=_bare(texts)))
        values = texts.cast(pl.Float64, strict=False)
        values = (values / 100).zip_with(cells.texts.str.contains("[%％]$"), values)
    found: Floats = values.to_numpy()
    odd = np.flatnonzero(~np.isfinite(found))
    if (at := first(~texts.gather(odd).str.contains(_INFINITY).to_numpy())) is not None:
        raise _not_a_number(cells.texts[int(odd[at])], cells.place(int(odd[at])))
    return found


def _may_be_thousands(cells: Cells) -> bool:
    """Whether every decimal point stands as in 1.200, in a file that may have decimal commas elsewhere."""
    if not cells.grid.may_hold_commas:
        return False
    pointed = cells.texts.filter(cells.texts.str.contains(".", literal=True))
    return len(pointed) > 0 and bool(pointed.str.contains(_LONE_MARK).all())


def _respelled(written: Cells) -> pl.Series:
    """With a decimal point and no thousands marks. `1,234` is settled by the file's other numbers, or refused."""
    cells, grid = written.texts, written.grid
    lone = cells.str.contains(_LONE_MARK)
    evidence = cells.filter(~lone)
    if lone.any():
        every = Cells.of(grid, range(grid.cells.width))
        others = _bare(every.texts if every.numeric is None else every.texts.filter(~every.numeric))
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
            raise error(Code.BAD_NUMBER, written.place(at), message, hint)
        result = cells.str.replace_all(mark, "", literal=True).zip_with(grouped, result)
    return result.str.replace(",", ".", literal=True)


def _not_a_number(text: str, where: Place) -> ModelError:
    code, message, hint = Code.BAD_NUMBER, f"{shortened(text)!r} is not a number", "write a number such as 2.5"
    if not text:
        message, hint = "a value is missing in this row", "fill every point; a crisp value has three equal points"
    elif text.lower().lstrip("+-") == "nan" or re.fullmatch(r"[-+]?[\d.]+[eE]\+?\d{3,}|\d{309,}", text):
        code, message = Code.NOT_FINITE, f"{shortened(text)} is not a finite number"
        hint = "give a real value, or inf for no limit"
    elif text == NOT_CALCULATED or text.startswith("="):
        message = "this row holds a formula that was never calculated"
        hint = "open the file in a spreadsheet program, recalculate it, and save it; or write values, not formulas"
    elif text.startswith("#"):
        message, hint = "this row holds a spreadsheet error", "mend the cell, and save the file again"
    elif negative := _NEGATIVE.fullmatch(text):
        hint = f"if it is negative, write -{negative[1] or negative[2]}"
    elif re.match(r"\d{4}-\d\d-\d\d", text):
        hint = "a spreadsheet may have made a date of what was typed; format the cell as a number, and type it again"
    return error(code, where, message, hint)


def fuzzy_numbers(cells: Cells) -> tuple[Floats, Kind]:
    """One, three or four rows of points from cells such as `5`, `(1,2,3)` or `[1; 2,5; 4]`."""
    if not cells.texts.str.contains(r"^[(\[（［]").any():
        return numbers(cells)[np.newaxis], Kind.CRISP
    parts: list[str] = []
    slots, owners, most = [], [], 1
    for at, text in enumerate(cells.texts.str.replace_many(_FULL_WIDTH)):
        written = _split(text, cells, at)
        slots.append([len(parts) + part for part in PART_AT_POINT[len(written)]])
        parts += written
        owners += [at] * len(written)
        most = max(most, len(written))
    points = numbers(cells.take(ints(owners))._replace(texts=pl.Series(parts)))[ints(slots).T]
    return points if most == 4 else points[[0, 1, 3]], KIND_OF_COUNT[most]


def _split(text: str, cells: Cells, at: int) -> list[str]:
    if not text.startswith(("(", "[")) or _NEGATIVE.fullmatch(text):
        return [text]
    match = _BRACKETED.fullmatch(text)
    inner = (match[1] or match[2] or "") if match else ""
    parts = inner.split(";") if ";" in inner else inner.split(",") if "," in inner else inner.split()
    if cells.grid.delimiter != "," and ";" not in inner and len(parts) > len(inner.split(", ")) >= 3:
        message = f"{shortened(text)} is ambiguous: its commas may set off points or decimals"
        raise error(Code.BAD_NUMBER, cells.place(at), message, "separate the points with semicolons")
    if len(parts) not in (3, 4):
        hint = "write three or four points, as in (1, 2, 3); read spreads from columns, as in (key -> m, l, r)_LR"
        raise error(Code.BAD_NUMBER, cells.place(at), f"{shortened(text)} is not a fuzzy number", hint)
    return [part.strip() for part in parts]
