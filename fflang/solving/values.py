"""The values of a model's variables, and of its objectives and named expressions at them."""

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.checking.verification import Check
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import number_at


class Values:
    """`raw` holds the points before negative spreads were normalised, if any were."""

    def __init__(self, program: FuzzyProgram, array: FuzzyArray, raw: Floats | None, check: Check) -> None:
        self.program, self.array, self.raw = program, array, raw
        self.table = program.variables
        self.objectives = {o.name: number_at(v) for o, v in zip(program.objectives, check.objectives, strict=True)}
        self.expressions = [(named, check.value(named.value)) for named in program.expressions]

    def shown(self, most: int | None) -> Ints:
        """All elements in order or, if there are more than `most`, the first that are not zero."""
        if most is None or self.table.size <= most:
            return np.arange(self.table.size)
        return np.flatnonzero(self.array.points.any(axis=0))[:most]

    def left_out(self, shown: Ints) -> str:
        """What is missing from a listing of the `shown` elements."""
        if len(shown) == self.table.size:
            return ""
        others = int(self.array.points.any(axis=0).sum()) - len(shown)
        zeros = f"{self.table.size - len(shown) - others:,} that are zero"
        return f"{others:,} more non-zero, and {zeros}" if others else zeros

    def raw_spreads(self, element: int) -> list[float] | None:
        if self.raw is None:
            return None
        a, b, c, d = self.raw[:, element].tolist()
        return [b - a, d - c] if b < a or d < c else None
