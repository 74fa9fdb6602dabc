"""The rows around a table's data: units under the header, and totals and footnotes at the end."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from fflang.base.arrays import Floats
from fflang.base.diagnostics import ModelError
from fflang.data.cells import Cells, fuzzy_numbers
from fflang.data.grid import VALUE, Grid, folded, is_value
from fflang.data.members import TOTAL
from fflang.fuzzy.array import PART_AT_POINT

COUNTED = r"h|hrs?|min|(hour|day|week|month|year|period|quarter)s?|wk|yr|id"
_TOTAL = re.compile(rf"{TOTAL}\b.*|.*\btotal|all|overall|σ|∑", re.DOTALL)
_NO_KEY = re.compile(r"|[-–—#]|\(.*\)|\[.*\]|units?:?|einheit|unité|name|text|no\.|nr\.?")
_NO_VALUE = re.compile(r"|n\.?/?a\.?|nan|null|none|tbd|[-–—?.]+|[#=].+")
_FOOTNOTE = re.compile(r"(sources?|notes?|quelle|remarks?)\s?:\s.*|[*†]+\s?\S+\s.*", re.DOTALL)
_SAMPLE = 20


def without_notes(grid: Grid, keys: Sequence[int]) -> Grid:
    """`grid` has no empty rows, and `keys` are its key columns."""
    while grid.height and grid.cells.width > 1:
        filled = [cell for cell in grid.cells.row(-1) if cell]
        if len(filled) > 1 or not _FOOTNOTE.fullmatch(folded(filled[0])):
            break
        grid = grid.without(grid.height - 1)
    return grid.without(0) if grid.height > 1 and _is_units(grid, keys) else grid


def _is_units(grid: Grid, keys: Sequence[int]) -> bool:
    """Words where numbers belong, beside no key. With a key, they would be bad data, which must not vanish."""
    row = [folded(cell) for cell in grid.cells.row(0)]
    if any(map(is_value, row)):
        return False
    is_numeric = grid.cells.slice(1, _SAMPLE).select(pl.all().str.contains(VALUE).any()).row(0)
    if keys and all(row[at] in ("", "-") for at in keys) and any(is_numeric):
        return True
    if not any(is_numeric[at] and not _NO_VALUE.fullmatch(cell) for at, cell in enumerate(row) if at not in keys):
        return False
    lacks_a_name = any(not cell and not is_numeric[at] for at, cell in enumerate(row[: max(keys, default=0)]))
    return all(
        _NO_KEY.fullmatch(row[at])
        or row[at] == folded(grid.header[at])
        or (is_numeric[at] and (lacks_a_name or re.fullmatch(COUNTED, row[at])))
        for at in keys
    )


def total_row(grid: Grid, keys: Sequence[int]) -> str | None:
    """The label of the last row, which may be empty, if that row sums up the others."""
    if grid.height < 2 or not keys:
        return None
    row = grid.cells.row(-1)
    label = next((cell for cell in [*(row[at] for at in keys), *row] if is_total(cell)), "")
    if not all(not row[at] or is_total(row[at]) or (label and is_value(row[at])) for at in keys):
        return None
    numeric = [at for at, cell in enumerate(row) if is_value(cell)]
    if set(numeric) <= set(keys):
        return None
    points = _points(grid, numeric)
    if points is None or not _adds_up(points, [row[at] for at in numeric]) or _is_coincidence(label, points):
        return None
    return label if label in (row[at] for at in keys) else ""


def is_total_column(grid: Grid, columns: Sequence[int]) -> bool:
    """Whether the last of a matrix's `columns` sums up the others."""
    if len(columns) < 2 or not is_total(grid.header[columns[-1]]):
        return False
    grid = grid.filled_in(columns[-1:])
    points = _points(grid, columns) if grid.height else None
    if points is None or _is_coincidence(grid.header[columns[-1]], points := points.transpose(0, 2, 1)):
        return False
    return _adds_up(points, grid.column(columns[-1]).to_list())


def _is_coincidence(label: str, points: Floats) -> bool:
    """A name such as Total Energies may just repeat the one number before it, or stand among zeros."""
    is_plain = not label or re.fullmatch(rf"{TOTAL}:?", folded(label))
    return not is_plain and points[..., :-1].any(axis=(0, 1)).sum() < 2


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(label)))


def _points(grid: Grid, columns: Sequence[int]) -> Floats | None:
    """Indexed by point, column and row. What is no number counts as 0, as in a spreadsheet's sum."""
    cells = Cells.of(grid, columns)
    filled = np.flatnonzero(cells.texts.str.contains(VALUE).to_numpy())
    try:
        parts, _ = fuzzy_numbers(cells.take(filled))
    except ModelError:
        return None
    points = np.zeros((4, len(cells.texts)))
    points[:, filled] = parts[PART_AT_POINT[len(parts)]]
    return points.reshape(4, len(columns), grid.height)


@np.errstate(invalid="ignore")
def _adds_up(points: Floats, written: Sequence[str]) -> bool:
    """Along the last axis. A total with decimals may be the rounded sum of figures that were rounded too."""
    sums, totals = points[..., :-1].sum(axis=-1), points[..., -1]
    decimals = [re.search(r"[.,](\d{1,2}|\d{4,})\D*$", text) for text in written]
    last_digit = np.array([10.0 ** -len(found[1]) if found else 0 for found in decimals])
    allowed = np.minimum(last_digit * points.shape[-1] / 2, 0.005 * np.abs(totals)) + 1e-9 * np.abs(totals) + 1e-12
    return bool(((sums == totals) | (np.isfinite(totals) & (np.abs(sums - totals) <= allowed))).all())
