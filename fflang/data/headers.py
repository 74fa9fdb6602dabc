"""Ways to find the row that heads a table, below whatever titles stand above it."""

import re
from collections.abc import Callable, Collection, Sequence

from fflang.data.grid import NO_HEADER, SURE_FIT, Header, HeaderSearch, folded, is_value
from fflang.data.members import as_integer

_FIT = 1 + 1e-6
_SHAPE_DEPTH = 60
# Numbers that a wrong delimiter left in one cell.
_RUN_TOGETHER = re.compile(r"([;|\t]|\s\s)\s*[-(\[]?\d|^[-\d.]+[\s,]+[-\d]")


def with_columns(names: Sequence[str], is_matrix: bool = False) -> HeaderSearch:
    wanted = set(map(folded, names))

    def fit(row: list[str]) -> float:
        share = len(wanted & set(map(folded, row))) / len(wanted)
        # A title may repeat the name of the only column wanted, but it fills just one cell.
        return share * SURE_FIT if len(_filled(row)) > 1 else share + 1e-6

    return _best_row(fit, is_matrix)


def with_members(members: Collection[str]) -> HeaderSearch:
    wanted = set(map(folded, members))

    def share(row: list[str]) -> float:
        cells = [folded(cell) for cell in row if cell.strip()]
        return sum(cell in wanted or as_integer(cell) in wanted for cell in cells) / max(len(cells), 1)

    def fit(row: list[str]) -> float:
        if (past_corner := share(row[1:])) >= 0.5:
            return SURE_FIT
        if not _filled(row[1:]):
            return 0
        return _FIT if share(row) >= 0.5 and not any(map(is_value, row[1:])) else past_corner + 1e-4

    return _best_row(fit, True)


def _best_row(fit: Callable[[list[str]], float], is_matrix: bool) -> HeaderSearch:
    def search(rows: list[list[str]]) -> Header:
        best = NO_HEADER
        for at, row in enumerate(rows):
            if (found := fit(row)) > best.fit or (not best.names and any(row)):
                best = Header(found, row, at, is_matrix=is_matrix)
            if best.fit >= SURE_FIT:
                break
        return best

    return search


def above_numbers(rows: list[list[str]]) -> Header:
    """The header of a matrix whose labels are not known: the first row that spans its columns of numbers."""
    rows = rows[:_SHAPE_DEPTH]
    filled = [_filled(row) for row in rows]
    values = [{at for at in cells[1:] if is_value(row[at])} for row, cells in zip(rows, filled, strict=True)]
    columns = set[int]().union(*values)
    spans = [len(columns.intersection(cells)) for cells in filled]
    at = next((at for at, span in enumerate(spans) if span and 2 * span >= len(columns)), None)
    if at is None:
        return NO_HEADER
    for below in range(at + 1, len(rows)):
        if not filled[below]:
            continue
        is_apart, is_text, has_no_key = below > at + 1, not values[below], filled[below][0] > filled[at][0]
        is_wider = spans[below] > spans[at] and (is_text or has_no_key)
        if not (is_wider or (is_apart and is_text and spans[below] == spans[at])):
            break
        at = below  # the row above was a title
    sound = sum(
        bool(found) and not any(_RUN_TOGETHER.search(cell) and not is_value(cell) for cell in row)
        for row, found in zip(rows[at + 1 :], values[at + 1 :], strict=True)
    )
    if not sound or all(map(is_value, rows[at])):
        return NO_HEADER
    return Header(1 + 1e-6 * sound, rows[at], at, is_matrix=True)


def without_labels(width: int, members: Collection[str]) -> HeaderSearch:
    """A block of numbers `width` wide, with nothing above it but titles."""
    labels = set(map(folded, members))

    def search(rows: list[list[str]]) -> Header:
        rows = rows[:_SHAPE_DEPTH]
        for at, row in enumerate(rows):
            cells = [row[column] for column in _filled(row)]
            if cells and is_value(cells[0]) and 2 * sum(map(is_value, cells)) > len(cells):
                used = [column for later in rows[at:] for column in _filled(later)]
                widest = max(map(len, rows[at:]))
                if width not in (max(used) - min(used) + 1, widest):
                    break
                return Header(_FIT, [f"column {column + 1}" for column in range(widest)], at, is_made_up=True)
            cells = [part for cell in cells for part in re.split(r"[,;|\t]", cell)]  # the delimiter may be wrong
            if (len(cells) > 1 and 2 * len(cells) >= width) or labels.intersection(map(folded, cells)):
                break
        return NO_HEADER

    return search


def _filled(row: list[str]) -> list[int]:
    return [at for at, cell in enumerate(row) if cell.strip()]
