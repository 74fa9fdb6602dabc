"""The values of a model's variables, by name and index."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.base.diagnostics import did_you_mean
from fflang.base.document import Encoded, encode
from fflang.data.members import Member
from fflang.data.objects import as_member
from fflang.expansion.naming import find_element
from fflang.expansion.program import FuzzyProgram, Variable
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.fuzzy.shapes import STRAIGHT
from fflang.render.wording import written

POINT_COLUMNS = ("lower", "core_lower", "core_upper", "upper")
_KIND_NAMES = list(map(str, Kind))
Key = Member | tuple[Member, ...]


class Indexed(Mapping[Key, FuzzyNumber]):
    """One indexed variable: `ship["Köln", "NA"]`."""

    def __init__(self, variable: Variable, array: FuzzyArray) -> None:
        self._variable, self._array = variable, array

    def __getitem__(self, key: Key) -> FuzzyNumber:
        members = [as_member(part) for part in (key if isinstance(key, tuple) else (key,))]
        position = self._variable.domain.position([member for member in members if member is not None])
        if position is None or None in members:
            raise KeyError(key)
        return number_at(self._array, self._variable.start + position)

    def __iter__(self) -> Iterator[Key]:
        return (key if len(key) > 1 else key[0] for key in self._variable.domain.tuples())

    def __len__(self) -> int:
        return self._variable.domain.size

    def __repr__(self) -> str:
        return f"<{self._variable.name}: {len(self):,} values over {', '.join(self._variable.domain.labels)}>"


class Values:
    """`raw` holds the points before negative spreads were normalised, if any were."""

    def __init__(self, program: FuzzyProgram, array: FuzzyArray, raw: Floats | None = None) -> None:
        self.program, self.array, self.raw = program, array, raw
        self.table = program.variables

    def named(self, name: str) -> Any:
        """A `FuzzyNumber`, or for an indexed variable a mapping to them."""
        variable = self.table.by_name.get(name)
        if variable and variable.domain.width:
            return Indexed(variable, self.array)
        if (element := find_element(self.table, name)) is None:
            raise KeyError(f"{name}: {did_you_mean(name, self.table.by_name, 'the model has no such variable')}")
        return number_at(self.array, element)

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
        return (
            f"{others:,} more non-zero, and " * bool(others)
            + f"{self.table.size - len(shown) - others:,} that are zero"
        )

    def text(self, element: int) -> str:
        inferred = self.table.owner(element).inferred
        return written(number_at(self.array, element), self.program, inferred.kind, inferred.sides)

    def text_of(self, name: str) -> str:
        element = find_element(self.table, name)
        return "" if element is None else self.text(element)

    def raw_spreads(self, element: int) -> list[float] | None:
        if self.raw is None:
            return None
        a, b, c, d = self.raw[:, element].tolist()
        return [b - a, d - c] if b < a or d < c else None

    def _entry(self, variable: Variable, element: int, points: list[float]) -> dict[str, Any]:
        kind, (left, right), _, _ = variable.inferred
        entry: dict[str, Any] = {"points": points, "kind": _KIND_NAMES[kind]}
        if kind and (left, right) != STRAIGHT:
            a, b, c, d = points
            entry["shapes"] = {"left": {str(left): b - a}, "right": {str(right): d - c}}
        if self.raw is not None and (spreads := self.raw_spreads(element)):
            entry["raw_spreads"] = spreads
        return entry

    def to_dict(self) -> dict[str, dict[str, Any]]:
        every = (self.array.points.T + 0.0).tolist()
        return {
            name: self._entry(variable, element, every[element])
            for variable in self.table.declared
            for element, name in enumerate(variable.domain.element_names(variable.name), variable.start)
        }

    def to_json(self) -> Encoded:
        """The JSON of `to_dict`. Most of a large solution is zero, and that entry is encoded only once."""
        points, parts = self.array.points, list[str]()
        for variable in self.table.declared:
            if names := variable.domain.element_names(variable.name):
                is_zero = ~points[:, variable.elements].any(axis=0)
                texts = [encode(self._entry(variable, variable.start + int(is_zero.argmax()), [0.0] * 4))] * len(names)
                for at in np.flatnonzero(~is_zero).tolist():
                    element = variable.start + at
                    texts[at] = encode(self._entry(variable, element, (points[:, element] + 0.0).tolist()))
                parts += map(": ".join, zip(map(encode, names), texts, strict=True))
        return Encoded("{" + ", ".join(parts) + "}")


def number_dict(number: FuzzyNumber) -> dict[str, object]:
    shapes = number.shapes
    is_curved = any(shape != "linear" for side in shapes.values() for shape in side)
    return {"points": list(number.points), **({"shapes": shapes} if is_curved else {})}
