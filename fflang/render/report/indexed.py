"""The values of one indexed variable or `let`, as the views of a report need them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Ints
from fflang.data.sets import Domain
from fflang.fuzzy.array import FuzzyArray


class IndexedValues(NamedTuple):
    """`written` gives the element at a position in the model's own notation."""

    name: str
    domain: Domain
    array: FuzzyArray
    written: Callable[[int], str]

    @property
    def titles(self) -> list[str]:
        """For each index. A set's name tells a reader more than an index of one letter does."""
        pairs = zip(self.domain.index_names, self.domain.labels, strict=True)
        return [label if len(name) == 1 and not label.startswith("index") else name for name, label in pairs]

    def non_zero(self) -> Ints:
        return np.flatnonzero(self.array.points.any(axis=0))

    def largest(self, positions: Ints, most: int) -> Ints:
        """Those of `positions` that reach furthest from zero, still in their order."""
        return np.sort(positions[np.argsort(-self.array.magnitude[positions], kind="stable")[:most]])
