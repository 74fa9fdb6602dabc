"""What the results of all studies share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Source, diagnostic
from fflang.base.document import Document, envelope
from fflang.render import html
from fflang.results.result import Result
from fflang.results.solution import Interrupted, Solution

OK = "ok"
_MOST_WARNINGS = 6


class Origin(NamedTuple):
    """The model that was studied, and the files that it was read from."""

    source: Source
    inputs: frozenset[Path]


def overall_status(has_solution: bool, statuses: Iterable[str]) -> str:
    found = set(statuses)
    return OK if has_solution else next((s for s in ("limit", "infeasible", "unbounded") if s in found), "error")


class Study(Result):
    """`status` is `ok` if any solve has a solution. `errors` are those of the steps that failed."""

    def __init__(
        self, origin: Origin, status: str, warnings: Iterable[Diagnostic], errors: Iterable[Diagnostic] = ()
    ) -> None:
        super().__init__(dict.fromkeys(warnings), origin.inputs)
        self.status, self.errors, self.interrupted = status, list(dict.fromkeys(errors)), False
        self._source = origin.source

    def note_interruption(self) -> None:
        self.status, self.interrupted = "limit", True
        message = "the study was interrupted; this is the part that was finished"
        self.warnings.insert(0, diagnostic(Code.STOPPED, None, message, "run it again for the rest"))

    def _document(self, **keys: Any) -> Document:
        return envelope(self.status, self.warnings, self.errors, interrupted=self.interrupted, **keys)

    def _page(self, summary: Sequence[Sequence[str]], body: str, whole: bool) -> tuple[str, str]:
        head = html.facts(summary) + html.warnings(self.warnings[:_MOST_WARNINGS])
        tail = html.warnings(self.errors[:_MOST_WARNINGS]) + (html.source(self._source) if whole else "")
        return self._source.name, head + html.unwrapped(body) + tail


class StudyInterrupted(Interrupted):
    """`result` holds the finished steps, and `solution` the best of the solve that was cut short, if one was."""

    def __init__(self, result: Study, solution: Solution | None) -> None:
        KeyboardInterrupt.__init__(self, result, solution)
        self.result = result
        self.solution = solution  # type: ignore[assignment]
