"""Gives each shape, set and parameter its value: from the model, a table, or the caller."""

from collections.abc import Mapping

import numpy as np

from fflang.analysis.notation import Notation, Survey
from fflang.base.arrays import Ints, floats
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.entries import arrange
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.environment import Parameter
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.indexing import domain_of
from fflang.expansion.literals import plain_points
from fflang.expansion.outside import OutsideData
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import faults_at
from fflang.fuzzy.shapes import LINEAR, Shape, Sides, make_shape
from fflang.syntax import tree


class Constants:
    def __init__(self, evaluator: Evaluator, outside: OutsideData, given: Mapping[str, object]) -> None:
        self._given = given
        self._evaluator = evaluator
        self._environment = evaluator.environment
        self._outside = outside

    def define(self, node: tree.Declaration) -> None:
        environment = self._environment
        if isinstance(node, tree.ShapeDeclaration):
            environment.shapes.pop(node.name, None)
            environment.shapes[node.name] = self._sides(node.value or node)
        elif isinstance(node, tree.SetDeclaration):
            environment.sets[node.name] = members = self._set(node)
            environment.limits.check("members", members.size, f"{node.name} has {{}} members", node.span)
        else:
            environment.parameters[node.name] = self._parameter(node)

    def _sides(self, node: tree.Node) -> Sides:
        sides = tree.elements(node)
        if len(sides) != 2:
            hint = "give the left and the right side, as in (power(2), linear)"
            raise error(Code.BAD_SHAPE, node.span, "a shape has two sides", hint)
        return Sides(*map(self._shape, sides))

    def _shape(self, node: tree.Node) -> Shape:
        if not isinstance(node, tree.Name | tree.Call) or len(node.children()) > 1:
            hint = "write linear, or a shape such as power(2)"
            raise error(Code.BAD_SHAPE, node.span, f"{node.span.brief} is not a side shape", hint)
        exponent = next((float(self._evaluator.crisp(part, SCALAR)[0]) for part in node.children()), None)
        with faults_at(node.span):
            return make_shape(node.name.lower(), exponent)

    def _set(self, node: tree.Declaration) -> TupleSet:
        source = node.value
        if self._outside.gives(node):
            return self._outside.members(node)
        if source is None:
            raise _no_value(node)
        members = self._evaluator.set(source, SCALAR)[0]
        width = len(members.columns)
        return TupleSet(
            members.columns, [node.name] if width == 1 else [f"{node.name}_{at + 1}" for at in range(width)]
        )

    def _parameter(self, node: tree.Declaration) -> Parameter:
        evaluator, source = self._evaluator, node.value
        domain, frame = domain_of(evaluator, node.indexing, "terms")
        if isinstance(member := self._given.get(node.name), str):
            return Parameter(domain, np.full(domain.size, self._environment.vocabulary.code(member)), Notation())
        sides = evaluator.sides(source.shape) if isinstance(source, tree.Table) else None
        if self._outside.gives(node):
            rows, values, kind = self._outside.values(node, domain, sides)
        elif written := source or node.default:
            return Parameter(domain, self._written(written, domain, frame), self._notation(written))
        else:
            raise _no_value(node)
        notation = Notation.written(kind, sides or _common_sides(values))
        if rows is None:
            return Parameter(domain, values, notation)
        default = evaluator.number(node.default, frame) if node.default else None
        if node.default:
            notation = Notation.widest([notation, self._notation(node.default)])
        return Parameter(domain, arrange(rows, values, node.name, domain, default), notation)

    def _notation(self, node: tree.Node) -> Notation:
        environment = self._environment
        used = {
            name: environment.parameters[name].notation
            for name in tree.names_in(node)
            if name in environment.parameters
        }
        return Survey(used, environment.shapes, environment.model.declarations).notation(node, [])

    def _written(self, node: tree.Node, domain: Domain, frame: Frame) -> FuzzyArray | Ints:
        if not isinstance(node, tree.Row) or not domain.factors:
            return self._evaluator.constant(node, frame)
        cells: list[tree.Node] = [node]
        for factor in domain.factors:
            for cell in cells:
                if not isinstance(cell, tree.Row) or len(cell.items) != factor.size:
                    found = len(cell.items) if isinstance(cell, tree.Row) else 1
                    message = (
                        f"this list has {found} value(s), but {', '.join(factor.labels)} has {factor.size} members"
                    )
                    raise error(Code.MISSING_DATA, cell.span, message, "give one value for each member, in order")
            cells = [inner for cell in cells for inner in cell.children()]
        if any(isinstance(cell, tree.Text) for cell in cells):
            return np.concatenate([self._evaluator.members(cell, SCALAR) for cell in cells])
        if None not in (points := [plain_points(cell) for cell in cells]):
            return FuzzyArray(floats(points).reshape(-1, 4).T)
        rows = np.arange(domain.size)[:, np.newaxis]
        return FuzzyArray.concatenate(
            [self._evaluator.number(c, frame.take(r)) for c, r in zip(cells, rows, strict=True)]
        )


def _common_sides(values: FuzzyArray) -> Sides | None:
    """The curved sides of numbers that came as `FuzzyNumber` objects."""
    if not values.left and not values.right:
        return None
    return Sides(next(iter(values.left), LINEAR), next(iter(values.right), LINEAR))


def _no_value(node: tree.Declaration) -> ModelError:
    hint = f'give one with = or from, with --set {node.name}=VALUE, or with data={{"{node.name}": ...}} in Python'
    return error(Code.MISSING_DATA, node.span, f"{node.name} has no value", hint)
