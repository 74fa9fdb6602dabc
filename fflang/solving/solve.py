"""Runs a method, checks what comes back against the model, and explains a failure."""

from contextlib import suppress

import numpy as np
from attrs import evolve

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, diagnostic, error
from fflang.checking.arithmetic import normalised
from fflang.checking.prices import find_prices
from fflang.checking.verification import Check, solver_noise
from fflang.crisp.numerics import scaling_warnings
from fflang.crisp.outcome import Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Method
from fflang.methods.running import run_to_end
from fflang.methods.stages import Failure, Run
from fflang.solving import cautions
from fflang.solving.answer import Answer
from fflang.solving.values import Values

_SAME_CRITERION = 1e-6


def _scaling(assembly: Assembly) -> list[Diagnostic]:
    return scaling_warnings(assembly.program, [targets[0] for targets in assembly.targets])


def model_warnings(method: Method, assembly: Assembly, with_scaling: bool = True) -> list[Diagnostic]:
    """All that can be said without solving."""
    scaling = _scaling(assembly) if with_scaling else []
    return list(dict.fromkeys([*method.warnings(), *assembly.warnings, *scaling]))


def solve(method: Method, assembly: Assembly, options: SolverOptions, explain_failure: bool = True) -> Answer:
    try:
        run = run_to_end(method, assembly, options)
    except ModelError as problem:
        raise _placed(problem, method, assembly) from None
    answer = answer_from(method, assembly, run)
    answer.warnings[:0] = [*model_warnings(method, assembly, not answer.proved), *run.warnings]
    if explain_failure and run.failure and run.status != Status.LIMIT:
        try:
            _explain(assembly, run.failure, answer, options)
        except KeyboardInterrupt:
            answer.interrupted = True
    answer.warnings += cautions.about(answer, run)
    return answer


def _placed(problem: ModelError, method: Method, assembly: Assembly) -> ModelError:
    """When the solvers give up, the error points at a badly scaled line."""
    failure = problem.diagnostics[0]
    if failure.code != Code.SOLVER_FAILED.value:
        return problem
    for suspect in _scaling(assembly):
        return ModelError([evolve(suspect, code=failure.code, message=f"{failure.message}; {suspect.message}")])
    return error(Code.SOLVER_FAILED, method.span, failure.message, failure.hint)


def answer_from(method: Method, assembly: Assembly, run: Run) -> Answer:
    proved = None if run.status == Status.LIMIT else run.proved
    answer = Answer(method, run.status, run.solver, run.gap, run.interrupted, proved)
    if run.values is None or run.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return answer
    run.options.report("checking the solution")
    answer.criteria, answer.labels = run.criteria, run.labels
    problem, table = method.problem, method.problem.program.variables
    raw = run.values[assembly.point_columns]
    ordered = np.maximum.accumulate(raw)
    points = np.where(ordered - raw <= solver_noise(table.shaped(raw), table.integer), ordered, raw)
    reported = normalised(points) if problem.rules.signed_spreads else points
    array = table.shaped(reported)
    answer.check = check = method.check(array, solver_noise(array, table.integer), assembly.operand_signs, run.criteria)
    answer.values = Values(problem.program, array, None if reported is points else raw, check)
    answer.verified = not check.violations
    if reported is points:
        _confirm_criteria(answer, check)
    if method.has_prices and run.optima and run.optima.held and run.first:
        target = run.optima.held[0].target
        answer.prices = find_prices(assembly, run.optima.program, target, run.first, run.options)
    return answer


def _confirm_criteria(answer: Answer, check: Check) -> None:
    """The solver's optimum of each stage must be what fuzzy arithmetic gives."""
    found = zip(answer.method.criteria(check), answer.criteria, answer.labels, strict=False)
    for (actual, sign, allowance), claimed, label in found:
        # A plan that is not optimal may be better than the solver knows.
        may_be_better = answer.gap is not None or answer.status == Status.LIMIT
        if may_be_better and sign * (actual - claimed) > 0:
            continue
        if abs(actual - claimed) > 10 * allowance + _SAME_CRITERION * abs(claimed):
            answer.verified = False
            message = f"the solver reports {claimed:.9g} for {label}, but its solution gives {actual:.9g}"
            answer.warnings.append(diagnostic(Code.NOT_VERIFIED, answer.problem.span, message, cautions.RESCALE))


def _explain(assembly: Assembly, failure: Failure, answer: Answer, options: SolverOptions) -> None:
    program, where = failure.optima.with_rows(), answer.problem.span
    if answer.status == Status.INFEASIBLE:
        options.report("looking for a conflict")
        from fflang.checking.conflicts import find_conflict

        answer.conflict, span = find_conflict(_without_inferred_signs(answer.method, assembly, program), options)
        answer.warnings.append(cautions.infeasible(answer.conflict, span or where))
    elif failure.stage and failure.outcome.status == Status.UNBOUNDED:
        options.report("looking for a variable that runs away")
        from fflang.checking.runaway import find_runaway

        runaway = find_runaway(program, failure.stage.target, failure.outcome.ray, options)
        answer.runaway = runaway[0] if runaway else None
        if answer.status == Status.UNBOUNDED:
            answer.warnings.append(cautions.unbounded(answer.runaway, runaway[1] if runaway else where))


def _without_inferred_signs(method: Method, assembly: Assembly, program: Program) -> Program:
    """A row that leans on another constraint's sign means something else once that constraint is dropped."""
    has_goals = program.rows.size > assembly.program.rows.size
    if assembly.infers_signs and not has_goals:
        with suppress(ModelError):
            return method.assemble(infer_signs=False).program
    return program
