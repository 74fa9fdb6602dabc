"""Assembles the crisp program of a problem, using the signs that its constraints imply."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints, Mask, first, run_of
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Span, diagnostic, error
from fflang.crisp.linear import Linear
from fflang.crisp.program import NO_ROWS, Builder, Catalogue, Family, Program, Rows, Target
from fflang.crisp.propagation import implied_bounds
from fflang.crisp.reductions.bounds import rounded_inward
from fflang.expansion.problem import Batch, Problem
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.measures import Measure
from fflang.lowering.columns import VariableColumns
from fflang.lowering.form import Form
from fflang.lowering.lexicographic import add_ordering
from fflang.lowering.lowerer import Bounds, Lowerer, SignCases
from fflang.lowering.rows import differing_shapes, requirement_rows
from fflang.methods.presets import SIGNED, Aim

CONSTRAINT, OBJECTIVE, LEVEL = "constraint", "objective", "level"
_MOST_ROUNDS = 5


class Assembly(NamedTuple):
    """`targets` holds, for each objective, one target for each of its measures. `level` is a column under maxmin."""

    problem: Problem
    program: Program
    point_columns: Ints
    forms: Sequence[Form]
    targets: Sequence[Sequence[Target]]
    level: int | None
    known: Bounds
    infers_signs: bool
    sign_cases: Sequence[SignCases]
    warnings: Sequence[Diagnostic]


def assemble(problem: Problem, infer_signs: bool = True) -> Assembly:
    """Lowers once with the declared bounds. While signs are open, it lowers again with the bounds the rows imply."""
    attempt = _Attempt(problem, None)
    for _ in range(_MOST_ROUNDS if infer_signs else 0):
        if not attempt.open_signs or (known := attempt.tightened()) is None:
            break
        earlier, attempt = attempt, _Attempt(problem, known)
        if attempt.open_signs >= earlier.open_signs:
            break
    attempt.lowerer.raise_refusals()
    if problem.by_gyration:
        _check_for_gyration(problem, attempt.forms[0])
    program = attempt.program
    overflows = ~np.isfinite(program.rows.forms.constant)
    overflows[program.rows.forms.row[~np.isfinite(program.rows.forms.value)]] = True
    if (row := first(overflows)) is not None:
        raise _too_large(program.row_span(row))
    for target in (target for targets in attempt.targets for target in targets):
        if not (np.isfinite(target.form.value).all() and np.isfinite(target.form.constant).all()):
            raise _too_large(program.catalogue.family(target.owner).span)
    return Assembly(
        problem,
        program,
        attempt.columns.of_point,
        attempt.forms,
        attempt.targets,
        attempt.level,
        attempt.known,
        attempt.infers_signs,
        attempt.lowerer.sign_cases,
        [*problem.warnings, *attempt.warnings],
    )


def _check_for_gyration(problem: Problem, objective: Form) -> None:
    if objective.is_curved.any():
        span = problem.goals[0].objective.node.span
        raise error(Code.METHOD_MISFIT, span, "rog needs an objective with linear sides", "use method ranking")
    if problem.settings.spreads == SIGNED:
        message = "rog needs points in rising order, which signed spreads do not keep"
        raise error(Code.METHOD_MISFIT, problem.method_span, message, "use spreads = nonnegative")


def _too_large(span: Span) -> Exception:
    return error(Code.NOT_FINITE, span, "a number in this statement is too large", "use a larger unit")


@contextmanager
def _finite_cuts(span: Span) -> Iterator[None]:
    try:
        yield
    except OverflowError:
        message = "this needs the cut at level 0 of an exponential or rational side, which never ends"
        raise error(
            Code.METHOD_MISFIT, span, message, "use a degree strictly between 0 and 1, or a bounded shape"
        ) from None


class _Attempt:
    @np.errstate(over="ignore", invalid="ignore")  # `assemble` reports an overflow at its line
    def __init__(self, problem: Problem, known: Bounds | None) -> None:
        self._problem = problem
        program, settings = problem.program, problem.settings
        self._builder = builder = Builder(catalogue := Catalogue())
        self.columns = columns = VariableColumns(program.variables, settings.spreads == SIGNED, builder)
        for constraint in program.constraints:
            catalogue.add(Family(constraint.name, CONSTRAINT, constraint.node.span, constraint.domain))
        owners = [catalogue.add(Family(o.name, OBJECTIVE, o.node.span)) for o in program.objectives]
        self.level: int | None = None
        declared = Bounds(columns.lower, columns.upper)
        if settings.aim is Aim.MAXMIN:
            self.level = builder.add_column(catalogue.add(Family(LEVEL, LEVEL, problem.method_span)), "", 0.0, 1.0)
            declared = Bounds(np.append(columns.lower, 0.0), np.append(columns.upper, 1.0))
        self.known, self.infers_signs = known or declared, known is not None
        self.lowerer = Lowerer(program, columns, builder, self.known)
        self.warnings: list[Diagnostic] = []

        self.forms = [self.lowerer.lower(objective.value) for objective in program.objectives]
        self.targets = []
        for goal, form, owner in zip(problem.goals, self.forms, owners, strict=True):
            with _finite_cuts(goal.objective.node.span):
                self.targets.append([Target(form.measured(m).merged(), goal.sign > 0, owner) for m in goal.measures])
        builder.add_rows(self._constraint_rows())
        builder.add_rows(columns.ordering())
        self.program = builder.build()
        self.open_signs = len(self.program.pairs) + 2 * self.lowerer.refusal_count

    def tightened(self) -> Bounds | None:
        """Only rows without split columns are used: those stay as they are, so the bounds never rest on themselves."""
        rows, count = self.program.rows, len(self.known.lower)
        plain = np.ones(rows.size, dtype=bool)
        plain[rows.forms.row[rows.forms.column >= count]] = False
        lower, upper = implied_bounds(rows.only(plain), *self.known)
        whole = rounded_inward(lower, upper, self.program.columns.integer[:count])
        found = Bounds(*(np.where(whole[0] <= whole[1], *ends) for ends in zip(whole, (lower, upper), strict=True)))
        return None if all(map(np.array_equal, found, self.known)) else found

    def _constraint_rows(self) -> Rows:
        """In the order of the source."""
        rows = Rows.joined([NO_ROWS, *(rows for batch in self._problem.batches for rows in self._rows(batch))])
        return rows.take(np.argsort(rows.labels.owner, kind="stable"))

    def _rows(self, batch: Batch) -> list[Rows]:
        problem, settings = self._problem, self._problem.settings
        left, right = self.lowerer.lower(batch.left), self.lowerer.lower(batch.right)
        give = Linear.of_constants(batch.tolerance * (1 - settings.level))
        if self.level is not None:
            give = Linear.of_columns(np.full(left.size, self.level)).shifted(-1.0).times(-batch.tolerance)
        soft = (batch.tolerance > 0) & (self.level is not None or settings.level < 1)
        owners = batch.elements + problem.program.variables.size
        if batch.comparison.name == "points":
            self._warn_of_shapes(batch, differing_shapes(left, right))
        with _finite_cuts(self._endless_at(batch, left, right)):
            requirements = batch.comparison.requirements(batch.relation, settings.rank)
            found = requirement_rows(requirements, left, right, give, soft, owners, self._builder.catalogue)
            if not batch.comparison.is_ordering(batch.relation):
                return found
            fuzzy = ~(left.is_crisp & right.is_crisp)  # crisp sides keep their ordinary row
            smaller, larger = (left, right) if batch.relation == "<=" else (right, left)
            leads = [_lead(criterion, smaller, larger, give).only(fuzzy) for criterion in settings.criteria]
        add_ordering(leads, settings.epsilon, owners[fuzzy], self._builder, self.lowerer.extent)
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
            span = self._problem.program.constraints[number].node.span
            self.warnings.append(diagnostic(Code.SHAPES_DIFFER, span, message, hint))


def _lead(criterion: Measure, smaller: Form, larger: Form, give: Linear) -> Linear:
    """A tolerance moves the larger side up as a whole."""
    per_unit = float(criterion.of(FuzzyArray.crisp(np.ones(1)))[0])
    return larger.measured(criterion).minus(smaller.measured(criterion)).plus(give.times(per_unit))
