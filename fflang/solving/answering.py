"""Solves an assembled program, checks what comes back, and explains a failure."""

from contextlib import suppress

import numpy as np
from attrs import evolve

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, diagnostic, error
from fflang.checking.arithmetic import normalised
from fflang.checking.conflicts import find_conflict
from fflang.checking.runaway import find_runaway
from fflang.checking.verification import Check, solver_noise
from fflang.crisp.numerics import scaling_warnings
from fflang.crisp.program import Program
from fflang.crisp.solvers.backend import Status
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.assembly import Assembly, assemble
from fflang.methods.presets import SIGNED, Aim
from fflang.methods.solving import solve
from fflang.methods.stages import Run
from fflang.solving import cautions
from fflang.solving.answer import Answer
from fflang.solving.values import Values

_SAME_CRITERION = 1e-5


def program_warnings(assembly: Assembly) -> list[Diagnostic]:
    """All that can be said without solving."""
    targets = [targets[0] for targets in assembly.targets]
    return list(dict.fromkeys([*assembly.warnings, *scaling_warnings(assembly.program, targets)]))


def answer(assembly: Assembly, options: SolverOptions, explain_failure: bool = True) -> Answer:
    run = _solved(assembly, options)
    found = _checked(assembly, run, options)
    if found.values and not found.verified and found.values.raw is None and run.status != Status.LIMIT:
        with suppress(ModelError):
            again = solve(assembly, options._replace(strict=True))
            second = _checked(assembly, again, options)
            if second.verified or again.status == Status.INFEASIBLE:
                run, found = again, second
    found.warnings[:0] = [*program_warnings(assembly), *run.warnings]
    if explain_failure and run.program is not None and run.status != Status.LIMIT:
        try:
            _explain(assembly, run, found, options)
        except KeyboardInterrupt:
            found.interrupted = True
    found.warnings += cautions.about(found, run, options)
    return found


def _solved(assembly: Assembly, options: SolverOptions) -> Run:
    """A solver that gives up gets a second try. If that fails too, the error points at a badly scaled line."""
    try:
        return solve(assembly, options)
    except ModelError as problem:
        failure = problem.diagnostics[0]
        if failure.code != Code.SOLVER_FAILED.value:
            raise
    with suppress(ModelError):
        return solve(assembly, options._replace(strict=True))
    suspects = [found for found in program_warnings(assembly) if found.code == Code.BADLY_SCALED.value]
    if suspects:
        raise ModelError([evolve(suspects[0], code=failure.code, message=f"{failure.message}; {suspects[0].message}")])
    raise error(Code.SOLVER_FAILED, assembly.problem.method_span, failure.message, failure.hint)


def _checked(assembly: Assembly, run: Run, options: SolverOptions) -> Answer:
    problem = assembly.problem
    settings, table = problem.settings, problem.program.variables
    found = Answer(
        problem,
        run.status,
        run.solver,
        run.criteria,
        run.labels,
        run.gap,
        run.interrupted,
        run.ranges,
        run.payoff,
        run.tau,
        run.origin,
    )
    found.level = None if settings.aim is Aim.MAXMIN else settings.level
    if run.values is None or run.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        found.criteria, found.labels = [], []
        return found
    options.report("checking the solution")
    if assembly.level is not None:
        found.level = float(run.values[assembly.level])
    raw = run.values[assembly.point_columns]
    ordered = np.maximum.accumulate(raw)
    points = np.where(ordered - raw <= solver_noise(table.shaped(raw), table.integer), ordered, raw)
    reported = normalised(points) if settings.spreads == SIGNED else points
    array = table.shaped(reported)
    found.values = Values(problem.program, array, None if reported is points else raw)
    found.check = check = Check(problem, array, found.level or 0.0, solver_noise(array, table.integer))
    for at, goal_range in enumerate(run.ranges):
        check.check_goal(at, *goal_range)
    found.verified = not check.violations
    if reported is points and settings.aim is not Aim.MAXMIN and not problem.by_gyration:
        _confirm_criteria(found, check)
    return found


def _confirm_criteria(found: Answer, check: Check) -> None:
    """The solver's optimum of each stage must be what fuzzy arithmetic gives."""
    goal = found.problem.goals[0]
    for measure, claimed in zip(goal.measures, found.criteria, strict=False):
        actual = float(measure.of(check.objectives[0])[0])
        allowed = 10 * check.allowance(goal.objective.value, measure=measure)[0] + _SAME_CRITERION * abs(claimed)
        better = goal.sign * (actual - claimed) > 0 and found.gap is not None  # a later stage may close a gap
        if abs(actual - claimed) > allowed and not better:
            found.verified = False
            message = f"the solver reports {claimed:.9g} for {measure}, but its solution gives {actual:.9g}"
            hint = "the model may be badly scaled: choose units that bring its numbers nearer to 1"
            found.warnings.append(diagnostic(Code.NOT_VERIFIED, goal.objective.node.span, message, hint))


def _explain(assembly: Assembly, run: Run, found: Answer, options: SolverOptions) -> None:
    assert run.program is not None
    where = assembly.problem.program.objectives[0].node.span
    if run.status == Status.INFEASIBLE:
        options.report("looking for a conflict")
        found.conflict, span = find_conflict(_without_inferred_signs(assembly, run.program), options)
        found.warnings.append(cautions.infeasible(found.conflict, span or where))
    elif run.failed:
        options.report("looking for a variable that runs away")
        runaway = find_runaway(run.program, run.failed.target, options)
        found.runaway = runaway[0] if runaway else None
        if run.status == Status.UNBOUNDED:
            found.warnings.append(cautions.unbounded(found.runaway, runaway[1] if runaway else where))


def _without_inferred_signs(assembly: Assembly, program: Program) -> Program:
    """A row that leans on another constraint's sign means something else once that constraint is dropped."""
    has_goals = program.rows.size > assembly.program.rows.size
    if assembly.infers_signs and not has_goals:
        with suppress(ModelError):
            return assemble(assembly.problem, infer_signs=False).program
    return program
