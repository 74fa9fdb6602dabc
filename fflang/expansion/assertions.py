"""Tests an `assert`. A failure names the index, and the values that break it."""

from collections.abc import Iterator

import numpy as np

from fflang.base.arrays import first, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.expansion.frame import SCALAR, Frame
from fflang.expansion.indexing import iterate
from fflang.expansion.reading import Reader
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.functions import number_text
from fflang.syntax import tree


def check_assertion(reader: Reader, node: tree.Assertion) -> None:
    frame = iterate(reader, node.indexing, SCALAR, "terms").frame if node.indexing else SCALAR
    failing = np.flatnonzero(~reader.holds(node.condition, frame))
    if not len(failing):
        return
    condition, row = _culprit(reader, node.condition, frame.take(failing[:1]))
    more = f" (and for {len(failing) - 1:,} more)" if len(failing) > 1 else ""
    values = ", ".join(dict.fromkeys(_values(reader, condition, row)))
    message = f"{condition.span.brief} does not hold{row.describe(0, reader.environment.vocabulary)}{more}"
    hint = "correct the data, or the assertion"
    raise error(Code.ASSERTION, condition.span, f"{message}: {values}" if values else message, hint)


def _culprit(reader: Reader, node: tree.Node, row: Frame) -> tuple[tree.Node, Frame]:
    """The innermost part that fails, and the row in which it does."""
    if tree.is_operation(node, "and"):
        return _culprit(reader, next(part for part in node.children() if not reader.holds(part, row)[0]), row)
    if isinstance(node, tree.Iterated) and node.operator == "forall":
        inner = iterate(reader, node.indexing, row, "terms").frame
        return _culprit(reader, node.body, inner.take(ints([first(~reader.holds(node.body, inner))])))
    return node, row


def _values(reader: Reader, node: tree.Node, row: Frame) -> Iterator[str]:
    if not isinstance(node, tree.Operation):
        return
    if node.operator in ("and", "or", "not"):
        for part in node.items:
            yield from _values(reader, part, row)
            if reader.holds(part, row)[0] != (node.operator == "and"):  # it decides, and may guard the rest
                return
        return
    for operand in tree.elements(node.items[0]) if node.operator == "in" else node.items:
        if not isinstance(operand, tree.Number | tree.Text) and not reader.bindings.index(operand):
            value, vocabulary = reader.constant(operand, row), reader.environment.vocabulary
            said = number_text(value, 0) if isinstance(value, FuzzyArray) else vocabulary.member(value[0])
            yield f"{operand.span.brief} is {said}"
