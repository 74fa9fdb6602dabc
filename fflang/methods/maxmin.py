"""Zimmermann's max-min method, with goals derived as Werners or Tanaka do."""

from collections.abc import Sequence

import numpy as np

from fflang.base.arrays import Floats
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, Rows, Target
from fflang.crisp.solvers.backend import Status
from fflang.crisp.solvers.session import Session
from fflang.lowering.assembly import Assembly
from fflang.methods.presets import TANAKA
from fflang.methods.stages import GoalRange, Payoff, Pin, Plan, Run, Stage, Stopped, solve_pinned

_NO_CONFLICT = 1e-9
_ROUNDING = 1e-12


def plan_maxmin(assembly: Assembly, session: Session, run: Run) -> Plan:
    """First the highest level that all goals and soft constraints reach; then the best objectives at it."""
    problem, program = assembly.problem, assembly.program
    assert assembly.level is not None
    level = Target(Linear.of_columns([assembly.level]), True, int(program.columns.labels.owner[assembly.level]))
    targets = [targets[0] for targets in assembly.targets]
    if any(goal.target is None for goal in problem.goals):
        _fill_payoff_table(assembly, targets, level, session, run)
    run.ranges = [_range(assembly, at, run.payoff) for at in range(len(targets))]
    rows, gains = [], []
    if problem.settings.level < 1:  # a row, not a bound, so that the pay-off table still reaches level 1
        rows.append(Rows.of(level.form.shifted(-problem.settings.level), AT_MOST, level.owner))
    for goal, (form, maximise, owner), (value, tolerance) in zip(problem.goals, targets, run.ranges, strict=True):
        rounding = _ROUNDING * abs(value) if goal.target is None and not tolerance else 0.0
        reach = form.shifted(goal.sign * rounding - value).minus(level.form.shifted(-1.0).times(goal.sign * tolerance))
        rows.append(Rows.of(reach, AT_LEAST if maximise else AT_MOST, owner, program.catalogue.part("goal")))
        gains.append(form.times(goal.sign * problem.goals[0].sign / (tolerance or 1.0)))
    total = targets[0]._replace(form=Linear.total(gains).merged())
    return Plan(program, [Stage("level", level), Stage("scaled objectives", total)], rows)


def _fill_payoff_table(
    assembly: Assembly, targets: Sequence[Target], level: Target, session: Session, run: Run
) -> None:
    problem, program = assembly.problem, assembly.program
    part = program.catalogue.part("payoff")
    levels: list[list[Pin]] = [[]]  # with no pin, the level is free to fall to 0
    if problem.is_soft:
        highest = session.optimise(level.form, True)
        if highest.status != Status.OPTIMAL or highest.values is None:
            run.stop(highest, program, None)
            raise Stopped
        levels.append([Pin.at(level, highest.values, part)])
    for pins in levels:
        for at, (goal, target) in enumerate(zip(problem.goals, targets, strict=True)):
            session.options.report(f"solving for the pay-off table: {goal.objective.name}")
            outcome = solve_pinned(session, target.form, target.maximise, [], pins)
            if outcome.status == Status.UNBOUNDED and goal.target is not None:
                continue
            if outcome.status != Status.OPTIMAL or outcome.values is None:
                run.stop(outcome, program, Stage(goal.objective.name, target))
                raise Stopped
            held = [*pins, Pin.at(target, outcome.values, part)]
            values = _undominated(outcome.values, [*targets[:at], *targets[at + 1 :]], held, session, run)
            if run.status == Status.LIMIT:
                raise Stopped
            reached = pins[0].value if pins else 0.0 if problem.is_soft else 1.0
            run.payoff.append(Payoff(goal.objective.name, reached, [float(t.form.at(values)[0]) for t in targets]))


def _undominated(values: Floats, others: Sequence[Target], pins: list[Pin], session: Session, run: Run) -> Floats:
    """Among equal optima, the best for the other objectives in turn, whichever one the solver found."""
    for target in others:
        outcome = solve_pinned(session, target.form, target.maximise, [], pins)
        if outcome.status == Status.LIMIT:
            run.note(outcome)
            run.status, run.values = Status.LIMIT, values
            break
        if outcome.values is not None:
            values = outcome.values
            pins.append(Pin.at(target, values, pins[-1].part))
    return values


def _range(assembly: Assembly, at: int, payoff: Sequence[Payoff]) -> GoalRange:
    goal = assembly.problem.goals[at]
    if goal.target is not None:
        return GoalRange(goal.target, goal.tolerance or 0.0)
    gains = goal.sign * np.array([row.values[at] for row in payoff])
    best, tolerance = float(gains.max()), float(np.ptp(gains))
    if assembly.problem.settings.range == TANAKA:
        tolerance = abs(best)
    elif tolerance <= _NO_CONFLICT * np.abs(gains).max():
        best, tolerance = float(gains.min()), 0.0
    return GoalRange(goal.sign * best + 0.0, tolerance if goal.tolerance is None else goal.tolerance)
