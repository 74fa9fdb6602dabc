"""Draws fuzzy data: with a density in proportion to membership, or uniformly on the support.

A draw takes one row of random numbers, with a place for every datum of the model. So a datum's value depends on the
seed and the number of the draw alone, and not on which data a plan needs, or on how many draws are made at a time.
"""

from functools import cache

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask, floats
from fflang.fuzzy.array import FuzzyArray, Pieces, add_pieces
from fflang.fuzzy.shapes import LINEAR, Shape

MEMBERSHIP, UNIFORM = "membership", "uniform"
_TABLE_SIZE = 16_384


class Sampler:
    """Gives the `needed` ones of the data, which `can_be_drawn`."""

    def __init__(self, data: FuzzyArray, needed: Ints, draw: str, seed: int) -> None:
        self._random, self._is_uniform = np.random.default_rng(seed), draw == UNIFORM
        is_curved = data.is_curved
        self.width = len(data) + int(is_curved.sum())  # a curved datum takes a second random number
        self._numbers, self._needed = data.take(needed), needed
        self._curved = np.flatnonzero(is_curved[needed])
        self._seconds = len(data) - 1 + np.cumsum(is_curved)[needed[self._curved]]

    def next(self, count: int) -> Floats:
        """A row for each of the next draws."""
        random = self._random.random((count, self.width))
        shares = random.take(self._needed, axis=1)
        a, _, _, d = self._numbers.points
        if self._is_uniform:
            return floats(a + shares * (d - a))
        values = _under_straight_sides(self._numbers.points, shares)
        if len(self._curved):
            numbers = self._numbers.take(self._curved)
            values[:, self._curved] = _under_curves(numbers, random[:, self._seconds], shares[:, self._curved])
        return values


def can_be_drawn(numbers: FuzzyArray, draw: str) -> Mask:
    found = numbers.is_finite
    for shape, spread in add_pieces(numbers.left, numbers.right).items() if draw == UNIFORM else ():
        found = found & ((spread == 0) | np.isfinite(shape.reach(0.0)))
    return found


def has_heavy_tail(numbers: FuzzyArray) -> Mask:
    """Whether its draws have no finite variance."""
    found = np.zeros(len(numbers), dtype=bool)
    for shape, spread in add_pieces(numbers.left, numbers.right).items():
        found |= (spread != 0) & (shape.family == "rational" and shape.q <= 3)
    return found


def _under_straight_sides(points: Floats, shares: Floats) -> Floats:
    """The value that has each share of the trapezoid's area to its left."""
    a, b, c, d = points
    left, core, right = b - a, c - b, d - c
    whole = left + 2 * core + right  # areas are doubled
    before = shares * whole
    values = np.sqrt(left * np.minimum(before, left))
    values -= np.sqrt(right * np.minimum(whole - before, right))
    if core.any():
        values += np.clip((before - left) / 2, 0.0, core)
    values += a + right
    return floats(values)


def _under_curves(numbers: FuzzyArray, for_level: Floats, along_cut: Floats) -> Floats:
    """A point under the membership curve: a level in proportion to its cut's width, and then a place on that cut.

    The width is the core's plus one piece for each shape, so the level comes from a mixture of those.
    """
    a, b, c, d = numbers.points
    left, right = _with_linear(numbers.left, b - a), _with_linear(numbers.right, d - c)
    areas = {shape: shape.area * spread for shape, spread in add_pieces(left, right).items()}
    rest = for_level * (c - b + sum(areas.values()))
    level = rest / np.where(c > b, c - b, 1.0)
    rest = rest - (c - b)
    for shape, area in areas.items():
        chosen = (rest >= 0) & (area > 0)
        level[chosen] = np.interp((rest / np.where(area > 0, area, 1.0))[chosen], *_levels(shape))
        rest = rest - area
    level = np.clip(level, 1e-300, 1.0)
    below, above = (
        sum(np.where(spread > 0, spread * shape.reach(level), 0.0) for shape, spread in side.items())
        for side in (left, right)
    )
    return floats(b - below + along_cut * (below + c - b + above))


def _with_linear(curved: Pieces, spread: Floats) -> Pieces:
    return {**curved, LINEAR: np.maximum(spread - sum(curved.values()), 0.0)}


@cache
def _levels(shape: Shape) -> tuple[Floats, Floats]:
    """The share of the area under a side that lies below each level, and those levels, which crowd at both ends."""
    levels = np.exp(-np.geomspace(690, 1e-9, _TABLE_SIZE))
    reach = shape.reach(levels)
    below = np.concatenate([[0.0], np.cumsum(np.diff(levels) * (reach[1:] + reach[:-1]) / 2)])
    return below / below[-1], levels
