"""Set members as integers, so that indices can be held in arrays."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from numbers import Integral

import numpy as np

from fflang.base.arrays import Ints, Mask, ints

Member = str | int
# An integer member is its own code. Texts start above them all, and stay exact as floats.
LARGEST_INTEGER = 10**15
_FIRST_TEXT = 2**52
TOTAL = (
    r"(grand |sub-?)?(totals?|sums?|summe|gesamt(summe)?|insgesamt|totale|totaal|totalt|somme|suma|soma|razem|celkem"
    r"|итого|всего|合計|合计|总计|∑)"
)
_INTEGER = re.compile("0|-?[1-9][0-9]{0,14}")
_WHOLE_DECIMAL = re.compile(r"(-?[0-9]+)[.,]0+")
_FULL_WIDTH_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")
_PADDING = re.compile("^[\\s\u200b\ufeff]+|[\\s\u200b\ufeff]+$")


def clean(text: str) -> str:
    """Trimmed and NFC-normalised, with no-break spaces as plain ones."""
    if text.isascii():
        return text.strip()
    return _PADDING.sub("", unicodedata.normalize("NFC", text)).replace("\xa0", " ").replace("\u202f", " ")


def as_integer(member: Member) -> Member:
    """Spreadsheets and data frames write the key 1 as 1.0, and East Asian keyboards as １."""
    text = str(member).translate(_FULL_WIDTH_DIGITS)
    return match[1] if (match := _WHOLE_DECIMAL.fullmatch(text)) else text


def as_member(value: object) -> Member | None:
    """The member that a Python object stands for."""
    if isinstance(value, str):
        return value
    if isinstance(value, Integral) or (isinstance(value, float | np.floating) and float(value).is_integer()):
        return int(float(value)) if isinstance(value, np.floating) else int(value)
    if isinstance(value, datetime.date) and (text := value.isoformat()) != "NaT":
        return text.removesuffix("T00:00:00")
    return None


def is_text(codes: Ints) -> Mask:
    return codes >= _FIRST_TEXT


class Vocabulary:
    """The texts of one model. Members match by their text, so "7" is 7, while "007" stays text."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._codes: dict[str, int] = {}

    def copy(self) -> "Vocabulary":
        other = Vocabulary()
        other._texts, other._codes = self._texts.copy(), self._codes.copy()
        return other

    def find(self, member: Member) -> int | None:
        text = clean(str(member))
        return int(text) if _INTEGER.fullmatch(text) else self._codes.get(text)

    def find_or_miss(self, member: Member) -> int:
        """Like `find`, but an unknown text gets a code that no set holds."""
        code = self.find(member)
        return LARGEST_INTEGER if code is None else code

    def code(self, member: Member) -> int:
        if (code := self.find(member)) is None:
            self._texts.append(clean(str(member)))
            code = self._codes[self._texts[-1]] = _FIRST_TEXT + len(self._texts) - 1
        return code

    def codes(self, members: Iterable[Member]) -> Ints:
        return ints([self.code(member) for member in members])

    def member(self, code: int) -> Member:
        return self._texts[code - _FIRST_TEXT] if code >= _FIRST_TEXT else int(code)

    def distinct(self, codes: Ints) -> tuple[list[Member], Ints]:
        """The different members among `codes`, and which of them each code is."""
        different, which = np.unique(codes, return_inverse=True)
        return [self.member(code) for code in different.tolist()], which

    def key(self, columns: Iterable[Ints], row: int) -> str:
        return ", ".join(str(self.member(column[row])) for column in columns)

    @property
    def texts(self) -> list[str]:
        return self._texts
