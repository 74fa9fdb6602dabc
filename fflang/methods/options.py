"""The options that every method has, and how a method declares its own."""

from collections.abc import Callable
from typing import Any, NamedTuple

from fflang.analysis.options import OptionForm, Sort
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.expansion.program import Stated
from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.measures import YAGER, measure
from fflang.fuzzy.products import TANGENT, VERTEX

AUTO, SIGNED, NARROWEST = "auto", "signed", "narrowest"
CRITERIA = (measure("core"), measure("width") * -1.0, measure("ends"))


class Option(NamedTuple):
    """`check` gets the option's name and a stated value, and raises if that is out of range."""

    form: OptionForm
    default: Any
    check: Callable[[str, Stated[Any]], None] | None = None


def choice(*words: str) -> Option:
    """The first word is the default."""
    return Option(OptionForm(Sort.WORD, words), words[0])


def share(default: float) -> Option:
    return Option(OptionForm(Sort.NUMBER), default, _check_share)


def _check_share(name: str, stated: Stated[float]) -> None:
    if not 0 <= stated.value <= 1:
        message = f"the {name} is {stated.value:g}, and must be in [0, 1]"
        raise error(Code.BAD_DEGREE, stated.span, message, "write 90% as 0.9")


def _check_epsilon(name: str, stated: Stated[float]) -> None:
    if stated.value <= 0:
        message = f"{name} is {stated.value:g}, and must be positive"
        raise error(Code.BAD_OPTION, stated.span, message, "its default is 1e-4")


SHARED_OPTIONS = {
    "product": choice(VERTEX, TANGENT),
    "compare": Option(OptionForm(Sort.COMPARISON), Comparison("points")),
    "rank": Option(OptionForm(Sort.MEASURE), YAGER),
    "criteria": Option(OptionForm(Sort.MEASURES), CRITERIA),
    "spreads": choice("nonnegative", SIGNED),
    "epsilon": Option(OptionForm(Sort.NUMBER), 1e-4, _check_epsilon),
    "level": share(1.0),
    "ties": choice("any", NARROWEST),
}
# What to say of a stated option that has no effect.
IDLE_HINTS = {
    "rank": "it serves compare = rank; to optimise that measure, put by MEASURE after the objective",
    "criteria": "here it would only serve compare = lexicographic",
    "epsilon": "it only serves compare = lexicographic",
    "level": "it eases tolerances; for a degree of feasibility, use compare = necessity(0.9)",
}


def option_text(value: object) -> str:
    if isinstance(value, Comparison) or not isinstance(value, tuple):
        return f"{value:.12g}" if isinstance(value, float) else str(value)
    return f"[{', '.join(map(option_text, value))}]"
