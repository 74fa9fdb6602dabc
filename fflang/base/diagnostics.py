"""Errors and warnings, each with a place and a hint."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from attrs import field, frozen

from fflang.base.codes import Code

_EXCERPT = 100
_MOST_ERRORS = 50


def with_plain_line_ends(text: str) -> str:
    for ending in ("\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(ending, "\n") if ending[0] in text else text
    return text


class Source:
    """A named text with uniform line ends."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = with_plain_line_ends(text)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of a character, both from 1."""
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        starts = self.line_starts
        return self.text[starts[line - 1] : starts[line] - 1 if line < len(starts) else None]


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def flat(self) -> str:
        """The text on one line, without comments."""
        return " ".join(re.sub(r'("[^"\n]*")|#.*', lambda match: match[1] or "", self.text).split())

    @property
    def brief(self) -> str:
        return shortened(self.flat)

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)


class Place(NamedTuple):
    """A place in a file that is not a model, such as a row of a table."""

    file: str | None = None
    line: int | None = None
    column: int | None = None
    excerpt: str = ""


@frozen
class Diagnostic:
    """An error or a warning. `str()` gives the form that the command line prints.

    Lines and columns count from 1. In a model, `end` is the line and column just past the text that is meant.
    """

    code: str
    message: str
    hint: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    _excerpt: str = field(default="", repr=False, eq=False)
    _marks: str = field(default="", repr=False, eq=False)
    end: tuple[int, int] | None = field(default=None, repr=False, eq=False)

    def to_dict(self) -> dict[str, object]:
        return {key: getattr(self, key) for key in ("code", "message", "hint", "file", "line", "column")}

    def __str__(self) -> str:
        margin = " " * len(str(self.line or ""))
        lines = [f"{'error' if self.code[0] == 'E' else 'warning'}[{self.code}]: {self.message}"]
        if self.file is not None:
            lines.append(f"{margin}--> " + ":".join(str(p) for p in (self.file, self.line, self.column) if p))
        if self._excerpt:
            lines += [f"{margin} |", f"{self.line} | {self._excerpt}"]
        if self._excerpt and self._marks:
            lines.append(f"{margin} | {self._marks}")
        return "\n".join(map(printable, [*lines, f"{margin} = hint: {self.hint}"]))


class ModelError(ValueError):
    """Bad input. `diagnostics` lists every problem that was found."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__(self.diagnostics)

    @property
    def is_limit(self) -> bool:
        return any(found.code == Code.LIMIT.value for found in self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))

    def _render_traceback_(self) -> list[str]:
        """What IPython and Jupyter show in place of a traceback."""
        return [str(self)]


def diagnostic(code: Code, where: Span | Place | None, message: str, hint: str) -> Diagnostic:
    if not isinstance(where, Span):
        file, line, column, excerpt = where or Place()
        return Diagnostic(code.value, message, hint, file, line, column, shortened(excerpt, _EXCERPT))
    line = where.line
    text = where.source.line_text(line)
    column = where.start - where.source.line_starts[line - 1]
    skipped = max(0, column - _EXCERPT // 2) if len(text) > _EXCERPT else 0
    shown = text[skipped : skipped + _EXCERPT]
    before, marked = shown[: column - skipped], shown[column - skipped :][: where.end - where.start]
    lead, tail = "..." if skipped else "", "..." if len(text) > skipped + _EXCERPT else ""
    marks = " " * (len(lead) + cells(before)) + "^" * max(1, cells(marked))
    excerpt, end = lead + shown + tail, where.source.position(where.end)
    return Diagnostic(code.value, message, hint, where.source.name, line, column + 1, excerpt, marks, end)


def error(code: Code, where: Span | Place | None, message: str, hint: str) -> ModelError:
    return ModelError([diagnostic(code, where, message, hint)])


class Errors:
    """Gathers independent errors, so that one run reports them all.

    It raises them at a limit, or when there are many, unless it is `patient`, as an editor needs.
    """

    def __init__(self, patient: bool = False) -> None:
        self.found: dict[Diagnostic, None] = {}
        self._patient = patient

    def add(self, problem: ModelError) -> None:
        if not problem.diagnostics:
            raise AssertionError("work was given up with no error to show for it") from problem
        self.found.update(dict.fromkeys(problem.diagnostics))
        is_enough = len(self.found) >= _MOST_ERRORS or problem.is_limit
        if is_enough and not self._patient:
            self.raise_any()

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except ModelError as problem:
            self.add(problem)

    def raise_any(self) -> None:
        if self.found:
            files = list(dict.fromkeys(d.file for d in self.found))
            raise ModelError(sorted(self.found, key=lambda d: (files.index(d.file), d.line or 0, d.column or 0)))


def internal_fault(problem: BaseException, can_debug: bool = True) -> Diagnostic:
    """For an exception that nothing expected. With `can_debug`, the caller lets it through under FFLANG_DEBUG."""
    hint = "this is a fault in fflang; please report it with the model"
    hint += " (FFLANG_DEBUG=1 shows where it arose)" if can_debug else ""
    return diagnostic(Code.INTERNAL, None, f"{type(problem).__name__}: {problem}", hint)


def did_you_mean(name: str, known: Iterable[str], otherwise: str) -> str:
    from difflib import get_close_matches

    folded = {candidate.casefold(): candidate for candidate in known}
    close = get_close_matches(name.casefold(), folded, n=1)
    return f"did you mean {folded[close[0]]}?" if close else otherwise


def not_one_of(where: Span, what: str, known: Collection[str]) -> ModelError:
    every = f"choose from {', '.join(known)}"
    hint = did_you_mean(where.flat.partition("(")[0].strip(), known, "")
    return error(Code.BAD_OPTION, where, f"{where.brief} is not {what}", f"{hint} Or {every}" if hint else every)


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def listed(names: Iterable[str], most: int = 8) -> str:
    every = list(names)
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")


def printable(text: str) -> str:
    """Users' text with control characters made harmless for a terminal."""
    return re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", text)


def cells(text: str) -> int:
    """The width of `text` in a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
