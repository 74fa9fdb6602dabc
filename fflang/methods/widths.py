"""Last stages that choose among equal optima: the narrowest, or that with the least negative spreads."""

import numpy as np

from fflang.base.arrays import Ints
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Status
from fflang.crisp.program import AT_LEAST, ProgramBuilder, Rows
from fflang.lowering.assembly import Assembly
from fflang.methods.optima import Optima
from fflang.methods.stages import Run


def _sum_of(columns: Ints) -> Linear:
    return Linear.of_columns(columns).summed_into(np.zeros(len(columns), dtype=np.int64), 1)


def settle_widths(assembly: Assembly, run: Run, narrowest: bool) -> None:
    signed, optima = assembly.problem.rules.signed_spreads, run.optima
    fuzzy = np.flatnonzero(assembly.problem.program.variables.kind)
    wanted = narrowest or (signed and run.status == Status.PARTIAL)
    if not wanted or not len(fuzzy) or optima is None or run.status not in (Status.OPTIMAL, Status.PARTIAL):
        return
    a, b, c, d = assembly.point_columns[:, fuzzy]
    aims = [_sum_of(d).minus(_sum_of(a))] if narrowest else []
    if signed:
        spreads = Linear.of_columns(np.concatenate([b, d])).minus(Linear.of_columns(np.concatenate([a, c])))
        optima, negative = _with_negative_parts(optima, spreads, np.tile(fuzzy, 2))
        aims = [aim.plus(negative.times(2.0)) for aim in aims]  # a spread counts by its size
        if run.status == Status.PARTIAL:
            aims.insert(0, negative)
    run.options.report("choosing among equal optima")
    for aim in aims:
        target = assembly.no_target._replace(form=aim.merged())
        outcome = run.noted(optima.best(target, run.options))
        if outcome.status == Status.LIMIT:
            run.status = Status.LIMIT
        if outcome.values is None:
            return
        run.values, optima = outcome.values, optima.holding(target, outcome)


def _with_negative_parts(optima: Optima, spreads: Linear, owners: Ints) -> tuple[Optima, Linear]:
    """A column for how far each spread is below 0, and their sum. They change no earlier optimum or face."""
    program = optima.program
    builder, part = ProgramBuilder(program.catalogue, program), program.catalogue.part("negative")
    negative = builder.add_columns(owners, part, 0.0, np.inf)
    builder.add_rows(Rows.of(spreads.plus(Linear.of_columns(negative)), AT_LEAST, owners, part))
    held = [
        held._replace(
            values=np.append(held.values, np.maximum(-spreads.at(held.values), 0.0)),
            multipliers=None if held.multipliers is None else np.append(held.multipliers, np.zeros(len(owners))),
        )
        for held in optima.held
    ]
    return Optima(builder.build(), held), _sum_of(negative)
