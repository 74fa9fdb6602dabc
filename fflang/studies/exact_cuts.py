"""A model's coefficients at one level, by interval arithmetic on the cuts of its data.

A product, a quotient, `min` and `max` of fuzzy numbers are fuzzy numbers with straightened sides. Their cuts would
miss values that the data can give, so where a model has them, its expressions are evaluated anew at each level.
"""

import numpy as np
from attrs import evolve

from fflang.analysis.checked import body_of
from fflang.base.arrays import Mask, join_ints
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.expansion.calls import function_of
from fflang.expansion.constraints import Inequality
from fflang.expansion.environment import Defined, Environment, Parameter, SetValue
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import domain_of
from fflang.expansion.program import FuzzyConstraint, FuzzyProgram
from fflang.expansion.reading import Piece, Value, lifted, without_variable
from fflang.expansion.recurrences import run_recurrence
from fflang.expansion.written import Formula
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.functions import Role
from fflang.fuzzy.products import VERTEX
from fflang.studies.intervals import cuts_of
from fflang.syntax import tree


@np.errstate(all="ignore")
def with_exact_cuts(program: FuzzyProgram, environment: Environment, level: float) -> FuzzyProgram:
    reader, model = _CutReader(environment, level), environment.model
    for node in (*model.constants, *model.expressions):
        reader.define(node)
    values = {}
    for objective in model.objectives:
        domain, value = reader.environment.expressions[objective]
        for at, name in enumerate(domain.element_names(model.labels[objective])):
            values[name] = lifted(value.take(np.array([at])))
    statements: dict[str, tree.Constraint | tree.VarDeclaration] = {model.labels[c]: c for c in model.constraints}
    statements |= {model.labels[bound]: v for v in model.variables for bound in (v.lower, v.upper) if bound}
    return evolve(
        program,
        objectives=[objective._replace(value=values[objective.name]) for objective in program.objectives],
        constraints=[reader.constraint(c, statements[c.name]) for c in program.constraints],
    )


class _CutReader(Evaluator):
    """Sets, conditions and measures keep the values that they have in the model."""

    def __init__(self, whole: Environment, level: float) -> None:
        self._whole, self._level = Evaluator(evolve(whole, term_count=0, warnings=[]), whole.model.bindings), level
        own = evolve(whole, product=VERTEX, term_count=0, warnings=[], parameters={**whole.parameters}, expressions={})
        super().__init__(own, whole.model.bindings)

    def holds(self, node: tree.Node, frame: Frame) -> Mask:
        return self._whole.holds(node, frame)

    def set(self, node: tree.Node, frame: Frame) -> SetValue:
        return self._whole.set(node, frame)

    def value(self, node: tree.Node, frame: Frame) -> Value:
        if not self._is_leaf(node):
            return super().value(node, frame)
        found = self._whole.value(node, frame)
        return cuts_of(found, self._level) if isinstance(found, FuzzyArray) else found

    def _is_leaf(self, node: tree.Node) -> bool:
        """A literal, a condition, a measure or a crisp function."""
        if isinstance(node, tree.Call):
            return function_of(self, node).role is not Role.EXTREME
        return isinstance(node, tree.Number | tree.Group | tree.Row | tree.Operation)

    def define(self, node: tree.Node) -> None:
        if isinstance(node, tree.ParamDeclaration):
            self._parameter(node)
        elif isinstance(node, tree.LetDeclaration | tree.Objective):
            domain, frame = domain_of(self, node.indexing, "terms")
            self.environment.expressions[node] = Defined(domain, self.arithmetic(body_of(node), frame))

    def constraint(self, constraint: FuzzyConstraint, node: tree.Constraint | tree.VarDeclaration) -> FuzzyConstraint:
        domain, frame = domain_of(self, node.indexing, "terms")
        frame = frame.take(domain.locate(constraint.domain.columns(), constraint.domain.size))
        if isinstance(node, tree.Constraint):
            items = node.items[:2] if constraint.limit_is_left else node.items[-2:]
            left, right = (self.expression(item, frame) for item in items)
        else:
            bound = node.lower if constraint.relation == ">=" else node.upper
            left, right = constraint.left, self.expression(bound or node, frame)
        finite = Inequality(left, constraint.relation, right).made_finite()[0]
        return constraint._replace(left=finite.left, right=finite.right)

    def _parameter(self, node: tree.ParamDeclaration) -> None:
        domain, numbers, formulas = self.environment.parameters[node.name]
        is_recurrence = node in self.bindings.needs[node]
        if not isinstance(numbers, FuzzyArray) or (is_recurrence and numbers.is_crisp.all()):
            return
        derived = [Formula(rows, part) for rows, part in formulas if not self._is_leaf(part)]
        given = np.setdiff1d(np.arange(domain.size), join_ints([rows for rows, _ in derived]))
        frame, recurring = domain_of(self, node.indexing, "terms")[1], []
        pieces = [Piece(given, cuts_of(numbers.take(given), self._level), node)]
        for rows, part in derived:
            if node in self.bindings.definitions_in(part):
                self._check_recurrence(node, part)
                recurring.append(Formula(rows, part))
            else:
                pieces.append(Piece(rows, self.number(part, frame.take(rows)), part))
        if recurring:
            values = run_recurrence(self, node, domain, frame, pieces, recurring)
        else:
            values = without_variable(self.merged(pieces, frame), node)
        self.environment.parameters[node.name] = Parameter(domain, values)

    def _check_recurrence(self, node: tree.Declaration, formula: tree.Node) -> None:
        for part in tree.walk(formula):
            if self._is_leaf(part) and node in self.bindings.definitions_in(part):
                message = f"the cuts of {node.name} are not known, as {part.span.brief} tests or measures {node.name}"
                hint = "take the test or the measure from a second parameter with the same formula"
                raise error(Code.NOT_STUDIED, part.span, message, hint)
