"""How a plan will fare: each method's plan is fixed, and the source model is evaluated on the same drawn data."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from attrs import frozen

from fflang.base.arrays import Floats, first, ints, join_floats, join_ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, diagnostic, did_you_mean, error, listed
from fflang.checking.verification import Check
from fflang.expansion.halves import range_halves
from fflang.expansion.problem import Problem
from fflang.expansion.program import FuzzyProgram
from fflang.loading import Loaded
from fflang.results.plan import Distribution, Fate, SimulatedPlan
from fflang.results.simulation import Simulation
from fflang.results.solution import Solution
from fflang.studies.draws.circuit import Traced
from fflang.studies.draws.sampling import MEMBERSHIP, UNIFORM, Sampler, can_be_drawn, has_heavy_tail
from fflang.studies.draws.schedule import Schedule
from fflang.studies.draws.tracing import Trace
from fflang.studies.effort import Lane, check_count
from fflang.studies.posing import method_text, named_methods, origin_of, pose_each
from fflang.studies.runner import Failed, Runner
from fflang.syntax import tree

# How many numbers an array holds: few enough for a cache or, where a recurrence makes many small rounds, more.
_SMALL_BLOCK, _LARGE_BLOCK, _FOR_A_ROUND = 2**17, 2**23, 2**12


class Draws(NamedTuple):
    number: int
    seed: int
    density: str


def simulate(loaded: Loaded, texts: Iterable[str] | None, draws: Draws, runner: Runner) -> Simulation:
    draws, own = _checked(draws), loaded.method_node(None)
    methods = {method_text(own): own} if texts is None else named_methods(loaded, texts)
    if not methods:
        raise error(Code.BAD_REQUEST, None, "there is no method to simulate", "leave them out for the model's own")
    posed, misfits = pose_each(loaded, methods)
    if not posed:
        raise ModelError(next(iter(misfits.values())))
    for method in posed.values():
        _check_model(method.problem.program, draws, loaded)
    plans = {label: SimulatedPlan(None, errors, label) for label, errors in misfits.items()}
    labels = list(posed)
    with runner:
        items = [(label, methods[label]) for label in labels]
        for at, found in runner.run(
            _PlanTester(loaded, draws), items, lambda at: f"trying the plan of {labels[at]}"
        ).items():
            plans[labels[at]] = SimulatedPlan(None, found.errors, labels[at]) if isinstance(found, Failed) else found
    return runner.finished(Simulation([plans[label] for label in methods if label in plans], *draws, origin_of(loaded)))


def _checked(draws: Draws) -> Draws:
    check_count("draws", draws.number, 1)
    check_count("seed", draws.seed, 0)
    if draws.density not in (MEMBERSHIP, UNIFORM):
        hint = did_you_mean(str(draws.density), [MEMBERSHIP, UNIFORM], f"use {MEMBERSHIP} or {UNIFORM}")
        raise error(Code.BAD_REQUEST, None, f"there is no way to draw called {draws.density}", hint)
    return Draws(int(draws.number), int(draws.seed), draws.density)


def _check_model(program: FuzzyProgram, draws: Draws, loaded: Loaded) -> None:
    if fuzzy := [variable for variable in program.variables.declared if variable.inferred.kind]:
        names = [variable.name for variable in fuzzy]
        message = (
            f"a simulation needs a plan of single numbers, and {listed(names)} {'are' if names[1:] else 'is'} fuzzy"
        )
        hint = f"declare each variable crisp, as in var {names[0]}{'{...}' if fuzzy[0].domain.width else ''}: crisp"
        raise error(Code.NOT_STUDIED, fuzzy[0].span, message, hint)
    kept = len(program.objectives) + sum(not named.domain.width for named in program.expressions)
    loaded.limits.check("terms", draws.number * max(kept, 1), "the draws would give {} values to keep", None)


@frozen
class _PlanTester:
    loaded: Loaded
    draws: Draws

    def __call__(self, item: tuple[str, tree.MethodChoice | None], lane: Lane) -> SimulatedPlan:
        label, node = item
        answer = lane.solve(self.loaded.posed(node))
        solution = Solution(answer, self.loaded.inputs)
        if answer.values is None or answer.check is None or not answer.verified:
            return SimulatedPlan(solution, [], label)
        environment = self.loaded.environment_under(node)
        trace = Trace(environment, answer.values.array.points[0])
        lets = {let.name: trace.definitions[let].values for let in environment.model.lets if not let.indexing}
        try:
            return SimulatedPlan(solution, [], label, _fate(trace, lets, answer.problem, answer.check, self.draws))
        except ModelError as problem:
            return SimulatedPlan(solution, problem.diagnostics, label)


def _excesses(trace: Trace, problem: Problem, check: Check) -> tuple[list[str], Traced, Floats]:
    """Each constraint's name, how far it is past its limit, and how much of that rounding can explain."""
    program, circuit, count = problem.program, trace.circuit, int(problem.starts[-1])
    gaps, elements = [], []
    for constraint, start in zip(program.constraints, problem.starts, strict=False):
        left, right = trace.sides(constraint)
        gap = circuit.combine(np.add, [left, right.scaled(-1.0)], constraint.domain.size, constraint.span)
        for sign in {"<=": [1.0], ">=": [-1.0], "=": [1.0, -1.0]}[constraint.relation]:
            gaps.append(gap.scaled(sign))
            elements.append(start + np.arange(constraint.domain.size))
    standing_for, (opening, closing) = np.arange(count), range_halves(program)
    standing_for[closing] = opening
    kept, group = np.unique(standing_for, return_inverse=True)
    allowed = np.zeros(len(kept))
    np.maximum.at(allowed, group, join_floats([check.allowance(c.left, c.right) for c in program.constraints]))
    excess = circuit.reduce(np.maximum, Traced.joined(gaps), group[join_ints(elements)], len(kept), problem.span)
    return problem.constraint_names(kept.tolist()), excess, allowed


@np.errstate(all="ignore")
def _fate(trace: Trace, lets: dict[str, Traced], problem: Problem, check: Check, draws: Draws) -> Fate:
    names, excess, allowed = _excesses(trace, problem, check)
    every = trace.objectives()
    objectives = {objective.name: every[objective.name] for objective in problem.program.objectives}
    lets = {name: value for name, value in lets.items() if value.varies.all() and np.isfinite(value.weight).all()}
    watched, varies = [*objectives.values(), *lets.values()], excess.varies
    schedule = Schedule(trace.circuit, Traced.joined([*watched, excess.take(varies)]))

    values, feasible = np.empty((len(watched), draws.number)), 0
    fails = ~varies & (excess.weight > allowed)
    failures, violation = ints(fails) * draws.number, np.where(fails, excess.weight, 0.0) * draws.number
    for rows, results in _blocks(trace, schedule, draws):
        values[:, rows], beyond = results[:, : len(watched)].T, results[:, len(watched) :]
        failed = beyond > allowed[varies]
        failures[varies] += failed.sum(axis=0)
        violation[varies] += beyond.sum(axis=0, where=failed)
        feasible += 0 if fails.any() else int((~failed.any(axis=1)).sum())
    if not (np.isfinite(values).all() and np.isfinite(violation).all()):
        hint = "give the data sides that end, or units that bring them nearer to 1"
        raise error(Code.NOT_FINITE, problem.span, "some draws give a value that is not finite", hint)
    distributions = map(Distribution.of, values)
    return Fate(
        feasible / draws.number,
        {name: next(distributions) for name in objectives},
        {name: next(distributions) for name in lets},
        names,
        (draws.number - failures) / draws.number,
        violation / draws.number,
        list(_caveats(trace, schedule, problem)),
    )


def _blocks(trace: Trace, schedule: Schedule, draws: Draws) -> Iterator[tuple[slice, Floats]]:
    """Some of the draws at a time, and their results."""
    data = trace.circuit.data()[0]
    if (at := first(~can_be_drawn(data.take(schedule.needed), draws.density))) is not None:
        name, span = trace.circuit.describe(datum := int(schedule.needed[at]))
        hint = f"draw by {MEMBERSHIP}, or give it sides that end" if data.is_finite[datum] else "give it finite points"
        raise error(Code.NOT_STUDIED, span, f"{name} cannot be drawn, as its support never ends", hint)
    sampler = Sampler(data, schedule.needed, draws.density, draws.seed)
    numbers = min(max(_SMALL_BLOCK, _FOR_A_ROUND * schedule.depth), _LARGE_BLOCK)
    size = max(numbers // max(schedule.width, sampler.width), 1)
    for start in range(0, draws.number, size):
        count = min(size, draws.number - start)
        yield slice(start, start + count), schedule.run(sampler.next(count))


def _caveats(trace: Trace, schedule: Schedule, problem: Problem) -> Iterator[Diagnostic]:
    data = trace.circuit.data()[0]
    for span in trace.shared:
        message = f"{span.brief} is one datum, so in each draw it has the same value for all indices"
        yield diagnostic(Code.STUDY_CAVEAT, span, message, "to draw one for each, make it a param with those indices")
    for span in trace.measured:
        hint = "to see the value vary, name what it measures with let, or use the clause by in its place"
        yield diagnostic(Code.STUDY_CAVEAT, span, f"{span.brief} is a measure, so it is the same in every draw", hint)
    if not len(data):
        hint = "write an uncertain number as (low, likely, high); a tolerance is not drawn"
        yield diagnostic(Code.STUDY_CAVEAT, problem.span, "nothing is fuzzy, so all draws are the same", hint)
    if (at := first(has_heavy_tail(data.take(schedule.needed)))) is not None:
        name, span = trace.circuit.describe(int(schedule.needed[at]))
        message = f"the draws of {name} have no finite variance, so means and deviations may never settle"
        yield diagnostic(Code.STUDY_CAVEAT, span, message, "rely on the shares and quantiles")
    for constraint in problem.program.constraints:
        if constraint.relation == "=" and any(side.varies.any() for side in trace.sides(constraint)):
            message = f"{constraint.name} is an equality with fuzzy data, which almost no draw meets exactly"
            hint = "read its mean violation, or write it with <= or >="
            yield diagnostic(Code.STUDY_CAVEAT, constraint.span, message, hint)
