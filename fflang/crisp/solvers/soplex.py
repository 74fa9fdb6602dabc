"""SCIP's own LP solver, through PySCIPOpt. It gives duals and rays for the very rows that it was given."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt.scip import PY_SCIP_LPPARAM

from fflang.base.arrays import floats, offsets
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.backend import farkas_duals, solver_failed, without_noise
from fflang.crisp.solvers.options import SolverOptions
from fflang.crisp.solvers.quiet import quietly

# It cannot be interrupted, so it runs this many steps at a time.
_STEPS = 2000


@quietly()
def minimise(program: Program, options: SolverOptions) -> Outcome:
    lp, shape = _loaded(program, options), ("scip", program.rows.size, program.columns.size)
    if options.bases and shape in options.bases:
        lp.setBase(*options.bases[shape])
    for _ in range(2 + (program.rows.size + program.columns.size) // 10):
        lp.solve()
        if lp.getNIterations() < _STEPS or lp.isOptimal():
            break
        if options.is_out_of_time:
            return Outcome(Status.LIMIT)
    if lp.isOptimal():
        if options.bases is not None:
            options.bases[shape] = lp.getBase()
        values = floats(lp.getPrimal())
        cost = float(program.cost.at(values)[0])
        return Outcome(Status.OPTIMAL, values, cost, cost, Duals(floats(lp.getDual()), floats(lp.getRedcost())))
    if (multipliers := lp.getDualRay()) is not None:
        return Outcome(Status.INFEASIBLE, duals=farkas_duals(program, floats(multipliers)))
    if (ray := lp.getPrimalRay()) is not None:
        return Outcome(Status.UNBOUNDED, ray=without_noise(floats(ray)))
    raise solver_failed("SCIP", "its LP solver gave up")


def _loaded(program: Program, options: SolverOptions) -> Any:
    lp: Any = pyscipopt.LP()
    lp.setIntParam(PY_SCIP_LPPARAM.LPITLIM, _STEPS)
    lp.setIntParam(PY_SCIP_LPPARAM.PRESOLVING, 0)
    lp.setRealParam(PY_SCIP_LPPARAM.FEASTOL, options.feasibility)
    lp.setRealParam(PY_SCIP_LPPARAM.DUALFEASTOL, 1e-10 if options.strict else 1e-9)
    forms, size, far = program.rows.forms, program.columns.size, lp.infinity()
    lower, upper, least, most = (np.clip(b, -far, far).tolist() for b in (*program.columns[:2], *program.rows.bounds))
    lp.addCols([[]] * size, program.cost.dense(size).tolist(), lower, upper)
    entries = list(zip(forms.column.tolist(), forms.value.tolist(), strict=True))
    lp.addRows([entries[start:end] for start, end in pairwise(offsets(forms.counts).tolist())], least, most)
    return lp
