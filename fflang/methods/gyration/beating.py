"""One global solve for a better rank than the best one known."""

import math
from typing import NamedTuple

from fflang.base.arrays import Floats
from fflang.crisp.outcome import Status
from fflang.crisp.program import Rows
from fflang.methods.gyration.candidates import SAME_RANK, Candidates
from fflang.methods.gyration.program import Box, squared_rank
from fflang.methods.gyration.region import Region


class Better(NamedTuple):
    """`values` are the region's, if it holds a better rank; `bound` is the best rank that is not ruled out."""

    values: Floats | None
    bound: float | None
    was_stopped: bool


def find_better(region: Region, box: Box, candidates: Candidates, scaled: bool = True) -> Better:
    """Asking only for better solutions prunes the search, and "infeasible" then proves the best known one."""
    run, sign = candidates.run, int(candidates.sign)
    program, target = squared_rank(region, box, candidates.tau)
    cutoff = max(candidates.best_rank * (1 + sign * max(run.options.gap, SAME_RANK)), 0.0)
    program = program.with_rows([Rows.of(target.form.shifted(-(cutoff**2)), sign, target.owner)])
    outcome = run.optimise(program, target, run.options._replace(scaled=scaled))
    bound = None if outcome.bound is None else math.sqrt(max(-sign * outcome.bound, 0.0))
    return Better(
        None if outcome.values is None else outcome.values[: region.program.columns.size],
        cutoff if outcome.status == Status.INFEASIBLE else bound,
        outcome.status == Status.LIMIT or outcome.interrupted,
    )
