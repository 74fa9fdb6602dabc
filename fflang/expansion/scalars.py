"""Single values, for recurrences: arrays would spend all their time on overhead there."""

from typing import TypeAlias

import numpy as np

from fflang.base.arrays import Ints, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.data.members import is_text
from fflang.expansion.environment import Constant
from fflang.fuzzy.array import FuzzyArray, Pieces
from fflang.syntax import tree

# A crisp number, the four points of one with linear sides, one with curved sides, or the code of a text.
Scalar: TypeAlias = float | tuple[float, ...] | FuzzyArray | np.int64


class Waits(Exception):
    """These elements of the recurrence are needed first."""

    def __init__(self, positions: list[int]) -> None:
        self.positions = positions


def scalars_of(values: Constant) -> list[Scalar]:
    if isinstance(values, np.ndarray):
        pairs = zip(values.tolist(), is_text(values).tolist(), strict=True)
        return [np.int64(code) if text else float(code) for code, text in pairs]
    found: list[Scalar] = [row[0] if row[0] == row[3] else tuple(row) for row in values.points.T.tolist()]
    for row in np.flatnonzero(values.is_curved).tolist() if values.left or values.right else ():
        found[row] = values.take(slice(row, row + 1))
    return found


def array_of(value: float | tuple[float, ...] | FuzzyArray) -> FuzzyArray:
    if isinstance(value, FuzzyArray):
        return value
    return FuzzyArray(np.array(value if isinstance(value, tuple) else (value,) * 4)[:, np.newaxis])


class Partial:
    """The elements that are known so far, both one by one and as arrays."""

    def __init__(self, size: int, node: tree.Declaration) -> None:
        self.values: list[Scalar | None] = [None] * size
        self._node = node
        self._points = np.full((size, 4), np.nan)
        self._left: Pieces = {}
        self._right: Pieces = {}
        self._is_text = np.zeros(size, dtype=bool)

    def put(self, row: int, value: Scalar) -> None:
        self.values[row] = value
        if not isinstance(value, FuzzyArray):
            self._points[row], self._is_text[row] = value, isinstance(value, np.int64)
            return
        self._points[row] = value.points[:, 0]
        for pieces, added in ((self._left, value.left), (self._right, value.right)):
            for shape, piece in added.items():
                if shape not in pieces:
                    pieces[shape] = np.zeros(len(self.values))
                pieces[shape][row] = piece[0]

    def take(self, positions: Ints, /) -> Constant:
        points = np.ascontiguousarray(self._points[positions].T)
        if (unknown := np.isnan(points[0])).any():
            raise Waits(np.unique(positions[unknown]).tolist())
        if not self._is_text[positions].any():
            left, right = ({shape: piece[positions] for shape, piece in s.items()} for s in (self._left, self._right))
            return FuzzyArray(points, left, right)
        if (points != np.rint(points[0])).any():
            message = f"{self._node.name} holds both texts and numbers that cannot be members"
            raise error(Code.WRONG_USE, self._node.span, message, "members are strings or integers")
        return ints(points[0])
