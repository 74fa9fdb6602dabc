"""The commands that solve many times. Each succeeds if one of its solves has a solution."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import fflang
from fflang.base.flag_text import FlagText
from fflang.cli.commands import deliver, effort, load
from fflang.cli.console import Console
from fflang.cli.exits import INTERRUPTED, OF_STATUS


def _study(call: Callable[..., Any], arguments: Namespace, console: Console, *flags: str) -> int:
    """Calls a method of the model with those of the `flags` that were given."""
    given = {name: value for name in flags if (value := getattr(arguments, name)) is not None}
    try:
        result = call(**given, **effort(arguments, console))
    except fflang.Interrupted as stopped:
        result = getattr(stopped, "result", None)
        if not result:  # nothing was finished, so an earlier file stays
            raise
    deliver(result, arguments, console, len(result) > 0)
    if not arguments.json:
        unsaid = result.warnings if getattr(arguments, "csv", False) else []  # a sheet has no place for them
        console.tell([*unsaid, *result.errors])
    return INTERRUPTED if result.interrupted else OF_STATUS[result.status]


def compare(arguments: Namespace, console: Console) -> int:
    return _study(load(arguments).compare, arguments, console, "methods")


def pareto(arguments: Namespace, console: Console) -> int:
    return _study(load(arguments).pareto, arguments, console, "points")


def bounds(arguments: Namespace, console: Console) -> int:
    return _study(load(arguments).bounds, arguments, console, "levels")


def simulate(arguments: Namespace, console: Console) -> int:
    return _study(load(arguments).simulate, arguments, console, "methods", "draws", "seed", "draw")


def sweep(arguments: Namespace, console: Console) -> int:
    return _study(_load_to_sweep(arguments).sweep, arguments, console, "over")


def _load_to_sweep(arguments: Namespace) -> fflang.Model:
    """A swept parameter needs no value of its own: if the model does not load without, it borrows one of its steps'."""
    from fflang.base.ranges import some_values

    try:
        return load(arguments)
    except fflang.ModelError as problem:
        problems = [problem]
    ranges = (flag.partition("=") for flag in arguments.over)
    values = {name.strip(): some_values(name, text) for name, _, text in ranges}
    parameters = tuple(name for name in values if name != "level")
    stated = arguments.set
    for names in dict.fromkeys([parameters, tuple(values)]):  # level, too, may be a parameter
        for step in dict.fromkeys(zip(*(values[name] for name in names), strict=True)):  # any one step may fail
            arguments.set = [*stated, *zip(names, map(FlagText, step), strict=True)]
            try:
                return load(arguments)
            except fflang.ModelError as problem:
                problems.append(problem)
    raise problems[1 if parameters else 0]
