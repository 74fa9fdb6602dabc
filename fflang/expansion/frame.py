"""The index values for which an expression is being evaluated."""

from collections.abc import Mapping
from typing import NamedTuple

from fflang.base.arrays import Ints
from fflang.data.members import Vocabulary


class Frame(NamedTuple):
    """`size` rows, and each index's member in every row."""

    size: int
    indices: Mapping[str, Ints]

    def take(self, rows: Ints) -> "Frame":
        return Frame(len(rows), {name: column[rows] for name, column in self.indices.items()})

    def describe(self, row: int, vocabulary: Vocabulary) -> str:
        """A phrase to end a message with, such as `, for t = 3`."""
        said = ", ".join(f"{name} = {vocabulary.member(column[row])}" for name, column in self.indices.items())
        return f", for {said}" if said else ""


SCALAR = Frame(1, {})
