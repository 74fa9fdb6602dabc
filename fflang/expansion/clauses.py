"""Reads a `method` statement, and the measures and comparisons that follow `by`."""

from collections.abc import Collection, Mapping

import numpy as np

from fflang.analysis.options import OptionForm, Sort
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error, not_one_of
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.program import Stated, StatedMethod, StatedOption
from fflang.fuzzy.comparisons import COMPARISONS, Comparison
from fflang.fuzzy.measures import MEASURES, Measure, Weight, check_arguments, measure
from fflang.fuzzy.number import faults_at
from fflang.syntax import tree


def _word(node: tree.Node) -> str:
    is_word = isinstance(node, tree.Call) or (isinstance(node, tree.Name) and not node.subscripts)
    return node.name.lower() if isinstance(node, tree.Name | tree.Call) and is_word else ""


def _choice(node: tree.Node, what: str, known: Collection[str]) -> str:
    if _word(node) not in known or isinstance(node, tree.Call):
        raise not_one_of(node.span, what, known)
    return _word(node)


def stated_word(node: tree.Method, option: str) -> str:
    """The word given to an option, or nothing. `read_method` reports any mistake."""
    return next(
        (_word(value) for name, value in zip(node.options, node.items, strict=True) if _word(name) == option), ""
    )


def read_method(
    node: tree.Method, forms: Mapping[str, OptionForm], evaluator: Evaluator, errors: Errors
) -> StatedMethod:
    options: dict[str, StatedOption] = {}
    for name, value in zip(node.options, node.items, strict=True):
        with errors.catching():
            option = _choice(name, "an option", forms)
            if option in options:
                raise error(Code.DUPLICATE, name.span, f"{option} is given twice", "keep one of the two")
            found = _option(option, forms[option], value, evaluator)
            options[option] = StatedOption(Stated(option, name.span), Stated(found, value.span))
    return StatedMethod(Stated(_word(node.name), node.name.span), node.span, list(options.values()))


def _option(option: str, form: OptionForm, node: tree.Node, evaluator: Evaluator) -> object:
    if form.sort is Sort.WORD or _word(node) in form.words:
        return _choice(node, f"a value of {option}", form.words)
    if form.sort is Sort.COMPARISON:
        return read_comparison(node, evaluator, SCALAR)
    read = read_measure if form.sort in (Sort.MEASURE, Sort.MEASURES) else _number
    if form.sort in (Sort.MEASURE, Sort.NUMBER):
        return read(node, evaluator)
    if not (items := node.items if isinstance(node, tree.Row) else (node,)):
        raise error(Code.BAD_OPTION, node.span, f"{option} is empty", "list at least one")
    return tuple(read(item, evaluator) for item in items)


def _number(node: tree.Node, evaluator: Evaluator) -> float:
    return float(evaluator.crisp(node, SCALAR)[0])


def _arguments(node: tree.Node, parameters: tuple[str, ...], evaluator: Evaluator, frame: Frame) -> tuple[Weight, ...]:
    values = [evaluator.crisp(argument, frame) for argument in node.children()]
    with faults_at(node.span):
        check_arguments(_word(node), parameters, values)
    return tuple(values if frame.indices else (float(value[0]) if len(value) else 0.0 for value in values))


def read_comparison(node: tree.Node, evaluator: Evaluator, frame: Frame) -> Comparison:
    """A degree may depend on the indices of its constraint."""
    if _word(node) not in COMPARISONS:
        raise not_one_of(node.span, "a comparison", COMPARISONS)
    return Comparison(_word(node), _arguments(node, COMPARISONS[_word(node)].parameters, evaluator, frame))


def _holds_measure(node: tree.Node) -> bool:
    return any(map(_holds_measure, node.items)) if isinstance(node, tree.Chain) else _word(node) in MEASURES


def read_measure(node: tree.Node, evaluator: Evaluator) -> Measure:
    """A named measure, or a linear combination of them. Here a measure's name hides a parameter's."""
    if _word(node) in MEASURES:
        return measure(_word(node), *_arguments(node, MEASURES[_word(node)].parameters, evaluator, SCALAR))
    if isinstance(node, tree.Sum):
        parts = [
            read_measure(item, evaluator) * (-1.0 if minus else 1.0)
            for item, minus in zip(node.items, node.inverted, strict=True)
        ]
        return sum(parts[1:], parts[0])
    if isinstance(node, tree.Product):
        held = [at for at, item in enumerate(node.items) if _holds_measure(item)] or [len(node.items) - 1]
        if len(held) > 1 or node.inverted[held[0]]:
            hint = "combine measures linearly, as in 0.3*lower + 0.7*upper"
            raise error(Code.BAD_OPTION, node.span, f"{node.span.brief} is not linear in the points", hint)
        factors = [tree.Number(node.span, 1.0) if at == held[0] else item for at, item in enumerate(node.items)]
        found = read_measure(node.items[held[0]], evaluator)
        with np.errstate(all="ignore"):
            return found * _number(tree.Product(node.span, tuple(factors), node.inverted), evaluator)
    raise not_one_of(node.span, "a measure", MEASURES)
