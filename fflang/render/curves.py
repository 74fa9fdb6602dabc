"""The outline of a fuzzy number's membership, in its true shape."""

import numpy as np

from fflang.base.arrays import Floats
from fflang.fuzzy.measures import measure
from fflang.fuzzy.number import FuzzyNumber, array_of

_SAMPLES = 60
_LOWEST_LEVEL = 0.02  # where the drawing of a side that never ends stops


def outline(number: FuzzyNumber) -> tuple[Floats, Floats]:
    """Values from left to right, and the membership of each."""
    array = array_of(number)
    if not array.is_curved.any():
        return np.array(number.points), np.array([0.0, 1.0, 1.0, 0.0])
    levels = (1 - np.cos(np.linspace(0, np.pi, _SAMPLES))) / 2  # dense at both ends, where curves turn
    sides = []
    for name in ("lower_cut", "upper_cut"):
        is_endless = not np.isfinite(measure(name, 0.0).of(array)[0])
        own = np.maximum(levels, _LOWEST_LEVEL) if is_endless else levels
        sides.append((measure(name, own).of(array), own))
    (low, rising), (high, falling) = sides
    return np.concatenate([low, high[::-1]]), np.concatenate([rising, falling[::-1]])
