"""What may follow each option of a method. A word that is expected there beats a declared name."""

from enum import Enum, auto
from typing import NamedTuple


class Sort(Enum):
    WORD = auto()
    NUMBER = auto()
    NUMBERS = auto()
    MEASURE = auto()
    MEASURES = auto()
    COMPARISON = auto()


class OptionForm(NamedTuple):
    """`words` are the choices of a `WORD`, or words such as `auto` that may stand in place of a `NUMBER`."""

    sort: Sort
    words: tuple[str, ...] = ()
