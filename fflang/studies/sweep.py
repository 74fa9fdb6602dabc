"""Re-solves a model over the values of some parameters, or of the level: the whole grid, the last fastest."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, product
from numbers import Real

from attrs import frozen

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, diagnostic, did_you_mean, error
from fflang.base.ranges import MOST_STEPS, read_range, too_many_steps
from fflang.loading import Loaded
from fflang.results.solution import Solution
from fflang.results.sweep import Setting, Step, Sweep, setting_text
from fflang.solving.answer import Answer
from fflang.studies.effort import Lane
from fflang.studies.posing import members_of, origin_of
from fflang.studies.runner import Failed, Runner, chunk_size
from fflang.syntax import tree
from fflang.syntax.tokens import normal_name

LEVEL = "level"
Over = str | Iterable[str] | Mapping[str, Iterable[Setting]]


@frozen
class _StepSolver:
    """With `sweeps_level`, the name `level` is the method's option and no parameter."""

    loaded: Loaded
    method: tree.MethodChoice | None
    names: Sequence[str]
    sweeps_level: bool

    def __call__(self, settings: Sequence[Setting], lane: Lane) -> Answer:
        changes = dict(zip(self.names, settings, strict=True))
        level = changes.pop(LEVEL) if self.sweeps_level else None
        posed = self.loaded.posed(self.method, changes)
        return lane.solve(posed if level is None else posed.at_level(float(level)))


def sweep(
    loaded: Loaded, over: Over, values: Iterable[Setting] | None, method: tree.MethodChoice | None, runner: Runner
) -> Sweep:
    if values is not None:
        if not isinstance(over, str):
            hint = 'for a grid, give a dict, as in {"a": [1, 2], "b": [3, 4]}'
            raise error(Code.BAD_REQUEST, None, "values can only follow a single name", hint)
        over = {over: values}
    posed, axes = loaded.posed(method), _axes(loaded, over)
    levels = [name for name, settings in axes.items() if _is_level(loaded, name, settings)]
    solver = _StepSolver(loaded, method, list(axes), bool(levels))
    warnings = []
    if solver.sweeps_level and LEVEL not in posed.options_in_use():
        hint = "give a constraint a tolerance, or sweep a parameter, as alpha in necessity(alpha)"
        warnings.append(diagnostic(Code.NO_EFFECT, posed.span, "level has no effect on this model", hint))
    grid = list(product(*axes.values()))

    def describe(at: int) -> str:
        settings = (f"{name} = {setting_text(value)}" for name, value in zip(axes, grid[at], strict=True))
        return f"step {at + 1} of {len(grid)}: {', '.join(settings)}"

    steps = []
    with runner:
        for at, found in runner.run(solver, grid, describe, chunk_size(posed.problem.program)).items():
            if isinstance(found, Failed):
                steps.append(Step(None, found.errors, list(grid[at])))
            else:
                steps.append(Step(Solution(found, loaded.inputs), [], list(grid[at])))
    return runner.finished(Sweep(list(axes), steps, warnings, origin_of(loaded)))


def _axes(loaded: Loaded, over: Over) -> dict[str, list[Setting]]:
    axes: dict[str, list[Setting]] = {}
    for written, given in _named(loaded, over):
        name = normal_name(written.strip())
        if name in axes:
            raise error(Code.BAD_REQUEST, None, f"{name} is swept twice", f"list its values once, as in {name}=1,2,5")
        values = list(islice(given, MOST_STEPS + 1)) if isinstance(given, Iterable) else []
        if not values or not all(isinstance(v, str) or (isinstance(v, Real) and math.isfinite(v)) for v in values):
            message = f"a sweep over {name} needs one or more finite numbers, or members"
            raise error(Code.BAD_REQUEST, None, message, "give a list such as [0, 0.5, 1]")
        axes[name] = [str(value) if isinstance(value, str) else float(value) for value in values]
    if not axes:
        raise error(Code.BAD_REQUEST, None, "there is nothing to sweep over", "give a range such as level=0:1:0.25")
    if math.prod(map(len, axes.values())) > MOST_STEPS:
        raise too_many_steps()
    return axes


def _named(loaded: Loaded, over: Over) -> Iterator[tuple[str, Iterable[Setting]]]:
    if isinstance(over, Mapping):
        for name, given in over.items():
            yield str(name), _read(loaded, name, given) if isinstance(given, str) else given
        return
    for text in over if isinstance(over, Iterable) and not isinstance(over, str) else [over]:
        name, _, written = str(text).partition("=")
        yield name, _read(loaded, name, written)


def _read(loaded: Loaded, name: str, text: str) -> Sequence[Setting]:
    values, word = read_range(name, text), text.strip()
    if values != [word]:
        return values
    if (members := members_of(loaded, normal_name(word))) is None:
        sets = {node.name for node in loaded.checked.constants if isinstance(node, tree.SetDeclaration)} - {word}
        hint = did_you_mean(word, sets, f'name such a set, or quote a single member: {name}="{word}"')
        raise error(Code.BAD_REQUEST, Place(loaded.checked.source.name), f"{word} is no set of single members", hint)
    return members


def _is_level(loaded: Loaded, name: str, values: Sequence[Setting]) -> bool:
    """A parameter called `level` comes before the method's option."""
    scalars = {
        node.name for node in loaded.checked.constants if isinstance(node, tree.ParamDeclaration) and not node.indexing
    }
    if name in scalars:
        return False
    if name != LEVEL:
        hint = did_you_mean(name, [*scalars, LEVEL], "sweep over a param without indices, or over level")
        raise error(Code.BAD_REQUEST, Place(loaded.checked.source.name), f"{name} is not a scalar parameter", hint)
    if any(isinstance(value, str) or not 0 <= value <= 1 for value in values):
        raise error(Code.BAD_DEGREE, None, "the level must be in [0, 1]", "sweep over level=0:1:0.25, for one")
    return True
