"""A table after reading: plain arrays, which can be kept and sent to another process."""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, first
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, error
from fflang.data.entries import KeyedRows
from fflang.fuzzy.array import FuzzyArray, Kind, bracketed
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.shapes import Sides


def fuzzy_of(parts: Floats, sides: Sides | None, refuse: Callable[[Code, str, str, int], ModelError]) -> FuzzyArray:
    """The parts as points or, with `sides`, as a core and spreads. Infinity is crisp: all the points, or none.

    `refuse` makes an error of a code, a message, a hint and the position of the number to blame.
    """
    is_infinite = np.isinf(parts).any(axis=0)
    if is_infinite.any():
        core = parts[:-2] if sides and len(parts) > 1 else parts
        if (position := first(is_infinite & ~(np.isinf(core[0]) & (core == core[0]).all(axis=0)))) is not None:
            message = f"{bracketed(parts[:, position].tolist())} is only partly finite"
            raise refuse(Code.NOT_FINITE, message, "for no limit, write inf for every point", position)
        finite = fuzzy_of(np.where(is_infinite, 0, parts), sides, refuse)
        return FuzzyArray(np.where(is_infinite, parts[0], finite.points), finite.left, finite.right)
    try:
        return FuzzyArray.from_spreads(parts, sides) if sides and len(parts) > 1 else FuzzyArray.from_points(parts)
    except Fault as fault:
        raise refuse(Code[fault.reason.name], fault.message, fault.hint, fault.position) from None


@frozen(eq=False)
class TableContent:
    """`parts` has a row for each value column, and `names` their headings. `totals` are keys that were skipped."""

    rows: KeyedRows
    parts: Floats
    kind: Kind
    names: Sequence[str] = ()
    totals: Sequence[str] = ()
    warnings: Sequence[Diagnostic] = ()

    def values(self, sides: Sides | None) -> FuzzyArray:
        def refuse(code: Code, message: str, hint: str, row: int) -> ModelError:
            message += f", for {key}" if (key := self.rows.key(row)) else ""
            hint = self._order_hint() if code is Code.UNORDERED and not sides else hint
            return error(code, self.rows.place(row), message, hint)

        return fuzzy_of(self.parts, sides, refuse)

    def _order_hint(self) -> str:
        if len(self.names) == len(self.parts) and self.rows.size > 1:
            for order in permutations(range(len(self.parts))):
                if (self.parts[list(order[1:])] >= self.parts[list(order[:-1])]).all():
                    columns = ", ".join(self.names[at] for at in order)
                    return f"in every row, low, mode and high stand in the order {columns}; list the columns so"
        return (
            "points run low, mode, high and are never sorted for you: if the columns are high first or mode first, "
            "list them in rising order after ->; for a mode and two spreads, add _LR after the bracket"
        )
