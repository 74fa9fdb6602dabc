"""SCIP, through PySCIPOpt: it takes integers, SOS1 pairs and quadratic rows."""

import math
from contextlib import suppress
from itertools import pairwise
from typing import Any

import pyscipopt
from pyscipopt.scip import PY_SCIP_PARAMSETTING, PY_SCIP_STAGE, Expr, ExprCons, Term

from fflang.base.arrays import floats, offsets
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import Program, Rows
from fflang.crisp.solvers.backend import run_apart, solver_failed
from fflang.crisp.solvers.options import SolverOptions
from fflang.crisp.solvers.quiet import quietly

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.UNBOUNDED,
    "timelimit": Status.LIMIT,
    "memlimit": Status.LIMIT,
    "userinterrupt": Status.LIMIT,
}
# Spatial branching closes a gap only in the limit.
_NONLINEAR_GAP = 1e-6
_OWN_FEASIBILITY = 1e-6


@quietly()
def minimise(program: Program, options: SolverOptions) -> Outcome:
    model = _configured(program, options)
    columns = _Loader(model, program).columns
    interrupted = _run(model, options.feasibility)
    reported = model.getStatus()
    if reported not in _STATUS:
        raise solver_failed("SCIP", f"it stopped as {reported}")
    status = Status.LIMIT if interrupted else _STATUS[reported]
    if status not in (Status.OPTIMAL, Status.LIMIT):
        return Outcome(status)
    has_bound = model.getStage() >= PY_SCIP_STAGE.SOLVING and not model.isInfinity(abs(model.getDualbound()))
    bound = model.getDualbound() if has_bound else None
    if not model.getNSols():
        return Outcome(status, bound=bound, interrupted=interrupted)
    best = model.getBestSol()
    values = floats([best[column] for column in columns])
    return Outcome(status, values, model.getObjVal(), bound, interrupted=interrupted)


def _configured(program: Program, options: SolverOptions) -> Any:
    model: Any = pyscipopt.Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)  # its handler is process-wide, and prints
    model.setParam("limits/time", options.seconds)
    model.setParam("limits/gap", max(options.gap, _NONLINEAR_GAP if program.quadratic else 0.0))
    if options.strict:  # its own check would ask SoPlex for a tolerance that it lacks, and prints a line about
        model.setParam("lp/checkprimfeas", False)
    if options.strict and not options.scaled:
        model.setPresolve(PY_SCIP_PARAMSETTING.OFF)
    if options.only_signs:  # each operand's rows are already its convex hull, so cuts only slow the LP
        model.setSeparating(PY_SCIP_PARAMSETTING.OFF)
        model.setHeuristics(PY_SCIP_PARAMSETTING.FAST)
        model.setParam("conflict/enable", False)
    if program.quadratic:  # few columns are nonlinear, and Ipopt would work on them all
        model.setParam("nlp/disable", True)
        model.setParam("constraints/nonlinear/tightenlpfeastol", False)
        model.setParam("propagating/obbt/freq", -1)
    if program.quadratic and not len(program.pairs) and not program.columns.integer.any():
        model.setHeuristics(PY_SCIP_PARAMSETTING.OFF)
        model.setParam("heuristics/trysol/freq", 1)
    return model


def _run(model: Any, feasibility: float) -> bool:
    """Numerical trouble at a tight tolerance gets a second try at SCIP's own."""

    def cancel() -> None:
        with suppress(Exception):  # it cannot be stopped in every stage, and is asked again
            model.interruptSolve()

    model.setParam("numerics/feastol", feasibility)
    try:
        return run_apart(model.optimizeNogil, cancel)
    except Exception:
        if feasibility == _OWN_FEASIBILITY:
            raise
        model.freeTransform()
        return _run(model, _OWN_FEASIBILITY)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


class _Loader:
    def __init__(self, model: Any, program: Program) -> None:
        self._model, (lower, upper, integer, _) = model, program.columns
        self.columns = [
            model.addVar(vtype="I" if whole else "C", lb=_finite(low), ub=_finite(high))
            for low, high, whole in zip(lower.tolist(), upper.tolist(), integer.tolist(), strict=True)
        ]
        self._terms = [Term(column) for column in self.columns]
        self._add(program.rows, {})
        for row, products in program.quadratic:
            self._add(row, {Term(self.columns[i], self.columns[j]): value for i, j, value in products})
        for pair in program.pairs.tolist():
            model.addConsSOS1([self.columns[column] for column in pair])
        cost = self._expressions(program.cost)[0] | {Term(): float(program.cost.constant[0])}
        model.setObjective(Expr(cost), "minimize")

    def _expressions(self, forms: Linear) -> list[dict[Any, float]]:
        terms, values = [self._terms[column] for column in forms.column.tolist()], forms.value.tolist()
        ends = offsets(forms.counts).tolist()
        return [dict(zip(terms[a:b], values[a:b], strict=True)) for a, b in pairwise(ends)]

    def _add(self, rows: Rows, products: dict[Any, float]) -> None:
        lower, upper = (map(_finite, bound.tolist()) for bound in rows.bounds)
        for terms, low, high in zip(self._expressions(rows.forms), lower, upper, strict=True):
            self._model.addCons(ExprCons(Expr(terms | products), lhs=low, rhs=high))
