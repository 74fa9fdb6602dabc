"""Evaluates an expression of the syntax tree, once for all the rows of a frame."""

import numpy as np

from fflang.analysis.bindings import BoundIndex, BuiltIn
from fflang.base.arrays import Mask, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.expansion import arithmetic, calls, conditions, set_values
from fflang.expansion.environment import Defined, SetValue
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.literals import plain_points
from fflang.expansion.reading import Piece, Reader, Value, holds_variable
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.functions import FUNCTIONS
from fflang.fuzzy.number import placed
from fflang.syntax import tree

# A bracket is an object of its own in every later pass, and costs about as much as this many terms.
BRACKET_COST = 1000
_CONDITION_OR_SET = (
    "a condition belongs after if, or after the colon in braces; a set belongs after in, or in card(...)"
)
_MISPLACED = {
    tree.Row: "square brackets list the values of an indexed parameter, or the two ends of an interval; "
    "a fuzzy number is written (1, 2, 3)",
    tree.Braces: "braces hold a set, or the indices of a sum",
    tree.Keyed: "values by key are the whole value of a parameter with indices",
}


class Evaluator(Reader):
    def holds(self, node: tree.Node, frame: Frame) -> Mask:
        return conditions.holds(self, node, frame)

    def set(self, node: tree.Node, frame: Frame) -> SetValue:
        return set_values.evaluate_set(self, node, frame)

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
                    return arithmetic.total(self, node, frame)
                case tree.Product():
                    return arithmetic.product(self, node, frame)
                case tree.Choice():
                    return self._choice(node, frame)
                case tree.Iterated(operator="sum" | "prod" | "min" | "max"):
                    return arithmetic.iterated(self, node, frame)
                case tree.Call() | tree.Operation(operator="^" | "mod" | "div"):
                    return calls.call(self, calls.function_of(self, node), node, frame)
                case tree.Row() if len(node.items) == 2:
                    return calls.call(self, FUNCTIONS["interval"], node, frame)
        except Fault as fault:
            raise placed(fault, node.span, frame.describe(fault.position, self.environment.vocabulary)) from None
        hint = _MISPLACED.get(type(node), _CONDITION_OR_SET)
        raise error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a value", hint)

    def _name(self, node: tree.Name, frame: Frame) -> Value:
        environment = self.environment
        match meaning := self.meaning(node):
            case BoundIndex():
                return frame.indices[node.name]
            case BuiltIn():
                return FuzzyArray(np.full((4, frame.size), np.inf))
            case tree.ParamDeclaration():
                parameter = environment.parameters[meaning.name]
                return parameter.values.take(self.positions(node, parameter.domain, frame))
            case tree.SetDeclaration():
                hint = f"take its members with an index, as in sum{{i in {node.name}}}, or count them with card"
                raise error(Code.WRONG_USE, node.span, f"{node.name} is a set, not a value", hint)
            case tree.VarDeclaration() if variable := environment.variables.get(meaning.name):
                environment.count_terms(frame.size, node.span)
                return Expression.of_variables(variable.start + self.positions(node, variable.domain, frame), node.span)
            case tree.LetDeclaration() | tree.Objective() if meaning in environment.expressions:
                return self._copy(node, environment.expressions[meaning], frame)
        raise holds_variable(node)  # variables, and all that holds one, get their values after the constants

    def _copy(self, node: tree.Name, defined: Defined, frame: Frame) -> Value:
        positions, value = self.positions(node, defined.domain, frame), defined.value
        if isinstance(value, Expression):
            brackets = sum(len(part.brackets) for part in value.nested())
            self.environment.count_terms(int(value.term_counts()[positions].sum()) + BRACKET_COST * brackets, node.span)
            self.environment.limits.check("nesting", value.depth, "named expressions are nested {} deep", node.span)
        return value.take(positions)

    def _fuzzy_number(self, node: tree.Group, frame: Frame) -> FuzzyArray:
        if points := plain_points(node):
            return FuzzyArray(np.repeat(floats(points)[:, np.newaxis], frame.size, axis=1))
        if len(node.items) not in (3, 4):
            hint = "write (low, mode, high); an interval from a to b is interval(a, b), and decimals take a point"
            message = f"a fuzzy number has three or four parts, and {node.span.brief} has {len(node.items)}"
            raise error(Code.WRONG_USE, node.span, message, hint)
        parts = np.stack([self.as_crisp(self.number(item, frame), item, frame) for item in node.items])
        sides = self.sides(node.shape)
        numbers = FuzzyArray.from_spreads(parts, sides) if sides else FuzzyArray.from_points(parts)
        return arithmetic.checked(self, numbers, lambda: np.asarray(np.isfinite(parts).all(axis=0)), node, frame)

    def _choice(self, node: tree.Choice, frame: Frame) -> Value:
        branches = conditions.branches(self, node, frame)
        return self.merged([Piece(rows, self.value(part, frame.take(rows)), part) for rows, part in branches], frame)
