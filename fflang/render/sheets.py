"""Results as data frames, CSV files and workbooks. Users' text stays text."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.data.members import Member
from fflang.data.result_sheet import NAME_COLUMN, POINT_COLUMNS, guarded, index_columns
from fflang.data.sets import Domain
from fflang.expansion.program import Variable
from fflang.fuzzy.array import FuzzyArray
from fflang.solving.constraints import ConstraintValues
from fflang.solving.values import Values

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_575, 16_384


def variables_frame(values: Values, only: Variable | None = None) -> pl.DataFrame:
    """A row for each element: its variable, a column for each index, and its four points."""
    declared = [only] if only else values.table.declared
    sizes = [variable.domain.size for variable in declared]
    starts = np.cumsum([0, *sizes]).tolist()
    names = pl.Series(NAME_COLUMN, [variable.name for variable in declared], pl.String)
    parts: dict[str, list[tuple[int, pl.Series]]] = {}
    for variable, start in zip(declared, starts, strict=False):
        for label, (members, which) in zip(index_columns(variable.domain), variable.domain.axes(), strict=True):
            parts.setdefault(label, []).append((start, _member_column(members).gather(which)))
    points = values.array.points[:, only.elements if only else slice(None)] + 0.0
    return pl.DataFrame(
        [
            names.gather(np.repeat(np.arange(len(sizes)), sizes)),
            *(_padded(pieces, starts[-1]).alias(label) for label, pieces in parts.items()),
            *(pl.Series(name, row) for name, row in zip(POINT_COLUMNS, points, strict=True)),
        ]
    )


def indexed_frame(domain: Domain, array: FuzzyArray, is_crisp: bool) -> pl.DataFrame:
    """The keys and values of one name."""
    values = dict(zip(["value"] if is_crisp else POINT_COLUMNS, array.points + 0.0, strict=False))
    keys: dict[str, pl.Series] = {}
    for name, (members, which) in zip(domain.index_names, domain.axes(), strict=True):
        while name in keys or name in values:
            name += f"_{len(keys) + 1}"
        keys[name] = _member_column(members).gather(which)
    return pl.DataFrame({**keys, **values})


def _member_column(members: Sequence[Member]) -> pl.Series:
    is_whole = all(isinstance(member, int) for member in members)
    return pl.Series(members, dtype=pl.Int64) if is_whole else pl.Series(list(map(str, members)))


def _padded(pieces: Sequence[tuple[int, pl.Series]], size: int) -> pl.Series:
    kind = pl.Int64 if all(piece.dtype == pl.Int64 for _, piece in pieces) else pl.String
    column = pl.Series(dtype=kind)
    for start, piece in pieces:
        column = column.extend_constant(None, start - len(column)).append(piece.cast(kind))
    return column.extend_constant(None, size - len(column))


def constraints_frame(found: ConstraintValues) -> pl.DataFrame:
    figures = {"slack": found.slack, "price": found.price}
    for side, numbers in (("left", found.left), ("right", found.right)):
        figures |= {f"{side}.{name}": row + 0.0 for name, row in zip(POINT_COLUMNS, numbers.points, strict=True)}
    return pl.DataFrame({"constraint": pl.Series(found.names(), dtype=pl.String), **figures}, nan_to_null=True)


def expressions_frame(values: Values) -> pl.DataFrame:
    names = [name for named, _ in values.expressions for name in named.domain.element_names(named.name)]
    points = FuzzyArray.concatenate([array for _, array in values.expressions]).points + 0.0
    return pl.DataFrame(
        {"expression": pl.Series(names, dtype=pl.String), **dict(zip(POINT_COLUMNS, points, strict=True))}
    )


def frame_of_rows(rows: Sequence[Mapping[str, object]]) -> pl.DataFrame:
    """A study without a row still gives a file with a header."""
    return pl.DataFrame(rows, infer_schema_length=None) if rows else pl.DataFrame(schema={"status": pl.String})


def to_pandas(frame: pl.DataFrame) -> Any:
    try:
        import pandas
    except ImportError:
        raise error(
            Code.BAD_REQUEST, None, "pandas is not installed", "pip install pandas, or use to_polars()"
        ) from None
    # polars' own conversion would need pyarrow too.
    return pandas.DataFrame(
        {
            c.name: pandas.array(c.to_list(), dtype="Int64") if c.dtype == pl.Int64 and c.has_nulls() else c.to_numpy()
            for c in frame
        }
    )


def csv_bytes(frame: pl.DataFrame) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, so a file gets one if it is not plain ASCII."""
    safe = pl.DataFrame([guarded(column) if column.dtype == pl.String else column for column in frame])
    safe.columns = guarded(pl.Series(frame.columns)).to_list()
    buffer = io.BytesIO()
    safe.write_csv(buffer)
    content = buffer.getvalue()
    return content if content.isascii() else b"\xef\xbb\xbf" + content


def workbook_bytes(frames: Mapping[str, pl.DataFrame], summary: Sequence[Sequence[str]]) -> bytes:
    """A sheet for each frame, by its title, and one for the summary."""
    import xlsxwriter

    buffer = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        bold = book.add_format({"bold": True})
        sheets = [
            (f"{title} {number}" if number > 1 else title, piece.columns, piece.iter_rows())
            for title, frame in frames.items()
            for number, piece in enumerate(_pieces(frame), 1)
        ]
        for name, header, rows in [*sheets, ("Summary", ["item", "value"], iter(summary))]:
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(header) - 1, 16)
            for at, text in enumerate(header):
                sheet.write_string(0, at, text, bold)
            for line, row in enumerate(rows, 1):
                for at, cell in enumerate(row):
                    if isinstance(cell, str) or (isinstance(cell, float) and not math.isfinite(cell)):
                        sheet.write_string(line, at, str(cell))  # `write` would take {=1+1} for a formula
                    elif cell is not None:
                        sheet.write(line, at, cell)
    return buffer.getvalue()


def _pieces(frame: pl.DataFrame) -> Iterator[pl.DataFrame]:
    """Parts that each fit a sheet. Those of a frame that is too wide all start with its first column."""
    for left in range(1, max(frame.width, 2), _SHEET_COLUMNS - 1):
        strip = frame[:, [0, *range(left, min(left + _SHEET_COLUMNS - 1, frame.width))]] if frame.width else frame
        yield from (strip.slice(top, _SHEET_ROWS) for top in range(0, max(frame.height, 1), _SHEET_ROWS))
