"""What only the data can tell: all that `fflang check` reports, and the facts about each declaration."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, Source, diagnostic, shortened
from fflang.base.limits import Limits, within_the_machine
from fflang.data.files import TableFiles
from fflang.data.sets import Domain
from fflang.expansion.environment import Environment, Parameter
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import number_at
from fflang.loading import Loaded
from fflang.render.facts import sign_within, variable_facts
from fflang.render.numbers import written
from fflang.solving.solve import model_warnings

_SHOWN = 5
# Each table, with the time and size of its file.
Stamps = Sequence[tuple[Path, tuple[int, int] | None]]


class Job(NamedTuple):
    """A text that has never been saved has no `folder`, and so no tables."""

    name: str
    text: str
    folder: Path | None


class Fact(NamedTuple):
    """`value` may be users' text."""

    topic: str
    value: str
    reason: str = ""


class Findings(NamedTuple):
    """There are `facts` only if every statement has its data. `stamps` tell when a table has changed since."""

    diagnostics: Sequence[Diagnostic]
    facts: Mapping[str, Sequence[Fact]] | None = None
    stamps: Stamps = ()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def have_changed(stamps: Stamps) -> bool:
    return any(_stamp(path) != stamp for path, stamp in stamps)


def internal_fault(problem: Exception) -> Diagnostic:
    hint = "this is a fault in fflang; please report it with the model"
    return diagnostic(Code.INTERNAL, None, f"{type(problem).__name__}: {problem}", hint)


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
            found = Findings([internal_fault(problem)])
        stamps, ended = {path: _stamp(path) for path in self._files.opened}, time.time_ns()
        # A table that was saved meanwhile may have been read before that, so it must count as changed.
        self._stamps = [(path, None if s and started <= s[0] <= ended else s) for path, s in stamps.items()]
        return found._replace(stamps=self._stamps)

    @within_the_machine()
    def _check(self, job: Job) -> Findings:
        loaded = Loaded(Source(job.name, job.text), {}, None, self._files, Limits(), None)
        try:
            method = loaded.posed(loaded.method_node(None))
            assembly = method.assemble()
        except ModelError as misfit:  # such errors are about kinds and signs, so the facts matter most here
            with suppress(ModelError):
                return Findings(misfit.diagnostics, dict(_facts(loaded.program, loaded.environment, {})))
            raise
        signs = {found["name"]: (found["sign"], found["sign_reason"]) for found in variable_facts(assembly)}
        return Findings(model_warnings(method, assembly), dict(_facts(loaded.program, loaded.environment, signs)))


def _facts(
    program: FuzzyProgram, environment: Environment, signs: Mapping[str, tuple[str, str]]
) -> Iterator[tuple[str, list[Fact]]]:
    """`signs` are those that the constraints bear on too."""
    for variable in program.variables.declared:
        kind, sides, kind_reason, sides_reason = variable.inferred
        sign = signs.get(variable.name) or (sign_within(variable.lower, variable.upper), variable.sign_reason)
        facts = [Fact("kind", f"{kind}, integer" if variable.integer else str(kind), kind_reason)]
        facts += [Fact("shape", str(sides), sides_reason)] if kind else []
        yield variable.name, [*facts, Fact("sign", *sign), *_size(variable.domain)]
    for name, members in environment.sets.items():
        keys = Domain([members], environment.vocabulary).element_names("", np.arange(min(members.size, _SHOWN)))
        shown = [shortened(key[1:-1] if len(members.columns) == 1 else f"({key[1:-1]})") for key in keys]
        listed = ", ".join([*shown, "..."] if members.size > _SHOWN else shown)
        yield name, [Fact("members", f"{{{listed}}}", f"{members.size:,} in all")]
    for name, parameter in environment.parameters.items():
        yield name, [*_size(parameter.domain), *_first_values(name, parameter, program)]


def _size(domain: Domain) -> list[Fact]:
    return [Fact("elements", f"{domain.size:,}")] if domain.width else []


def _first_values(name: str, parameter: Parameter, program: FuzzyProgram) -> Iterator[Fact]:
    domain, first = parameter.domain, np.arange(min(parameter.domain.size, _SHOWN))
    values = parameter.values.take(first)
    for at, element in enumerate(domain.element_names(name, first)):
        if isinstance(values, FuzzyArray):
            value = written(number_at(values, at), program)
        else:
            value = f'"{domain.vocabulary.member(int(values[at]))}"'
        yield Fact("value", f"{shortened(element)} = {shortened(value)}")
