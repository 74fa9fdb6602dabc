"""Turns the formula of a recurrence into a function of one row.

Whatever does not use the recurrence is evaluated as arrays. The common operations on what does are done on plain
floats. All else, and any case that is at all unusual, goes to the array evaluator with a frame of one row, which so
remains the judge of every meaning and every error.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

import numpy as np

from fflang.base.arrays import Mask, ints, offsets
from fflang.base.diagnostics import ModelError
from fflang.data.sets import Domain
from fflang.expansion import shortcuts
from fflang.expansion.calls import function_of
from fflang.expansion.conditions import RELATIONS
from fflang.expansion.frame import Frame
from fflang.expansion.indexing import iterate
from fflang.expansion.reading import Reader
from fflang.expansion.scalars import Partial, Scalar, Waits, scalars_of
from fflang.syntax import tree

_T = TypeVar("_T")
ValueStep = Callable[[int], Scalar]
TestStep = Callable[[int], bool]
_BLOCK = 128
_SHORT_SUM = 40  # past this many terms for each element, arrays are quicker


class _ByRow(dict[int, _T]):
    """The value in each row. A row that a guard keeps out of reach may fail, so a failure narrows the batch."""

    def __init__(self, evaluate: Callable[[Frame], Sequence[_T]], frame: Frame, reach: Mask) -> None:
        self._evaluate, self._frame, self._reach = evaluate, frame, reach
        self._failed: set[tuple[int, int]] = set()

    def __missing__(self, row: int) -> _T:
        for size in (self._frame.size, _BLOCK, _BLOCK // 16):
            start = row - row % size
            if (start, size) not in self._failed:
                rows = start + np.flatnonzero(self._reach[start : start + size])
                with suppress(ModelError):
                    self.update(zip(rows.tolist(), self._evaluate(self._frame.take(rows)), strict=True))
                    return self[row]
                self._failed.add((start, size))
        self[row] = self._evaluate(self._frame.take(ints([row])))[0]
        return self[row]


class StepCompiler:
    """`reach` marks the rows in which a node may be needed."""

    def __init__(self, reader: Reader, node: tree.Declaration, domain: Domain, known: Partial) -> None:
        self._reader, self._node, self._domain, self._values = reader, node, domain, known.values

    def _recurs(self, *nodes: tree.Node) -> bool:
        return any(self._node in self._reader.bindings.definitions_in(node) for node in nodes)

    def value(self, node: tree.Node, frame: Frame, reach: Mask) -> ValueStep:
        reader = self._reader

        def general(row: int) -> Scalar:
            return scalars_of(reader.constant(node, frame.take(ints([row]))))[0]

        if not self._recurs(node):
            return _ByRow(lambda rows: scalars_of(reader.constant(node, rows)), frame, reach).__getitem__
        if isinstance(node, tree.Name) and not self._recurs(*node.subscripts):
            return self._element(node, frame, reach)
        if isinstance(node, tree.Choice):
            return self._choice(node, frame, reach)
        if isinstance(node, tree.Iterated) and not self._recurs(node.indexing):
            return self._iterated(node, frame, reach, general)
        if (shortcut := self._shortcut(node)) is None:
            return general
        operands = [self.value(item, frame, reach) for item in node.children()]

        def step(row: int) -> Scalar:
            found = shortcut([operand(row) for operand in operands])
            return general(row) if found is None else found

        return step

    def _shortcut(self, node: tree.Node) -> shortcuts.Shortcut | None:
        match node:
            case tree.Sum():
                return partial(shortcuts.total, node.inverted)
            case tree.Product():
                return partial(shortcuts.product, self._reader.environment.product, node.inverted)
            case tree.Call() | tree.Operation(operator="^" | "mod" | "div"):
                return shortcuts.for_function(function_of(self._reader, node))
        return None

    def _element(self, node: tree.Name, frame: Frame, reach: Mask) -> ValueStep:
        values = self._values
        positions = _ByRow[int](lambda rows: self._reader.positions(node, self._domain, rows).tolist(), frame, reach)

        def step(row: int) -> Scalar:
            if (found := values[positions[row]]) is None:
                raise Waits([positions[row]])
            return found

        return step

    def _choice(self, node: tree.Choice, frame: Frame, reach: Mask) -> ValueStep:
        cases = []
        for condition, branch in node.cases:
            test, if_true, reach = self._test(condition, frame, reach)
            cases.append((test, self.value(branch, frame, if_true)))
        otherwise = self.value(node.otherwise, frame, reach)

        def step(row: int) -> Scalar:
            for test, branch in cases:
                if test(row):
                    return branch(row)
            return otherwise(row)

        return step

    def _iterated(self, node: tree.Iterated, frame: Frame, reach: Mask, general: ValueStep) -> ValueStep:
        shortcut = shortcuts.ITERATED.get(node.operator)
        rows, reader = np.flatnonzero(reach), self._reader
        sample = rows[:: max(1, len(rows) // 16)]
        try:
            if not shortcut or iterate(
                reader, node.indexing, frame.take(sample), "terms"
            ).frame.size > _SHORT_SUM * len(sample):
                return general
            inner = iterate(reader, node.indexing, frame.take(rows), "terms")
        except ModelError:
            return general
        starts = offsets(np.bincount(rows[inner.outer_rows], minlength=frame.size)).tolist()
        body = self.value(node.body, inner.frame, np.ones(inner.frame.size, dtype=bool))

        def step(row: int) -> Scalar:
            terms, needed = [], []
            for at in range(starts[row], starts[row + 1]):
                try:
                    terms.append(body(at))
                except Waits as waits:
                    needed += waits.positions
            if needed:
                raise Waits(needed)
            found = shortcut(terms)
            return general(row) if found is None else found

        return step

    def _test(self, node: tree.Node, frame: Frame, reach: Mask) -> tuple[TestStep, Mask, Mask]:
        """The test, then the rows in which it may hold, and those in which it may fail."""
        reader = self._reader

        def general(row: int) -> bool:
            return bool(reader.holds(node, frame.take(ints([row])))[0])

        if not self._recurs(node):
            verdicts = np.zeros(frame.size, dtype=bool)
            with suppress(ModelError):
                verdicts[reach] = reader.holds(node, frame.take(np.flatnonzero(reach)))
                return verdicts.tolist().__getitem__, verdicts, reach & ~verdicts
            return _ByRow[bool](lambda rows: reader.holds(node, rows).tolist(), frame, reach).__getitem__, reach, reach
        match node:
            case tree.Operation(operator="not"):
                test, may_hold, may_fail = self._test(node.items[0], frame, reach)
                return lambda row: not test(row), may_fail, may_hold
            case tree.Operation(operator="and" | "or"):
                tests, undecided, is_and = [], reach, node.operator == "and"
                for part in node.items:
                    test, may_hold, may_fail = self._test(part, frame, undecided)
                    tests.append(test)
                    undecided = may_hold if is_and else may_fail
                if is_and:
                    return lambda row: all(test(row) for test in tests), undecided, reach
                return lambda row: any(test(row) for test in tests), reach, undecided
            case tree.Operation() if node.operator in RELATIONS:
                left, right = (self.value(item, frame, reach) for item in node.items)

                def compare(row: int) -> bool:
                    found = shortcuts.compared(node.operator, left(row), right(row))
                    return general(row) if found is None else found

                return compare, reach, reach
        return general, reach, reach
