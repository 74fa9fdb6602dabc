"""Runs a method on an assembled program: to its end, or up to the stage that is to be written."""

from contextlib import suppress

from fflang.crisp.outcome import Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Method
from fflang.methods.options import NARROWEST
from fflang.methods.stages import Run, Stage, Stopped
from fflang.methods.widths import settle_widths

_EXPORTED_ROW_SLACK = 1e-9


def run_to_end(method: Method, assembly: Assembly, options: SolverOptions) -> Run:
    run = Run(options)
    try:
        with suppress(Stopped):
            method.solve(assembly, run)
            settle_widths(assembly, run, method.options["ties"] == NARROWEST)
    except KeyboardInterrupt:  # between two solves
        run.status, run.interrupted = Status.LIMIT, True
    return run


def run_to_stage(
    method: Method, assembly: Assembly, number: int, options: SolverOptions
) -> tuple[Run, tuple[Program, Stage] | None]:
    """The program of one stage, with a row for each earlier one; None if a solve that it needs has no optimum."""
    run = Run(options)
    with suppress(Stopped):
        plan = method.plan(assembly, run)
        run.follow(plan, number - 1)
        if run.status == Status.OPTIMAL and run.optima:
            stage = plan.stages[number - 1] if plan.stages else Stage("nothing", assembly.no_target)
            return run, (run.optima.with_rows(_EXPORTED_ROW_SLACK), stage)
    return run, None
