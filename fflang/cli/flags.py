"""The flags that several commands take."""

import argparse
import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fflang.base.flag_text import FlagText


class Flag(NamedTuple):
    """The arguments of argparse's `add_argument`."""

    names: tuple[str, ...]
    options: Mapping[str, Any]


def flag(names: str, help: str, metavar: str | None = None, **options: Any) -> Flag:
    return Flag(tuple(names.split()), {"help": help, **({"metavar": metavar} if metavar else {}), **options})


def switch(name: str, help: str) -> Flag:
    return flag(name, help, action="store_true")


def amount(text: str) -> float:
    try:
        if 0 <= (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")


def whole(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        try:
            if (value := float(text)) >= least and value.is_integer():
                return int(text) if text.isdecimal() else int(value)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of {least} or more")

    return read


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name.strip(), FlagText(value)


def _limit(text: str) -> tuple[str, int]:
    name, value = _assignment(text)
    return name, int(amount(value))


def methods(otherwise: str) -> Flag:
    return flag(
        "--method",
        f"a method to include; {otherwise} if absent",
        "TEXT",
        type=FlagText,
        dest="methods",
        action="append",
    )


JSON = switch("--json", "print one JSON object, also on bad input")
METHOD = flag("--method", "the text that would follow method; it replaces the model's", "TEXT", type=FlagText)
ALL = switch("--all", "print every variable of a large model")
LIMIT = flag("--limit", "change a size limit, such as terms=1e8", "NAME=N", type=_limit, action="append", default=[])
MODEL = (
    flag("model", "a .ffl file, or - for standard input", "MODEL"),
    flag("--set", "give a parameter or set a value", "NAME=VALUE", type=_assignment, action="append", default=[]),
    flag("--objective", "keep just this objective", "NAME"),
    LIMIT,
    JSON,
)
SOLVER = (
    flag("--time-limit", "seconds for each solve", "S", type=amount),
    flag("--solver", "auto takes HiGHS for large LPs, else SCIP", choices=["auto", "scip", "highs"], default="auto"),
)
RESULT = (
    flag("-o --output", "also write .json, .csv, .xlsx or .html", "FILE"),
    flag("--gap", "stop within this relative gap, such as 0.01", "G", type=amount),
    *SOLVER,
    ALL,
)
STUDY = (*RESULT, switch("--csv", "print CSV"), flag("--jobs", "solve in N processes", "N", type=whole(1)))
