"""Tames a big constant that a whole column switches on, as in `x <= 1e9 * run`.

A solver takes 1e-7 for a 0, so such a row lets `x` reach 100 while `run` is off.
"""

from typing import NamedTuple

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, floats, settled, totals
from fflang.crisp.linear import Linear
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import AT_MOST, EQUAL, Program, ProgramBuilder, Rows
from fflang.crisp.propagation import implied_bounds
from fflang.crisp.reductions.chain import Reduction
from fflang.crisp.reductions.far import Guess

_BIG, _VAST = 1e4, 1e9


class Switches(NamedTuple):
    """Entries that ease their row by `size` when their column leaves `rest`: 0, or 1 for a binary."""

    entries: Ints
    rest: Floats
    size: Floats

    @classmethod
    def of(cls, program: Program) -> "Switches":
        (row, column, value, constant), (lower, upper, integer, _) = program.rows.forms, program.columns
        easing = value * program.rows.sense[row]
        # Unless its row's constant cancels it, an entry that eases on leaving 1 only forbids that 1.
        rests_at_one = (easing < 0) & (upper[column] == 1) & (np.abs(value + constant[row]) < np.abs(constant[row]))
        can_switch = integer[column] & (lower[column] == 0) & ((easing > 0) | rests_at_one)
        least = np.full(len(constant), np.inf)
        np.minimum.at(least, row, np.abs(value))
        entries = np.flatnonzero(can_switch & (np.abs(value) > _BIG * least[row]))
        return cls(entries, floats(easing[entries] < 0), np.abs(value[entries]))

    def at_rest(self, program: Program) -> Linear:
        """The rows' forms with every switch at rest."""
        forms = program.rows.forms
        moved = forms.value[self.entries] * self.rest
        added, sizes = (totals(forms.row[self.entries], part, forms.size) for part in (moved, np.abs(moved)))
        others = np.ones(len(forms.row), dtype=bool)
        others[self.entries] = False
        constant = settled(forms.constant + added, np.abs(forms.constant) + sizes)
        return forms.with_entries(others)._replace(constant=constant)


class TightenSwitches(Reduction):
    """`a x + b <= M z` becomes `a x + b <= U z`, where the bounds that the rows imply keep `a x + b` below `U < M`."""

    def applies(self, program: Program) -> bool:
        return bool(program.columns.integer.any()) and bool(len(Switches.of(program).entries))

    def rewrite(self, program: Program) -> Program:
        rows, switches = program.rows, Switches.of(program)
        row, column = rows.forms.row[switches.entries], rows.forms.column[switches.entries]
        at_rest, sense = switches.at_rest(program), rows.sense[row]
        least, most = at_rest.extent(*implied_bounds(rows, *program.columns[:2]))
        needed = np.maximum(np.where(sense < 0, most[row], -least[row]), 0.0)
        easing = np.minimum(switches.size, np.ceil(needed * 1.001)) * sense
        moves = Linear(row, column, easing * (1 - 2 * switches.rest), totals(row, easing * switches.rest, rows.size))
        return evolve(program, rows=rows._replace(forms=at_rest.plus(moves).merged()))


def has_endless_switch(program: Program) -> bool:
    """Whether a count with no upper bound switches a constant that no tolerance can follow, even once tightened."""
    if (tightening := TightenSwitches()).applies(program):
        program = tightening.rewrite(program)
    entries, _, size = Switches.of(program)
    return bool((np.isinf(program.columns.upper[program.rows.forms.column[entries]]) & (size > _VAST)).any())


class SwitchesToPairs(Guess):
    """`a x + b <= M z`, for a binary `z`, becomes `a x + b <= s` with `s <= M`, and `s` paired with `1 - z`.

    That is exact at any size of `M`, but gives the search less to go on. For a larger whole `z`, `s` is paired with a
    binary that is at least `1 - z`. The row itself would mislead the search, so it returns only if a plan breaks it.
    """

    GAP = 1e2

    def applies(self, program: Program) -> bool:
        return bool(program.columns.integer.any()) and bool(len(Switches.of(program).entries))

    def rewrite(self, program: Program) -> Program:
        self._column_count = program.columns.size
        rows, switches = program.rows, Switches.of(program)
        row, column = rows.forms.row[switches.entries], rows.forms.column[switches.entries]
        eased = self._column_count + np.arange(len(row))
        forms = switches.at_rest(program).plus(Linear(row, eased, floats(rows.sense[row]), np.zeros(rows.size)))
        builder = ProgramBuilder(program.catalogue, evolve(program, rows=rows._replace(forms=forms.merged())))
        owners, most = rows.labels.owner[row], program.columns.upper[column]
        is_count = most != 1
        self._finds_horizon(switches.size[is_count], 1.0)
        far = is_count & np.isin(row, row[is_count & (switches.size > self._horizon)])
        self._left_out, self._counts = rows.take(row[far]), column[far]
        builder.add_rows(rows.take(np.unique(row[is_count & ~far])))
        builder.add_columns(owners, 0, 0.0, switches.size * most)
        resting = builder.add_columns(owners, 0, 0.0, 1.0, True)
        is_resting = Linear.of_columns(column).times(2 * switches.rest - 1).shifted(1 - switches.rest)
        builder.add_rows(
            Rows.of(is_resting.minus(Linear.of_columns(resting)), np.where(most == 1, EQUAL, AT_MOST), owners)
        )
        builder.add_pairs(eased, resting)
        return builder.build()

    def values(self, values: Floats) -> Floats:
        return values[: self._column_count]

    def _leans(self, outcome: Outcome) -> bool:
        if outcome.status == Status.UNBOUNDED or outcome.values is None:
            return outcome.status == Status.UNBOUNDED and bool(len(self._counts))
        is_broken = self._left_out.forms.at(outcome.values) * self._left_out.sense < 0
        return bool((is_broken & (outcome.values[self._counts] > 0.5)).any())
