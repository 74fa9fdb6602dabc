"""The optimum as a fuzzy number: at each level, the least and the greatest optimum over the data in the cuts."""

from collections.abc import Iterable
from itertools import islice
from numbers import Real
from pathlib import Path

import numpy as np
from attrs import frozen

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, error
from fflang.base.ranges import MOST_STEPS, read_values, too_many_steps
from fflang.crisp.outcome import Status
from fflang.expansion.halves import range_halves
from fflang.expansion.program import FuzzyProgram
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.results.bounds import Cut, End, OptimumBounds
from fflang.results.solution import Solution
from fflang.solving.answer import Answer
from fflang.studies.data_use import DataUse
from fflang.studies.effort import Lane
from fflang.studies.exact_cuts import with_exact_cuts
from fflang.studies.intervals import at_level, case, has_empty_range, has_fuzzy_terms, is_fuzzy, unknown_sign
from fflang.studies.posing import origin_of, with_any_objectives
from fflang.studies.runner import Failed, Runner, chunk_size
from fflang.studies.worst_case import UNBOUNDED, NoWorstCase, worst_right_sides
from fflang.syntax import tree

SEARCH_SECONDS = 60.0
_SAME = 1e-6


def bounds(
    loaded: Loaded, method: tree.MethodChoice | None, levels: str | Iterable[float], runner: Runner
) -> OptimumBounds:
    wanted, base = _levels(levels), with_any_objectives(loaded, method)
    program = base.problem.program
    _check_objectives(base)
    (objective,), use = program.objectives, DataUse(program, loaded.environment_under(method))
    finder, chunk = _CutFinder(base, loaded.inputs, None if use.is_linear else loaded, method), chunk_size(program)
    _check_signs(finder, wanted)
    cuts, errors, warnings = [], list[Diagnostic](), [*program.warnings, *use.caveats()]
    with runner:
        for at, found in runner.run(finder, wanted, lambda at: f"solving at level {wanted[at]:g}", chunk).items():
            if isinstance(found, Failed):
                errors += found.errors
            best, worst = [End.missing("error", found.errors[0].message)] * 2 if isinstance(found, Failed) else found
            cuts.append(Cut(wanted[at], best, worst, objective.maximise))
    warnings += (w for cut in cuts for end in (cut.best, cut.worst) if end.solution for w in end.solution.warnings)
    return runner.finished(OptimumBounds(objective.name, objective.maximise, cuts, origin_of(loaded), warnings, errors))


def _levels(given: str | Iterable[float]) -> list[float]:
    if not isinstance(given, Iterable):
        given = [given]
    levels = read_values(given) if isinstance(given, str) else list(islice(given, MOST_STEPS + 1))
    if not levels or not all(isinstance(level, Real) and 0 <= float(level) <= 1 for level in levels):
        hint = "write START:STOP:STEP, as in 0:1:0.1, or a list, as in 0,0.5,1"
        raise error(Code.BAD_DEGREE, None, "the levels must be one or more numbers in [0, 1]", hint)
    if len(levels) > MOST_STEPS:
        raise too_many_steps()
    return list(dict.fromkeys(map(float, levels)))


def _check_objectives(base: Method) -> None:
    program = base.problem.program
    if len(program.objectives) != 1:
        message = f"bounds takes one objective, and this model has {len(program.objectives)}"
        hint = "keep one with --objective NAME" if program.objectives else "add a max or a min"
        raise error(Code.NOT_STUDIED, base.problem.span, message, hint)


def _check_signs(finder: "_CutFinder", levels: Iterable[float]) -> None:
    widest = next(filter(None, map(finder.program_at, sorted(levels))), None)
    if widest and (span := unknown_sign(case(finder.base, widest, is_best=True).assemble())):
        message = (
            f"bounds needs to know the sign of what a fuzzy number multiplies, and in {span.brief} it may be either"
        )
        raise error(Code.NOT_STUDIED, span, message, "declare it nonnegative or nonpositive, and study each case")


@frozen
class _CutFinder:
    """With `loaded`, the coefficients are worked out from the data at each level."""

    base: Method
    inputs: frozenset[Path]
    loaded: Loaded | None
    method: tree.MethodChoice | None

    def program_at(self, level: float) -> FuzzyProgram | None:
        whole = self.base.problem.program
        program = at_level(whole, level)
        if program is None or self.loaded is None:
            return program
        return at_level(with_exact_cuts(whole, self.loaded.environment_under(self.method), level), level)

    def __call__(self, level: float, lane: Lane) -> tuple[End, End]:
        """The best case and the worst."""
        program = self.program_at(level)
        if program is None:
            return (End.missing("error", "the cut of some datum never ends at this level"),) * 2
        best_case = case(self.base, program, is_best=True)
        loosest = None if has_empty_range(best_case.problem) else lane.solve(best_case)
        if loosest is None or (loosest.status == Status.INFEASIBLE and loosest.proved is not False):
            return (End.missing("infeasible", "no data in the cuts make the model feasible"),) * 2
        return self._end(loosest, "the model is unbounded for some of the data"), self._worst(program, lane)

    def _worst(self, program: FuzzyProgram, lane: Lane) -> End:
        obstacle = _two_sided(program)
        if not obstacle:
            tightest = lane.solve(case(self.base, program, is_best=False))
            if tightest.status != Status.INFEASIBLE:
                return self._end(tightest, UNBOUNDED)
            obstacle = "the tightest data are infeasible"
        if program.variables.integer.any():
            return End.missing("error", f"it is not known, as {obstacle} and some variables are whole numbers")
        if any(has_fuzzy_terms(side).any() for c in program.constraints for side in (c.left, c.right)):
            return End.missing("error", f"it is not known, as {obstacle} and constraints have fuzzy coefficients")
        if not program.variables.size:
            return End.missing("error", "the model has no variables")
        options = lane.options()
        try:
            fixed, claimed = worst_right_sides(
                self.base, program, options.within(SEARCH_SECONDS) if options.deadline is None else options
            )
        except NoWorstCase as failure:
            return End.missing(failure.status, failure.reason)
        answer = lane.solve(case(self.base, fixed, is_best=False))
        answer.proved = None if answer.proved else answer.proved  # that no data are worse rests on the search
        end = self._end(answer, UNBOUNDED)
        if end.value is not None and abs(end.value - claimed) > _SAME * max(abs(claimed), 1.0):
            return End.missing("error", "the search for it failed its check; the model may be badly scaled")
        return end

    def _end(self, answer: Answer, if_unbounded: str) -> End:
        if answer.status == Status.LIMIT:
            return End.missing("limit", "its solve reached the time limit")
        if answer.status == Status.UNBOUNDED and answer.proved is not False:
            return End.missing("unbounded", if_unbounded)
        if answer.status != Status.OPTIMAL or answer.proved is False or not answer.verified:
            return End.missing("error", "no solver's claim passed the check; the model may be badly scaled")
        return End(answer.criteria[0], Solution(answer, self.inputs), "optimal", None)


def _two_sided(program: FuzzyProgram) -> str:
    """Names a constraint for which no data are the tightest."""
    middles = np.zeros(sum(constraint.domain.size for constraint in program.constraints), dtype=bool)
    middles[range_halves(program)[1]] = True
    start = 0
    for constraint in program.constraints:
        left, line = is_fuzzy(constraint.left), constraint.span.line
        if constraint.relation == "=" and (left | is_fuzzy(constraint.right)).any():
            return f"the equality in line {line} is fuzzy"
        if (left & middles[start : start + len(left)]).any():
            return f"the range in line {line} has a fuzzy middle"
        start += len(left)
    return ""
