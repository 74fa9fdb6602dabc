"""What only the data can tell: all that `fflang check` reports, and the facts about each declaration."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fflang.base.diagnostics import Diagnostic, ModelError, Source, internal_fault
from fflang.base.limits import Limits, within_the_machine
from fflang.data.files import TableFiles
from fflang.loading import Loaded
from fflang.lsp.facts import HoverLine, facts_of
from fflang.lsp.without_data import facts_so_far
from fflang.render.facts import variable_facts
from fflang.solving.solve import model_warnings

# Each table, with the time and size of its file.
Stamps = Sequence[tuple[Path, tuple[int, int] | None]]


class Job(NamedTuple):
    """A text that has never been saved has no `folder`, and so no tables."""

    name: str
    text: str
    folder: Path | None


class Findings(NamedTuple):
    """There are `facts` only if the text itself has no error. `stamps` tell when a table has changed since."""

    diagnostics: Sequence[Diagnostic]
    facts: Mapping[str, Sequence[HoverLine]] | None = None
    stamps: Stamps = ()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def have_changed(stamps: Stamps) -> bool:
    return any(_stamp(path) != stamp for path, stamp in stamps)


class Examiner:
    """Keeps the last model's tables, so that an edit does not read them again."""

    def __init__(self) -> None:
        self._name, self._files = "", TableFiles(None, False, Limits())
        self._stamps: Stamps = ()

    def examine(self, job: Job) -> Findings:
        if job.name != self._name or have_changed(self._stamps):
            self._name, self._files = job.name, TableFiles(job.folder, False, Limits())
        started = time.time_ns()
        try:
            found = self._check(job)
        except ModelError as problem:
            found = Findings(problem.diagnostics)
        except Exception as problem:
            found = Findings([internal_fault(problem, can_debug=False)])
        stamps, ended = {path: _stamp(path) for path in self._files.opened}, time.time_ns()
        # A table that was saved meanwhile may have been read before that, so it must count as changed.
        self._stamps = [(path, None if s and started <= s[0] <= ended else s) for path, s in stamps.items()]
        return found._replace(stamps=self._stamps)

    @within_the_machine()
    def _check(self, job: Job) -> Findings:
        source = Source(job.name, job.text)
        try:
            loaded = Loaded(source, {}, None, self._files, Limits(), None)
        except ModelError as problem:
            return Findings(problem.diagnostics, facts_so_far(source, self._files))
        try:
            method = loaded.posed(loaded.method_node(None))
            assembly = method.assemble()
        except ModelError as misfit:  # such errors are about kinds and signs, so the facts matter most here
            with suppress(ModelError):
                return Findings(misfit.diagnostics, dict(facts_of(loaded.program, loaded.environment, {})))
            raise
        signs = {found["name"]: (found["sign"], found["sign_reason"]) for found in variable_facts(assembly)}
        return Findings(model_warnings(method, assembly), dict(facts_of(loaded.program, loaded.environment, signs)))
