"""Puts a program into the form that GLPK, CBC, HiGHS and SCIP all read the same way."""

import io
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

import numpy as np
import polars as pl

from fflang.arrays import Floats, Ints, ints
from fflang.crisp.linear import Linear
from fflang.crisp.names import Names
from fflang.crisp.program import AT_LEAST, Builder, Columns, Program, Rows, Target

_CHUNK = 1 << 18


class Export(NamedTuple):
    """`cost` has no constant, and has an entry, maybe 0, for each column that is in no row."""

    columns: Columns
    rows: Rows
    pairs: Ints
    products: dict[int, tuple[tuple[int, int, float], ...]]
    cost: Linear
    maximise: bool
    column_names: pl.Series
    row_names: pl.Series
    objective_name: str
    comments: Sequence[str]


def prepare(program: Program, target: Target, comments: Sequence[str]) -> Export:
    builder = Builder(program.catalogue, program)
    cost = target.form.merged()
    if cost.constant[0] or not program.columns.size:
        one = Linear.of_columns([builder.add_column(target.owner, "constant", 1.0, 1.0)])
        cost = cost.shifted(-cost.constant).plus(one.times(cost.constant))
    if not program.rows.size:
        builder.add_rows(
            Rows.of(Linear.of_constants(np.zeros(1)), AT_LEAST, target.owner, program.catalogue.part("dummy"))
        )
    for quadratic in program.quadratic:
        builder.add_rows(quadratic.row)
    whole = builder.build()
    columns, rows = whole.columns, whole.rows
    first_quadratic = rows.size - len(program.quadratic)
    costs = np.zeros(columns.size)
    costs[cost.column] = cost.value
    listed = (costs != 0) | (np.bincount(rows.forms.column, minlength=columns.size) == 0)
    listed[0] |= not listed.any()
    at = np.flatnonzero(listed)
    names = Names(program.catalogue)
    return Export(
        columns,
        rows,
        program.pairs,
        {first_quadratic + at: quadratic.products for at, quadratic in enumerate(program.quadratic)},
        Linear(np.zeros(len(at), dtype=np.int64), at, costs[at], np.zeros(1)),
        target.maximise,
        names.of(columns.labels),
        names.of(rows.labels),
        names.elements[target.owner],
        comments,
    )


def chunks(size: int) -> Iterator[slice]:
    """Millions of lines are formatted a part at a time, to bound the memory."""
    return (slice(start, start + _CHUNK) for start in range(0, size, _CHUNK))


def write_fields(stream: IO[bytes], *fields: pl.Series | Floats | str, end: str = "\n") -> None:
    """The fields side by side, with spaces between. Numbers keep round-trip precision."""
    if any(not isinstance(field, str) and not len(field) for field in fields):
        return
    columns = [pl.lit(pl.Series(field + 0.0) if isinstance(field, np.ndarray) else field) for field in fields]
    frame = pl.select(column.alias(str(at)) for at, column in enumerate(columns))
    buffer = io.BytesIO()
    frame.write_csv(buffer, include_header=False, separator=" ", quote_style="never", line_terminator=end)
    stream.write(buffer.getbuffer())


def write_lines(stream: IO[bytes], *lines: str) -> None:
    stream.write("".join(line + "\n" for line in lines).encode("ascii"))


def stated_bounds(columns: Columns) -> Ints:
    """The columns whose bounds are not the default. Without stated bounds, readers make an integer binary."""
    return ints(np.flatnonzero((columns.lower != 0) | np.isfinite(columns.upper) | columns.integer))
