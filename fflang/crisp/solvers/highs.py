"""HiGHS, through highspy: the faster solver for large linear programs."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from fflang.base.arrays import Mask, floats, offsets
from fflang.crisp.linear import Linear
from fflang.crisp.program import Program, Rows
from fflang.crisp.solvers.backend import Effort, Outcome, Status, solver_failed

_STATUS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.INFEASIBLE_OR_UNBOUNDED,
    "kTimeLimit": Status.LIMIT,
    "kMemoryLimit": Status.LIMIT,
    "kInterrupt": Status.LIMIT,
}
_ROW_WISE, _MINIMISE, _FEASIBLE_POINT = 2, 1, 2
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
# Presolve finds little to remove in a program this much wider than tall, and costs more than the solve.
_WIDE = 10


def _matrix(forms: Linear) -> tuple[Any, Any, Any]:
    return offsets(forms.counts).astype(np.int32), forms.column.astype(np.int32), forms.value


class Highs:
    def __init__(self, program: Program) -> None:
        (lower, upper, integer, _), rows = program.columns, program.rows
        self._row_count, self._column_count = rows.size, len(lower)
        self._is_lp = program.is_pure_lp
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs = highs
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("small_matrix_value", 1e-12)
        highs.setOptionValue("mip_abs_gap", 0.0)
        highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        if self._is_lp and len(lower) > _WIDE * rows.size:
            highs.setOptionValue("presolve", "off")
        sizes = len(lower), rows.size, len(rows.forms.value)
        columns = np.zeros(len(lower)), lower, upper
        loaded = highs.passModel(
            *sizes, _ROW_WISE, _MINIMISE, 0.0, *columns, *rows.bounds, *_matrix(rows.forms), integer.astype(np.int32)
        )
        if loaded == highspy.HighsStatus.kError:
            raise solver_failed("HiGHS", "it refused a number as too large")
        highs.HandleUserInterrupt = True

    def minimise(self, cost: Linear, extra: Sequence[Rows], effort: Effort) -> Outcome:
        highs = self._highs
        stale = np.arange(self._row_count, highs.getNumRow(), dtype=np.int32)
        if len(stale):
            highs.deleteRows(len(stale), stale)
        for rows in extra:
            if (
                highs.addRows(rows.size, *rows.bounds, len(rows.forms.value), *_matrix(rows.forms))
                == highspy.HighsStatus.kError
            ):
                raise solver_failed("HiGHS", "it refused a number as too large")
        costs = np.zeros(self._column_count)
        costs[cost.column] = cost.value
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        highs.changeObjectiveOffset(float(cost.constant[0]))
        # HiGHS's clock runs on from earlier solves.
        spent = highs.getRunTime() if self._is_lp else 0.0
        highs.setOptionValue("time_limit", spent + effort.seconds)
        highs.setOptionValue("mip_rel_gap", effort.gap)
        highs.setOptionValue("primal_feasibility_tolerance", effort.feasibility)
        highs.setOptionValue("mip_feasibility_tolerance", effort.feasibility)
        interrupted = self._run()
        if highs.getModelStatus().name not in _STATUS and not interrupted:  # a warm start can leave it undecided
            highs.clearSolver()
            highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
            interrupted = self._run()
            highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        reported, info = highs.getModelStatus(), highs.getInfo()
        status = Status.LIMIT if interrupted else _STATUS.get(reported.name)
        if status is None:
            raise solver_failed("HiGHS", f"it stopped as {highs.modelStatusToString(reported).lower()}")
        if status != Status.OPTIMAL and (status != Status.LIMIT or info.primal_solution_status != _FEASIBLE_POINT):
            return Outcome(status, interrupted=interrupted)
        objective = info.objective_function_value
        bound = info.mip_dual_bound if not self._is_lp else objective if status == Status.OPTIMAL else math.inf
        values = floats(highs.getSolution().col_value)
        return Outcome(status, values, objective, bound if math.isfinite(bound) else None, interrupted)

    def _run(self) -> bool:
        """Runs in another thread, so that this one can take a Ctrl-C. Says whether one came."""
        done, problems, interrupted = threading.Event(), list[Exception](), False

        def work() -> None:
            try:
                self._highs.run()
            except Exception as problem:
                problems.append(problem)
            finally:
                done.set()

        worker = threading.Thread(target=work)
        worker.start()
        while not done.is_set():
            try:
                done.wait()
            except KeyboardInterrupt:
                interrupted = True
                self._highs.cancelSolve()
        worker.join()
        if problems:
            raise problems[0] if isinstance(problems[0], MemoryError) else solver_failed("HiGHS", str(problems[0]))
        return interrupted

    def rows_in_proof(self) -> Mask | None:
        _, found, ray = self._highs.getDualRay()
        return np.asarray(floats(ray) != 0) if found else None
