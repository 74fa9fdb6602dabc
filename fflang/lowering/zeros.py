"""Warns where a crisp variable equals a fuzzy expression, which then has to give up its spreads."""

from collections.abc import Iterator

import numpy as np

from fflang.base.arrays import Mask, first, run_of
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, listed
from fflang.crisp.linear import Linear
from fflang.crisp.program import ProgramBuilder
from fflang.expansion.problem import Batch, Problem
from fflang.fuzzy.array import Kind
from fflang.lowering.form import Form


def forced_zeros(
    problem: Problem, batch: Batch, left: Form, right: Form, is_strict: Mask, builder: ProgramBuilder
) -> Iterator[Diagnostic]:
    """For equalities at every point. A fuzzy coefficient on the other side then forces its variable to 0."""
    table = problem.program.variables
    for crisp, fuzzy, expression in ((left, right, batch.right), (right, left, batch.left)):
        suspect = is_strict & (crisp.points[0].counts > 0) & crisp.is_crisp & ~fuzzy.is_crisp
        if not suspect.any():
            continue
        target, coefficient, _, variable = expression.terms
        forced = suspect[target] & ~coefficient.is_crisp
        in_brackets = np.zeros(len(suspect), dtype=bool)
        for bracket in expression.brackets:
            in_brackets[bracket.target[~bracket.coefficient.is_crisp]] = True
        suspect &= in_brackets | (np.bincount(target[forced], minlength=len(suspect)) > 0)
        numbers = run_of(problem.starts, batch.elements)
        for number in np.unique(numbers[suspect]).tolist():
            at = first(suspect & (numbers == number)) or 0
            owners = _owners(crisp.points[0], at, builder)
            if not (names := [table.name_of(owner) for owner in owners if owner < table.size]):
                continue
            zeros = [table.name_of(element) for element in np.unique(variable[forced & (target == at)]).tolist()]
            message = (
                f"the side with {listed(names, 4)} is crisp and the other is fuzzy, "
                f"so this = forces {listed(zeros, 4) or 'what the fuzzy numbers multiply'} to 0"
            )
            kind = Kind.TRIANGULAR if fuzzy.coincide(1, 2)[at] else Kind.TRAPEZOIDAL
            constraint = problem.program.constraints[number]
            hint = (
                f"declare {table.owner(owners[0]).name} as {kind}, so that it can carry the spread; "
                f"or, for a crisp estimate, write {constraint.span.flat} by rank"
            )
            yield diagnostic(Code.FORCED_ZERO, constraint.span, message, hint)


def _owners(forms: Linear, row: int, builder: ProgramBuilder) -> list[int]:
    return sorted(set(builder.columns().labels.owner[forms.column[forms.row == row]].tolist()))
