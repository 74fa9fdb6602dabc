"""Follows a plan's objectives and constraints back to the data, and records the arithmetic between them.

Sets, conditions, subscripts and measures keep the values that they had when the model was solved.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.analysis.checked import body_of
from fflang.base.arrays import Floats, Ints, join_ints
from fflang.base.diagnostics import Span
from fflang.checking.arithmetic import evaluate
from fflang.data.sets import Domain, Grouping
from fflang.expansion.calls import function_of
from fflang.expansion.conditions import branches
from fflang.expansion.environment import Environment
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.expression import Expression, span_of
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import domain_of, iterate
from fflang.expansion.literals import plain_terms
from fflang.expansion.program import FuzzyConstraint
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.functions import Role
from fflang.studies.draws.circuit import Circuit, Naming, Traced
from fflang.syntax import tree

_REDUCTIONS = {"sum": np.add, "prod": np.multiply, "min": np.minimum, "max": np.maximum}


class Elementwise(NamedTuple):
    domain: Domain
    values: Traced


class Trace:
    """`plan` has a value for each element of each variable. The data, and their order, do not depend on it.

    `shared` lists the literals without an index that serve several elements, and `measured` the measures that hold
    both variables and fuzzy data.
    """

    @np.errstate(all="ignore")
    def __init__(self, environment: Environment, plan: Floats) -> None:
        model = environment.model
        self._reader = Evaluator(evolve(environment, term_count=0, warnings=[]), model.bindings)
        self._environment, self._plan = environment, plan
        self.circuit, self.shared, self.measured = Circuit(), list[Span](), list[Span]()
        self._literals: dict[tuple[Span, bytes], Traced] = {}
        self.definitions: dict[object, Elementwise] = {}
        for node in (*model.constants, *model.expressions):
            if isinstance(node, tree.ParamDeclaration):
                self._parameter(node)
            elif isinstance(node, tree.LetDeclaration | tree.Objective):
                domain, frame = domain_of(self._reader, node.indexing, "terms")
                self.definitions[node] = Elementwise(domain, self._value(body_of(node), frame, is_entry=True))
        self._sides = dict(self._constraints())

    def objectives(self) -> dict[str, Traced]:
        model, found = self._environment.model, dict[str, Traced]()
        for node in model.objectives:
            domain, values = self.definitions[node]
            names = domain.element_names(model.labels[node])
            found |= {name: values.take(np.array([at])) for at, name in enumerate(names)}
        return found

    def sides(self, constraint: FuzzyConstraint) -> tuple[Traced, Traced]:
        """The left and the right side of a constraint of the fuzzy program."""
        domain, sides = self._sides[constraint.name]
        rows = domain.locate(constraint.domain.columns(), constraint.domain.size)
        left, right = sides[:2] if constraint.limit_is_left else sides[-2:]
        return left.take(rows), right.take(rows)

    def _constraints(self) -> Iterator[tuple[str, tuple[Domain, list[Traced]]]]:
        model = self._environment.model
        for node in model.constraints:
            domain, frame = domain_of(self._reader, node.indexing, "terms")
            yield model.labels[node], (domain, [self._value(item, frame) for item in node.items])
        for variable in model.variables:
            for bound in filter(None, (variable.lower, variable.upper)):
                domain, frame = domain_of(self._reader, variable.indexing, "variables")
                own = self._plan[self._environment.variables[variable.name].start + np.arange(domain.size)]
                yield model.labels[bound], (domain, [Traced.fixed(own), self._value(bound, frame)])

    def _parameter(self, node: tree.ParamDeclaration) -> None:
        domain, numbers, formulas = self._environment.parameters[node.name]
        is_recurrence = node in self._reader.bindings.needs[node]
        if not isinstance(numbers, FuzzyArray) or (is_recurrence and numbers.is_crisp.all()):
            return
        derived = [(rows, part) for rows, part in formulas if not self._is_literal(part)]
        is_given = np.ones(domain.size, dtype=bool)
        is_given[join_ints([rows for rows, _ in derived])] = False
        given = np.flatnonzero(is_given)
        values = Traced.fixed(np.ones(domain.size))
        values.weight[given], values.register[given] = self.circuit.add_data(
            numbers.take(given), lambda at: (domain.element_name(node.name, int(given[at])), node.span)
        )
        self.definitions[node] = Elementwise(domain, values)
        if not derived:
            return
        if is_recurrence:
            values.register[~is_given] = self.circuit.reserve(domain.size - len(given))
        frame = domain_of(self._reader, node.indexing, "terms")[1]
        for rows, part in derived:
            found = self._value(part, frame.take(rows), is_entry=True)
            if is_recurrence:
                self.circuit.assign(values.register[rows], found, part.span)
            else:
                values.weight[rows], values.register[rows] = found

    def _is_literal(self, node: tree.Node) -> bool:
        if isinstance(node, tree.Call):
            return function_of(self._reader, node).role is Role.FUZZY
        return isinstance(node, tree.Number | tree.Group | tree.Row)

    def _value(self, node: tree.Node, frame: Frame, is_entry: bool = False) -> Traced:
        """With `is_entry`, the node is the whole value of each element of a definition."""
        reader, circuit = self._reader, self.circuit
        match node:
            case tree.Number():
                return Traced.fixed(np.full(frame.size, node.value))
            case tree.Name() if found := self.definitions.get(reader.meaning(node)):
                return found.values.take(reader.positions(node, found.domain, frame))
            case tree.Name() if isinstance(meaning := reader.meaning(node), tree.VarDeclaration):
                domain, start = self._environment.variables[meaning.name]
                return Traced.fixed(self._plan[start + reader.positions(node, domain, frame)])
            case tree.Sum():
                return self._sum(node, frame)
            case tree.Product():
                factors = [self._value(item, frame) for item in node.items]
                for at in np.flatnonzero(node.inverted).tolist():
                    factors[at] = circuit.reciprocal(factors[at], node.span)
                return circuit.combine(np.multiply, factors, frame.size, node.span)
            case tree.Choice():
                taken = list(branches(reader, node, frame))
                values = Traced.joined([self._value(part, frame.take(rows), is_entry) for rows, part in taken])
                return values.take(np.argsort(join_ints([rows for rows, _ in taken])))
            case tree.Iterated():
                inner = iterate(reader, node.indexing, frame, "terms")
                body = self._value(node.body, inner.frame)
                return circuit.reduce(_REDUCTIONS[node.operator], body, inner.outer_rows, frame.size, node.span)
            case tree.Call() if (function := function_of(reader, node)).role is Role.EXTREME:
                parts = [self._value(item, frame) for item in node.items]
                return circuit.combine(_REDUCTIONS[function.name], parts, frame.size, node.span)
        return self._literal(node, frame, is_entry) if self._is_literal(node) else self._unchanged(node, frame)

    def _sum(self, node: tree.Sum, frame: Frame) -> Traced:
        is_scalar = frame.size == 1 and not frame.indices
        plain, others = plain_terms(self._reader, node) if is_scalar else (None, range(len(node.items)))
        parts = [self._value(node.items[at], frame).scaled(-1.0 if node.inverted[at] else 1.0) for at in others]
        if plain is not None:
            _, coefficient, site, variable = plain.terms

            def naming(at: int) -> tuple[str, Span]:
                term = span_of(site[at], node.span.source)
                return f"the coefficient in {term.brief}", term

            parts.append(self._data(node, [], coefficient, naming).scaled(self._plan[variable]))
        return self.circuit.combine(np.add, parts, frame.size, node.span)

    def _literal(self, node: tree.Node, frame: Frame, is_entry: bool) -> Traced:
        """One datum for each value of the indices that it uses, or for each element that it is the whole of."""
        used = self._reader.bindings.indices_in(node)
        columns = [column for name, column in frame.indices.items() if name in used]
        rows: Ints = np.arange(frame.size)
        group = rows
        if not is_entry and frame.size > 1:
            grouping = Grouping(columns, frame.size)
            rows, group = grouping.order[grouping.starts[:-1]], grouping.group
        own, vocabulary = frame.take(rows), self._environment.vocabulary

        def naming(at: int) -> tuple[str, Span]:
            return node.span.brief + (own.describe(at, vocabulary) if len(rows) > 1 else ""), node.span

        numbers = self._reader.number(node, own)
        if is_entry:
            return self.circuit.add_data(numbers, naming)
        found = self._data(node, [column[rows] for column in columns], numbers, naming)
        if len(rows) == 1 < frame.size and found.varies.any() and not used:
            self.shared.append(node.span)
        return found.take(group)

    def _data(self, node: tree.Node, indices: Sequence[Ints], numbers: FuzzyArray, naming: Naming) -> Traced:
        """The right side of `x, y <= (1, 2, 3)` stands in two constraints, and is still one datum."""
        if numbers.is_crisp.all():
            return Traced.fixed(numbers.points[0])
        key = node.span, join_ints(indices).tobytes()
        if key not in self._literals:
            self._literals[key] = self.circuit.add_data(numbers, naming)
        return self._literals[key]

    def _unchanged(self, node: tree.Node, frame: Frame) -> Traced:
        """A crisp value that no draw changes: an index, a count, a crisp function or a measure."""
        value = self._reader.arithmetic(node, frame)
        if isinstance(value, Expression):
            if not all(numbers.is_crisp.all() for numbers in value.numbers()):
                self.measured.append(node.span)
            value = evaluate(value, FuzzyArray.crisp(self._plan), self._environment.product, {})
        return Traced.fixed(value.points[0])
