"""Conditions on numbers, members and sets."""

import operator
from collections.abc import Iterator

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask, first, floats, ints, settled
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, diagnostic, did_you_mean, error
from fflang.data.members import is_text
from fflang.expansion.environment import Constant
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import iterate
from fflang.expansion.reading import Reader
from fflang.expansion.set_algebra import locate, width_for
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.functions import number_text
from fflang.syntax import tree

RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def holds(reader: Reader, node: tree.Node, frame: Frame) -> Mask:
    match node:
        case tree.Iterated(operator="exists" | "forall"):
            inner, wanted = iterate(reader, node.indexing, frame, "terms"), node.operator == "exists"
            deciding = inner.outer_rows[holds(reader, node.body, inner.frame) == wanted]
            return np.asarray((np.bincount(deciding, minlength=frame.size) > 0) == wanted)
        case tree.Operation(operator="not"):
            return ~holds(reader, node.items[0], frame)
        case tree.Operation(operator="in"):
            return _contains(reader, node.items[1], tree.elements(node.items[0]), frame)
        case tree.Operation(operator="and" | "or"):
            # Each part sees only the rows still undecided, so `t > 1 and stock[t-1] > 0` is safe.
            undecided_while = node.operator == "and"
            result = np.full(frame.size, undecided_while)
            for part in node.items:
                rows = np.flatnonzero(result == undecided_while)
                result[rows] = holds(reader, part, frame.take(rows))
            return result
        case tree.Operation() if node.operator in RELATIONS:
            return _compare(reader, node, frame)
    hint = "compare it with something, as in t > 1 or i in S"
    raise error(Code.WRONG_USE, node.span, f"{node.span.brief} is not a condition", hint)


def branches(reader: Reader, node: tree.Choice, frame: Frame) -> Iterator[tuple[Ints, tree.Node]]:
    """Each branch that some row takes, with those rows. With no rows at all, every branch, so that it is checked."""
    left = np.arange(frame.size)
    for condition, branch in (*node.cases, (None, node.otherwise)):
        chosen = holds(reader, condition, frame.take(left)) if condition else np.ones(len(left), dtype=bool)
        if chosen.any() or not frame.size:
            yield left[chosen], branch
        left = left[~chosen]
        if frame.size and not len(left):
            return


def range_parts(reader: Reader, node: tree.Operation, frame: Frame) -> tuple[Ints, Ints, Ints]:
    """The start, the end and the step."""
    low, high, *stated = (reader.members(part, frame) for part in node.items)
    step = stated[0] if stated else np.ones_like(low)
    has_text = is_text(low) | is_text(high) | is_text(step)
    reader.require(~has_text, node, frame, "runs between texts", "a range needs integers, as in 1..12")
    reader.require(step != 0, node, frame, "has a step of 0", "give a step such as 2 or -1", Code.NO_VALUE)
    return low, high, step


def _contains(reader: Reader, node: tree.Node, pattern: tuple[tree.Node, ...], frame: Frame) -> Mask:
    keys = [reader.key(part, frame) for part in pattern]
    if isinstance(node, tree.Operation) and node.operator == ".." and len(keys) == 1:
        low, high, step = range_parts(reader, node, frame)
        steps, rest = np.divmod(keys[0] - low, step)
        return np.asarray((rest == 0) & (steps >= 0) & (steps <= (high - low) // step))
    value = reader.set(node, frame)
    width_for(value, pattern, node)
    return locate(value, keys) >= 0


def _compare(reader: Reader, node: tree.Operation, frame: Frame) -> Mask:
    is_equality = node.operator in ("=", "!=")
    if is_equality:
        _warn_of_unknown_text(reader, node)
    left, right = (reader.constant(item, frame) for item in node.items)
    texts = [is_text(side) if isinstance(side, np.ndarray) else np.zeros(frame.size, bool) for side in (left, right)]
    if not is_equality:
        hint = "a text has an order only among texts"
        reader.require(texts[0] == texts[1], node, frame, "compares a text with a number", hint)
    if isinstance(left, np.ndarray) and isinstance(right, np.ndarray):
        if not is_equality and texts[0].any():
            left, right = _by_code_point(reader, left, right)
        return np.asarray(RELATIONS[node.operator](left, right))
    gaps = _gaps(left, right)
    if is_equality:
        return np.asarray(((gaps == 0).all(axis=0) & ~texts[0] & ~texts[1]) == (node.operator == "="))
    verdicts = RELATIONS[node.operator](gaps, 0)
    if (row := first(verdicts.any(axis=0) != verdicts.all(axis=0))) is not None:
        raise _undecided(reader, node, [left, right], row, frame)
    return np.asarray(verdicts[0])


def _gaps(left: Constant, right: Constant) -> Floats:
    """`left - right` at each point, or at just one if both are crisp. A gap that is only rounding error is 0."""
    a, b = (_distinct_points(side) for side in (left, right))
    return settled(np.where(a == b, 0.0, a - b), np.abs(a) + np.abs(b))


def _distinct_points(side: Constant) -> Floats:
    if isinstance(side, np.ndarray):
        return floats(side)[np.newaxis]
    return side.points[:1] if side.is_crisp.all() else side.points


def _by_code_point(reader: Reader, left: Ints, right: Ints) -> tuple[Ints, Ints]:
    members, which = reader.environment.vocabulary.distinct(np.concatenate([left, right]))
    order = sorted(range(len(members)), key=lambda at: (isinstance(members[at], str), members[at]))
    ranks = np.argsort(ints(order))[which]
    return ranks[: len(left)], ranks[len(left) :]


def _undecided(reader: Reader, node: tree.Operation, sides: list[Constant], row: int, frame: Frame) -> ModelError:
    item, numbers = next(
        (item, side)
        for item, side in zip(node.items, sides, strict=True)
        if isinstance(side, FuzzyArray) and not side.is_crisp[row]
    )
    where = frame.describe(row, reader.environment.vocabulary)
    message = f"{node.span.brief} holds at some points of {number_text(numbers, row)} and fails at others{where}"
    return error(Code.WRONG_USE, node.span, message, f"compare a measure, such as core({item.span.brief})")


def _warn_of_unknown_text(reader: Reader, node: tree.Operation) -> None:
    environment = reader.environment
    for item in node.items:
        if isinstance(item, tree.Text) and environment.vocabulary.find(item.value) is None:
            hint = did_you_mean(item.value, environment.vocabulary.texts[:5000], "check its spelling")
            message = f"{item.span.brief} is not a member of any set"
            environment.warnings.append(diagnostic(Code.SUSPECT, item.span, message, hint))
