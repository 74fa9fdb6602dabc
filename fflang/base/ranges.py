"""The values that a study runs over, as the command line writes them."""

import math
import re
from decimal import Decimal, DecimalException

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error

MOST_STEPS = 10_000
_ITEM = re.compile(r"""\s*(?:"([^"]*)"|([^\s,:"(){}\[\]][^,:"(){}\[\]]*?))\s*(?:,|\Z)""")


def too_many_steps() -> ModelError:
    return error(Code.BAD_REQUEST, None, f"a study has at most {MOST_STEPS:,} steps", "use a larger step")


def read_range(name: str, text: str) -> list[float | str]:
    """What follows `NAME=`. The name of a set comes back as a list of that one word."""
    if values := read_values(text):
        return values
    hint = (
        "write NAME=START:STOP:STEP with a step that leads from start to stop, as in level=0:1:0.25; "
        "or a list, as in a=1,2,5; or a set, as in unit=UNITS"
    )
    written = f"{name}={text}" if text else name
    raise error(Code.BAD_REQUEST, None, f"{written!r} is not a range to sweep over", hint)


def some_values(name: str, text: str) -> list[str]:
    """The first, a middle and the last value of a range, as the language writes them."""
    values = read_range(name, text)
    if values == [word := text.strip()]:
        return [f"first({word})", f"first({word})", f"last({word})"]
    chosen = values[0], values[len(values) // 2], values[-1]
    return [f'"{value}"' if isinstance(value, str) else repr(value) for value in chosen]


def read_values(text: str) -> list[float | str] | None:
    """`START:STOP:STEP`, or a list of numbers and members. None if it is neither."""
    if ":" in text and '"' not in text:
        return _stepped(text)
    text = text.strip()
    if text[:1] + text[-1:] in ("{}", "[]"):
        text = text[1:-1].strip()
    values: list[float | str] = []
    at = 0
    while at < len(text):
        if not (item := _ITEM.match(text, at)):
            return None
        values.append(item[1] if item[2] is None else _number_or_text(item[2]))
        at = item.end()
    return values or None


def _number_or_text(word: str) -> float | str:
    try:
        return word if re.fullmatch(r"0\d+|nan", word, re.IGNORECASE) else float(word)  # 007 is a member
    except ValueError:
        return word


def _stepped(text: str) -> list[float | str] | None:
    """Steps are counted in decimals, so that 0:1:0.1 meets 0.3 and ends at 1."""
    try:
        start, stop, step = map(Decimal, text.split(":"))
        count = (stop - start) / step
        if count < 0 or not all(math.isfinite(number) for number in (start, stop, step)):
            return None
    except (ValueError, DecimalException):
        return None
    if count >= MOST_STEPS:
        raise too_many_steps()
    return [float(start + at * step) for at in range(int(count) + 1)]
