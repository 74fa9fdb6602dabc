"""The values that a study runs over, as the command line writes them."""

import math
import re
from decimal import Decimal, DecimalException

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.studies.runner import MOST_STEPS

_ITEM = re.compile(r"""\s*(?:"([^"]*)"|([^\s,:"(){}\[\]][^,:"(){}\[\]]*?))\s*(?:,|\Z)""")


def too_many_steps() -> ModelError:
    return error(Code.BAD_REQUEST, None, f"a study has at most {MOST_STEPS:,} steps", "use a larger step")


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
