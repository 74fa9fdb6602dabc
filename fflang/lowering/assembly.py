"""Assembles the crisp program of a problem, using the signs that its constraints imply."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.base.arrays import Ints, Mask, first, ints, run_of
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Span, diagnostic
from fflang.crisp.linear import Linear
from fflang.crisp.program import NO_COST, NO_ROWS, Catalogue, Family, Program, ProgramBuilder, Rows, Target
from fflang.crisp.propagation import implied_bounds
from fflang.crisp.reductions.bounds import rounded_inward
from fflang.expansion.expression import OperandSigns
from fflang.expansion.problem import Batch, Problem
from fflang.fuzzy.comparisons import LEXICOGRAPHIC
from fflang.fuzzy.measures import Measure
from fflang.lowering.columns import VariableColumns
from fflang.lowering.fans import with_fans
from fflang.lowering.form import Form, finite_cuts
from fflang.lowering.lexicographic import add_ordering
from fflang.lowering.lowerer import Bounds, Lowerer, SignCases
from fflang.lowering.rows import differing_shapes, requirement_rows
from fflang.lowering.too_large import refuse_too_large
from fflang.lowering.zeros import forced_zeros

CONSTRAINT, OBJECTIVE = "constraint", "objective"
_MOST_ROUNDS = 5
# Adds columns in [0, 1], and gives for each element of the constraints the one that says how fully it holds.
AddDegrees = Callable[[ProgramBuilder], Ints | None]


class Assembly(NamedTuple):
    """`targets` holds, for each objective, one target for each of its measures. `no_target` stands for none."""

    problem: Problem
    program: Program
    point_columns: Ints
    forms: Sequence[Form]
    targets: Sequence[Sequence[Target]]
    no_target: Target
    known: Bounds
    infers_signs: bool
    sign_cases: Sequence[SignCases]
    operand_signs: OperandSigns
    warnings: Sequence[Diagnostic]


def assemble(problem: Problem, add_degrees: AddDegrees, infer_signs: bool = True) -> Assembly:
    """Lowers once with the declared bounds. While signs are open, it lowers again with the bounds the rows imply."""
    attempt = _Attempt(problem, add_degrees, None, {})
    for _ in range(_MOST_ROUNDS if infer_signs else 0):
        if not attempt.open_signs or (known := attempt.tightened()) is None:
            break
        earlier, attempt = attempt, _Attempt(problem, add_degrees, known, attempt.lowerer.operand_signs)
        attempt.keep_plain_rows(earlier)
        if attempt.open_signs >= earlier.open_signs:
            break
    attempt.lowerer.raise_refusals()
    refuse_too_large(attempt.program, (target for targets in attempt.targets for target in targets))
    attempt.join_splits()
    return Assembly(
        problem,
        attempt.program,
        attempt.columns.of_point,
        attempt.forms,
        attempt.targets,
        attempt.no_target,
        attempt.known,
        attempt.infers_signs,
        attempt.lowerer.sign_cases,
        attempt.lowerer.operand_signs,
        attempt.warnings,
    )


class _Attempt:
    @np.errstate(over="ignore", invalid="ignore")  # `assemble` reports an overflow at its line
    def __init__(self, problem: Problem, add_degrees: AddDegrees, known: Bounds | None, signs: OperandSigns) -> None:
        self._problem = problem
        program = problem.program
        self._builder = builder = ProgramBuilder(catalogue := Catalogue())
        self.columns = columns = VariableColumns(program.variables, problem.rules.signed_spreads, builder)
        for constraint in program.constraints:
            catalogue.add(Family(constraint.name, CONSTRAINT, constraint.span, constraint.domain))
        owners = [catalogue.add(Family(o.name, OBJECTIVE, o.span)) for o in program.objectives]
        self.no_target = Target(
            NO_COST, False, owners[0] if owners else catalogue.add(Family(OBJECTIVE, OBJECTIVE, problem.span))
        )
        self._degrees = add_degrees(builder)
        self.known, self.infers_signs = known or Bounds(*builder.columns()[:2]), known is not None
        self.lowerer = Lowerer(program, columns, builder, self.known, signs)
        self.warnings: list[Diagnostic] = []

        self.forms = [self.lowerer.lower(objective.value) for objective in program.objectives]
        self.targets = []
        for goal, form, owner in zip(problem.goals, self.forms, owners, strict=True):
            with finite_cuts(goal.objective.span):
                self.targets.append([Target(form.measured(m).merged(), goal.sign > 0, owner) for m in goal.measures])
        builder.add_rows(self._constraint_rows())
        builder.add_rows(columns.ordering())
        self.program = builder.build()
        self.open_signs = len(self.program.pairs) + 2 * self.lowerer.refusal_count

    def join_splits(self) -> None:
        intervals = self.lowerer.splits.intervals.values()
        costs = [target.cost for targets in self.targets for target in targets] if intervals else []
        if intervals and (fanned := with_fans(self.program, intervals, costs)):
            self.program, meanings = fanned
            self.forms = [form.substituted(meanings) for form in self.forms]
            self.targets = [[t._replace(form=t.form.substituted(meanings)) for t in own] for own in self.targets]

    def tightened(self) -> Bounds | None:
        """Only rows without split columns are used: those stay as they are, so the bounds never rest on themselves."""
        lower, upper = implied_bounds(self._plain_rows(), *self.known)
        whole = rounded_inward(lower, upper, self.program.columns.integer[: len(lower)])
        found = Bounds(*(np.where(whole[0] <= whole[1], *ends) for ends in zip(whole, (lower, upper), strict=True)))
        return None if all(map(np.array_equal, found, self.known)) else found

    def _plain_rows(self) -> Rows:
        rows = self.program.rows
        plain = np.ones(rows.size, dtype=bool)
        plain[rows.forms.row[rows.forms.column >= len(self.known.lower)]] = False
        return rows.only(plain)

    def keep_plain_rows(self, earlier: "_Attempt") -> None:
        """An operand that the bounds pin at 0 has both signs, so its new rows may no longer imply those bounds."""
        rows, catalogue, kept = self.program.rows, self.program.catalogue, earlier._plain_rows()
        kept = kept.only(earlier.program.catalogue.has_role(kept.labels.owner, CONSTRAINT))
        parts = ints([catalogue.part(name) for name in earlier.program.catalogue.parts])
        kept = kept._replace(labels=kept.labels._replace(part=parts[kept.labels.part]))
        new, old = (ints(some.labels.owner) * len(catalogue.parts) + some.labels.part for some in (rows, kept))
        order, is_replaced = np.argsort(old), np.isin(new, old)
        taken = np.arange(rows.size)
        taken[is_replaced] = rows.size + order[np.searchsorted(old, new[is_replaced], sorter=order)]
        lost = rows.size + np.flatnonzero(~np.isin(old, new))
        self.program = evolve(self.program, rows=Rows.joined([rows, kept]).take(np.concatenate([taken, lost])))

    def _constraint_rows(self) -> Rows:
        """In the order of the source."""
        rows = Rows.joined([NO_ROWS, *(rows for batch in self._problem.batches for rows in self._rows(batch))])
        return rows.take(np.argsort(rows.labels.owner, kind="stable"))

    def _rows(self, batch: Batch) -> list[Rows]:
        problem, rules = self._problem, self._problem.rules
        left, right = self.lowerer.lower(batch.left), self.lowerer.lower(batch.right)
        give = Linear.of_constants(batch.tolerance * (1 - rules.level))
        if self._degrees is not None:
            give = Linear.of_columns(self._degrees[batch.elements]).shifted(-1.0).times(-batch.tolerance)
        soft = (batch.tolerance > 0) & (self._degrees is not None or rules.level < 1)
        owners = batch.elements + problem.program.variables.size
        if batch.comparison.name == "points":
            self._warn_of_shapes(batch, differing_shapes(left, right))
        if batch.relation == "=" and batch.comparison.name in ("points", "slack", LEXICOGRAPHIC):
            self.warnings += forced_zeros(problem, batch, left, right, ~soft, self._builder)
        with finite_cuts(self._endless_at(batch, left, right)):
            requirements = batch.comparison.requirements(batch.relation, rules.rank)
            found = requirement_rows(requirements, left, right, give, soft, owners, self._builder.catalogue)
            if not batch.comparison.is_ordering(batch.relation):
                return found
            fuzzy = ~(left.is_crisp & right.is_crisp)  # crisp sides keep their ordinary row
            smaller, larger = (left, right) if batch.relation == "<=" else (right, left)
            leads = [_lead(criterion, smaller, larger, give).only(fuzzy) for criterion in rules.criteria]
        add_ordering(leads, rules.epsilon, owners[fuzzy], self._builder, self.lowerer.extent)
        return [rows.only(~np.isin(rows.labels.owner, owners[fuzzy])) for rows in found]

    def _endless_at(self, batch: Batch, left: Form, right: Form) -> Span:
        """The likeliest place of a cut that never ends."""
        suspect = left.is_curved | right.is_curved
        for degree in batch.comparison.arguments:
            suspect &= np.isin(degree, (0, 1))
        return self._problem.span_at(int(batch.elements[first(suspect) or 0]))

    def _warn_of_shapes(self, batch: Batch, differ: Mask) -> None:
        numbers = run_of(self._problem.starts, batch.elements[differ])
        for number in dict.fromkeys(numbers.tolist()):
            message = "the two sides have different shapes, so comparing their points does not compare their cuts"
            hint = "use compare = rank, which weighs the shapes, or give both sides one shape"
            span = self._problem.program.constraints[number].span
            self.warnings.append(diagnostic(Code.SHAPES_DIFFER, span, message, hint))


def _lead(criterion: Measure, smaller: Form, larger: Form, give: Linear) -> Linear:
    """A tolerance moves the larger side up as a whole."""
    return larger.measured(criterion).minus(smaller.measured(criterion)).plus(give.times(criterion.per_unit))
