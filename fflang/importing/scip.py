"""SCIP reads the file too. It keeps the smallest entries, and its mistakes are not those of HiGHS."""

from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt

from fflang.base.arrays import Floats, floats
from fflang.base.diagnostics import ModelError
from fflang.crisp.solvers.quiet import quietly
from fflang.importing.problem import Matrix, Ranges, StatedProblem

SMALLEST = 1e-20
_INFINITE = 1e20


def read_with_scip(copy: Path) -> StatedProblem | None:
    """None if SCIP refuses the file, or finds more than linear rows in it."""
    model: Any = pyscipopt.Model()
    model.hideOutput()
    model.setParam("numerics/epsilon", SMALLEST)
    try:
        with quietly():
            model.readProblem(str(copy))
    except ModelError:
        return None
    columns, rows = sorted(model.getVars(), key=lambda column: column.getIndex()), model.getConss()
    if not all(row.isLinear() for row in rows):
        return None
    position = {column.getIndex(): at for at, column in enumerate(columns)}
    row_of = np.repeat(np.arange(len(rows)), np.array([model.getConsNVars(row) for row in rows], np.int64))
    column_of = np.array([position[column.getIndex()] for row in rows for column in model.getConsVars(row)], np.int64)
    return StatedProblem(
        Ranges(
            [column.name for column in columns],
            _limits([column.getLbOriginal() for column in columns]),
            _limits([column.getUbOriginal() for column in columns]),
        ),
        np.array([column.vtype() != "CONTINUOUS" for column in columns], bool),
        Ranges([row.name for row in rows], _limits([*map(model.getLhs, rows)]), _limits([*map(model.getRhs, rows)])),
        Matrix.of(row_of, column_of, floats([value for row in rows for value in model.getConsVals(row)])),
        floats([column.getObj() for column in columns]),
        model.getObjoffset(),
        model.getObjectiveSense() == "maximize",
    )


def _limits(stated: list[float]) -> Floats:
    values = floats(stated)
    return np.where(np.abs(values) >= _INFINITE, np.copysign(np.inf, values), values)
