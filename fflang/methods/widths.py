"""Last stages that choose among equal optima: the narrowest, or that with the least negative spreads."""

import numpy as np

from fflang.base.arrays import Ints
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, Builder, Rows, Target
from fflang.crisp.solvers.backend import Status
from fflang.crisp.solvers.session import Session
from fflang.lowering.assembly import Assembly
from fflang.methods.presets import NARROWEST, SIGNED
from fflang.methods.stages import Pin, Plan, Run, solve_pinned


def _sum_of(columns: Ints) -> Linear:
    return Linear.of_columns(columns).summed_into(np.zeros(len(columns), dtype=np.int64), 1)


def settle_widths(assembly: Assembly, plan: Plan, session: Session, run: Run) -> None:
    settings = assembly.problem.settings
    signed, narrowest = settings.spreads == SIGNED, settings.ties == NARROWEST
    fuzzy = np.flatnonzero(assembly.problem.program.variables.kind)
    wanted = narrowest or (signed and run.status == Status.PARTIAL)
    if not wanted or not len(fuzzy) or run.status not in (Status.OPTIMAL, Status.PARTIAL):
        return
    a, b, c, d = assembly.point_columns[:, fuzzy]
    aims, pins = [_sum_of(d).minus(_sum_of(a))] if narrowest else [], list(run.pins)
    if signed:
        builder = Builder(plan.program.catalogue, plan.program)
        owners, part = np.tile(fuzzy, 2), plan.program.catalogue.part("negative")
        negative = builder.add_columns(owners, part, 0.0, np.inf)
        spreads = Linear.of_columns(np.concatenate([b, d])).minus(Linear.of_columns(np.concatenate([a, c])))
        builder.add_rows(Rows.of(spreads.plus(Linear.of_columns(negative)), AT_LEAST, owners, part))
        session = Session(builder.build(), session.options)
        aims = [aim.plus(_sum_of(negative).times(2.0)) for aim in aims]  # a spread counts by its size
        if run.status == Status.PARTIAL:
            aims.insert(0, _sum_of(negative))
    session.options.report("choosing among equal optima")
    for aim in aims:
        outcome = solve_pinned(session, aim, False, plan.rows, pins)
        run.note(outcome)
        if outcome.status == Status.LIMIT:
            run.status = Status.LIMIT
        if outcome.values is None:
            return
        run.values = outcome.values
        pins.append(Pin.at(Target(aim, False, pins[-1].target.owner), outcome.values, pins[-1].part))
