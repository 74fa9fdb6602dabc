"""Puts a program into the form that GLPK, CBC, HiGHS and SCIP all read the same way."""

import io
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, NamedTuple

import numpy as np
import polars as pl

from fflang.base.arrays import Floats, Ints, ints
from fflang.crisp.formats.names import Names
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, Columns, Program, ProgramBuilder, Rows, Target

PART, _AT_ONCE = 1 << 16, 2
Field = pl.Series | Floats | str


class Export(NamedTuple):
    """`cost` has no constant, and has an entry, maybe 0, for each column that is in no row."""

    columns: Columns
    rows: Rows
    pairs: Ints
    products: dict[int, tuple[tuple[int, int, float], ...]]
    cost: Linear
    maximise: bool
    column_names: pl.Series
    names: Names
    objective_name: str
    comments: Sequence[str]

    def row_names(self, rows: slice = slice(None), ending: str = "") -> pl.Series:
        return self.names.of(self.rows.labels.take(rows), ending)


def prepare(program: Program, target: Target, comments: Sequence[str]) -> Export:
    """`target` gives the cost its name, and the direction in which it is written."""
    builder = ProgramBuilder(program.catalogue, program)
    cost = program.cost.times(-target.sign)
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
    idle = np.ones(columns.size, dtype=bool)
    idle[rows.forms.column] = idle[cost.column] = False
    idle[0] |= not len(cost.column)
    cost = cost.with_zeros(np.zeros(idle.sum(), dtype=np.int32), np.flatnonzero(idle))
    names = Names(program.catalogue)
    return Export(
        columns,
        rows,
        program.pairs,
        {first_quadratic + at: quadratic.products for at, quadratic in enumerate(program.quadratic)},
        cost,
        target.maximise,
        names.of(columns.labels),
        names,
        names.elements[target.owner],
        comments,
    )


def write_in_parts(stream: IO[bytes], size: int, step: int, format_part: Callable[[slice], memoryview]) -> None:
    """Millions of lines are formatted a part at a time, to bound the memory, and two parts at once."""
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        pending: deque[Future[memoryview]] = deque()
        for start in range(0, size, step):
            pending.append(pool.submit(format_part, slice(start, start + step)))
            if len(pending) > _AT_ONCE:
                stream.write(pending.popleft().result())
        for part in pending:
            stream.write(part.result())


def formatted(*fields: Field, end: str = "\n") -> memoryview:
    """The fields side by side, with spaces between. Numbers keep round-trip precision."""
    size = next(len(field) for field in fields if not isinstance(field, str))
    columns = [pl.repeat(field, size, eager=True) if isinstance(field, str) else field for field in fields]
    frame = pl.DataFrame({str(at): c if isinstance(c, pl.Series) else c + 0.0 for at, c in enumerate(columns)})
    buffer = io.BytesIO()
    frame.write_csv(buffer, include_header=False, separator=" ", quote_style="never", line_terminator=end)
    return buffer.getbuffer()


def write_fields(stream: IO[bytes], *fields: Field) -> None:
    size = next(len(field) for field in fields if not isinstance(field, str))
    write_in_parts(stream, size, PART, lambda part: formatted(*(f if isinstance(f, str) else f[part] for f in fields)))


def write_lines(stream: IO[bytes], *lines: str) -> None:
    stream.write("".join(line + "\n" for line in lines).encode("ascii"))


def stated_bounds(columns: Columns) -> Ints:
    """The columns whose bounds are not the default. Without stated bounds, readers make an integer binary."""
    return ints(np.flatnonzero((columns.lower != 0) | np.isfinite(columns.upper) | columns.integer))
