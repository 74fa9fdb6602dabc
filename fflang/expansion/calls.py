"""Applies the built-in functions of `fuzzy/functions.py`."""

import numpy as np

from fflang.analysis.bindings import WordClass
from fflang.base.arrays import Floats, Ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.expansion.expression import Expression
from fflang.expansion.frame import Frame
from fflang.expansion.reading import Reader, Value
from fflang.expansion.set_algebra import Runs, locate, width_for
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.functions import FUNCTIONS, Function, Role
from fflang.fuzzy.measures import MEASURES, Weight, check_arguments, measure
from fflang.syntax import tree


def function_of(reader: Reader, node: tree.Call | tree.Operation) -> Function:
    return FUNCTIONS[
        node.operator if isinstance(node, tree.Operation) else reader.bindings.word(node, WordClass.FUNCTION)
    ]


def not_linear(node: tree.Node, hint: str) -> ModelError:
    return error(Code.NOT_LINEAR, node.span, f"{node.span.brief} is not linear, and the model must be", hint)


def call(reader: Reader, function: Function, node: tree.Listed, frame: Frame) -> Value:
    if function.role in (Role.COUNT, Role.MEMBER):
        return _of_set(reader, function, node, frame)
    arguments = []
    for at, item in enumerate(node.items):
        value = reader.arithmetic(item, frame)
        if isinstance(value, Expression):
            if function.role is Role.MEASURE and at == 0:
                return _measure_of(reader, function, value, node, frame)
            raise not_linear(node, function.linear)
        if not function.takes_fuzzy(at):
            reader.as_crisp(value, item, frame)
        arguments.append(value)
    return function.apply(arguments)


def _measure_of(reader: Reader, function: Function, operand: Expression, node: tree.Listed, frame: Frame) -> Expression:
    arguments = [reader.crisp(item, frame) for item in node.items[1:]]
    check_arguments(function.name, MEASURES[function.name].parameters, arguments)
    return operand.measured(measure(function.name, *map(_one_if_equal, arguments)), node.span)


def _one_if_equal(values: Floats) -> Weight:
    return float(values[0]) if len(values) and (values == values[0]).all() else values


def _of_set(reader: Reader, function: Function, node: tree.Listed, frame: Frame) -> Value:
    *member, set_node = node.items
    value = reader.set(set_node, frame)
    runs = Runs.of(value, frame.size)
    positions: Ints | None = None
    if member:
        pattern = tree.elements(member[0])
        width_for(value, pattern, set_node)
        rows = locate(value, [reader.key(part, frame) for part in pattern])
        problem, hint = f"is not in {set_node.span.brief}", "check the member, or guard its use with a condition"
        reader.require(rows >= 0, member[0], frame, problem, hint, Code.OUT_OF_RANGE)
        positions = np.argsort(runs.order[:-1])[rows] - runs.starts
    found = function.compute(positions, runs.counts)
    if function.role is Role.COUNT:
        return FuzzyArray.crisp(found.astype(np.float64))
    if len(value.columns) > 1:
        message = f"{function.name} gives one member, and those of {set_node.span.brief} have several parts"
        raise error(Code.WRONG_USE, node.span, message, "take one part with setof, as in setof{(i, j) in ARCS} i")
    reader.require((found >= 0) & (found < runs.counts), node, frame, "has no value", function.needs, Code.NO_VALUE)
    return np.asarray(value.columns[0][runs.order[runs.starts + found]])
