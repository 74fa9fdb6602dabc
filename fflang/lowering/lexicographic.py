"""`L <= R` in lexicographic order, exact at any size of slack."""

from collections.abc import Callable, Sequence

import numpy as np

from fflang.base.arrays import Floats, Ints
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, EQUAL, ProgramBuilder, Rows


def lead_part(number: int) -> str:
    """The part that names the row for a criterion's lead."""
    return f"lead{number}"


def turn_part(number: int) -> str:
    return f"turn{number}"


def add_ordering(
    leads: Sequence[Linear],
    epsilon: float,
    owners: Ints,
    builder: ProgramBuilder,
    extent: Callable[[Linear], tuple[Floats, Floats]],
) -> None:
    """`leads` holds, for each criterion, the larger side's value less the smaller side's.

    A binary says whether the sides are still tied after a criterion. The lead is 0 while they are,
    at least `epsilon` where the tie ends, and free after that:

        lead = epsilon * (tied before - tied) + ahead - behind

    `ahead` is 0 while tied, and `behind` is 0 while tied before.
    """
    part = builder.catalogue.part
    tied_before: Ints | None = None
    for number, lead in enumerate(map(Linear.merged, leads), 1):
        least, most = extent(lead)
        tied = builder.add_columns(owners, part(f"tied{number}"), 0.0, 1.0, True)
        ahead = builder.add_columns(owners, part(f"ahead{number}"), 0.0, np.maximum(most, 0.0))
        builder.add_pairs(ahead, tied)
        before = Linear.of_constants(np.ones(len(owners))) if tied_before is None else Linear.of_columns(tied_before)
        ends_here = before.minus(Linear.of_columns(tied))
        balance = lead.minus(ends_here.times(epsilon)).minus(Linear.of_columns(ahead))
        if tied_before is not None:
            behind = builder.add_columns(owners, part(f"behind{number}"), 0.0, np.maximum(-least, 0.0))
            builder.add_pairs(behind, tied_before)
            builder.add_rows(Rows.of(ends_here.times(-1.0), AT_MOST, owners, part(turn_part(number))))
            balance = balance.plus(Linear.of_columns(behind))
        builder.add_rows(Rows.of(balance, EQUAL, owners, part(lead_part(number))))
        tied_before = tied
