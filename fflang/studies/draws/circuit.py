"""Crisp arithmetic on data that are not known yet, recorded so that it can be run for many draws.

Each datum and each result has a register. What is the same in every draw is worked out at once, and needs none.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask, floats, join_floats, join_ints
from fflang.base.diagnostics import Span
from fflang.fuzzy.array import FuzzyArray

ONE = 0  # the register that always holds 1
OPERATIONS = (np.add, np.multiply, np.minimum, np.maximum, np.reciprocal)
_NEUTRAL: dict[np.ufunc, float] = {np.add: 0.0, np.multiply: 1.0, np.minimum: np.inf, np.maximum: -np.inf}
# The name of a datum, by its position among those that came together, and where it is written.
Naming = Callable[[int], tuple[str, Span]]


class Traced(NamedTuple):
    """Numbers that each are a `weight` times the content of a `register`."""

    weight: Floats
    register: Ints

    @classmethod
    def fixed(cls, values: Floats) -> "Traced":
        return cls(floats(values), np.full(len(values), ONE))

    @classmethod
    def joined(cls, parts: Sequence["Traced"]) -> "Traced":
        return cls(join_floats([part.weight for part in parts]), join_ints([part.register for part in parts]))

    @property
    def varies(self) -> Mask:
        return np.asarray(self.register != ONE)

    def take(self, rows: Ints | Mask) -> "Traced":
        return Traced(self.weight[rows], self.register[rows])

    def scaled(self, factors: Floats | float) -> "Traced":
        weight = self.weight * factors
        return Traced(weight, np.where(weight == 0, ONE, self.register))


class Gates(NamedTuple):
    """Each operand goes into the register at `output`, by an operation that all share."""

    operation: np.ufunc
    operands: Traced
    output: Ints
    span: Span


class _Data(NamedTuple):
    numbers: FuzzyArray
    positions: Ints
    naming: Naming


class Circuit:
    def __init__(self) -> None:
        self.size = ONE + 1
        self.gates: list[Gates] = []
        self._data: list[_Data] = []
        self._data_registers: list[Ints] = []

    def reserve(self, count: int) -> Ints:
        self.size += count
        return np.arange(self.size - count, self.size)

    def add_data(self, numbers: FuzzyArray, naming: Naming) -> Traced:
        """Each number that is not crisp becomes a datum of its own."""
        found = Traced.fixed(numbers.points[0].copy())
        if len(fuzzy := np.flatnonzero(~numbers.is_crisp)):
            self._data.append(_Data(numbers.take(fuzzy), fuzzy, naming))
            self._data_registers.append(self.reserve(len(fuzzy)))
            found.weight[fuzzy], found.register[fuzzy] = 1.0, self._data_registers[-1]
        return found

    def data(self) -> tuple[FuzzyArray, Ints]:
        """Every datum, and its register."""
        return FuzzyArray.concatenate([part.numbers for part in self._data]), join_ints(self._data_registers)

    def describe(self, datum: int) -> tuple[str, Span]:
        for _, positions, naming in self._data:
            if datum < len(positions):
                return naming(int(positions[datum]))
            datum -= len(positions)
        raise IndexError(datum)

    def assign(self, registers: Ints, values: Traced, span: Span) -> None:
        """Fills reserved registers, which a recurrence has already used."""
        self.gates.append(Gates(np.add, values, registers, span))

    def reciprocal(self, values: Traced, span: Span) -> Traced:
        register, varies = values.register.copy(), values.varies
        if count := int(varies.sum()):
            register[varies] = self.reserve(count)
            self.gates.append(
                Gates(np.reciprocal, Traced(np.ones(count), values.register[varies]), register[varies], span)
            )
        return Traced(1 / values.weight, register)

    def combine(self, operation: np.ufunc, parts: Sequence[Traced], size: int, span: Span) -> Traced:
        """Row by row. Each part has `size` rows, or several times as many."""
        operands = Traced.joined(parts)
        return self.reduce(operation, operands, np.arange(len(operands.weight)) % max(size, 1), size, span)

    def reduce(self, operation: np.ufunc, operands: Traced, groups: Ints, size: int, span: Span) -> Traced:
        """The sum, product, least or greatest of each of `size` groups."""
        neutral, varies = _NEUTRAL[operation], operands.varies
        folded = np.full(size, neutral)
        if operation is np.multiply:
            operation.at(folded, groups, operands.weight)
            varies = varies & (folded != 0)[groups]
            operands = Traced(np.ones(len(groups)), operands.register)
            return self._gated(operation, operands.take(varies), groups[varies], np.ones(size), span).scaled(folded)
        operation.at(folded, groups[~varies], operands.weight[~varies])
        return self._gated(operation, operands.take(varies), groups[varies], folded, span)

    def _gated(self, operation: np.ufunc, operands: Traced, groups: Ints, folded: Floats, span: Span) -> Traced:
        """`folded` is what the fixed operands of each group come to."""
        counts, found = np.bincount(groups, minlength=len(folded)), Traced.fixed(folded.copy())
        has_fixed = (counts > 0) & (folded != _NEUTRAL[operation])
        is_gate = counts + has_fixed > 1
        alone = ~is_gate[groups]
        found.weight[groups[alone]], found.register[groups[alone]] = operands.take(alone)
        if count := int(is_gate.sum()):
            found.weight[is_gate], found.register[is_gate] = 1.0, self.reserve(count)
            inputs = Traced.joined([operands.take(~alone), Traced.fixed(folded[has_fixed])])
            output = join_ints([found.register[groups[~alone]], found.register[has_fixed]])
            self.gates.append(Gates(operation, inputs, output, span))
        return found
