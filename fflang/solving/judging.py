"""Checks a claim against the source model, and measures it against the true optimum."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Place, diagnostic
from fflang.checking.arithmetic import normalised
from fflang.checking.claims.claim import Claim
from fflang.checking.verification import Check, solver_noise
from fflang.expansion.expression import OperandSigns
from fflang.fuzzy.faults import Fault
from fflang.methods.method import Method
from fflang.solving.answer import Answer
from fflang.solving.values import Values

# CBC writes 8 digits, and solvers meet rows to about 1e-6.
_SOLVER_PRECISION = 1e-6
_SAME_OPTIMUM = 2e-6


class Judgement(NamedTuple):
    """`shortfall` is on the first criterion that differs from the optimum's; negative is better."""

    values: Values
    check: Check
    best: Answer
    criteria: Sequence[float]
    shortfall: float | None
    warnings: Sequence[Diagnostic]


def judge(claim: Claim, best: Answer, signs: OperandSigns, tolerance: float | None) -> Judgement:
    """With `tolerance`, each figure may be off by that much, or by that share of itself if it is above 1."""
    method, problem, table = best.method, best.problem, claim.table
    whole = np.rint(claim.points)
    points = np.where(
        table.integer & (np.abs(claim.points - whole) <= max(tolerance or 0.0, 1e-5)), whole, claim.points
    )
    reported = points
    if claim.is_from_solver and problem.rules.signed_spreads:
        reported = normalised(points)
    elif claim.is_from_solver:  # it meets the rows that order a variable's points only within its tolerance
        is_noise = (np.diff(points, axis=0) < 0).any(axis=0) & (np.abs(points) <= _SOLVER_PRECISION)
        reported = points = np.where(is_noise, 0.0, points)
    array = table.shaped(reported)
    if tolerance is None:
        uncertainty = _SOLVER_PRECISION * array.magnitude * ~table.integer
    else:
        uncertainty = tolerance * np.maximum(array.magnitude, 1.0) * ~table.integer
    try:
        check = method.check(array, uncertainty + solver_noise(array, table.integer), signs, ())
    except Fault as fault:
        raise claim.bad(
            None, f"these values cannot be put into the model: {fault.message}", "check their signs"
        ) from None
    values = Values(problem.program, array, None if reported is points else points, check)
    criteria = method.criteria(check)
    shortfalls = (
        sign * (optimum - value)
        for (value, sign, allowed), optimum in zip(criteria, best.criteria, strict=False)
        if abs(optimum - value) > allowed + _SAME_OPTIMUM * abs(optimum)
    )
    shortfall = next(shortfalls, 0.0) if best.values and (best.criteria or not problem.goals) else None
    warnings = [*claim.warnings, *_doubts(claim, method, values, check)]
    return Judgement(values, check, best, [criterion.value for criterion in criteria], shortfall, warnings)


def _doubts(claim: Claim, method: Method, values: Values, check: Check) -> Iterator[Diagnostic]:
    if claim.method and claim.method != str(method):
        message = f"this solution was found by {claim.method}, and is judged by {method}"
        yield diagnostic(Code.DOUBTFUL_CLAIM, Place(claim.file), message, "pass --method to judge it by its own")
    for objective in method.problem.program.objectives:
        if objective.name in claim.objectives:
            (points, where), actual = claim.objectives[objective.name], values.objectives[objective.name]
            if np.abs(np.subtract(points, actual.points)).max() > check.allowance(objective.value)[0]:
                message = f"the stated objective is not what the variables give, {actual}"
                yield diagnostic(Code.DOUBTFUL_CLAIM, where, message, "if the figures are rounded, use --tolerance")
