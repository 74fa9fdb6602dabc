"""Reads a `method` statement, and the measures and comparisons that follow `by`."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from attrs import evolve

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, did_you_mean, error
from fflang.expansion.evaluator import Evaluator
from fflang.expansion.frame import SCALAR, Frame
from fflang.fuzzy.comparisons import COMPARISONS, Comparison
from fflang.fuzzy.measures import MEASURES, Measure, Weight, check_arguments, measure
from fflang.fuzzy.number import faults_at
from fflang.methods.presets import CHOICES, DEFAULT_METHOD, ONLY_FOR, OPTIONS, PRESETS, Aim, Settings
from fflang.syntax import tree


def _word(node: tree.Node) -> str:
    is_word = isinstance(node, tree.Call) or (isinstance(node, tree.Name) and not node.subscripts)
    return node.name.lower() if isinstance(node, tree.Name | tree.Call) and is_word else ""


def _not_one_of(node: tree.Node, what: str, known: Collection[str]) -> ModelError:
    every = f"choose from {', '.join(known)}"
    hint = did_you_mean(_word(node), known, "")
    return error(
        Code.BAD_OPTION, node.span, f"{node.span.brief} is not {what}", f"{hint} Or {every}" if hint else every
    )


def _choice(node: tree.Node, what: str, known: Collection[str]) -> str:
    if _word(node) not in known or isinstance(node, tree.Call):
        raise _not_one_of(node, what, known)
    return _word(node)


def product_of(node: tree.Method | None) -> str:
    """Constants fold under the product, so it is read first. `read_settings` reports any mistake."""
    if node is None:
        return PRESETS[DEFAULT_METHOD].product
    stated = [_word(value) for name, value in zip(node.options, node.items, strict=True) if _word(name) == "product"]
    preset = PRESETS.get(_word(node.name), PRESETS[DEFAULT_METHOD])
    return stated[0] if stated and stated[0] in CHOICES["product"] else preset.product


def read_settings(node: tree.Method | None, evaluator: Evaluator, errors: Errors) -> Settings:
    settings = PRESETS[DEFAULT_METHOD]
    if node is None:
        return settings
    with errors.catching():
        settings = PRESETS[_choice(node.name, "a method", PRESETS)]
    given: dict[str, Any] = {}
    for name, value in zip(node.options, node.items, strict=True):
        with errors.catching():
            option = _choice(name, "an option", OPTIONS)
            if option in given:
                raise error(Code.DUPLICATE, name.span, f"{option} is given twice", "keep one of the two")
            if settings.aim not in ONLY_FOR.get(option, Aim) and _word(node.name) in PRESETS:
                users = ", ".join(preset.name for preset in PRESETS.values() if preset.aim in ONLY_FOR[option])
                raise error(
                    Code.BAD_OPTION, name.span, f"{settings.name} has no option {option}", f"it belongs to {users}"
                )
            given[option] = _option(option, value, evaluator)
    settings = evolve(settings, aim=_aim(settings.aim, given), **given)
    if settings.aim is Aim.WEIGHTED and len(settings.weights) != len(settings.criteria) and not errors.found:
        at = next(name for name in reversed(node.options) if _word(name) in ("weights", "criteria"))
        message = f"there are {len(settings.criteria)} criteria but {len(settings.weights)} weights"
        errors.add(error(Code.BAD_OPTION, at.span, message, "give one weight for each criterion"))
    return settings


def _aim(preset: Aim, given: Mapping[str, object]) -> Aim:
    return (
        Aim.WEIGHTED if "weights" in given else Aim.CRITERIA if preset is Aim.RANK and "criteria" in given else preset
    )


def _option(option: str, node: tree.Node, evaluator: Evaluator) -> object:
    if option in CHOICES:
        return _choice(node, f"a value of {option}", CHOICES[option])
    if option == "compare":
        return read_comparison(node, evaluator, SCALAR)
    if option == "rank":
        return read_measure(node, evaluator)
    if option in ("criteria", "weights"):
        if not (items := node.items if isinstance(node, tree.Row) else (node,)):
            raise error(Code.BAD_OPTION, node.span, f"{option} is empty", "list at least one")
        return tuple((read_measure if option == "criteria" else _number)(item, evaluator) for item in items)
    if option in ("tau", "origin") and _word(node) == "auto":
        return None
    value = _number(node, evaluator)
    if option == "level" and not 0 <= value <= 1:
        raise error(Code.BAD_DEGREE, node.span, f"the level is {value:g}, and must be in [0, 1]", "write 90% as 0.9")
    if option == "epsilon" and value <= 0:
        raise error(Code.BAD_OPTION, node.span, f"epsilon is {value:g}, and must be positive", "its default is 1e-4")
    return value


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
        raise _not_one_of(node, "a comparison", COMPARISONS)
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
    raise _not_one_of(node, "a measure", MEASURES)
