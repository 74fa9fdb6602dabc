"""The commands that solve many times. Each succeeds if one of its solves has a solution."""

import re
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
    console.tell(() if arguments.json else result.errors)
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
    try:
        model = load(arguments)
    except fflang.ModelError as problem:  # a swept parameter needs no value of its own
        ranges = (text.partition("=") for text in arguments.over)
        arguments.set += [
            (name.strip(), FlagText(_first(text))) for name, _, text in ranges if text and name != "level"
        ]
        try:
            model = load(arguments)
        except fflang.ModelError as other:
            raise problem if any(d.file and d.file.startswith("--set") for d in other.diagnostics) else other from None
    return _study(model.sweep, arguments, console, "over")


def _first(text: str) -> str:
    """The first value of a range, a list or a set, in the language."""
    if text.strip().isidentifier():
        return f"first({text})"
    value = re.split("[,:]", text.strip("{}[] "))[0].strip()
    return value if re.fullmatch(r'".*"|[-+]?[\d.]+(e[-+]?\d+)?', value, re.IGNORECASE) else f'"{value}"'
