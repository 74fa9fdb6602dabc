"""Solves for the points of a front, all on one crisp program, and keeps every reason to doubt that none is missing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic
from fflang.crisp.outcome import Status
from fflang.lowering.assembly import Assembly
from fflang.methods.tradeoff import Aim, Gains, Tradeoff, only
from fflang.solving.answer import Answer
from fflang.studies.effort import Lane
from fflang.studies.runner import Failed, Runner, chunk_size

_LAST_DIGITS, _ROUNDING, _SAME = 1e-15, 1e-12, 1e-9


class Found(NamedTuple):
    """Without a plan, `gains` is empty."""

    aim: Aim
    answer: Answer
    gains: Gains


@frozen
class _PointFinder:
    method: Tradeoff
    assembly: Assembly
    explains: bool = False

    def __call__(self, aim: Aim, lane: Lane) -> Found:
        if isinstance(lane.previous, Found) and _also_answers(lane.previous, aim):
            return lane.previous
        answer = lane.solve(self.method.aimed(aim), self.assembly, self.explains and aim.weights[0][0] == 1)
        gains = (goal.sign * value for goal, value in zip(answer.problem.goals, answer.criteria, strict=False))
        return Found(aim, answer, tuple(gains))


def _also_answers(earlier: Found, aim: Aim) -> bool:
    """Higher floors leave an infeasible program infeasible, and an optimum that clears them optimal."""
    before = earlier.aim
    if before.weights != aim.weights or any(new < old for new, old in zip(aim.floors, before.floors, strict=True)):
        return False
    if earlier.answer.status == Status.OPTIMAL:
        return all(gain >= floor for gain, floor in zip(earlier.gains, aim.floors, strict=False))
    return earlier.answer.status == Status.INFEASIBLE


class FrontSearch:
    """`found` holds verified plans. `noise` says how far rounding may move each gain."""

    def __init__(self, method: Tradeoff, runner: Runner, most_points: int) -> None:
        runner.report("building the crisp program")
        self.assembly = method.assemble()
        self.is_lp = self.assembly.program.is_pure_lp
        self._method, self._runner, self._most = method, runner, most_points
        self._count = len(method.problem.goals)
        self.noise: Gains = (0.0,) * self._count
        self.found: list[Found] = []
        self.doubts: list[str] = []
        self.statuses: list[str] = []
        self.warnings: list[Diagnostic] = []
        self.errors: list[Diagnostic] = []

    def has_room(self, more: int) -> bool:
        if len(self.found) + more > self._most:
            self.doubts.append(f"the search stopped at {len(self.found):,} points")
        return len(self.found) + more <= self._most and not self._runner.interrupted

    def payoff_table(self) -> list[Found]:
        """For each objective, its best plan and, among equals, the others' in their order."""
        count, names = self._count, [goal.objective.name for goal in self._method.problem.goals]
        aims = [Aim([only(at, count) for at in dict.fromkeys([first, *range(count)])]) for first in range(count)]
        finder = _PointFinder(self._method, self.assembly, explains=True)
        rows = self._runner.run(finder, aims, lambda at: f"solving for the best {names[at]}")
        for at, row in rows.items():
            if isinstance(row, Failed) or row.answer.status == Status.PARTIAL:
                self._note(row, "an objective is unbounded, so the front has no end")
            elif point := self._note(row, f"{names[at]} is unbounded, so the front has no end"):
                self.found.append(point)
            else:
                self.warnings += row.answer.warnings
        if self.found:
            self.noise = self._noise_at(np.array([end.gains for end in self.found]))
        return list(self.found)

    def _noise_at(self, gains: Floats) -> Gains:
        """A solver never sees an objective's constant, so that costs only its own last digits."""
        constants = np.array([target.sign * target.form.constant[0] for target, *_ in self.assembly.targets])
        return tuple((_ROUNDING * np.abs(gains - constants).max(axis=0) + _LAST_DIGITS * np.abs(constants)).tolist())

    def solve(self, aims: Sequence[Aim], keep: bool = True, line: int = 0) -> list[Found | None]:
        """The aims of one `line` run in order, each with higher floors than the one before."""
        chunk = line or (chunk_size(self._method.problem.program) if self.is_lp else 1)
        known = len(self.found)

        def describe(at: int) -> str:
            return f"solving for the front: {at + 1} of {len(aims)}" if keep and aims[1:] else f"{known} points found"

        done = self._runner.run(_PointFinder(self._method, self.assembly), aims, describe, chunk)
        points = [self._note(done[at], may_be_infeasible=line > 0) if at in done else None for at in range(len(aims))]
        self.found += [point for point in points if point and keep]
        return points

    def _note(self, step: Found | Failed, unbounded: str = "", may_be_infeasible: bool = False) -> Found | None:
        if isinstance(step, Failed):
            self.errors += step.errors
            self.doubts.append("a solve failed")
            return None
        answer = step.answer
        self.statuses.append(str(answer.status))
        if answer.status == Status.LIMIT:
            self.doubts.append("a solve reached the time limit, and its point, if it has one, may be dominated")
        elif answer.status in (Status.UNBOUNDED, Status.PARTIAL):
            self.statuses.append(str(Status.UNBOUNDED))
            self.doubts.append(unbounded or "a solve had no optimum")
            return None
        elif answer.proved is False or (answer.status == Status.INFEASIBLE and not may_be_infeasible):
            self.doubts.append("a solver's claim did not pass the check")
        elif self._runner.effort.gap and not self.is_lp:
            self.doubts.append("a gap can pass over points")
        if answer.values and not answer.verified and answer.values.raw is None:
            self.warnings += [warning for warning in answer.warnings if warning.code == Code.NOT_VERIFIED.value]
            self.doubts.append("a plan that failed verification is left out")
            return None
        return step if answer.values else None

    def is_same(self, one: Gains, other: Gains) -> bool:
        """Whether two ends of a front fail to conflict."""
        return one[0] - other[0] <= self.noise[0] or other[1] - one[1] <= self.noise[1]

    def undominated(self) -> list[Found]:
        """Best first on the first objective. Of equal points, the first found stays."""
        distinct = list({id(point.answer): point for point in self.found}.values())
        if not distinct:
            return []
        gains = np.array([point.gains for point in distinct])
        is_exact = self._count == 2 and (self.is_lp or self.assembly.program.columns.integer.all())
        close = 2 * np.array(self.noise) + (0.0 if is_exact else _SAME * np.ptp(gains, axis=0))
        kept: list[int] = []
        for at, point in enumerate(gains):
            if not (gains[kept] >= point - close).all(axis=1).any():
                beaten = (point >= gains[kept] - close).all(axis=1)
                kept = [*np.array(kept, dtype=int)[~beaten].tolist(), at]
        ranks = np.round(gains / np.where(close > 0, close, 1.0))
        return [distinct[at] for at in sorted(kept, key=lambda at: tuple(-ranks[at]))]
