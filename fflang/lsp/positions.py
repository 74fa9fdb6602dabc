"""Offsets in a model's text, to and from the lines and columns that an editor counts."""

import re
from bisect import bisect_right

from lsprotocol import types

from fflang.base.diagnostics import Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """`text` has the offsets of the compiler's `Source`, but only an editor's line ends: U+2028 is not one."""

    def __init__(self, text: str, encoding: str) -> None:
        self.text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        self._starts = [0, *(match.end() for match in re.finditer("\n", self.text))]
        self._codec, self._unit = _CODECS[encoding]

    def _units(self, start: int, end: int) -> int:
        if self.text.isascii():
            return end - start
        return len(self.text[start:end].encode(self._codec, "surrogatepass")) // self._unit

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._starts, offset) - 1
        return types.Position(line, self._units(self._starts[line], offset))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def offset(self, position: types.Position) -> int:
        """A column past the line's end means that end, and one inside a character means its start."""
        if position.line >= len(self._starts):
            return len(self.text)
        start = self._starts[position.line]
        stop = self._starts[position.line + 1] if position.line + 1 < len(self._starts) else len(self.text) + 1
        return start + bisect_right(range(start, stop), position.character, key=lambda at: self._units(start, at)) - 1
