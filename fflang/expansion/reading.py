"""Reads a node as the sort of value that its place needs. The parts of the evaluator reach each other through this."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.analysis.bindings import Bindings, Meaning, WordClass
from fflang.base.arrays import Floats, Ints, Mask, first, floats, join_ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.entries import no_element
from fflang.data.members import LARGEST_INTEGER, is_text
from fflang.data.sets import Domain
from fflang.expansion.environment import Constant, Environment, SetValue
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.rounding import snapped
from fflang.fuzzy.shapes import Sides
from fflang.syntax import tree

Value = Constant | Expression
Arithmetic = FuzzyArray | Expression


class Piece(NamedTuple):
    """The value of `node` in some rows of a frame."""

    rows: Ints
    value: Value
    node: tree.Node


class Reader(ABC):
    def __init__(self, environment: Environment, bindings: Bindings) -> None:
        self.environment, self.bindings = environment, bindings

    @abstractmethod
    def value(self, node: tree.Node, frame: Frame) -> Value: ...

    @abstractmethod
    def holds(self, node: tree.Node, frame: Frame) -> Mask: ...

    @abstractmethod
    def set(self, node: tree.Node, frame: Frame) -> SetValue: ...

    def meaning(self, node: tree.Node) -> Meaning:
        """Raises again the error of a name that means nothing, or of a definition that failed."""
        meaning = self.bindings[node]
        if isinstance(meaning, tree.Node) and meaning in self.environment.failures:
            raise ModelError(self.environment.failures[meaning].diagnostics)
        return meaning

    def require(
        self, good: Mask | np.bool_, node: tree.Node, frame: Frame, problem: str, hint: str, code: Code = Code.WRONG_USE
    ) -> None:
        if (row := first(~good)) is not None:
            message = f"{node.span.brief} {problem}{frame.describe(row, self.environment.vocabulary)}"
            raise error(code, node.span, message, hint)

    def arithmetic(self, node: tree.Node, frame: Frame) -> Arithmetic:
        value = self.value(node, frame)
        return self.as_numbers(value, node, frame) if isinstance(value, np.ndarray) else value

    def expression(self, node: tree.Node, frame: Frame) -> Expression:
        return lifted(self.arithmetic(node, frame))

    def constant(self, node: tree.Node, frame: Frame) -> Constant:
        return without_variable(self.value(node, frame), node)

    def number(self, node: tree.Node, frame: Frame) -> FuzzyArray:
        return self.as_numbers(self.constant(node, frame), node, frame)

    def finite(self, node: tree.Node, frame: Frame) -> FuzzyArray:
        numbers = self.number(node, frame)
        self.require(numbers.is_finite, node, frame, "is infinite", "give a finite value here", Code.NOT_FINITE)
        return numbers

    def crisp(self, node: tree.Node, frame: Frame) -> Floats:
        return self.as_crisp(self.finite(node, frame), node, frame)

    def members(self, node: tree.Node, frame: Frame) -> Ints:
        return self._as_members(self.constant(node, frame), node, frame)

    def key(self, node: tree.Node, frame: Frame) -> Ints:
        """Like `members`, for a search: a value such as 2.5 is no error, and matches nothing."""
        value = self.constant(node, frame)
        if isinstance(value, np.ndarray):
            return value
        numbers = snapped(self.as_crisp(value, node, frame))
        return np.where(_is_member(numbers), numbers, LARGEST_INTEGER).astype(np.int64)

    def sides(self, shape: tree.Name | None) -> Sides | None:
        if shape and not self.bindings.word(shape, WordClass.SHAPE):
            self.meaning(shape)
        return self.environment.shapes[shape.name] if shape else None

    def positions(self, node: tree.Name, domain: Domain, frame: Frame) -> Ints:
        """The element that the subscripts pick in each row."""
        subscripts = [part for subscript in node.subscripts for part in tree.elements(subscript)]
        if len(subscripts) != domain.width:
            form = f"{node.name}[{', '.join(domain.labels)}]" if domain.width else node.name
            message = f"{node.name} takes {domain.width} subscript(s), not {len(subscripts)}"
            raise error(Code.WRONG_USE, node.span, message, f"its form is {form}")
        columns = [self.members(subscript, frame) for subscript in subscripts]
        positions = domain.locate(columns, frame.size)
        if columns and (row := first(positions < 0)) is not None:
            raise no_element(node.name, domain, columns, row, node.span)
        return positions

    def merged(self, pieces: Sequence[Piece], frame: Frame) -> Value:
        """One value from pieces that cover the frame's rows. If any holds a text, all must be members."""
        rows = join_ints([piece.rows for piece in pieces])
        if any(isinstance(piece.value, np.ndarray) and is_text(piece.value).any() for piece in pieces):
            codes = [self._as_members(without_variable(v, node), node, frame.take(at)) for at, v, node in pieces]
            return join_ints(codes)[np.argsort(rows)]
        parts = [FuzzyArray.crisp(floats(v)) if isinstance(v, np.ndarray) else v for _, v, _ in pieces]
        numbers = [part for part in parts if isinstance(part, FuzzyArray)]
        if len(numbers) == len(parts):
            return FuzzyArray.concatenate(numbers).take(np.argsort(rows, kind="stable"))
        return Expression.stacked([lifted(part) for part in parts]).summed_into(rows, frame.size)

    def as_numbers(self, value: Constant, node: tree.Node, frame: Frame) -> FuzzyArray:
        if isinstance(value, FuzzyArray):
            return value
        self.require(~is_text(value), node, frame, "is text, not a number", "look up a number for it, as in cost[p]")
        return FuzzyArray.crisp(floats(value))

    def as_crisp(self, value: FuzzyArray, node: tree.Node, frame: Frame) -> Floats:
        if not (is_crisp := value.is_crisp).all():
            hint = f"only a crisp value can stand here; take a measure of it, as in core({node.span.brief})"
            self.require(is_crisp, node, frame, "is fuzzy", hint)
        return floats(value.points[0])

    def _as_members(self, value: Constant, node: tree.Node, frame: Frame) -> Ints:
        if isinstance(value, np.ndarray):
            return value
        numbers = self.as_crisp(value, node, frame)
        if not _is_member(numbers).all():
            numbers = snapped(numbers)
            hint = "members are strings, or integers of up to 15 digits; floor(...) and div give whole numbers"
            self.require(_is_member(numbers), node, frame, "cannot be a member", hint)
        return numbers.astype(np.int64)


def lifted(value: Arithmetic) -> Expression:
    return value if isinstance(value, Expression) else Expression(value)


def holds_variable(node: tree.Node) -> ModelError:
    hint = "parameters, bounds, subscripts, conditions and points are constants; to name an expression, use let"
    return error(Code.WRONG_USE, node.span, f"{node.span.brief} must be a constant, and holds a variable", hint)


def without_variable(value: Value, node: tree.Node) -> Constant:
    if isinstance(value, Expression):
        raise holds_variable(node)
    return value


def _is_member(numbers: Floats) -> Mask:
    return np.asarray((numbers == np.rint(numbers)) & (np.abs(numbers) < LARGEST_INTEGER))
