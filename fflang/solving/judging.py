"""Checks a claim against the source model, and measures it against the true optimum."""

from collections.abc import Iterator

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Place, diagnostic
from fflang.checking.arithmetic import normalised
from fflang.checking.claims.claim import Claim
from fflang.checking.verification import Check, soft_satisfaction, solver_noise
from fflang.expansion.problem import Problem
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.gyration import gyration_rank
from fflang.methods.presets import SIGNED, Aim
from fflang.render.wording import written
from fflang.results.verdict import Standing, Verdict
from fflang.solving.answer import Answer, goal_states, objective_values
from fflang.solving.values import Values

# CBC writes 8 digits, and solvers meet rows to about 1e-6.
_SOLVER_PRECISION = 1e-6
_SAME_OPTIMUM = 2e-6


def judge(claim: Claim, best: Answer, tolerance: float | None) -> Verdict:
    """With `tolerance`, each figure may be off by that much, or by that share of itself if it is above 1."""
    problem, table = best.problem, claim.table
    is_maxmin = problem.settings.aim is Aim.MAXMIN
    whole = np.rint(claim.points)
    points = np.where(
        table.integer & (np.abs(claim.points - whole) <= max(tolerance or 0.0, 1e-5)), whole, claim.points
    )
    reported = normalised(points) if problem.settings.spreads == SIGNED and claim.is_from_solver else points
    array = table.shaped(reported)
    if tolerance is None:
        uncertainty = _SOLVER_PRECISION * array.magnitude * ~table.integer
    else:
        uncertainty = tolerance * np.maximum(array.magnitude, 1.0) * ~table.integer
    try:
        check = Check(
            problem,
            array,
            0.0 if is_maxmin else problem.settings.level,
            uncertainty + solver_noise(array, table.integer),
        )
    except Fault as fault:
        raise claim.bad(
            None, f"these values cannot be put into the model: {fault.message}", "check their signs"
        ) from None
    for at, goal in enumerate(problem.goals):
        if goal.target is not None:
            check.check_goal(at, goal.target, goal.tolerance or 0.0)
    values = Values(problem.program, array, None if reported is points else points)
    return Verdict(
        values, check, best, _standing(problem, check, best), [*claim.warnings, *_doubts(claim, problem, check)]
    )


def _standing(problem: Problem, check: Check, best: Answer) -> Standing:
    """Each criterion comes with its direction, and with what rounding in the claim may do to it."""
    goal, number = problem.goals[0], check.objectives[0]

    def allowance(at: int, measure_at: int = 0) -> float:
        aim = problem.goals[at]
        return float(check.allowance(aim.objective.value, measure=aim.measures[measure_at])[0])

    if problem.settings.aim is Aim.MAXMIN:
        states = list(goal_states(problem, check, best.ranges))
        if not states:
            return Standing([], None)
        levels = [*(state.satisfaction for state in states), *soft_satisfaction(problem, check.sides).values()]
        scaled = [
            (problem.goals[at].sign * s.value / (s.tolerance or 1), allowance(at) / (s.tolerance or 1))
            for at, s in enumerate(states)
        ]
        blur = [share for (_, share), state in zip(scaled, states, strict=True) if state.tolerance]
        blur += [
            float((check.allowance(b.left, b.right) / np.where(b.tolerance > 0, b.tolerance, np.inf)).max())
            for b in problem.batches
        ]
        criteria = [
            (min(*levels, problem.settings.level), 1.0, max(blur, default=0.0)),
            (goal.sign * sum(value for value, _ in scaled), goal.sign, sum(share for _, share in scaled)),
        ]
    elif problem.by_gyration:
        if best.tau is None or best.origin is None:
            return Standing([], None)
        criteria = [
            (gyration_rank((np.sort(number.points[:, 0]) - best.origin).tolist(), best.tau), goal.sign, allowance(0))
        ]
    else:
        criteria = [(float(m.of(number)[0]), goal.sign, allowance(0, at)) for at, m in enumerate(goal.measures)]
    shortfalls = (
        sign * (optimum - value)
        for (value, sign, allowed), optimum in zip(criteria, best.criteria, strict=False)
        if abs(optimum - value) > allowed + _SAME_OPTIMUM * abs(optimum)
    )
    return Standing([value for value, _, _ in criteria], next(shortfalls, 0.0) if best.criteria else None)


def _doubts(claim: Claim, problem: Problem, check: Check) -> Iterator[Diagnostic]:
    if claim.method and claim.method != str(problem.settings):
        message = f"this solution was found by {claim.method}, and is judged by {problem.settings}"
        yield diagnostic(Code.DOUBTFUL_CLAIM, Place(claim.file), message, "pass --method to judge it by its own")
    actual = objective_values(problem, check)
    for objective in problem.program.objectives:
        if objective.name in claim.objectives:
            points, where = claim.objectives[objective.name]
            if np.abs(np.subtract(points, actual[objective.name].points)).max() > check.allowance(objective.value)[0]:
                true_value = written(actual[objective.name], problem.program)
                message = f"the stated objective is not what the variables give, {true_value}"
                yield diagnostic(Code.DOUBTFUL_CLAIM, where, message, "if the figures are rounded, use --tolerance")
