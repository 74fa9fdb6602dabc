"""Takes out the columns that can have only one value. On an optimal face, that is most of them."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, narrow, settled, totals
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Duals
from fflang.crisp.program import Program
from fflang.crisp.reductions.chain import Reduction

_MET = 1e-11


class DropFixedColumns(Reduction):
    """In an LP, a column with `lower = upper` joins the constants. Its reduced cost is worked out from the duals."""

    def applies(self, program: Program) -> bool:
        return program.is_pure_lp and bool((program.columns.lower == program.columns.upper).any())

    def rewrite(self, program: Program) -> Program:
        columns, rows = program.columns, program.rows
        self._moves = moves = columns.lower != columns.upper
        self._fixed = fixed = np.where(moves, 0.0, columns.lower)
        self._entries, self._costs = (forms.with_entries(~moves[forms.column]) for forms in (rows.forms, program.cost))
        renumbered = narrow(np.cumsum(moves) - 1)

        def without(forms: Linear, dropped: Linear) -> Linear:
            row, column, value, _ = forms.with_entries(moves[forms.column])
            return Linear(row, renumbered[column], value, settled(dropped.at(fixed), dropped.sizes_at(fixed)))

        forms = without(rows.forms, self._entries)
        # The values may be a solver's, so a row that holds nothing else is met only to within its rounding.
        is_met = (forms.counts == 0) & (np.abs(forms.constant) <= _MET * self._entries.sizes_at(fixed))
        rows = rows._replace(forms=forms._replace(constant=np.where(is_met, 0.0, forms.constant)))
        return evolve(program, columns=columns.take(moves), rows=rows, cost=without(program.cost, self._costs))

    def values(self, values: Floats) -> Floats:
        return self._among(values, self._fixed.copy())

    def ray(self, ray: Floats) -> Floats:
        return self._among(ray, np.zeros(len(self._moves)))

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        row, column, value, _ = self._entries
        costs, terms = self._costs.dense(len(self._moves)) * with_cost, value * duals.rows[row]
        sums, sizes = (totals(column, part, len(costs)) for part in (terms, np.abs(terms)))
        return Duals(duals.rows, self._among(duals.columns, settled(costs - sums, np.abs(costs) + sizes)))

    def _among(self, moving: Floats, others: Floats) -> Floats:
        others[self._moves] = moving
        return others
