"""Names a variable that runs away in an unbounded model."""

import numpy as np
from attrs import asdict, evolve, frozen

from fflang.base.arrays import Floats
from fflang.base.diagnostics import ModelError, Span
from fflang.base.wording import part_phrase
from fflang.checking.conflicts import SEARCH_SECONDS
from fflang.checking.searching import solve_checked
from fflang.crisp.program import Program, Target
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.columns import VARIABLE


@frozen
class Runaway:
    """`direction` is `up` or `down`; `point` is empty for a crisp variable."""

    variable: str
    point: str
    direction: str
    line: int

    def to_dict(self) -> dict[str, object]:
        return asdict(self)

    def __str__(self) -> str:
        subject = f"{self.point} of {self.variable}" if self.point else self.variable
        return f"{subject} can {'rise' if self.direction == 'up' else 'fall'} without end"


def _best_direction(program: Program, options: SolverOptions) -> Floats | None:
    """Solves for the best direction in which a solution can move for ever."""
    lower, upper, integer, _ = program.columns
    cone = program.columns._replace(
        lower=np.where(np.isinf(lower), -1.0, 0.0), upper=np.isinf(upper) * 1.0, integer=np.zeros_like(integer)
    )
    rows = program.rows._replace(forms=program.rows.forms._replace(constant=np.zeros(program.rows.size)))
    options = options._replace(gap=0.0, solver="auto").within(SEARCH_SECONDS)
    try:
        return solve_checked(evolve(program, columns=cone, rows=rows), options).values
    except ModelError:
        return None


def find_runaway(
    program: Program, target: Target, ray: Floats | None, options: SolverOptions
) -> tuple[Runaway, Span] | None:
    """`ray` is the one that proved the program unbounded, if there is one."""
    form, catalogue, labels = target.form, program.catalogue, program.columns.labels
    direction = _best_direction(program.aimed_at(target), options) if ray is None else ray
    if direction is None:
        return None
    is_variable = catalogue.has_role(labels.owner, VARIABLE)
    gain = np.zeros(len(direction))
    gain[form.column] = form.value * direction[form.column] * (1 if target.maximise else -1)
    # Prefer one that the objective gains from; under a sign split, the gain is on the split's columns.
    score = gain * is_variable if (gain * is_variable > 0).any() else np.abs(direction) * is_variable
    if not score.any():
        return None
    column = int(score.argmax())
    owner, point = labels.owner[column], part_phrase(list(catalogue.parts)[labels.part[column]])
    span = program.column_span(column)
    return Runaway(catalogue.element_name(owner), point, "up" if direction[column] > 0 else "down", span.line), span
