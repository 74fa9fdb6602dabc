"""A table after reading: plain arrays, which can be kept and sent to another process."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.data.entries import Rows
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.faults import Fault
from fflang.fuzzy.shapes import Sides


@frozen(eq=False)
class Table:
    """`parts` has a row for each value column, and `names` their headings."""

    rows: Rows
    parts: Floats
    kind: Kind
    names: Sequence[str] = ()

    def values(self, sides: Sides | None) -> FuzzyArray:
        """The parts as points or, with `sides`, as a core and spreads."""
        try:
            if sides is None or len(self.parts) == 1:
                return FuzzyArray.from_points(self.parts)
            return FuzzyArray.from_spreads(self.parts, sides)
        except Fault as fault:
            key = ", ".join(str(key.members[key.which[fault.position]]) for key in self.rows.keys)
            message = fault.message + (f", for {key}" if key else "")
            hint = fault.hint if sides else self._order_hint()
            raise error(Code[fault.reason.name], self.rows.place(fault.position), message, hint) from None

    def _order_hint(self) -> str:
        if len(self.names) == len(self.parts) and self.rows.size > 1:
            for order in permutations(range(len(self.parts))):
                if (np.diff(self.parts[list(order)], axis=0) >= 0).all():
                    columns = ", ".join(self.names[at] for at in order)
                    return f"in every row, low, mode and high stand in the order {columns}; list the columns so"
        return (
            "points run low, mode, high and are never sorted for you: if the columns are high first or mode first, "
            "list them in rising order after ->; for a mode and two spreads, add _LR after the bracket"
        )
