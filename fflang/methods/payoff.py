"""The pay-off table: every objective's value, where each in turn is best."""

from collections.abc import Sequence
from typing import NamedTuple

from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.crisp.outcome import Status
from fflang.crisp.program import Target
from fflang.methods.optima import Optima
from fflang.methods.stages import Run, Stage


class Payoff(NamedTuple):
    """One row: all objectives, where one of them is optimal at a level."""

    optimised: str
    level: float
    values: Sequence[float]


def undominated_best(optima: Optima, stages: Sequence[Stage], at: int, run: Run, needed: bool = True) -> Floats | None:
    """The best plan for one stage and, among equals, for the others in their order, whichever a solver finds first.

    None if that stage is unbounded and not `needed`.
    """
    stage, others = stages[at], [other.target for other in (*stages[:at], *stages[at + 1 :])]
    run.options.report(f"solving for the pay-off table: {stage.label}")
    outcome = run.noted(optima.best(stage.target, run.options))
    if outcome.status == Status.UNBOUNDED and not needed:
        return None
    if outcome.status != Status.OPTIMAL or outcome.values is None:
        run.stop(optima, stage, outcome)
    return _best_in_turn(optima.holding(stage.target, outcome), others, outcome.values, run)


def worst_value(optima: Optima, stage: Stage, where: Span, run: Run) -> float:
    """The optimum in the opposite direction."""
    run.options.report(f"solving for the worst of {stage.label}")
    outcome = run.noted(optima.best(stage.target._replace(maximise=not stage.target.maximise), run.options))
    if outcome.status == Status.UNBOUNDED:
        message = f"{stage.label} has no worst value, which range = opposite needs"
        raise error(
            Code.METHOD_MISFIT, where, message, "give it a tolerance, bound the variables, or use range = werners"
        )
    if outcome.status != Status.OPTIMAL or outcome.values is None:
        run.stop(optima, None, outcome)
    return stage.target.at(outcome.values)


def _best_in_turn(optima: Optima, targets: Sequence[Target], values: Floats, run: Run) -> Floats:
    for target in targets:
        outcome = run.noted(optima.best(target, run.options))
        if outcome.status == Status.LIMIT:
            run.stop(optima, None, outcome._replace(values=values))
        if outcome.values is not None:
            values, optima = outcome.values, optima.holding(target, outcome)
    return values
