"""Exact sign splits: a value of unknown sign becomes `plus - minus`, at most one of them not zero."""

from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, floats, ints, offsets
from fflang.base.diagnostics import Source
from fflang.crisp.linear import Linear
from fflang.crisp.program import EQUAL, Family, ProgramBuilder, Rows
from fflang.expansion.expression import span_of

SPLIT = "split"


class Bounded(NamedTuple):
    """Merged forms, with bounds on their values. `mix` says how they are made of an interval's ends, if they are."""

    forms: Linear
    lower: Floats
    upper: Floats
    mix: "Mix | None" = None


class Mix(NamedTuple):
    """`on_low * low + on_high * high`, where `low <= high` in every solution."""

    low: Bounded
    high: Bounded
    on_low: Floats
    on_high: Floats


class SplitInterval(NamedTuple):
    """One interval's two ends and their outer bounds, and the splits of it: each a plus column and its mix."""

    ends: Linear
    lower: float
    upper: float
    splits: list[tuple[int, float, float]]


_FormKey = tuple[bytes, bytes, float]


def _key(forms: Linear, starts: Ints, row: int, unit: float = 1.0) -> _FormKey:
    entries = slice(starts[row], starts[row + 1])
    return ints(forms.column[entries]).tobytes(), (forms.value[entries] / unit).tobytes(), forms.constant[row] / unit


class Splits:
    """With `has_order`, the points of every value rise, and the splits of each interval are noted together."""

    def __init__(self, builder: ProgramBuilder, source: Source, has_order: bool) -> None:
        self._builder, self._source, self._has_order = builder, source, has_order
        self._count = 0
        # A form and its multiples share one split: its plus column, and the factor it was made with.
        self._made: dict[_FormKey, tuple[int, float]] = {}
        self.intervals: dict[tuple[_FormKey, _FormKey], SplitInterval] = {}

    def new_owners(self, sites: Ints) -> Ints:
        """A family for the columns and rows that stand for the value at each site."""
        numbered = enumerate(sites.tolist(), self._count + 1)
        self._count += len(sites)
        families = (Family(f"_split{number}", SPLIT, span_of(site, self._source)) for number, site in numbered)
        return ints([self._builder.catalogue.add(family) for family in families])

    def bent(self, value: Bounded, above: Floats, below: Floats, sites: Ints) -> Linear:
        """`above * value` where the value is positive, and `below * value` where it is negative."""
        positive = value.lower >= 0
        unknown = ~positive & (value.upper > 0) & (above != below)
        known = value.forms.times(np.where(positive, above, below) * ~unknown)
        if not unknown.any():
            return known
        rows = np.flatnonzero(unknown)
        plus, factor = self._split(value, rows, sites)
        on_plus, on_minus = (
            np.where(factor > 0, one[rows], other[rows]) for one, other in ((above, below), (below, above))
        )
        values = np.concatenate([factor * on_plus, -factor * on_minus])
        pieces = Linear(np.tile(rows, 2), np.concatenate([plus, plus + 1]), values, np.zeros(known.size))
        return known.plus(pieces.with_entries(values != 0))

    def _split(self, value: Bounded, rows: Ints, sites: Ints) -> tuple[Ints, Floats]:
        """For each row: a plus column, and the factor by which `plus - minus` gives the value."""
        forms, starts = value.forms, offsets(value.forms.counts)
        builder, catalogue = self._builder, self._builder.catalogue
        plus, factors, new = [], [], list[int]()
        for row in rows.tolist():
            lead = float(forms.value[starts[row]])
            key = _key(forms, starts, row, lead)
            if key not in self._made:
                self._made[key] = builder.column_count + 2 * len(new), lead
                new.append(row)
            plus.append(self._made[key][0])
            factors.append(lead / self._made[key][1])
        if new:
            owners = self.new_owners(sites[new])
            parts = np.tile([catalogue.part("plus"), catalogue.part("minus")], len(new))
            upper = np.stack([value.upper[new], -value.lower[new]], axis=1).ravel()
            columns = builder.add_columns(np.repeat(owners, 2), parts, 0.0, upper)
            difference = Linear.of_columns(columns[::2]).minus(Linear.of_columns(columns[1::2]))
            builder.add_rows(Rows.of(forms.take(ints(new)).minus(difference), EQUAL, owners))
            builder.add_pairs(columns[::2], columns[1::2])
            if value.mix and self._has_order:
                self._note(value.mix, new, columns[::2].tolist())
        return ints(plus), floats(factors)

    def _note(self, mix: Mix, rows: list[int], plus: list[int]) -> None:
        low, high, on_low, on_high = mix
        both = Linear.stacked([low.forms, high.forms])
        starts = offsets(both.counts)
        for row, column in zip(rows, plus, strict=True):
            at = [row, row + low.forms.size]
            key = _key(both, starts, at[0]), _key(both, starts, at[1])
            if key[0] == key[1]:
                continue
            if key not in self.intervals:
                ends = both.take(ints(at), starts)
                self.intervals[key] = SplitInterval(ends, float(low.lower[row]), float(high.upper[row]), [])
            self.intervals[key].splits.append((column, float(on_low[row]), float(on_high[row])))
