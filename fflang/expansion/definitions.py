"""Expands objectives and each `let` that holds a variable."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fflang.analysis.bindings import Definition
from fflang.analysis.checked import body_of
from fflang.base.diagnostics import ModelError
from fflang.expansion.clauses import read_amount, read_measure, read_weight
from fflang.expansion.constraints import part_value
from fflang.expansion.environment import Defined
from fflang.expansion.evaluator import BRACKET_COST
from fflang.expansion.indexing import domain_of, part_of
from fflang.expansion.program import FuzzyObjective, NamedExpression
from fflang.expansion.reading import Reader, lifted
from fflang.expansion.written import uses_outer_index
from fflang.syntax import tree


def check_growth(reader: Reader) -> None:
    """Each `let` may double the one before it, so the terms that are certain are counted before any is made."""
    model, bindings = reader.environment.model, reader.bindings
    counts: dict[object, int] = {}

    def least_size(indexing: tree.Braces) -> int:
        """It is 0 where the size depends on an outer index, or has an error that will be reported in its turn."""
        with suppress(ModelError):
            if not uses_outer_index(reader, indexing):
                return domain_of(reader, indexing, "terms")[0].size
        return 0

    def least_terms(node: tree.Node) -> int:
        match node:
            case tree.Name():
                meaning = bindings.meanings[node]
                return 1 if isinstance(meaning, tree.VarDeclaration) else counts.get(meaning, 0)
            case tree.Joined() | tree.Call():
                return sum(map(least_terms, node.items))
            case tree.Choice():
                return min(least_terms(branch) for branch in (*(case[1] for case in node.cases), node.otherwise))
            case tree.Iterated(operator="sum") if each := least_terms(node.body):
                return each * least_size(node.indexing)
        return 0

    total = 0
    for node in model.expressions:
        if isinstance(node, tree.LetDeclaration):
            counts[node] = least_terms(body_of(node))
            total += counts[node]
            reader.environment.limits.check("terms", total, "the model has at least {} terms", node.span)


def define(reader: Reader, node: Definition) -> list[FuzzyObjective]:
    """Gives the definition its value. An objective also gives one `FuzzyObjective` for each element."""
    domain, frame = domain_of(reader, node.indexing, "terms")
    value = part_value(reader, node, body_of(node), frame, may_be_infinite=isinstance(node, tree.LetDeclaration))
    reader.environment.expressions[node] = Defined(domain, value)
    if not isinstance(node, tree.Objective):
        return []
    reader.environment.count_terms(BRACKET_COST * max(domain.size - 1, 0), node.span)
    objectives = []
    for at, name in enumerate(domain.element_names(reader.environment.model.labels[node])):
        row = frame.take(np.array([at]))
        goal, tolerance = (read_amount(part, reader, row) for part in (node.goal, node.tolerance))
        by = read_measure(node.by, reader, row) if node.by else None
        element = lifted(value.take(np.array([at])) if domain.width else value)
        weight = read_weight(node.weight, reader, row)
        objectives.append(FuzzyObjective(name, node.span, node.maximise, element, by, goal, tolerance, weight))
    return objectives


def reported(reader: Reader) -> Iterator[NamedExpression]:
    """Each `let`, for the results, less any element that is infinite."""
    environment = reader.environment
    for node in environment.model.lets:
        domain, found = environment.expressions[node]
        value = lifted(found)
        finite = np.flatnonzero(value.constant.is_finite)
        if len(finite) == len(value):
            yield NamedExpression(node.name, node.span, domain, value)
        elif len(finite):
            yield NamedExpression(node.name, node.span, part_of(domain, finite), value.take(finite))
