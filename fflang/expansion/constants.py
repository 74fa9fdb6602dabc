"""Gives each shape, set and parameter its value: from the model, a table, or the caller."""

from collections.abc import Mapping

import numpy as np

from fflang.analysis.bindings import WordClass
from fflang.analysis.notation import Notation, Survey
from fflang.base.arrays import floats, join_ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.entries import arrange
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.changed import ChangedElements, Part, common_sides, holds_members, keyed_piece, without
from fflang.expansion.environment import Constant, Defined, Parameter, SetValue
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.indexing import domain_of
from fflang.expansion.literals import plain_points
from fflang.expansion.outside import OutsideData
from fflang.expansion.reading import Piece, Reader, without_variable
from fflang.expansion.written import Formula, formulas
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import faults_at
from fflang.fuzzy.shapes import Shape, Sides, make_shape
from fflang.syntax import tree


class Constants:
    def __init__(
        self,
        reader: Reader,
        outside: OutsideData,
        given: Mapping[str, object],
        changed: ChangedElements,
        survey: Survey,
    ) -> None:
        self._reader, self._environment = reader, reader.environment
        self._outside, self._given, self._changed, self._survey = outside, given, changed, survey

    def define(self, node: tree.Declaration) -> None:
        environment = self._environment
        if isinstance(node, tree.ShapeDeclaration):
            environment.shapes.pop(node.name, None)
            environment.shapes[node.name] = self._sides(node.value or node)
        elif isinstance(node, tree.SetDeclaration) and node.indexing:
            environment.indexed_sets[node.name] = self._indexed_set(node)
        elif isinstance(node, tree.SetDeclaration):
            environment.sets[node.name] = members = self._set(node)
            environment.limits.check("members", members.size, f"{node.name} has {{}} members", node.span)
        elif isinstance(node, tree.LetDeclaration):
            domain, frame = domain_of(self._reader, node.indexing, "terms")
            environment.expressions[node] = Defined(domain, self._reader.number(node.value or node, frame))
            self._survey.define(node)
        else:
            environment.parameters[node.name] = self._parameter(node)

    def _sides(self, node: tree.Node) -> Sides:
        sides = tree.elements(node)
        if len(sides) != 2:
            hint = "give the left and the right side, as in (power(2), linear)"
            raise error(Code.BAD_SHAPE, node.span, "a shape has two sides", hint)
        return Sides(*map(self._shape, sides))

    def _shape(self, node: tree.Node) -> Shape:
        if not (family := self._reader.bindings.word(node, WordClass.SIDE)) or len(node.children()) > 1:
            hint = "write linear, or a shape such as power(2)"
            raise error(Code.BAD_SHAPE, node.span, f"{node.span.brief} is not a side shape", hint)
        exponent = next((float(self._reader.crisp(part, SCALAR)[0]) for part in node.children()), None)
        with faults_at(node.span):
            return make_shape(family, exponent)

    def _set(self, node: tree.Declaration) -> TupleSet:
        source = node.value
        if self._outside.gives(node):
            return self._outside.members(node)
        if source is None:
            raise no_value(node)
        return _labelled(self._reader.set(source, SCALAR), node.name).members

    def _indexed_set(self, node: tree.Declaration) -> tuple[Domain, SetValue]:
        if self._outside.gives(node) or node.value is None:
            hint = f"give the pairs as a plain set, and write set {node.name}{{n in N}} = setof{{(n, j) in PAIRS}} j"
            raise error(Code.WRONG_USE, node.span, f"{node.name} has indices, so it needs a value with =", hint)
        domain, frame = domain_of(self._reader, node.indexing, "members")
        return domain, _labelled(self._reader.set(node.value, frame), node.name)

    def _parameter(self, node: tree.Declaration) -> Parameter:
        reader, source, default = self._reader, node.value, node.default
        domain, frame = domain_of(reader, node.indexing, "terms")
        if isinstance(member := self._given.get(node.name), str):
            return Parameter(domain, np.full(domain.size, self._environment.vocabulary.code(member)))
        parts, written = list[Part](), list[Formula]()
        if self._outside.gives(node):
            parts = [self._from_outside(node, domain)]
        elif stated := source or default:
            written = formulas(reader, node.name, stated, domain)
            default = default if isinstance(source, tree.Keyed) else None
        else:
            raise no_value(node)
        is_missing = np.ones(domain.size, dtype=bool)
        is_missing[join_ints([part.piece.rows for part in parts] + [formula.rows for formula in written])] = False
        if default:
            written.append(Formula(np.flatnonzero(is_missing), default))
        elif is_missing.any():
            message = f"there is no value for {domain.element_name(node.name, int(is_missing.argmax()))}"
            hint = f"add it, or give {node.name} a default, as in default 0"
            raise error(Code.MISSING_DATA, (source or node).span, message, hint)
        for value in self._changed.get(node.name, ()):
            change = keyed_piece(reader, node, domain, value)
            is_changed = np.zeros(domain.size, dtype=bool)
            is_changed[change.piece.rows] = True
            if is_changed.any():
                parts = [*without(parts, is_changed), change]
                written = [Formula(left, part) for rows, part in written if len(left := rows[~is_changed[rows]])]
        pieces, notations = [part.piece for part in parts], [part.notation for part in parts]
        notations += (self._survey.notation(formula.node, []) for formula in written)
        self._survey.parameters[node] = Notation.widest(notations)
        return Parameter(domain, self._values(node, domain, frame, pieces, written), written)

    def _from_outside(self, node: tree.Declaration, domain: Domain) -> Part:
        """The elements that a table or the caller gives. With a default, that need not be all."""
        if holds_members(value := self._given.get(node.name)):
            return keyed_piece(self._reader, node, domain, value)
        sides = self._reader.sides(node.value.shape) if isinstance(node.value, tree.Table) else None
        rows, values, kind = self._outside.values(node, domain, sides)
        notation, given = Notation.written(kind, sides or common_sides(values)), np.arange(domain.size)
        if rows is not None:
            gaps = FuzzyArray.crisp(np.full(domain.size, np.nan)) if node.default else None
            values = arrange(rows, values, node.name, domain, gaps)
            if gaps is not None:
                values = values.take(given := np.flatnonzero(~np.isnan(values.points[0])))
        return Part(Piece(given, values, node), notation)

    def _values(
        self, node: tree.Declaration, domain: Domain, frame: Frame, pieces: list[Piece], written: list[Formula]
    ) -> Constant:
        reader, plain, recurring = self._reader, [], []
        is_recurrence = node in reader.bindings.needs[node]
        for rows, part in written:
            if len(rows) == 1 and (points := plain_points(part)):
                plain.append((rows, points))
            elif is_recurrence and node in reader.bindings.definitions_in(part):
                recurring.append(Formula(rows, part))
            else:
                pieces.append(
                    Piece(rows, reader.constant(part, frame if len(rows) == frame.size else frame.take(rows)), part)
                )
        if plain:
            numbers = FuzzyArray(floats([points for _, points in plain]).T)
            pieces.append(Piece(join_ints([rows for rows, _ in plain]), numbers, node))
        if recurring:
            from fflang.expansion.recurrences import run_recurrence

            return run_recurrence(reader, node, domain, frame, pieces, recurring)
        is_whole = len(pieces) == 1 and not plain
        return without_variable(pieces[0].value if is_whole else reader.merged(pieces, frame), node)


def _labelled(value: SetValue, name: str) -> SetValue:
    width = len(value.columns)
    labels = [name] if width == 1 else [f"{name}_{at + 1}" for at in range(width)]
    return value._replace(members=TupleSet(value.members.columns, labels))


def no_value(node: tree.Declaration) -> ModelError:
    hint = f'give one with = or from, with --set {node.name}=VALUE, or with data={{"{node.name}": ...}} in Python'
    return error(Code.MISSING_DATA, node.span, f"{node.name} has no value", hint)
