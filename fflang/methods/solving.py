"""Runs a method on an assembled program: to its end, or up to the stage that is to be written."""

from contextlib import suppress

from fflang.crisp.program import Program
from fflang.crisp.solvers.backend import Status
from fflang.crisp.solvers.options import SolverOptions
from fflang.crisp.solvers.session import Session
from fflang.lowering.assembly import Assembly
from fflang.methods.gyration.search import Gyration
from fflang.methods.maxmin import plan_maxmin
from fflang.methods.presets import Aim
from fflang.methods.stages import Plan, Run, Stage, Stopped, run_stages
from fflang.methods.widths import settle_widths

_EXPORT_PIN_SLACK = 1e-9


def stage_count(assembly: Assembly) -> int:
    return 2 if assembly.problem.settings.aim is Aim.MAXMIN else len(assembly.targets[0])


def plain_stages(assembly: Assembly) -> list[Stage]:
    """The stages, if they are known without solving."""
    problem = assembly.problem
    if problem.settings.aim is Aim.MAXMIN or problem.by_gyration:
        return []
    return [Stage(str(m), target) for m, target in zip(problem.goals[0].measures, assembly.targets[0], strict=True)]


def _linear_plan(assembly: Assembly, session: Session, run: Run) -> Plan:
    if stages := plain_stages(assembly):
        return Plan(assembly.program, stages)
    return plan_maxmin(assembly, session, run)


def solve(assembly: Assembly, options: SolverOptions) -> Run:
    session = Session(assembly.program, options)
    run = Run(solver=session.solver)
    try:
        with suppress(Stopped):
            if assembly.problem.by_gyration:
                Gyration(assembly, session, run).solve()
                plan = Plan(assembly.program, [])
            else:
                run_stages(plan := _linear_plan(assembly, session, run), session, run)
            settle_widths(assembly, plan, session, run)
    except KeyboardInterrupt:  # between two solves
        run.status, run.interrupted = Status.LIMIT, True
    return run


def stage_program(assembly: Assembly, number: int, options: SolverOptions) -> tuple[Run, tuple[Program, Stage] | None]:
    """The program of one stage, with the earlier ones pinned; None if a solve that it needs has no optimum."""
    run = Run()
    if number == 1 and (stages := plain_stages(assembly)):
        return run, (assembly.program, stages[0])
    session = Session(assembly.program, options)
    with suppress(Stopped):
        if assembly.problem.by_gyration:
            plan = Gyration(assembly, session, run).plan
        else:
            plan = _linear_plan(assembly, session, run)
        run_stages(plan, session, run, number - 1)
        if run.status == Status.OPTIMAL:
            pins = [pin.row(_EXPORT_PIN_SLACK) for pin in run.pins]
            return run, (plan.program.with_rows([*plan.rows, *pins]), plan.stages[number - 1])
    return run, None
