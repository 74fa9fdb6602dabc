"""The Pareto front. It starts from the lexicographic pay-off table, and then takes one of three ways.

The corners of an LP come from weighted sums (Aneja and Nair). A whole-valued second objective is raised by 1 at a time.
Anything else is sampled by the augmented epsilon-constraint method, with a second stage for the augmentation.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, error
from fflang.base.ranges import MOST_STEPS
from fflang.loading import Loaded
from fflang.methods.tradeoff import Aim, Gains, Tradeoff, only
from fflang.results.front import CORNERS, SAMPLE, WHOLE, Front, FrontPoint
from fflang.results.solution import Solution
from fflang.results.study import overall_status
from fflang.studies.effort import check_count
from fflang.studies.front_search import Found, FrontSearch
from fflang.studies.posing import method_name, origin_of, with_any_objectives
from fflang.studies.runner import Runner
from fflang.syntax import tree

DEFAULT_POINTS = 20
_NEW_CORNER = 1e-9  # a share of the box between two known corners
_WHOLE = 1e-12


def pareto(loaded: Loaded, method: tree.MethodChoice | None, points: int | None, runner: Runner) -> Front:
    posed = Tradeoff.like(with_any_objectives(loaded, method), method_name(method))
    goals = posed.problem.goals
    if len(goals) < 2:
        message = f"a front needs two or more objectives, and this model has {len(goals)}"
        hint = "add another max or min; to trade an objective against its own risk, state it twice, once with by upper"
        raise error(Code.NOT_STUDIED, posed.problem.span, message, hint)
    count = _grid_count(points, len(goals))
    most = min(MOST_STEPS, loaded.limits.terms // max(posed.problem.program.variables.size, 1))
    search = FrontSearch(posed, runner, most)
    kind = SAMPLE
    if points is None and len(goals) == 2:
        kind = CORNERS if search.is_lp else WHOLE if _takes_whole_values(search) else SAMPLE
    with runner:
        ends = search.payoff_table()
        if len(ends) == len(goals) == 2 and not search.is_same(*(end.gains for end in ends)):
            if kind == SAMPLE:
                _between_ends(search, ends, count)
            else:
                (_corners if kind == CORNERS else _every_point)(search, *ends)
        elif len(ends) == len(goals) > 2:
            _grid(search, ends, count)
    kept = search.undominated()
    if len(goals) == 2 and len(search.found) == 2 and len(kept) == 1 and not search.doubts:
        kind = CORNERS if search.is_lp else WHOLE  # the objectives do not conflict
    front = [FrontPoint(Solution(found.answer, loaded.inputs), []) for found in _turning(kept, search, kind)]
    doubts = list(dict.fromkeys(search.doubts))
    warnings = [*_caveats(posed, doubts if front else []), *search.warnings]
    warnings += (warning for found in kept for warning in found.answer.warnings)
    status = overall_status(bool(front), search.statuses)
    is_complete = kind != SAMPLE and not doubts and not runner.interrupted
    result = Front(front, posed.problem.goals, kind, is_complete, origin_of(loaded), status, warnings, search.errors)
    return runner.finished(result)


def _grid_count(points: int | None, objectives: int) -> int:
    count = DEFAULT_POINTS if points is None else points
    check_count("points", count, 2)
    extra = 1 if objectives > 2 else 0
    if (count + extra) ** (objectives - 1) > MOST_STEPS:
        most = math.floor(MOST_STEPS ** (1 / (objectives - 1)) + 1e-9) - extra
        message = f"{count} values for each of {objectives - 1} objective(s) make more than {MOST_STEPS:,} solves"
        raise error(Code.BAD_REQUEST, None, message, f"use --points {most}" if most > 1 else "keep fewer objectives")
    return int(count)


def _takes_whole_values(search: FrontSearch) -> bool:
    _, column, value, _ = search.assembly.targets[1][0].form
    is_whole = np.abs(value - np.rint(value)) <= _WHOLE * np.abs(value)
    return bool((is_whole & search.assembly.program.columns.integer[column]).all())


def _normal(left: Gains, right: Gains) -> Gains:
    """The weights under which two points are equally good. `left` is the better on the first objective."""
    weights = right[1] - left[1], left[0] - right[0]
    return tuple(weight / max(weights) for weight in weights)


def _sticks_out(gains: Gains, left: Gains, right: Gains, noise: Gains) -> bool:
    weights = _normal(left, right)
    beyond = sum(weight * (mine - theirs) for weight, mine, theirs in zip(weights, gains, left, strict=True))
    return beyond > _NEW_CORNER * weights[0] * (left[0] - right[0]) + weights[0] * noise[0] + weights[1] * noise[1]


def _corners(search: FrontSearch, first: Found, last: Found) -> None:
    """All open edges are tried at once, so a search that is cut short has the front's whole outline."""
    edges = [(first.gains, last.gains)]
    while edges and search.has_room(len(edges)):
        found = search.solve([Aim([_normal(*edge)]) for edge in edges], keep=False)
        opened = []
        for (left, right), point in zip(edges, found, strict=True):
            if point and _sticks_out(point.gains, left, right, search.noise):
                search.found.append(point)
                halves = (left, point.gains), (point.gains, right)
                opened += [(one, other) for one, other in halves if one[0] > other[0] and one[1] < other[1]]
        edges = opened


def _turning(kept: Sequence[Found], search: FrontSearch, kind: str) -> list[Found]:
    """A weighted sum may end in the middle of an edge, which is no corner."""
    corners: list[Found] = []
    for point in kept:
        while kind == CORNERS and len(corners) > 1:
            if _sticks_out(corners[-1].gains, corners[-2].gains, point.gains, search.noise):
                break
            corners.pop()
        corners.append(point)
    return corners


def _every_point(search: FrontSearch, first: Found, last: Found) -> None:
    reached = first.gains[1]
    while reached + 1.5 < last.gains[1] and search.has_room(1):
        (point,) = search.solve([Aim([only(0, 2), only(1, 2)], (-math.inf, reached + 1))])
        if point is None:
            return
        if point.gains[1] < reached + 0.5:
            search.doubts.append("the second objective is too large for a solver to tell its values apart")
            return
        reached = point.gains[1]


def _between_ends(search: FrontSearch, ends: Sequence[Found], count: int) -> None:
    floors = np.linspace(ends[0].gains[1], ends[1].gains[1], count)[1:-1].tolist()
    # An LP's front falls all the way from end to end, so each floor is met exactly, and no tie is left.
    stages = [only(0, 2)] if search.is_lp and not search.doubts else [only(0, 2), only(1, 2)]
    search.solve([Aim(stages, (-math.inf, floor)) for floor in floors])


def _grid(search: FrontSearch, ends: Sequence[Found], count: int) -> None:
    table = np.array([end.gains for end in ends])[:, 1:]
    worst, best = table.min(axis=0), table.max(axis=0) - search.noise[1:]
    spans = np.where(best - worst > search.noise[1:], best - worst, 0.0)
    axes = [
        [-math.inf, *(np.linspace(low - noise, high, count).tolist() if span else [high])]
        for low, high, span, noise in zip(worst, best, spans, search.noise[1:], strict=True)
    ]
    scales = np.where(spans > 0, spans, np.maximum(np.abs(best), 1.0))
    stages = [only(0, len(ends)), (0.0, *(scales.min() / scales).tolist())]
    search.solve([Aim(stages, (-math.inf, *floors)) for floors in product(*axes)], line=len(axes[-1]))


def _caveats(posed: Tradeoff, doubts: Sequence[str]) -> Iterator[Diagnostic]:
    for doubt in doubts:
        hint = "allow more time and no --gap, bound every objective, or take a sample with --points"
        yield diagnostic(Code.STUDY_CAVEAT, posed.problem.span, f"the front may be incomplete: {doubt}", hint)
    clauses = [clause for o in posed.problem.program.objectives for clause in (o.goal, o.tolerance) if clause]
    for clause in clauses[:1]:
        hint = "to keep an objective within a limit, write that as a constraint"
        yield diagnostic(Code.NO_EFFECT, clause.span, "the goals of objectives have no effect on a front", hint)
