"""Gives an interval `[low, high]` one choice in place of its many splits.

Each split is linear on both sides of one ray in the half-plane `low <= high`, so all are linear in the cells between
the rays. The interval is written as a non-negative mix of the rays around one cell, and each `plus` and `minus` as
the same mix of its values on them. That is the convex hull. A Gray code numbers the cells, so that neighbours differ
in one digit, and each digit is one pair: the rays that need it to be 0, against those that need it to be 1.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask, floats, ints, narrow
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, EQUAL, Program, ProgramBuilder, Rows
from fflang.crisp.reductions.convex import idle_pairs
from fflang.lowering.splits import SplitInterval

REACH = "reach"  # the part that names the row which bounds a fan's weights
_ROUNDING = 1e-13
_MOST_LOPSIDED = 1e3


class Fan(NamedTuple):
    """Each ray has its `(low, high)`, and the first and the last cell that it touches. Weights sum to `reach`."""

    rays: Floats
    first_cell: Ints
    last_cell: Ints
    reach: float

    @classmethod
    def of(cls, mixes: Floats, lower: float, upper: float) -> "Fan":
        """A split's ray is where its mix is 0. Within bounds, the rays end on their box, whose corner joins them."""
        bends = np.stack([-mixes[:, 1], mixes[:, 0]], axis=1) * np.sign(mixes.sum(axis=1))[:, None]
        bends = bends[np.argsort(_angles(bends))]
        bends = bends[np.append(True, np.diff(_angles(bends)) > _ROUNDING)]
        rays, cell = np.vstack([(1.0, 1.0), bends, (-1.0, -1.0)]), np.arange(len(bends) + 2)
        first, last = np.maximum(cell - 1, 0), np.minimum(cell, len(bends))
        reach, corner = max(-lower, upper), floats([-1.0, 1.0])
        if reach < np.inf:
            corner *= np.maximum(floats([-lower, upper]) / reach, 1 / _MOST_LOPSIDED)
            turns = _angles(bends) - _angles(corner[None])
            if np.abs(turns).min() > _ROUNDING:
                at = int((turns < 0).sum())
                rays = np.insert(rays, at + 1, corner, axis=0)
                first, last = np.insert(first, at + 1, at), np.insert(last, at + 1, at)
        return cls(rays / (rays / corner).max(axis=1, keepdims=True), first, last, reach)

    def sides(self) -> Mask:
        """For each digit of the cells' code, the rays that need it to be 0, and then those that need it to be 1."""
        digits = np.arange(int(self.last_cell[-1]).bit_length())[:, None]
        one, other = ((cell ^ cell >> 1) >> digits & 1 for cell in (self.first_cell, self.last_cell))
        return np.stack([one + other == 0, one + other == 2], axis=1).reshape(-1, len(self.rays))

    def values(self, mixes: Floats) -> Floats:
        values, sizes = mixes @ self.rays.T, np.abs(mixes) @ np.abs(self.rays.T)
        return np.where(np.abs(values) <= _ROUNDING * sizes, 0.0, values)


def _angles(rays: Floats) -> Floats:
    """From 0 at `(1, 1)` to pi at `(-1, -1)`."""
    return floats(np.arctan2(rays[:, 1] - rays[:, 0], rays[:, 1] + rays[:, 0]))


def _forms(matrix: Floats | Mask, columns: Ints) -> Linear:
    row, at = np.nonzero(matrix)
    return Linear(row, columns[at], floats(matrix[row, at]), np.zeros(len(matrix)))


def with_fans(
    program: Program, intervals: Iterable[SplitInterval], costs: Sequence[Linear]
) -> tuple[Program, Linear] | None:
    """The new program, and what each old column is in it. A split that needs no choice under `costs` stays."""
    needed = set(program.pairs[~idle_pairs(program, costs), 0].tolist())
    builder, owners = ProgramBuilder(program.catalogue, program), program.columns.labels.owner
    replaced, meanings = [], []
    for interval in intervals:
        if len(splits := floats([split for split in interval.splits if split[0] in needed])) > 1:
            plus, fan = ints(splits[:, 0]), Fan.of(splits[:, 1:], interval.lower, interval.upper)
            weights, values = _add_fan(builder, fan, interval.ends, owners[plus[0]]), fan.values(splits[:, 1:])
            replaced += [plus, plus + 1]
            meanings += [_forms(np.maximum(way * values, 0.0), weights) for way in (1, -1)]
    if not replaced:
        return None
    return _substituted(builder.build(), program.rows.size, np.concatenate(replaced), Linear.stacked(meanings))


def _add_fan(builder: ProgramBuilder, fan: Fan, ends: Linear, owner: int) -> Ints:
    def parts(names: Iterable[str]) -> Ints:
        return ints([builder.catalogue.part(name) for name in names])

    def columns(names: Sequence[str]) -> Ints:
        return builder.add_columns(np.full(len(names), owner), parts(names), 0.0, fan.reach)

    weights, sides = columns([f"ray{number + 1}" for number in range(len(fan.rays))]), fan.sides()
    builder.add_rows(Rows.of(ends.minus(_forms(fan.rays.T, weights)), EQUAL, owner, parts(["low", "high"])))
    if fan.reach < np.inf:
        total = _forms(np.ones((1, len(weights))), weights)
        builder.add_rows(Rows.of(total.shifted(-fan.reach), AT_MOST, owner, parts([REACH])))
    names = [f"{side}{digit + 1}" for digit in range(len(sides) // 2) for side in ("zero", "one")]
    sums = columns(names)
    # CBC's preprocessing eliminates a member of an SOS1 set that an equality defines, and then reports wrong optima.
    sense = EQUAL if fan.reach < np.inf else AT_MOST
    builder.add_rows(Rows.of(_forms(sides, weights).minus(Linear.of_columns(sums)), sense, owner, parts(names)))
    builder.add_pairs(sums[::2], sums[1::2])
    return weights


def _substituted(program: Program, old_rows: int, replaced: Ints, meanings: Linear) -> tuple[Program, Linear]:
    """The replaced splits' own rows and pairs go with them."""
    stays = np.ones(program.columns.size, dtype=bool)
    stays[replaced] = False
    kept, renumbered = np.flatnonzero(stays), narrow(np.cumsum(stays) - 1)
    parts = Linear.stacked([Linear.of_columns(kept), meanings])
    meanings = parts._replace(row=np.append(kept, replaced)[parts.row], column=renumbered[parts.column]).merged()
    rows = program.rows
    is_own = np.isin(rows.labels.owner, program.columns.labels.owner[replaced]) & (np.arange(rows.size) < old_rows)
    rows = rows.only(~is_own)
    rows, pairs = rows._replace(forms=rows.forms.substituted(meanings)), program.pairs[stays[program.pairs[:, 0]]]
    return Program(program.catalogue, program.columns.take(stays), rows, renumbered[pairs]), meanings
