"""SCIP, through PySCIPOpt: it takes integers, SOS1 pairs and quadratic rows."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import pyscipopt
from pyscipopt.scip import PY_SCIP_PARAMSETTING, PY_SCIP_STAGE, Expr, ExprCons, Term

from fflang.base.arrays import floats, offsets
from fflang.crisp.linear import Linear
from fflang.crisp.program import Program, Rows
from fflang.crisp.solvers.backend import Effort, Outcome, Status, solver_failed

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "timelimit": Status.LIMIT,
    "memlimit": Status.LIMIT,
    "userinterrupt": Status.LIMIT,
}
# Spatial branching closes a gap only in the limit.
_NONLINEAR_GAP = 1e-6
_OWN_FEASIBILITY = 1e-6


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


@contextmanager
def _failures() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as problem:  # PySCIPOpt raises plain Exception
        raise solver_failed("SCIP", str(problem)) from None


class Scip:
    def __init__(self, program: Program) -> None:
        self._least_gap = _NONLINEAR_GAP if program.quadratic else 0.0
        self._extra: list[Any] = []
        self._model: Any = pyscipopt.Model()
        with _failures():
            self._configure(program)
            self._load(program)

    def _configure(self, program: Program) -> None:
        model = self._model
        model.hideOutput()
        # SCIP's Ctrl-C handler is process-wide, so only the thread that Python gives signals to installs it.
        model.setParam("misc/catchctrlc", threading.current_thread() is threading.main_thread())
        if program.is_pure_lp:
            model.setPresolve(PY_SCIP_PARAMSETTING.OFF)
            model.setHeuristics(PY_SCIP_PARAMSETTING.OFF)
            model.setSeparating(PY_SCIP_PARAMSETTING.OFF)
        if program.quadratic:  # few columns are nonlinear, and Ipopt would work on them all
            model.setParam("nlp/disable", True)
            model.setParam("propagating/obbt/freq", -1)
        if program.quadratic and not len(program.pairs) and not program.columns.integer.any():
            model.setHeuristics(PY_SCIP_PARAMSETTING.OFF)
            model.setParam("heuristics/trysol/freq", 1)

    def _load(self, program: Program) -> None:
        model, (lower, upper, integer, _) = self._model, program.columns
        self._columns = [
            model.addVar(vtype="I" if whole else "C", lb=_finite(low), ub=_finite(high))
            for low, high, whole in zip(lower.tolist(), upper.tolist(), integer.tolist(), strict=True)
        ]
        self._terms = [Term(column) for column in self._columns]
        self._add(program.rows)
        for row, products in program.quadratic:
            self._add(row, {Term(self._columns[i], self._columns[j]): value for i, j, value in products})
        for pair in program.pairs.tolist():
            model.addConsSOS1([self._columns[column] for column in pair])

    def _expressions(self, forms: Linear) -> list[dict[Any, float]]:
        terms, values = [self._terms[column] for column in forms.column.tolist()], forms.value.tolist()
        ends = offsets(forms.counts).tolist()
        return [dict(zip(terms[a:b], values[a:b], strict=True)) for a, b in pairwise(ends)]

    def _add(self, rows: Rows, products: dict[Any, float] | None = None) -> list[Any]:
        lower, upper = (map(_finite, bound.tolist()) for bound in rows.bounds)
        return [
            self._model.addCons(ExprCons(Expr(terms | (products or {})), lhs=low, rhs=high))
            for terms, low, high in zip(self._expressions(rows.forms), lower, upper, strict=True)
        ]

    def _run(self, feasibility: float) -> None:
        """Numerical trouble at a tight tolerance gets a second try at SCIP's own."""
        self._model.setParam("numerics/feastol", feasibility)
        try:
            self._model.optimizeNogil()
        except Exception:
            if feasibility == _OWN_FEASIBILITY:
                raise
            self._model.freeTransform()
            self._run(_OWN_FEASIBILITY)

    def minimise(self, cost: Linear, extra: Sequence[Rows], effort: Effort) -> Outcome:
        model = self._model
        with _failures():
            model.freeTransform()
            for constraint in self._extra:
                model.delCons(constraint)
            self._extra = [constraint for rows in extra for constraint in self._add(rows)]
            model.setObjective(Expr(self._expressions(cost)[0] | {Term(): float(cost.constant[0])}), "minimize")
            model.setParam("limits/time", effort.seconds)
            model.setParam("limits/gap", max(effort.gap, self._least_gap))
            self._run(effort.feasibility)
        reported = model.getStatus()
        if reported not in _STATUS:
            raise solver_failed("SCIP", f"it stopped as {reported}")
        status, interrupted = _STATUS[reported], reported == "userinterrupt"
        if status not in (Status.OPTIMAL, Status.LIMIT):
            return Outcome(status)
        has_bound = model.getStage() >= PY_SCIP_STAGE.SOLVING and not model.isInfinity(abs(model.getDualbound()))
        bound = model.getDualbound() if has_bound else None
        if not model.getNSols():
            return Outcome(status, bound=bound, interrupted=interrupted)
        best = model.getBestSol()
        values = floats([best[column] for column in self._columns])
        return Outcome(status, values, model.getObjVal(), bound, interrupted)

    def rows_in_proof(self) -> None:
        return None
