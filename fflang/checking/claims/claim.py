"""The points that someone claims for a model's variables."""

from collections.abc import Sequence

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, Place, diagnostic, did_you_mean, error, listed, shortened
from fflang.expansion.naming import find_element
from fflang.expansion.program import VariableTable
from fflang.fuzzy.array import PART_AT_POINT

WHAT_TO_GIVE = "give fflang's JSON or CSV, a solver's solution file, or lines such as x1 = (1, 2, 3)"
_LARGEST = 1e100  # products of larger claims would overflow


class Claim:
    """Points are kept as claimed, in any order. A variable that is not given counts as 0."""

    def __init__(self, table: VariableTable, file: str) -> None:
        self.table, self.file = table, file
        self.points = np.zeros((4, table.size))
        self.given = np.zeros(table.size, dtype=bool)
        self.warnings: list[Diagnostic] = []
        self.method: str | None = None
        self.objectives: dict[str, tuple[list[float], Place]] = {}
        self.is_from_solver = False

    def bad(self, line: int | None, message: str, hint: str, excerpt: str = "") -> ModelError:
        return error(Code.BAD_SOLUTION, Place(self.file, line, None, excerpt), message, hint)

    def unknown(self, name: str, line: int | None, known: Sequence[str] = ()) -> ModelError:
        hint = did_you_mean(name, known or self.table.by_name, "is this a solution of another model?")
        return self.bad(line, f"the model has no variable {shortened(name)}", hint)

    def four_points(self, name: str, parts: Sequence[object], line: int | None) -> list[float]:
        numbers = [part for part in parts if isinstance(part, int | float) and abs(part) < _LARGEST]
        if len(numbers) != len(parts) or len(parts) not in PART_AT_POINT:
            raise self.bad(
                line, f"the value of {shortened(name)} is not a number", "give one, three or four finite numbers"
            )
        return [float(numbers[at]) for at in PART_AT_POINT[len(parts)]]

    def set(self, name: str, parts: Sequence[object], line: int | None = None, element: int | None = None) -> None:
        if element is None and (element := find_element(self.table, name)) is None:
            raise self.unknown(name, line)
        if self.given[element]:
            raise self.bad(line, f"{self.table.name_of(element)} is given twice", "keep one of the two")
        self.points[:, element], self.given[element] = self.four_points(name, parts, line), True

    def finish(self) -> "Claim":
        missing = np.flatnonzero(~self.given)
        if len(missing) and not self.is_from_solver:  # solvers leave out zeros
            if not self.given.any():
                raise self.bad(None, f"{self.file} holds no solution", WHAT_TO_GIVE)
            names = listed(map(self.table.name_of, missing[:8].tolist())) + (", ..." if len(missing) > 8 else "")
            message = f"{len(missing):,} variable(s) have no value, and count as 0: {names}"
            self.warnings.append(
                diagnostic(Code.DOUBTFUL_CLAIM, Place(self.file), message, "add them, if they are not 0")
            )
        return self
