"""Many fuzzy numbers held as arrays, with the operations that need no choice of product."""

from collections.abc import Callable, Sequence
from enum import IntEnum

import numpy as np
from attrs import field, frozen

from fflang.base.arrays import Floats, Ints, Mask, exact_totals, first, floats, totals
from fflang.fuzzy.faults import Fault, Reason
from fflang.fuzzy.shapes import LINEAR, STRAIGHT, Shape, Sides

Pieces = dict[Shape, Floats]
_ROUNDING = 1e-14


class Kind(IntEnum):
    CRISP = 0
    TRIANGULAR = 1
    TRAPEZOIDAL = 2

    def __str__(self) -> str:
        return self.name.lower()


KIND_OF_COUNT = {1: Kind.CRISP, 3: Kind.TRIANGULAR, 4: Kind.TRAPEZOIDAL}
# Which of the written parts stands at each of the four points, and the reverse.
PART_AT_POINT = {1: [0, 0, 0, 0], 3: [0, 1, 1, 2], 4: [0, 1, 2, 3]}
WRITTEN_POINTS = {Kind.CRISP: [0], Kind.TRIANGULAR: [0, 1, 3], Kind.TRAPEZOIDAL: [0, 1, 2, 3]}

# For each point, the first one that always equals it.
STANDING_FOR = {Kind.CRISP: [0, 0, 0, 0], Kind.TRIANGULAR: [0, 1, 1, 3], Kind.TRAPEZOIDAL: [0, 1, 2, 3]}


@frozen(eq=False)
class FuzzyArray:
    """`points` has a row for each of a, b, c, d.

    `left` and `right` hold the pieces of each spread that follow a curved shape; the rest is linear.
    """

    points: Floats
    left: Pieces = field(factory=dict)
    right: Pieces = field(factory=dict)

    @classmethod
    def zeros(cls, size: int) -> "FuzzyArray":
        return cls(np.zeros((4, size)))

    @classmethod
    def crisp(cls, values: Floats) -> "FuzzyArray":
        return cls(np.broadcast_to(values, (4, len(values))))

    @classmethod
    def shaped(cls, points: Floats, sides: Sides) -> "FuzzyArray":
        left = {} if sides.left == LINEAR else {sides.left: points[1] - points[0]}
        right = {} if sides.right == LINEAR else {sides.right: points[3] - points[2]}
        return cls(points, left, right)

    @classmethod
    def from_points(cls, parts: Floats) -> "FuzzyArray":
        """From one, three or four rows of points, which must rise."""
        points = parts[PART_AT_POINT[len(parts)]]
        falls = points[:-1] - points[1:]
        if (position := first(((falls > _ROUNDING * np.abs(points[1:])) | (falls == np.inf)).any(axis=0))) is not None:
            raise _unordered(parts[:, position].tolist(), position)
        return cls(np.maximum.accumulate(points, axis=0) if (falls > 0).any() else points)

    @classmethod
    def from_spreads(cls, parts: Floats, sides: Sides = STRAIGHT) -> "FuzzyArray":
        """From rows `m, left, right` or `m, n, left, right`."""
        low, high, left, right = parts[0], parts[-3], parts[-2], parts[-1]
        if not (finite := np.isfinite(low) | np.isfinite(high)).all():  # no limit stays no limit
            left, right = np.where(finite, left, 0.0), np.where(finite, right, 0.0)
        if (position := first((left < 0) | (right < 0))) is not None:
            message = f"a spread of {bracketed(parts[:, position].tolist())} is negative"
            raise Fault(Reason.NEGATIVE_SPREAD, message, "spreads are distances from the core", position)
        if (position := first(low > high)) is not None:
            message = f"the core of {bracketed(parts[:, position].tolist())} is not in rising order"
            raise Fault(Reason.UNORDERED, message, "write (m, n, left, right) with m <= n", position)
        return cls.shaped(np.stack([low - left, low, high, high + right]), sides)

    @classmethod
    def concatenate(cls, parts: Sequence["FuzzyArray"]) -> "FuzzyArray":
        if len(parts) == 1:
            return parts[0]

        def joined(sides: list[Pieces]) -> Pieces:
            shapes = dict.fromkeys(shape for side in sides for shape in side)
            return {
                shape: np.concatenate([s.get(shape, np.zeros(len(p))) for s, p in zip(sides, parts, strict=True)])
                for shape in shapes
            }

        points = np.concatenate([np.zeros((4, 0)), *(part.points for part in parts)], axis=1)
        return cls(points, joined([p.left for p in parts]), joined([p.right for p in parts]))

    @classmethod
    def total(cls, parts: Sequence["FuzzyArray"]) -> "FuzzyArray":
        """Like `+` over all the parts, but terms that cancel leave no rounding error behind."""
        parts = [part for part in parts if part.points.any()] or parts[:1]
        if len(parts) == 1:
            return parts[0]
        size = len(parts[0])
        return cls.concatenate(parts).summed_into(np.tile(np.arange(size), len(parts)), size)

    def __len__(self) -> int:
        return int(self.points.shape[1])

    @property
    def is_crisp(self) -> Mask:
        a, b, c, d = self.points
        return np.asarray((a == d) & (a == b) & (a == c))

    @property
    def is_curved(self) -> Mask:
        curved = np.zeros(len(self), dtype=bool)
        for piece in (*self.left.values(), *self.right.values()):
            curved |= piece != 0
        return curved

    @property
    def magnitude(self) -> Floats:
        return floats(np.abs(self.points).max(axis=0))

    def _with(self, points: Floats, change: Callable[[Floats], Floats]) -> "FuzzyArray":
        left = {shape: change(piece) for shape, piece in self.left.items()}
        return FuzzyArray(points, left, {shape: change(piece) for shape, piece in self.right.items()})

    def take(self, positions: Ints | slice) -> "FuzzyArray":
        points = self.points[:, positions] if isinstance(positions, slice) else self.points.take(positions, axis=1)
        return self._with(points, lambda piece: piece[positions])

    def only(self, mask: Mask) -> "FuzzyArray":
        """The same numbers where `mask` holds, and 0 elsewhere."""
        return self._with(self.points * mask, lambda piece: piece * mask)

    @property
    def is_finite(self) -> Mask:
        return np.asarray(np.isfinite(self.points).all(axis=0))

    def with_plain_infinities(self) -> "FuzzyArray":
        """An infinite number has no curved sides."""
        finite = self.is_finite
        return self._with(self.points, lambda piece: np.where(finite, piece, 0.0))

    def summed_into(self, groups: Ints, size: int) -> "FuzzyArray":
        points = np.stack([_totals(groups, row, size) for row in self.points])
        return self._with(points, lambda piece: totals(groups, piece, size))

    def __neg__(self) -> "FuzzyArray":
        return FuzzyArray(0.0 - self.points[::-1], self.right, self.left)

    def __add__(self, other: "FuzzyArray") -> "FuzzyArray":
        return FuzzyArray(
            self.points + other.points, add_pieces(self.left, other.left), add_pieces(self.right, other.right)
        )

    def scaled(self, factors: Floats) -> "FuzzyArray":
        """Times crisp factors of any sign."""
        points = self.points * factors
        if not (factors < 0).any():
            return self._with(points, lambda piece: piece * factors)
        up, down = np.maximum(factors, 0), np.maximum(-factors, 0)
        return FuzzyArray(
            np.where(factors < 0, points[::-1], points),
            add_pieces(scale_pieces(self.left, up), scale_pieces(self.right, down)),
            add_pieces(scale_pieces(self.right, up), scale_pieces(self.left, down)),
        )


def _totals(groups: Ints, values: Floats, size: int) -> Floats:
    """An infinite term must not cost the other sums their exactness."""
    if (finite := np.isfinite(values)).all():
        return exact_totals(groups, values, size)
    return exact_totals(groups[finite], values[finite], size) + totals(groups[~finite], values[~finite], size)


def add_pieces(*sides: Pieces) -> Pieces:
    total: Pieces = {}
    for side in sides:
        for shape, piece in side.items():
            total[shape] = total[shape] + piece if shape in total else piece
    return total


def scale_pieces(side: Pieces, factors: Floats) -> Pieces:
    return {shape: piece * factors for shape, piece in side.items()} if factors.any() else {}


def bracketed(parts: Sequence[float], digits: int = 12) -> str:
    return "(" + ", ".join(f"{part + 0.0:.{digits}g}" for part in parts) + ")"


def _unordered(parts: list[float], position: int) -> Fault:
    written = bracketed(parts)
    hint = f"list them from lowest to highest, as in {bracketed(sorted(parts))}"
    if min(parts[-2:]) >= 0 and parts[0] <= parts[-3]:
        hint = f"for a core with left and right spreads, write {written.replace(' ', '')}_LR; else {hint}"
    return Fault(Reason.UNORDERED, f"the points of {written} are not in rising order", hint, position)
