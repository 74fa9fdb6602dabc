"""Guesses that numbers far beyond the rest, such as 1e30 for "no limit" or 1e9 for "forbidden", play no part.

Each gives a program that is looser than the true one. Where its outcome does not lean on the guess, it is the true
program's too, and the far numbers never reached the scaling or the solver.
"""

from abc import abstractmethod
from typing import ClassVar

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, totals
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.reductions.chain import Reduction

_ROUNDING = 1e-12


class Guess(Reduction):
    """Sizes fall into tiers with wide gaps between. All tiers but the lowest count as far, until one is let in."""

    GAP: ClassVar[float]

    def __init__(self) -> None:
        self.tiers_let_in = 0
        self._horizon = np.inf

    def _finds_horizon(self, sizes: Floats, least: float) -> bool:
        """Sets the largest size that is not far; that is `least` or more."""
        if sizes.max(initial=0.0, where=sizes < np.inf) <= self.GAP * least:
            return False
        ordered = np.unique(np.append(sizes[(sizes > least) & (sizes < np.inf)], least))
        tops = np.append(ordered[:-1][ordered[1:] > self.GAP * ordered[:-1]], np.inf)
        self._horizon = tops[min(self.tiers_let_in, len(tops) - 1)]
        return bool(self._horizon < np.inf)

    def back(self, outcome: Outcome) -> Outcome:
        """If the outcome refutes the guess, the next rewrite lets one more tier in."""
        self.tiers_let_in += outcome.status != Status.INFEASIBLE and self._leans(outcome)
        return super().back(outcome)

    @abstractmethod
    def _leans(self, outcome: Outcome) -> bool: ...


class DropFarLimits(Guess):
    """Leaves out each bound and inequality that is met at 0, and that lies far beyond all that is not met there."""

    GAP = 1e6

    def applies(self, program: Program) -> bool:
        rows, (lower, upper, _, _) = program.rows, program.columns
        amounts = np.abs(rows.forms.constant)
        every = np.concatenate([amounts[amounts > 0], *(np.abs(b[np.isfinite(b) & (b != 0)]) for b in (lower, upper))])
        if every.max(initial=0.0) <= self.GAP * every.min(initial=1.0):
            return False
        largest = np.zeros(rows.size)
        np.maximum.at(largest, rows.forms.row, np.abs(rows.forms.value))
        reach = amounts / np.where(largest > 0, largest, np.inf)
        self._linear = ~program.in_quadratic_rows  # the others need their bounds
        reach[rows.forms.row[~self._linear[rows.forms.column]]] = 0.0
        lower, upper = lower[self._linear], upper[self._linear]
        self._room = np.where(rows.sense * rows.forms.constant > 0, reach, 0.0)
        needed = max(part.max(initial=0.0) for part in (reach - self._room, lower, -upper))
        sizes = np.concatenate([self._room, -lower, upper])
        return self._finds_horizon(sizes, needed or sizes.min(initial=1e6, where=sizes > 0))

    def rewrite(self, program: Program) -> Program:
        lower, upper = self._bounds = program.columns[:2]
        self._kept = self._room <= self._horizon
        self._dropped = program.rows.only(~self._kept)
        self._far = tuple(self._linear & (size > self._horizon) & (size < np.inf) for size in (-lower, upper))
        loose = program.with_bounds(np.where(self._far[0], -np.inf, lower), np.where(self._far[1], np.inf, upper))
        return evolve(loose, rows=program.rows.only(self._kept))

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        on_rows = np.zeros(len(self._kept))
        on_rows[self._kept] = duals.rows
        return Duals(on_rows, duals.columns)

    def _leans(self, outcome: Outcome) -> bool:
        forms, (lower, upper) = self._dropped.forms, self._bounds
        point = outcome.values
        if outcome.status == Status.UNBOUNDED:
            if (point := outcome.ray) is None:
                return True
            forms, lower, upper = forms.shifted(-forms.constant), np.zeros(len(point)), np.zeros(len(point))
        if point is None:
            return False
        breaks_row = forms.at(point) * self._dropped.sense < -_ROUNDING * forms.sizes_at(point)
        return bool(
            breaks_row.any() or (self._far[0] & (point < lower)).any() or (self._far[1] & (point > upper)).any()
        )


class CapFarCosts(Guess):
    """Lowers each far cost to a moderate penalty, where it presses its column towards a bound of 0.

    Otherwise a solver may put it into the duals, whose rounding error then drowns the ordinary costs.
    """

    GAP = 1e4

    def applies(self, program: Program) -> bool:
        (_, column, value, _), (lower, upper, _, _) = program.cost, program.columns
        sizes = np.abs(value)
        if program.quadratic or not len(sizes) or sizes.max() <= self.GAP * sizes.min():
            return False
        self._can_cap = np.where(value > 0, lower[column], upper[column]) == 0
        return self._finds_horizon(sizes, sizes.max(initial=sizes.min(), where=~self._can_cap))

    def rewrite(self, program: Program) -> Program:
        cost, cap = program.cost, self._horizon * self.GAP
        far = np.abs(cost.value) > cap
        self._columns = cost.column[far]
        self._taken = cost.value[far] - np.copysign(cap, cost.value[far])
        return evolve(program, cost=cost._replace(value=np.clip(cost.value, -cap, cap)))

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        on_columns = duals.columns.copy()
        on_columns[self._columns] += self._taken * with_cost
        return Duals(duals.rows, on_columns)

    def _leans(self, outcome: Outcome) -> bool:
        return _uses(outcome, self._columns)


class CapFarEntries(Guess):
    """The same for an inequality's entries, as when a row holds an earlier stage whose costs were far apart."""

    GAP = 1e5

    def applies(self, program: Program) -> bool:
        (row, column, value, _), (lower, upper, _, _) = program.rows.forms, program.columns
        sizes = np.abs(value)
        if program.quadratic or sizes.max(initial=0.0) <= self.GAP * sizes.min(initial=np.inf):
            return False
        using_up = value * program.rows.sense[row]
        can_cap = ((using_up < 0) & (lower[column] == 0)) | ((using_up > 0) & (upper[column] == 0))
        least = np.full(program.rows.size, np.inf)
        np.minimum.at(least, row, sizes)
        self._unit = np.maximum(least, np.abs(program.rows.forms.constant) / self.GAP)[row]
        self._ratios = np.where(can_cap, sizes / self._unit, 0.0)
        return self._finds_horizon(self._ratios, 1.0)

    def rewrite(self, program: Program) -> Program:
        forms, far = program.rows.forms, self._ratios > self._horizon
        value = np.where(far, np.copysign(self._horizon * self.GAP * self._unit, forms.value), forms.value)
        self._taken = forms._replace(value=forms.value - value).with_entries(far)
        return evolve(program, rows=program.rows._replace(forms=forms._replace(value=value)))

    def duals(self, duals: Duals, with_cost: bool) -> Duals:
        row, column, value, _ = self._taken
        return Duals(duals.rows, duals.columns - totals(column, value * duals.rows[row], len(duals.columns)))

    def _leans(self, outcome: Outcome) -> bool:
        return _uses(outcome, self._taken.column)


def _uses(outcome: Outcome, columns: Ints) -> bool:
    point = outcome.ray if outcome.status == Status.UNBOUNDED else outcome.values
    return outcome.status == Status.UNBOUNDED if point is None else bool(point[columns].any())
