"""A file's names as names of the language: readable, distinct, and never anything but a name."""

import re
import unicodedata
from collections.abc import Sequence

from fflang.syntax.keywords import DECLARATIONS, INFIX, ITERATED, SENSES
from fflang.syntax.tokens import normal_name

# None is reserved, but a sum that runs over several lines can put each where it would be the keyword.
_KEYWORDS = DECLARATIONS | INFIX | ITERATED | SENSES | {"if", "assert", "inf", "about"}


def _fits_a_name(letter: str) -> bool:
    """Python's names may also hold `·`, which here multiplies."""
    return unicodedata.category(letter)[0] in "LMN" and f"a{letter}".isidentifier()


def _cleaned(name: str, prefix: str) -> str:
    """`ship['New York',2]` becomes `ship_New_York_2`."""
    if not (name.isascii() and name.isidentifier()):
        name = re.sub(r"(?:^|(?<=[(\[,]))-(?=\d)", "minus", normal_name(name))
        name = "_".join("".join(letter if _fits_a_name(letter) else " " for letter in name).split())
        name = normal_name(name)
    if not name.isidentifier():
        name = prefix + name
    return f"{name}_" if name.lower() in _KEYWORDS else name


def distinct_names(stated: Sequence[str], prefix: str) -> list[str]:
    """A name that can stay as it is has the first claim. `prefix` goes before one that starts with a digit."""
    wishes = [name and _cleaned(name, prefix) for name in stated]
    owners: dict[str, int] = {}
    for at in sorted(range(len(stated)), key=lambda at: wishes[at] != stated[at]):
        owners.setdefault(wishes[at], at)
    names, last = [], dict[str, int]()
    for at, wish in enumerate(wishes):
        name = wish
        while wish and owners.setdefault(name, at) != at:
            last[wish] = last.get(wish, 1) + 1
            name = f"{wish}_{last[wish]}"
        names.append(name)
    return names
