"""Values with two or more indices: the last runs across, and the others down."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints
from fflang.base.wording import figure
from fflang.data.sets import Domain, Grouping
from fflang.render import html
from fflang.render.report.indexed import IndexedValues
from fflang.render.style import SHADES

_SMALL_GRID, _EASY_COLUMNS, _MOST_COLUMNS, _CELLS_A_VALUE = 400, 12, 60, 3


class Side(NamedTuple):
    """The rows or the columns of a grid: their indices' names, and each element's key and line among them."""

    names: Sequence[str]
    codes: Sequence[Ints]
    line: Ints

    def lines_of(self, positions: Ints) -> tuple[Ints, Ints]:
        """The lines that these elements lie in, and one element of each."""
        lines, firsts = np.unique(self.line[positions], return_index=True)
        return lines, positions[firsts]

    def labels(self, domain: Domain, position: int) -> list[str]:
        return [html.text(str(domain.vocabulary.member(int(codes[position])))) for codes in self.codes]


def _sides(domain: Domain, names: Sequence[str]) -> tuple[Side, Side]:
    """A set of single members keeps its order. The parts of tuples go by number, or as they first came."""
    codes = domain.columns()
    owners = [factor for factor in domain.factors for _ in factor.columns]
    ranks = [f.locate([column]) if len(f.columns) == 1 else column for f, column in zip(owners, codes, strict=True)]
    down, across = (
        Side(names[part], codes[part], Grouping(ranks[part], domain.size).group)
        for part in (slice(-1), slice(-1, None))
    )
    return down, across


def grid_or_lists(values: IndexedValues, most: int) -> tuple[str, list[str], int]:
    """The HTML, notes on how to read it, and how many values that are not zero it leaves out."""
    non_zero, (down, across) = values.non_zero(), _sides(values.domain, values.titles)
    most_cells = _CELLS_A_VALUE * most
    height, width = down.line.max() + 1, across.line.max() + 1
    is_small = height * width <= min(_SMALL_GRID, most_cells) and max(height, width) <= html.TALL
    framing = np.arange(values.domain.size) if is_small else non_zero
    rows, columns = (len(side.lines_of(framing)[0]) for side in (down, across))
    is_turned = len(down.names) == 1 and columns > max(rows, _EASY_COLUMNS)
    # A grid is drawn only if it can hold every value, since a blank in it must mean zero.
    if len(non_zero) <= most and rows * columns <= most_cells and (rows if is_turned else columns) <= _MOST_COLUMNS:
        body, notes = _grid(values, *((across, down) if is_turned else (down, across)), framing)
        return body, notes, 0
    shown = values.largest(non_zero, most)
    notes = [f"Each row lists its values that are not zero, by {across.names[0]}."]
    return _lists(values, down, across, shown), notes, len(non_zero) - len(shown)


def _cells(values: IndexedValues, positions: Ints) -> dict[int, tuple[str, str]]:
    """For each element, the attributes and the content of its cell."""
    points = values.array.points[:, positions]
    sizes = np.abs(points[1:3]).max(axis=0)
    shades = np.maximum(np.ceil(SHADES * (sizes / (sizes.max() or 1))), 1).astype(int).tolist()
    cells = {}
    for at, shade, (a, b, c, d) in zip(positions.tolist(), shades, points.T.tolist(), strict=True):
        core, whole, written = _span(b, c), _span(a, d), values.written(at) if a < d else ""
        has_shape = written and not written.endswith(")")
        attributes = f' class="h{shade}"' + (f' title="{html.text(written)}"' if has_shape else "")
        cells[at] = attributes, f"<b>{core}</b>" + (f" <small>{whole}</small>" if whole != core else "")
    return cells


def _span(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(map(figure, (low, high))))


def _grid(values: IndexedValues, down: Side, across: Side, framing: Ints) -> tuple[str, list[str]]:
    """The rows and columns are those in which the `framing` elements lie."""
    domain, cells = values.domain, _cells(values, values.non_zero())
    (rows, row_keys), (columns, column_keys) = down.lines_of(framing), across.lines_of(framing)
    inside = np.flatnonzero(np.isin(down.line, rows) & np.isin(across.line, columns))
    elements = np.full((len(rows), len(columns)), -1)
    elements[np.searchsorted(rows, down.line[inside]), np.searchsorted(columns, across.line[inside])] = inside
    corner = [*down.names[:-1], f"{down.names[-1]} \\ {across.names[0]}"]
    head = "".join(f'<th class="index">{html.text(name)}</th>' for name in corner)
    head += "".join(f"<th>{across.labels(domain, at)[0]}</th>" for at in column_keys.tolist())
    cells[-1] = ' class="absent"', ""
    lines = "".join(
        f"<tr>{_row_head(down, domain, key)}"
        + "".join("<td{}>{}</td>".format(*cells.get(at, ("", ""))) for at in row)
        + "</tr>"
        for key, row in zip(row_keys.tolist(), elements.tolist(), strict=True)
    )
    notes = ["A blank is zero."]
    if (elements < 0).any():
        notes.append("A hatched cell is no element.")
    if len(inside) < domain.size:
        notes.append("Rows and columns with only zeros are left out.")
    table = f'<table class="matrix"><thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>'
    return html.boxed(table, len(rows) > html.TALL), notes


def _row_head(down: Side, domain: Domain, position: int) -> str:
    return "".join(f"<th>{label}</th>" for label in down.labels(domain, position))


def _lists(values: IndexedValues, down: Side, across: Side, shown: Ints) -> str:
    domain, cells = values.domain, _cells(values, shown)
    ordered = shown[np.lexsort((across.line[shown], down.line[shown]))]
    lines = ["".join(f"<th>{html.text(name)}</th>" for name in (*down.names, *across.names))]
    for row in np.split(ordered, np.flatnonzero(np.diff(down.line[ordered])) + 1):
        entries = (f"<span{cells[at][0]}>{across.labels(domain, at)[0]}: {cells[at][1]}</span>" for at in row.tolist())
        lines.append(f"{_row_head(down, domain, int(row[0]))}<td>{' '.join(entries)}</td>")
    table = f'<table class="lists">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'
    return html.boxed(table, len(lines) > html.TALL + 1 or len(shown) > _SMALL_GRID)
