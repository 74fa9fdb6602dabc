"""Lowers fuzzy expressions to forms, choosing each product's sign case from bounds on the columns."""

from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask
from fflang.base.diagnostics import Errors
from fflang.crisp.linear import Linear
from fflang.crisp.program import EQUAL, Family, ProgramBuilder, Rows
from fflang.expansion.expression import BIG_FACTOR, Bracket, Expression, OperandSigns, span_of
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.faults import Fault, curved_product, unknown_sign
from fflang.fuzzy.number import placed
from fflang.fuzzy.products import VERTEX
from fflang.lowering.columns import VariableColumns
from fflang.lowering.form import Form, Operand, finite_cuts
from fflang.lowering.splits import SPLIT, Splits
from fflang.lowering.tangent import tangent_product
from fflang.lowering.vertex import vertex_product

COEFFICIENT_SIGNS = ("positive", "negative", "straddles 0")
EITHER_SIGN = "of either sign"
OPERAND_SIGNS = ("non-negative", "non-positive", EITHER_SIGN)
_MOST_REFUSALS = 10


class SignCases(NamedTuple):
    """For some products: where each stands, and its factors' signs as positions in the lists above."""

    site: Ints
    coefficient: Ints
    operand: Ints


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats


class Lowerer:
    """`known` bounds the first columns; any after them, which lowering adds, keep their own bounds.

    A sign in `settled`, from a lowering with looser bounds, stays as it is.
    """

    def __init__(
        self,
        program: FuzzyProgram,
        columns: VariableColumns,
        builder: ProgramBuilder,
        known: Bounds,
        settled: OperandSigns,
    ) -> None:
        self._program = program
        self._columns = columns
        self._builder = builder
        self._known, self._for_signs = known, Bounds(*columns.for_signs(*known))
        self._settled = settled
        self.operand_signs: OperandSigns = {}
        self._refused: dict[int, Fault] = {}
        self.splits = Splits(builder, program.source, not columns.has_signed_spreads)
        self.sign_cases: list[SignCases] = []

    @property
    def refusal_count(self) -> int:
        return len(self._refused)

    def raise_refusals(self) -> None:
        """Refusals wait, since bounds found later may settle a sign."""
        errors = Errors()
        for site in sorted(self._refused)[:_MOST_REFUSALS]:
            errors.add(placed(self._refused[site], span_of(site, self._program.source)))
        errors.raise_any()

    def lower(self, expression: Expression) -> Form:
        size, parts = len(expression), [Form.of_constants(expression.constant)]
        target, coefficient, site, variable = expression.terms
        if len(target) and coefficient.is_crisp.all():
            parts.append(self._columns.form(variable).scaled(coefficient.points[0]).summed_into(target, size))
        elif len(target):
            operand = self._columns.operand(variable, *self._known)
            if self._columns.has_signed_spreads:
                operand = operand.with_signs(*self._columns.operand(variable, *self._for_signs)[1:3])
            parts.append(self._product(coefficient, operand, site, (expression, None)).summed_into(target, size))
        for at, bracket in enumerate(expression.brackets):
            product = self._product(bracket.coefficient, self._operand(bracket), bracket.site, (expression, at))
            parts.append(product.summed_into(bracket.target, size))
        return Form.total(parts).merged()

    def extent(self, forms: Linear, bounds: Bounds | None = None) -> tuple[Floats, Floats]:
        """Bounds on the values of merged forms."""
        lower, upper = bounds or self._known
        if forms.column.max(initial=-1) >= len(lower):
            added = self._builder.columns().take(np.arange(len(lower), self._builder.column_count))
            lower, upper = np.concatenate([lower, added.lower]), np.concatenate([upper, added.upper])
        return forms.extent(lower, upper)

    def _extents(self, form: Form, bounds: Bounds) -> list[Floats]:
        return [np.stack(ends) for ends in zip(*(self.extent(point, bounds) for point in form.points), strict=True)]

    def _operand(self, bracket: Bracket) -> Operand:
        form = self.lower(bracket.operand)
        if bracket.measure:
            with finite_cuts(span_of(bracket.site[0] if len(bracket.site) else 0, self._program.source)):
                form = Form([form.measured(bracket.measure).merged()] * 4, {}, {})
        if (is_big := bracket.coefficient.magnitude >= BIG_FACTOR).any():
            form = self._with_own_columns(form, is_big, bracket.site)
        lower, upper = self._extents(form, self._for_signs if not bracket.measure else self._known)
        lower, upper = np.maximum.accumulate(lower), np.minimum.accumulate(upper[::-1])[::-1]
        operand = Operand(form, lower, upper, form.is_crisp, form.coincide(1, 2))
        if not self._columns.has_signed_spreads:
            return operand
        least, most = self._extents(form, self._known)
        return operand._replace(lower=least, upper=most).with_signs(lower, upper)

    def _with_own_columns(self, form: Form, wanted: Mask, sites: Ints) -> Form:
        """A whole value such as `1 - on` becomes one column, so that a big factor never reaches the constants."""
        builder, value = self._builder, form.points[0]
        wanted = wanted & form.is_crisp & (value.counts > 0) & (value.constant != 0) & (value.constant % 1 == 0)
        wanted[value.row[~builder.columns().integer[value.column] | (value.value % 1 != 0)]] = False
        if not wanted.any():
            return form
        least, most = (end[wanted] for end in self.extent(value))
        sign, owners = np.where(most <= 0, -1.0, 1.0), self.splits.new_owners(sites[wanted])
        lower, upper = np.sort([sign * least, sign * most], axis=0) + 0.0
        columns = builder.add_columns(owners, 0, lower, upper, True)
        own = Linear.of_columns(columns).times(sign)
        builder.add_rows(Rows.of(value.only(wanted).minus(own), EQUAL, owners))
        own = own.summed_into(np.flatnonzero(wanted), form.size)
        return Form([point.times(~wanted).plus(own).merged() for point in form.points], form.left, form.right)

    def _product(self, k: FuzzyArray, x: Operand, sites: Ints, key: tuple[Expression, int | None]) -> Form:
        fuzzy_k = ~k.is_crisp
        fuzzy = fuzzy_k & ~x.is_crisp
        by_tangent = self._program.product != VERTEX and fuzzy.any()
        positive, negative = x.lower[0] >= 0, x.upper[3] <= 0
        if by_tangent:
            positive = np.where(fuzzy, (x.lower[1] >= 0) & ~self._settled.get(key, np.False_), positive)
            negative = self.operand_signs[key] = np.where(fuzzy, ~positive & (x.upper[2] <= 0), negative)
        self._note(k, fuzzy_k, positive, negative, sites)
        if not by_tangent:
            refused = fuzzy & (k.is_curved | x.form.is_curved)
            if refused.any():
                self._refuse(refused, curved_product(0), sites)
            return vertex_product(k, x, self.splits, sites)
        parts = [tangent_product(k.only(fuzzy), x, positive, negative)]
        if not fuzzy.all():
            parts.append(vertex_product(k.only(~fuzzy), x, self.splits, sites))
        if (refused := fuzzy & ~positive & ~negative).any():
            parts.append(self._refuse(refused, unknown_sign(0), sites))
        return Form.total(parts)

    def _note(self, k: FuzzyArray, noted: Mask, positive: Mask, negative: Mask, sites: Ints) -> None:
        coefficient = (k.points[0] < 0) * (np.int8(1) + (k.points[3] > 0))
        operand = ~positive * (np.int8(1) + ~negative)
        self.sign_cases.append(SignCases(sites[noted], coefficient[noted], operand[noted]))

    def _refuse(self, refused: Mask, fault: Fault, sites: Ints) -> Form:
        """Stands a free column in for each refused product, so that no bound is drawn from its row."""
        self._refused.update(dict.fromkeys(np.unique(sites[refused]).tolist(), fault))
        owner = self._builder.catalogue.add(Family("_refused", SPLIT, span_of(sites[refused][0], self._program.source)))
        column = self._builder.add_column(owner, "", -np.inf, np.inf)
        return Form([Linear.of_columns(np.full(len(refused), column)).times(refused)] * 4, {}, {})
