"""From a checked model and its data to the fuzzy program."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fflang.analysis.checked import CheckedModel, already_reported, objective_name
from fflang.analysis.kinds import infer_kinds
from fflang.analysis.names import INFINITY_WORDS
from fflang.analysis.traits import FREE, NONNEGATIVE, NONPOSITIVE, Traits, stated_traits
from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error
from fflang.base.limits import Limits
from fflang.data.files import TableFiles
from fflang.expansion.clauses import read_comparison, read_measure
from fflang.expansion.constants import Constants
from fflang.expansion.environment import Elements, Environment
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.expression import Expression
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.indexing import domain_of
from fflang.expansion.outside import OutsideData
from fflang.expansion.program import Constraint, FuzzyProgram, Objective, Stated, Variable, VariableTable
from fflang.fuzzy.array import FuzzyArray
from fflang.syntax import tree

_LARGEST = 1e100  # products of a few such numbers stay finite
_SIGN_BOUNDS = {NONNEGATIVE: (0.0, np.inf), NONPOSITIVE: (-np.inf, 0.0), FREE: (-np.inf, np.inf)}


class _Declared(NamedTuple):
    elements: Elements
    traits: Traits
    lower: Floats | float
    upper: Floats | float


@np.errstate(all="ignore")  # an overflow is reported where its result is used
def expand(
    model: CheckedModel, product: str, files: TableFiles, given: Mapping[str, object], limits: Limits, errors: Errors
) -> tuple[FuzzyProgram, Evaluator]:
    """Statements with errors are left out, so the result is only good for finding more errors.

    The evaluator serves the options of any method that is given later.
    """
    environment = Environment(model, product, limits)
    evaluator = Evaluator(environment)
    statements = (*model.constants, *model.variables, *model.objectives, *model.constraints)
    outside = OutsideData(statements, files, given, environment.vocabulary, limits)
    constants = Constants(evaluator, outside, given)
    for declaration in model.constants:
        with errors.catching():
            constants.define(declaration)
    declared: dict[str, _Declared] = {}
    count = 0
    for variable in model.variables:
        with errors.catching():
            declared[variable.name] = _declare(evaluator, variable, count)
            count += declared[variable.name].elements.domain.size
    environment.variables.update((name, found.elements) for name, found in declared.items())
    environment.has_variables = True

    objectives: list[Objective] = []
    for position, objective in enumerate(model.objectives):
        with errors.catching():
            value = _expression(evaluator, objective.items[0], SCALAR)
            goal, tolerance = (_clause(evaluator, part, SCALAR) for part in (objective.goal, objective.tolerance))
            by = read_measure(objective.by, evaluator) if objective.by else None
            name = objective_name(objective, position)
            objectives.append(
                Objective(
                    name,
                    objective.span,
                    objective.maximise,
                    value,
                    by,
                    goal,
                    tolerance,
                    _weight(evaluator, objective, SCALAR),
                )
            )
    constraints: list[Constraint] = []
    for position, constraint in enumerate(model.constraints):
        with errors.catching():
            constraints += _constraints(evaluator, constraint, position, errors)

    notations = {name: parameter.notation for name, parameter in environment.parameters.items()}
    traits = {name: found.traits for name, found in declared.items()}
    inferred, notation = infer_kinds(model, traits, notations, environment.shapes, errors)
    variables = [
        Variable(
            node.name,
            node.span,
            *found.elements,
            inferred[node.name],
            found.traits.integer,
            found.lower,
            found.upper,
            bool(node.within),
            _sign_reason(node, found),
        )
        for node in model.variables
        if not errors.found and (found := declared[node.name])
    ]
    warnings = [*model.warnings, *outside.warnings, *environment.warnings]
    fuzzy = frozenset(name for name, written in notations.items() if written.kind)
    table = VariableTable(variables)
    program = FuzzyProgram(
        model.source, product, table, objectives, constraints, (), notation, environment.shapes, fuzzy, warnings
    )
    return program, evaluator


def _sign_reason(node: tree.VarDeclaration, found: _Declared) -> str:
    sign = NONNEGATIVE if np.all(found.lower >= 0) else NONPOSITIVE if np.all(found.upper <= 0) else FREE
    if found.traits.sign == sign or found.traits.binary:
        return "declared"
    return "it follows from within" if node.within else "the default"


def _declare(evaluator: Evaluator, node: tree.VarDeclaration, start: int) -> _Declared:
    traits = stated_traits(node)
    evaluator.sides(node.shape)
    domain, frame = domain_of(evaluator, node.indexing, "variables")
    evaluator.environment.limits.check(
        "variables", start + domain.size, "the model has at least {} variables", node.span
    )
    lower, upper = _SIGN_BOUNDS[traits.sign or (FREE if node.within else NONNEGATIVE)]
    if traits.binary:
        lower, upper = 0.0, 1.0
    if not node.within:
        return _Declared(Elements(domain, start), traits, lower, upper)
    low, high = (_bound(evaluator, end, frame) for end in node.within)
    low, high = np.maximum(low, lower), np.minimum(high, upper)
    ends = tree.Node(node.within[0].span.to(node.within[1].span))
    hint = "write within [lo, hi] with lo <= hi, on the side of 0 that the sign allows"
    evaluator.require(
        (low <= high) & (low < np.inf) & (high > -np.inf), ends, frame, "leaves no value", hint, Code.BAD_TRAIT
    )
    return _Declared(Elements(domain, start), traits, low, high)


def _bound(evaluator: Evaluator, node: tree.Node, frame: Frame) -> Floats:
    if isinstance(node, tree.Sum) and len(node.items) == 1:
        return _bound(evaluator, node.items[0], frame) * (-1 if node.inverted[0] else 1)
    if isinstance(node, tree.Name) and node.name in INFINITY_WORDS - evaluator.environment.model.declarations.keys():
        return np.full(frame.size, np.inf)
    return evaluator.crisp(node, frame)


def _clause(evaluator: Evaluator, node: tree.Node | None, frame: Frame) -> Stated[FuzzyArray] | None:
    return Stated(evaluator.number(node, frame), node.span) if node else None


def _weight(evaluator: Evaluator, node: tree.Statement, frame: Frame) -> Stated[Floats] | None:
    if node.weight is None:
        return None
    weights = evaluator.crisp(node.weight, frame)
    evaluator.require(weights >= 0, node.weight, frame, "is negative", "a weight is at least 0", Code.BAD_OPTION)
    return Stated(weights, node.weight.span)


def _expression(evaluator: Evaluator, node: tree.Node, frame: Frame) -> Expression:
    value = evaluator.expression(node, frame)
    for numbers in value.numbers():
        sizes = np.abs(numbers.points)
        if not ((sizes <= _LARGEST) & ((sizes >= 1 / _LARGEST) | (sizes == 0))).all():
            message = "a number in this expression is too large or too small to compute with"
            raise error(Code.NOT_FINITE, node.span, message, "choose units that bring it nearer to 1")
    return value


def _constraints(evaluator: Evaluator, node: tree.Constraint, position: int, errors: Errors) -> Iterator[Constraint]:
    domain, frame = domain_of(evaluator, node.indexing, "terms")
    sides = []
    for item in node.items:
        with errors.catching():
            sides.append(_expression(evaluator, item, frame))
    tolerance = _clause(evaluator, node.tolerance, frame)
    weight = _weight(evaluator, node, frame)
    by = read_comparison(node.by, evaluator, frame) if node.by else None
    if len(sides) < len(node.items):
        raise already_reported()
    for at in (0, 2) if len(sides) == 3 else ():
        if any(len(part.terms.target) for part in sides[at].nested()):
            hint = "write it as two constraints"
            raise error(Code.WRONG_USE, node.items[at].span, "the outer parts of a range must be constants", hint)
    name = node.name.name if node.name else f"c{position + 1}"
    for at, relation in enumerate(node.relations):
        opens_range = at + 1 < len(node.relations)
        yield Constraint(
            name, node.span, domain, sides[at], relation, sides[at + 1], by, tolerance, weight, opens_range
        )
