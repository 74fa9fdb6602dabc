"""Fuzzy linear expressions, for all the indices of a statement at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, Ints, Mask, ints, join_ints, offsets, runs, totals
from fflang.base.diagnostics import Source, Span
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.measures import Measure

# From here on, `M * (1 - on)` is not multiplied out: M would drown the constants beside it.
BIG_FACTOR = 1e7


def site_of(span: Span) -> int:
    """A span as one integer, so that every term can carry its place in an array."""
    return span.start << 32 | span.end


def span_of(site: int, source: Source) -> Span:
    return Span(source, *divmod(int(site), 1 << 32))


class Terms(NamedTuple):
    """`coefficient * variable`, added into the expression at `target`."""

    target: Ints
    coefficient: FuzzyArray
    site: Ints
    variable: Ints


class Bracket(NamedTuple):
    """`coefficient * (operand)`, kept whole because a fuzzy coefficient does not distribute, or is big.

    With a `measure`, the operand is first reduced to that crisp value.
    """

    target: Ints
    coefficient: FuzzyArray
    site: Ints
    operand: "Expression"
    measure: Measure | None = None


_NO_TERMS = Terms(ints(), FuzzyArray.zeros(0), ints(), ints())


@frozen(eq=False)
class Expression:
    """One sum for each entry of `constant`. Terms are never merged: `x - x` is not 0."""

    constant: FuzzyArray
    terms: Terms = _NO_TERMS
    brackets: tuple[Bracket, ...] = ()

    @classmethod
    def of_variables(cls, variables: Ints, span: Span) -> "Expression":
        size = len(variables)
        terms = Terms(np.arange(size), FuzzyArray.crisp(np.ones(size)), np.full(size, site_of(span)), variables)
        return cls(FuzzyArray.zeros(size), terms)

    @classmethod
    def _joined(cls, constant: FuzzyArray, parts: Sequence["Expression"], places: Sequence[Ints | int]) -> "Expression":
        """A place is the new position of each of the part's sums, or an offset to add."""

        def moved(target: Ints, place: Ints | int) -> Ints:
            return place[target] if isinstance(place, np.ndarray) else target + place if place else target

        pairs = list(zip(parts, places, strict=True))
        held = [(part.terms, place) for part, place in pairs if len(part.terms.target)]
        terms = Terms(
            join_ints([moved(terms.target, place) for terms, place in held]),
            FuzzyArray.concatenate([terms.coefficient for terms, _ in held]),
            join_ints([terms.site for terms, _ in held]),
            join_ints([terms.variable for terms, _ in held]),
        )
        brackets = (b._replace(target=moved(b.target, place)) for part, place in pairs for b in part.brackets)
        return cls(constant, terms, tuple(brackets))

    @classmethod
    def total(cls, parts: Sequence["Expression"]) -> "Expression":
        return cls._joined(FuzzyArray.total([part.constant for part in parts]), parts, [0] * len(parts))

    @classmethod
    def stacked(cls, parts: Sequence["Expression"]) -> "Expression":
        starts = np.cumsum([0, *map(len, parts)])[:-1].tolist()
        return cls._joined(FuzzyArray.concatenate([part.constant for part in parts]), parts, starts)

    def __len__(self) -> int:
        return len(self.constant)

    def summed_into(self, groups: Ints, size: int) -> "Expression":
        return self._joined(self.constant.summed_into(groups, size), [self], [groups])

    def __neg__(self) -> "Expression":
        return self.scaled(np.full(len(self), -1.0))

    def scaled(self, factors: Floats) -> "Expression":
        """A crisp factor distributes exactly, under both products."""
        return Expression(
            self.constant.scaled(factors),
            self.terms._replace(coefficient=self.terms.coefficient.scaled(factors[self.terms.target])),
            tuple(b._replace(coefficient=b.coefficient.scaled(factors[b.target])) for b in self.brackets),
        )

    def times(self, coefficient: FuzzyArray, span: Span) -> "Expression":
        target, inner, _, variable = self.terms
        may_be_switch = self.constant.points.any() and len(target) and inner.is_crisp.all()
        if coefficient.is_crisp.all() and not (may_be_switch and (coefficient.magnitude >= BIG_FACTOR).any()):
            return self.scaled(coefficient.points[0])
        zero = FuzzyArray.zeros(len(self))
        if self.brackets or self.constant.points.any() or not inner.is_crisp.all() or (np.diff(target) <= 0).any():
            bracket = Bracket(np.arange(len(self)), coefficient, np.full(len(self), site_of(span)), self)
            return Expression(zero, _NO_TERMS, (bracket,))
        product = coefficient.take(target).scaled(inner.points[0])
        return Expression(zero, Terms(target, product, np.full(len(target), site_of(span)), variable))

    def measured(self, measure: Measure, span: Span) -> "Expression":
        size = len(self)
        bracket = Bracket(np.arange(size), FuzzyArray.crisp(np.ones(size)), np.full(size, site_of(span)), self, measure)
        return Expression(FuzzyArray.zeros(size), _NO_TERMS, (bracket,))

    def take(self, rows: Ints) -> "Expression":
        """The sums at `rows`, which may repeat."""
        target, picked = _added_into(self.terms.target, rows, len(self))
        _, coefficient, site, variable = self.terms
        brackets = []
        for old in self.brackets:
            into, at = _added_into(old.target, rows, len(self))
            if len(at):
                measure = old.measure.take(at) if old.measure else None
                brackets.append(Bracket(into, old.coefficient.take(at), old.site[at], old.operand.take(at), measure))
        terms = Terms(target, coefficient.take(picked), site[picked], variable[picked])
        return Expression(self.constant.take(rows), terms, tuple(brackets))

    def term_counts(self) -> Floats:
        """How many terms each sum has, with those in its brackets."""
        inside = (totals(b.target, b.operand.term_counts(), len(self)) for b in self.brackets)
        return sum(inside, np.bincount(self.terms.target, minlength=len(self)).astype(np.float64))

    @property
    def depth(self) -> int:
        return max([bracket.operand.depth + 1 for bracket in self.brackets], default=0)

    def nested(self) -> Iterator["Expression"]:
        """This expression, and every bracket inside it."""
        yield self
        for bracket in self.brackets:
            yield from bracket.operand.nested()

    def numbers(self) -> Iterator[FuzzyArray]:
        """Every constant and coefficient."""
        for part in self.nested():
            yield from (part.constant, part.terms.coefficient, *(bracket.coefficient for bracket in part.brackets))


def _added_into(target: Ints, rows: Ints, size: int) -> tuple[Ints, Ints]:
    """The entries whose `target` is among `rows`: each one's place in `rows`, and its own position."""
    counts = np.bincount(target, minlength=size)
    place, at = runs(offsets(counts)[rows], counts[rows])
    return place, np.argsort(target, kind="stable")[at]


# For a tangent product: where its operand counts as non-positive. The key is an expression, for the variables of
# its terms, or an expression and a position among its brackets.
OperandSigns = dict[tuple[Expression, int | None], Mask]
