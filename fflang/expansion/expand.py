"""From a checked model and its data to the fuzzy program."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TypeVar

import numpy as np

from fflang.analysis.checked import CheckedModel
from fflang.analysis.kinds import infer_kinds
from fflang.analysis.notation import Survey
from fflang.base.diagnostics import Errors, ModelError
from fflang.base.limits import Limits
from fflang.data.files import TableFiles
from fflang.expansion.assertions import check_assertion
from fflang.expansion.changed import ChangedElements
from fflang.expansion.constants import Constants
from fflang.expansion.constraints import expand_constraint
from fflang.expansion.definitions import check_growth, define, reported
from fflang.expansion.environment import Environment
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.outside import OutsideData
from fflang.expansion.program import FuzzyProgram, VariableTable
from fflang.expansion.reuse import Reused
from fflang.expansion.variables import Declared, declare
from fflang.syntax import tree

_N = TypeVar("_N", bound=tree.Node)
_T = TypeVar("_T")


@np.errstate(all="ignore")  # an overflow is reported where it happens
def expand(
    model: CheckedModel,
    product: str,
    files: TableFiles,
    given: Mapping[str, object],
    limits: Limits,
    errors: Errors,
    changed: ChangedElements | None = None,
    reused: Reused | None = None,
) -> tuple[FuzzyProgram, Environment]:
    """If `errors` then holds any, the program lacks those statements, and is only good for finding more errors.

    The environment serves the options of any method that is given later.
    """
    environment = Environment(model, product, limits, failures=dict(model.failures))
    reader, survey = Evaluator(environment, model.bindings), Survey(model.bindings, environment.shapes)
    environment.notations = survey.parameters
    if reused:
        reused.fill(environment, survey)

    def each(statements: Iterable[_N], work: Callable[[_N], _T]) -> dict[_N, _T]:
        """The only way on for a statement: it gets a result, or `errors` gets at least one error."""
        results = {}
        for statement in statements:
            try:
                results[statement] = work(statement)
            except ModelError as problem:
                environment.failures[statement] = problem
                errors.add(problem)
        return results

    for problem in model.failures.values():
        errors.add(problem)
    statements = (*model.constants, *model.assertions, *model.variables, *model.expressions, *model.constraints)
    outside = OutsideData(statements, files, given, environment.vocabulary, limits)
    unread = [node for node in model.constants if not reused or node not in reused.nodes]
    each(unread, Constants(reader, outside, given, changed or {}, survey).define)
    each(model.assertions, partial(check_assertion, reader))
    with errors.catching():
        check_growth(reader)
    ends = [0]

    def declare_next(node: tree.VarDeclaration) -> Declared:
        found = declare(reader, node, ends[-1])
        ends.append(ends[-1] + found.elements.domain.size)
        return found

    declared = each(model.variables, declare_next).values()
    environment.variables.update((found.node.name, found.elements) for found in declared)
    defined = each(model.expressions, partial(define, reader))
    expanded = each(model.constraints, lambda node: list(expand_constraint(reader, node)))

    traits = {found.node.name: found.traits for found in declared}
    fuzzy_bounds = {bound: found.node for found in declared for bound in found.fuzzy_bounds}
    inferred, notation = infer_kinds(model, traits, fuzzy_bounds, survey, environment.shapes, errors)
    is_sound = not errors.found
    program = FuzzyProgram(
        model.source,
        product,
        VariableTable([found.variable(inferred[found.node.name]) for found in declared if is_sound]),
        [objective for node in model.objectives for objective in defined.get(node, ())],
        [part for parts in (*expanded.values(), *(found.constraints for found in declared)) for part in parts],
        list(reported(reader)) if is_sound else [],
        notation,
        environment.shapes,
        frozenset(node.name for node, written in survey.parameters.items() if written.kind),
        list(dict.fromkeys([*model.warnings, *outside.warnings, *environment.warnings])),
    )
    return program, environment
