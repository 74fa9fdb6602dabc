"""Conditions on crisp values and members."""

import operator
from typing import TYPE_CHECKING

import numpy as np

from fflang.base.arrays import Mask, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic, did_you_mean, error
from fflang.data.members import is_text
from fflang.expansion.frame import Frame
from fflang.syntax import tree

if TYPE_CHECKING:
    from fflang.expansion.evaluator import Evaluator

_RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def holds(evaluator: "Evaluator", node: tree.Node, frame: Frame) -> Mask:
    if not isinstance(node, tree.Operation) or node.operator == "..":
        hint = "compare it with something, as in t > 1 or i in S"
        raise error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a condition", hint)
    if node.operator == "not":
        return ~holds(evaluator, node.items[0], frame)
    if node.operator == "in":
        return evaluator.contains(node.items[1], tree.elements(node.items[0]), frame)
    if node.operator in _RELATIONS:
        return _compare(evaluator, node, frame)
    # Each part sees only the rows still undecided, so `t > 1 and stock[t-1] > 0` is safe.
    undecided_while = node.operator == "and"
    result = np.full(frame.size, undecided_while)
    for part in node.items:
        rows = np.flatnonzero(result == undecided_while)
        result[rows] = holds(evaluator, part, frame.take(rows))
    return result


def _compare(evaluator: "Evaluator", node: tree.Operation, frame: Frame) -> Mask:
    environment = evaluator.environment
    for item in node.items:
        if isinstance(item, tree.Text) and environment.vocabulary.find(item.value) is None:
            hint = did_you_mean(item.value, environment.vocabulary.texts[:5000], "check its spelling")
            message = f"{item.span.brief} is not a member of any set"
            environment.warnings.append(diagnostic(Code.SUSPECT, item.span, message, hint))
    sides = [evaluator.constant(item, frame) for item in node.items]
    if node.operator not in ("=", "!="):
        for item, side in zip(node.items, sides, strict=True):
            if isinstance(side, np.ndarray):
                evaluator.require(~is_text(ints(side)), item, frame, "is text", "only = and != compare texts")
    left, right = (evaluator.comparable(side, item, frame) for item, side in zip(node.items, sides, strict=True))
    return np.asarray(_RELATIONS[node.operator](left, right))
