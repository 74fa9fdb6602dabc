"""Two readers and one result. Each misreads some files without a word, so a file on which they differ is refused."""

import re
from pathlib import Path

import numpy as np

from fflang.base.arrays import Floats, Mask, first
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.importing import highs, scip
from fflang.importing.opening import WRITE_AGAIN, SolverFile
from fflang.importing.problem import StatedProblem


def agreed_reading(file: SolverFile, folder: Path) -> StatedProblem:
    """The readers take a copy, which is written to `folder`."""
    copy = folder / ("problem.mps" if file.is_mps else "problem.lp")
    copy.write_bytes(file.text.encode())
    problem, dropped = highs.read_with_highs(file, copy)
    _check_numbers(problem, file)
    _check_rows(file)
    second = scip.read_with_scip(copy)
    if second and (subject := _difference(problem, second)):
        hint = f"that part has no agreed meaning: state it more plainly, or {WRITE_AGAIN}"
        hint += " as free MPS" if not file.is_mps else ""
        raise error(Code.UNREADABLE, file.place(), f"HiGHS and SCIP read {subject} differently", hint)
    if dropped:
        if not second or len(second.matrix.value) != len(problem.matrix.value) + dropped:
            message = f"{dropped:,} coefficient(s) of size {highs.SMALLEST:g} or less cannot be read"
            hint = "remove them if they are rounding noise, or else state their variables in larger units"
            raise error(Code.UNREADABLE, file.place_of(r"\d[eE]-0?(1[2-9]|[2-9]\d|\d{3})"), message, hint)
        problem = problem._replace(matrix=second.matrix)
    return problem.without_free_rows()


def _check_rows(file: SolverFile) -> None:
    """HiGHS accepts a row's line that has one field. SCIP would crash on it, which names no line."""
    rows = re.search(r"(?ms)^ROWS\b(.*?)^(COLUMNS|ENDATA)\b", file.text) if file.is_mps else None
    if rows and (lone := re.compile(r"(?m)^[ \t]+\S+[ \t]*(\s\$.*)?$").search(file.text, *rows.span(1))):
        where = file.place(file.text.count("\n", 0, lone.start()) + 1)
        raise error(Code.UNREADABLE, where, "not valid MPS: a row needs a type and a name", "write it as in L cap")


def _check_numbers(problem: StatedProblem, file: SolverFile) -> None:
    columns, matrix = problem.columns, problem.matrix
    broken = ~np.isfinite(problem.costs)
    broken[matrix.column[~np.isfinite(matrix.value)]] = True
    if broken.any() or not np.isfinite(problem.constant):
        subject = "the objective's constant" if (at := first(broken)) is None else f"a factor of {columns.names[at]}"
        raise error(Code.NOT_FINITE, file.place(), f"{subject} is infinite", "only a bound or a right side can be")
    if (at := first((columns.lower == 0) & (columns.upper < 0))) is not None and file.is_mps:
        name = re.escape(columns.names[at])
        if not file.place_of(rf"^ *L[OI] .*(?<!\S){name} ").line:
            message = f"{columns.names[at]} has a negative upper bound and no lower one, which solvers read differently"
            hint = "state its lower bound too: MI for none"
            raise error(Code.UNREADABLE, file.place_of(rf"^ *U[PI] .*(?<!\S){name} "), message, hint)


def _differ(one: Floats, other: Floats) -> Mask:
    return ~np.isclose(one, other, rtol=1e-14, atol=scip.SMALLEST)


def _bounds(problem: StatedProblem) -> Floats:
    """SCIP rounds those of a whole variable."""
    lower, upper = problem.columns.lower, problem.columns.upper
    return np.where(problem.integer, [np.ceil(lower - 1e-6), np.floor(upper + 1e-6)], [lower, upper])


def _difference(one: StatedProblem, other: StatedProblem) -> str | None:
    """The first part in which two readings differ."""
    one, other = one.without_free_rows(), other.without_free_rows()
    columns, rows = one.columns.names, [name or f"number {at}" for at, name in enumerate(one.rows.names, 1)]
    if len(columns) != len(other.columns.names) or len(rows) != len(other.rows.names):
        return "which rows and columns there are"
    if one.maximises != other.maximises or _differ(*(np.append(p.costs, p.constant) for p in (one, other))).any():
        return "the objective"
    if (at := first(_differ(_bounds(one), _bounds(other)).any(axis=0) | (one.integer != other.integer))) is not None:
        return f"the bounds of {columns[at]}"
    unlike = _differ(one.rows.lower, other.rows.lower) | _differ(one.rows.upper, other.rows.upper)
    gaps = one.matrix.minus(other.matrix)
    unlike[gaps.row[np.abs(gaps.value) > highs.SMALLEST]] = True
    return None if (at := first(unlike)) is None else f"the row {rows[at]}"
