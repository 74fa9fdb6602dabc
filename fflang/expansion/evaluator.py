"""Evaluates an expression of the syntax tree, once for all the rows of a frame."""

from collections.abc import Sequence

import numpy as np

from fflang.analysis.checked import already_reported, unknown_name
from fflang.base.arrays import Floats, Ints, Mask, first, floats, join_ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, error
from fflang.data.entries import outside
from fflang.data.members import LARGEST_INTEGER, is_text
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.conditions import holds
from fflang.expansion.environment import Environment
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import contains, evaluate_set, iterate
from fflang.expansion.literals import plain_terms
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.number import placed
from fflang.fuzzy.products import divide, multiply, reciprocal
from fflang.fuzzy.shapes import Sides
from fflang.syntax import tree

Value = FuzzyArray | Expression | Ints
_MISPLACED = {
    tree.Row: "square brackets list the values of an indexed parameter; a fuzzy number is written (1, 2, 3)",
    tree.Braces: "braces hold a set, or the indices of a sum",
    tree.Call: "to multiply, put * before the bracket; subscripts go in square brackets",
    tree.Operation: "a condition belongs after if, or after the colon in braces; a range belongs in a set",
}


class Evaluator:
    def __init__(self, environment: Environment) -> None:
        self.environment = environment

    def value(self, node: tree.Node, frame: Frame) -> Value:
        try:
            match node:
                case tree.Number():
                    return FuzzyArray(np.full((4, frame.size), node.value))
                case tree.Text():
                    return np.full(frame.size, self.environment.vocabulary.code(node.value))
                case tree.Name():
                    return self._name(node, frame)
                case tree.Group():
                    return self._fuzzy_number(node, frame)
                case tree.Sum():
                    return self._sum(node, frame)
                case tree.Product():
                    return self._product(node, frame)
                case tree.Total():
                    inner = iterate(self, node.indexing, frame, "terms")
                    body = self._arithmetic(self.value(node.body, inner.frame), node.body, inner.frame)
                    return body.summed_into(inner.outer_rows, frame.size)
                case tree.Choice():
                    return self._choice(node, frame)
        except Fault as fault:
            raise placed(fault, node.span, frame.describe(fault.position, self.environment.vocabulary)) from None
        raise error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a value", _MISPLACED[type(node)])

    def expression(self, node: tree.Node, frame: Frame) -> Expression:
        return _lifted(self._arithmetic(self.value(node, frame), node, frame))

    def constant(self, node: tree.Node, frame: Frame) -> FuzzyArray | Ints:
        value = self.value(node, frame)
        if isinstance(value, Expression):
            raise _holds_variable(node)
        if isinstance(value, FuzzyArray):
            self.require(
                np.isfinite(value.points).all(axis=0), node, frame, "is too large", "use a larger unit", Code.NOT_FINITE
            )
        return value

    def number(self, node: tree.Node, frame: Frame) -> FuzzyArray:
        value = self.constant(node, frame)
        return value if isinstance(value, FuzzyArray) else self._integers(value, node, frame)

    def crisp(self, node: tree.Node, frame: Frame) -> Floats:
        if isinstance(node, tree.Number):
            return np.full(frame.size, node.value)
        return self._crisp(self.number(node, frame), node, frame)

    def comparable(self, value: FuzzyArray | Ints, node: tree.Node, frame: Frame) -> Floats:
        """Numbers as themselves, and texts as their codes."""
        return self._crisp(value, node, frame) if isinstance(value, FuzzyArray) else floats(value)

    def key(self, node: tree.Node, frame: Frame) -> Ints:
        """Like `members`, for a search: a value such as 2.5 is no error, and matches nothing."""
        value = self.constant(node, frame)
        if isinstance(value, np.ndarray):
            return value
        numbers = self._crisp(value, node, frame)
        return np.where(_is_member(numbers), numbers, LARGEST_INTEGER).astype(np.int64)

    def set(self, node: tree.Node, frame: Frame) -> tuple[TupleSet, bool]:
        return evaluate_set(self, node, frame)

    def contains(self, node: tree.Node, pattern: Sequence[tree.Node], frame: Frame) -> Mask:
        return contains(self, node, pattern, frame)

    def members(self, node: tree.Node, frame: Frame) -> Ints:
        return self._members(self.constant(node, frame), node, frame)

    def sides(self, shape: tree.Name | None) -> Sides | None:
        if shape and shape.name not in self.environment.shapes:
            raise already_reported()
        return self.environment.shapes[shape.name] if shape else None

    def require(
        self, good: Mask | np.bool_, node: tree.Node, frame: Frame, problem: str, hint: str, code: Code = Code.WRONG_USE
    ) -> None:
        if (row := first(~good)) is not None:
            message = f"{node.span.brief} {problem}{frame.describe(row, self.environment.vocabulary)}"
            raise error(code, node.span, message, hint)

    def undefined(self, node: tree.Name, frame: Frame) -> ModelError:
        """The error for a name that has no value of the sort wanted."""
        environment = self.environment
        declaration = environment.model.declarations.get(node.name)
        if node.name in environment.sets:
            hint = f"take its members with an index, as in sum{{i in {node.name}}}"
            return error(Code.WRONG_USE, node.span, f"{node.name} is a set, not a value", hint)
        if isinstance(declaration, tree.VarDeclaration) and not environment.has_variables:
            return _holds_variable(node)
        if declaration or node.name in environment.model.failed:
            return already_reported()
        return unknown_name(node, [*environment.model.declarations, *frame.indices])

    def _crisp(self, value: FuzzyArray, node: tree.Node, frame: Frame) -> Floats:
        self.require(
            value.is_crisp, node, frame, "is fuzzy", "conditions, subscripts, bounds, degrees and points are crisp"
        )
        return floats(value.points[0])

    def _members(self, value: Value, node: tree.Node, frame: Frame) -> Ints:
        if isinstance(value, np.ndarray):
            return value
        if isinstance(value, Expression):
            raise _holds_variable(node)
        numbers = self._crisp(value, node, frame)
        self.require(
            _is_member(numbers),
            node,
            frame,
            "cannot be a member",
            "members are strings, or integers of up to 15 digits",
        )
        return numbers.astype(np.int64)

    def _integers(self, codes: Ints, node: tree.Node, frame: Frame) -> FuzzyArray:
        self.require(~is_text(codes), node, frame, "is text, not a number", "look up a number for it, as in cost[p]")
        return FuzzyArray.crisp(floats(codes))

    def _arithmetic(self, value: Value, node: tree.Node, frame: Frame) -> FuzzyArray | Expression:
        return self._integers(value, node, frame) if isinstance(value, np.ndarray) else value

    def _name(self, node: tree.Name, frame: Frame) -> Value:
        environment = self.environment
        if node.name in frame.indices and not node.subscripts:
            return frame.indices[node.name]
        if parameter := environment.parameters.get(node.name):
            return parameter.values.take(self._positions(node, parameter.domain, frame))
        if variable := environment.variables.get(node.name):
            environment.term_count += frame.size
            environment.limits.check("terms", environment.term_count, "the model has at least {} terms", node.span)
            return Expression.of_variables(variable.start + self._positions(node, variable.domain, frame), node.span)
        raise self.undefined(node, frame)

    def _positions(self, node: tree.Name, domain: Domain, frame: Frame) -> Ints:
        subscripts = [part for subscript in node.subscripts for part in tree.elements(subscript)]
        if len(subscripts) != domain.width:
            form = f"{node.name}[{', '.join(domain.labels)}]" if domain.width else node.name
            message = f"{node.name} takes {domain.width} subscript(s), not {len(subscripts)}"
            raise error(Code.WRONG_USE, node.span, message, f"its form is {form}")
        columns = [self.members(subscript, frame) for subscript in subscripts]
        positions = domain.locate(columns, frame.size)
        if columns and (row := first(positions < 0)) is not None:
            raise outside(node.name, domain, columns, row, node.span)
        return positions

    def _fuzzy_number(self, node: tree.Group, frame: Frame) -> FuzzyArray:
        if len(node.items) not in (3, 4):
            hint = "write (low, mode, high); an interval from a to b is (a, a, b, b), and decimals take a point"
            message = f"a fuzzy number has three or four parts, and {node.span.brief} has {len(node.items)}"
            raise error(Code.WRONG_USE, node.span, message, hint)
        parts = np.stack([self.crisp(item, frame) for item in node.items])
        sides = self.sides(node.shape)
        return FuzzyArray.from_spreads(parts, sides) if sides else FuzzyArray.from_points(parts)

    def _sum(self, node: tree.Sum, frame: Frame) -> Value:
        plain: Expression | None = None
        others: Sequence[int] = range(len(node.items))
        if frame.size == 1 and not frame.indices:
            plain, others = plain_terms(node, self.environment.variables)
        parts: list[FuzzyArray | Expression] = [] if plain is None else [plain]
        errors = Errors()
        for at in others:
            try:
                part = self._arithmetic(self.value(node.items[at], frame), node.items[at], frame)
                parts.append(-part if node.inverted[at] else part)
            except ModelError as problem:
                errors.add(problem)
        errors.raise_any()
        if len(parts) < len(others) + (plain is not None):
            raise already_reported()
        total = Expression.total([_lifted(part) for part in parts])
        return total if any(isinstance(part, Expression) for part in parts) else total.constant

    def _product(self, node: tree.Product, frame: Frame) -> Value:
        product = self.environment.product
        result = self._arithmetic(self.value(node.items[0], frame), node.items[0], frame)
        for item, divides in zip(node.items[1:], node.inverted[1:], strict=True):
            factor = self._arithmetic(self.value(item, frame), item, frame)
            if isinstance(factor, Expression):
                if divides or isinstance(result, Expression):
                    raise self._not_linear(node, divides)
                result = factor.times(result, node.span)
            elif isinstance(result, Expression):
                result = result.times(reciprocal(factor, product) if divides else factor, node.span)
            else:
                result = (divide if divides else multiply)(result, factor, product)
        return result

    def _not_linear(self, node: tree.Product, divides: bool) -> ModelError:
        names = sorted(tree.names_in(node) & self.environment.variables.keys())
        message = (
            f"{node.span.brief} is not linear: it {'divides' if divides else 'multiplies a variable'} by a variable"
        )
        hint = f"of {', '.join(names[:8])}, declare with param any that is meant to be a constant"
        return error(Code.NOT_LINEAR, node.span, message, hint)

    def _choice(self, node: tree.Choice, frame: Frame) -> Value:
        left = np.arange(frame.size)
        taken: list[tuple[Ints, Value, tree.Node, Frame]] = []
        for condition, branch in (*node.cases, (None, node.otherwise)):
            chosen = holds(self, condition, frame.take(left)) if condition else np.ones(len(left), dtype=bool)
            if chosen.any() or not frame.size:
                inner = frame.take(left[chosen])
                taken.append((left[chosen], self.value(branch, inner), branch, inner))
            left = left[~chosen]
            if frame.size and not len(left):
                break
        rows = join_ints([rows for rows, *_ in taken])
        if any(isinstance(value, np.ndarray) and is_text(value).any() for _, value, _, _ in taken):
            return join_ints([self._members(*case[1:]) for case in taken])[np.argsort(rows)]
        parts = [self._arithmetic(*case[1:]) for case in taken]
        joined = Expression.stacked([_lifted(part) for part in parts]).summed_into(rows, frame.size)
        return joined if any(isinstance(part, Expression) for part in parts) else joined.constant


def _is_member(numbers: Floats) -> Mask:
    return np.asarray((numbers == np.rint(numbers)) & (np.abs(numbers) < LARGEST_INTEGER))


def _lifted(value: FuzzyArray | Expression) -> Expression:
    return value if isinstance(value, Expression) else Expression(value)


def _holds_variable(node: tree.Node) -> ModelError:
    hint = "parameters, bounds, subscripts, conditions and the parts of a fuzzy number are constants"
    return error(Code.WRONG_USE, node.span, f"{node.span.brief} must be a constant, and holds a variable", hint)
