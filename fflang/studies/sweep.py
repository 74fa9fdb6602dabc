"""Re-solves a model over the values of one parameter, or of the level."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal, DecimalException
from itertools import islice
from numbers import Real
from typing import TYPE_CHECKING

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, diagnostic, did_you_mean, error
from fflang.base.limits import within_the_machine
from fflang.loading import Loaded
from fflang.methods.method import Method
from fflang.results.solution import Solution
from fflang.results.sweep import Step, Sweep
from fflang.syntax import tree
from fflang.syntax.tokens import normal_name

if TYPE_CHECKING:
    from concurrent.futures import Executor

LEVEL = "level"
MOST_STEPS = 10_000
Solver = Callable[[Loaded, Method], Solution]


def _parse_range(text: str) -> tuple[str, list[float]]:
    """`NAME=START:STOP:STEP`. Steps are counted in decimals, so that 0:1:0.1 meets 0.3 and ends at 1."""
    name, _, numbers = text.partition("=")
    try:
        start, stop, step = map(Decimal, numbers.split(":"))
        count = (stop - start) / step
        if count < 0 or not all(math.isfinite(number) for number in (start, stop, step)):
            raise ValueError
    except (ValueError, DecimalException):
        hint = "write NAME=START:STOP:STEP, as in level=0:1:0.25, with a step that leads from start to stop"
        raise error(Code.BAD_REQUEST, None, f"{text!r} is not a range to sweep over", hint) from None
    if count >= MOST_STEPS:
        raise _too_many_steps()
    return name.strip(), [float(start + at * step) for at in range(int(count) + 1)]


def _too_many_steps() -> ModelError:
    return error(Code.BAD_REQUEST, None, f"a sweep has at most {MOST_STEPS:,} steps", "use a larger step")


def sweep(
    loaded: Loaded,
    over: str,
    values: Iterable[float] | None,
    method: tree.Method | None,
    solver: Solver,
    executor: "Executor | None",
    report: Callable[[str], None],
) -> Sweep:
    name, given = _parse_range(over) if values is None else (over, list(islice(values, MOST_STEPS + 1)))
    if len(given) > MOST_STEPS:
        raise _too_many_steps()
    if not given or not all(isinstance(value, Real) and math.isfinite(value) for value in given):
        raise error(
            Code.BAD_REQUEST, None, "a sweep needs one or more finite numbers", "give a list such as [0, 0.5, 1]"
        )
    name, numbers, warnings = normal_name(name), list(map(float, given)), []
    posed = loaded.posed(method)
    if _is_level(loaded, name, numbers) and LEVEL not in posed.options_in_use():
        hint = "give a constraint a tolerance, or sweep a parameter, as alpha in necessity(alpha)"
        warnings.append(diagnostic(Code.NO_EFFECT, posed.span, "level has no effect on this model", hint))
    futures = [executor.submit(_step, loaded, method, name, value, solver) for value in numbers] if executor else []
    steps = []
    try:
        for at, value in enumerate(numbers):
            report(f"step {at + 1} of {len(numbers)}: {name} = {value:g}")
            steps.append(futures[at].result() if futures else _step(loaded, method, name, value, solver))
    finally:
        for future in futures[len(steps) :]:
            future.cancel()
    return Sweep(name, steps, loaded.checked.source, warnings, loaded.inputs)


def _is_level(loaded: Loaded, name: str, values: list[float]) -> bool:
    """A parameter called `level` comes before the method's option."""
    scalars = {
        node.name for node in loaded.checked.constants if isinstance(node, tree.ParamDeclaration) and not node.indexing
    }
    if name in scalars:
        return False
    if name != LEVEL:
        hint = did_you_mean(name, [*scalars, LEVEL], "sweep over a param without indices, or over level")
        raise error(Code.BAD_REQUEST, Place(loaded.checked.source.name), f"{name} is not a scalar parameter", hint)
    if not 0 <= min(values) <= max(values) <= 1:
        raise error(Code.BAD_DEGREE, None, "the level must be in [0, 1]", "sweep over level=0:1:0.25, for one")
    return True


def _step(loaded: Loaded, method: tree.Method | None, name: str, value: float, solver: Solver) -> Step:
    try:
        with within_the_machine():
            is_level = _is_level(loaded, name, [value])
            posed = loaded.posed(method).at_level(value) if is_level else loaded.posed(method, {name: value})
            return Step(solver(loaded, posed), [], value)
    except ModelError as failure:
        return Step(None, failure.diagnostics, value)
