"""HiGHS, through highspy: it takes LPs and integers."""

import math
from typing import Any

import highspy
import numpy as np

from fflang.base.arrays import floats, offsets
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.backend import farkas_duals, run_apart, solver_failed, without_noise
from fflang.crisp.solvers.options import SolverOptions

_STATUS = {
    "kOptimal": Status.OPTIMAL,
    "kInfeasible": Status.INFEASIBLE,
    "kUnbounded": Status.UNBOUNDED,
    "kUnboundedOrInfeasible": Status.UNBOUNDED,
    "kTimeLimit": Status.LIMIT,
    "kMemoryLimit": Status.LIMIT,
    "kInterrupt": Status.LIMIT,
}
_ROW_WISE, _MINIMISE, _FEASIBLE_POINT = 2, 1, 2
# Presolve finds little to remove in a program this much wider than tall, and costs more than the solve.
_WIDE = 10
_TOO_FAR = 1e20  # a finite limit from here on can crash the search, and the process with it
_QUICK = 300  # entries, up to which an LP is over before a Ctrl-C could matter
_WORTH_KEEPING = 1000  # entries, from which loading and factoring an LP cost more than a few pivots
_LAST = "the last HiGHS", 0, 0


def minimise(program: Program, options: SolverOptions) -> Outcome:
    is_lp, shape = program.is_pure_lp, ("highs", program.rows.size, program.columns.size)
    if (highs := _resumed(program, options)) is None:
        highs = _loaded(program, options)
        if is_lp and options.bases and shape in options.bases:
            highs.setBasis(options.bases[shape])
    interrupted = _run(highs, is_lp and len(program.rows.forms.value) <= _QUICK)
    reported, info = highs.getModelStatus(), highs.getInfo()
    status = Status.LIMIT if interrupted else _STATUS.get(reported.name)
    if status is None:
        raise solver_failed("HiGHS", f"it stopped as {highs.modelStatusToString(reported).lower()}")
    if status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return _without_optimum(highs, program, status) if is_lp else Outcome(status)
    if status == Status.LIMIT and info.primal_solution_status != _FEASIBLE_POINT:
        return Outcome(status, interrupted=interrupted)
    solution, cost = highs.getSolution(), info.objective_function_value
    found = Outcome(status, floats(solution.col_value), cost, interrupted=interrupted)
    if not is_lp:
        return found._replace(bound=info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None)
    if status != Status.OPTIMAL:
        return found
    if options.bases is not None:
        options.bases[shape] = highs.getBasis()
        if len(program.rows.forms.value) > _WORTH_KEEPING:
            options.bases[_LAST] = highs, program
    return found._replace(bound=cost, duals=Duals(floats(solution.row_dual), floats(solution.col_dual)))


def _resumed(program: Program, options: SolverOptions) -> Any:
    """The solver of the last LP, with its factors, if this one differs only in the limits of its rows."""
    if not options.bases or _LAST not in options.bases:
        return None
    highs, last = options.bases.pop(_LAST)
    mine, theirs = ((*p.columns[:3], *p.rows.forms[:3], *p.cost) for p in (program, last))
    if not program.is_pure_lp or program.rows.size != last.rows.size or not all(map(np.array_equal, mine, theirs)):
        return None
    rows = np.arange(program.rows.size, dtype=np.int32)
    if highs.changeRowsBounds(len(rows), rows, *program.rows.bounds) == highspy.HighsStatus.kError:
        return None
    highs.setOptionValue("time_limit", highs.getRunTime() + options.seconds)  # its clock runs on
    return highs


def _loaded(program: Program, options: SolverOptions) -> Any:
    (lower, upper, integer, _), rows, is_lp = program.columns, program.rows, program.is_pure_lp
    limits = (np.abs(part) for part in (lower, upper, rows.forms.constant))
    if not is_lp and any(((size >= _TOO_FAR) & (size < np.inf)).any() for size in limits):
        raise solver_failed("HiGHS", "its search cannot take so large a limit")
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    settings = {
        "output_flag": False,
        "small_matrix_value": 1e-12,
        "infinite_bound": math.inf,
        "infinite_cost": math.inf,
        "time_limit": options.seconds,
        "mip_abs_gap": 0.0,
        "mip_rel_gap": options.gap,
        "mip_feasibility_tolerance": options.feasibility,
        "primal_feasibility_tolerance": options.feasibility,
        "dual_feasibility_tolerance": 1e-10 if options.strict else 1e-9,
        "presolve": "off" if is_lp and (options.strict or len(lower) > _WIDE * rows.size) else "choose",
    }
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    sizes = len(lower), rows.size, len(rows.forms.value)
    columns = float(program.cost.constant[0]), program.cost.dense(len(lower)), lower, upper
    matrix = offsets(rows.forms.counts).astype(np.int32), rows.forms.column.astype(np.int32), rows.forms.value
    loaded = highs.passModel(*sizes, _ROW_WISE, _MINIMISE, *columns, *rows.bounds, *matrix, integer.astype(np.int32))
    if loaded == highspy.HighsStatus.kError:
        raise solver_failed("HiGHS", "it refused a number as too large")
    return highs


def _run(highs: Any, is_quick: bool) -> bool:
    try:
        if is_quick:
            highs.run()
            return False
        highs.HandleUserInterrupt = True
        return run_apart(highs.run, highs.cancelSolve)
    except MemoryError:
        raise
    except Exception as problem:
        raise solver_failed("HiGHS", str(problem)) from None


def _without_optimum(highs: Any, program: Program, status: Status) -> Outcome:
    _, found, ray = highs.getDualRay() if status == Status.INFEASIBLE else highs.getPrimalRay()
    if not found:
        return Outcome(status)
    if status == Status.INFEASIBLE:
        return Outcome(status, duals=farkas_duals(program, floats(ray)))
    return Outcome(status, ray=without_noise(floats(ray)))
