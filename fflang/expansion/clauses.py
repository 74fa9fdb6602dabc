"""Evaluates a `method` statement, and the clauses of objectives and constraints."""

from collections.abc import Mapping

import numpy as np

from fflang.analysis.bindings import WordClass
from fflang.analysis.options import OptionForm, Sort
from fflang.analysis.words import measure_factor, option_items, spelled
from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.program import Stated, StatedMethod, StatedOption
from fflang.expansion.reading import Reader
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.comparisons import COMPARISONS, Comparison
from fflang.fuzzy.measures import MEASURES, Measure, Weight, check_arguments, measure
from fflang.fuzzy.number import faults_at
from fflang.syntax import tree


def stated_word(node: tree.MethodChoice, option: str) -> str:
    """The word given to an option, or nothing. Binding reports any mistake."""
    pairs = zip(node.options, node.items, strict=True)
    return next((spelled(value) for name, value in pairs if spelled(name) == option), "")


@np.errstate(all="ignore")
def read_method(
    node: tree.MethodChoice, forms: Mapping[str, OptionForm], reader: Reader, errors: Errors
) -> StatedMethod:
    options: dict[str, StatedOption] = {}
    for name, value in zip(node.options, node.items, strict=True):
        with errors.catching():
            option = reader.bindings.word(name, WordClass.OPTION)
            if option in options:
                raise error(Code.DUPLICATE, name.span, f"{option} is given twice", "keep one of the two")
            found = _option(option, forms[option].sort, value, reader)
            options[option] = StatedOption(Stated(option, name.span), Stated(found, value.span))
    name = node.name
    return StatedMethod(Stated(reader.bindings.word(name, WordClass.METHOD), name.span), node.span, [*options.values()])


def _option(option: str, sort: Sort, node: tree.Node, reader: Reader) -> object:
    if word := reader.bindings.word(node, WordClass.CHOICE):
        return word
    if sort is Sort.COMPARISON:
        return read_comparison(node, reader, SCALAR)
    read = read_measure if sort in (Sort.MEASURE, Sort.MEASURES) else _number
    if sort in (Sort.MEASURE, Sort.NUMBER):
        return read(node, reader, SCALAR)
    if not (items := option_items(node)):
        raise error(Code.BAD_OPTION, node.span, f"{option} is empty", "list at least one")
    return tuple(read(item, reader, SCALAR) for item in items)


def _number(node: tree.Node, reader: Reader, frame: Frame) -> float:
    return float(reader.crisp(node, frame)[0])


def _arguments(node: tree.Node, name: str, parameters: tuple[str, ...], reader: Reader, frame: Frame) -> list[Floats]:
    values = [reader.crisp(argument, frame) for argument in node.children()]
    with faults_at(node.span):
        check_arguments(name, parameters, values)
    return values


def read_comparison(node: tree.Node, reader: Reader, frame: Frame) -> Comparison:
    """A degree may depend on the indices of its constraint."""
    name = reader.bindings.word(node, WordClass.COMPARISON)
    values = _arguments(node, name, COMPARISONS[name].parameters, reader, frame)
    degrees: list[Weight] = [value if frame.indices or not len(value) else float(value[0]) for value in values]
    return Comparison(name, tuple(degrees))


def read_measure(node: tree.Node, reader: Reader, frame: Frame) -> Measure:
    """A named measure, or a linear combination of them. The frame has one row."""
    name = reader.bindings.word(node, WordClass.MEASURE)
    if isinstance(node, tree.Sum):
        parts = [
            read_measure(item, reader, frame) * (-1.0 if minus else 1.0)
            for item, minus in zip(node.items, node.inverted, strict=True)
        ]
        return sum(parts[1:], parts[0])
    if isinstance(node, tree.Product):
        held = measure_factor(node)
        factors = [tree.Number(node.span, 1.0) if at == held else item for at, item in enumerate(node.items)]
        found = read_measure(node.items[held], reader, frame)
        return found * _number(tree.Product(node.span, tuple(factors), node.inverted), reader, frame)
    values = _arguments(node, name, MEASURES[name].parameters, reader, frame)
    return measure(name, *(float(value[0]) for value in values))


def read_amount(node: tree.Node | None, reader: Reader, frame: Frame) -> Stated[FuzzyArray] | None:
    """A goal or a tolerance."""
    return Stated(reader.finite(node, frame), node.span) if node else None


def read_weight(node: tree.Node | None, reader: Reader, frame: Frame) -> Stated[Floats] | None:
    if node is None:
        return None
    weights = reader.crisp(node, frame)
    reader.require(weights >= 0, node, frame, "is negative", "a weight is at least 0", Code.BAD_OPTION)
    return Stated(weights, node.span)
