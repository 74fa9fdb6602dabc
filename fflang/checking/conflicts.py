"""Finds a minimal set of constraints that cannot hold together, and says it in the user's terms."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from attrs import asdict, evolve, frozen

from fflang.base.arrays import Ints, Mask, ints
from fflang.base.diagnostics import ModelError, Span
from fflang.base.wording import figure, part_phrase
from fflang.checking.searching import find_any
from fflang.crisp.outcome import Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.solvers.options import SolverOptions
from fflang.lowering.columns import VARIABLE
from fflang.lowering.splits import SPLIT

SEARCH_SECONDS = 10.0
_MANY_ROWS = 200
_MOST_ROWS = 20_000  # listed when time runs out


@frozen
class ConflictMember:
    """A constraint of a conflict. `points` says which of its crisp rows take part."""

    name: str
    line: int
    text: str
    points: tuple[str, ...]


@frozen
class Conflict:
    """`constraints` clash, given the listed `bounds`, and the order of the points of the variables in `ordering`.

    `only_ordering` says that the model would be feasible if points could stand in any order, and
    `only_integers` that these constraints would be if integers could be fractions.
    """

    constraints: tuple[ConflictMember, ...]
    bounds: tuple[str, ...]
    ordering: tuple[str, ...]
    only_ordering: bool
    only_integers: bool
    minimal: bool

    def to_dict(self) -> dict[str, object]:
        return asdict(self, value_serializer=lambda _, __, value: list(value) if isinstance(value, tuple) else value)


class _OutOfTime(Exception):
    pass


def find_conflict(program: Program, options: SolverOptions) -> tuple[Conflict, Span | None]:
    """The conflict, and the place of its first constraint. When time runs out, it is a conflict but not minimal."""
    search = _ConflictSearch(program, options._replace(gap=0.0, solver="auto").within(SEARCH_SECONDS))
    with suppress(_OutOfTime, ModelError):
        search.run()
    return search.result()


def _restricted(program: Program, rows: Mask) -> Program:
    """Only these rows, and the columns that they use."""
    kept = program.rows.only(rows)
    used = np.zeros(program.columns.size, dtype=bool)
    used[kept.forms.column] = used[program.pairs.ravel()] = True
    used |= program.columns.integer & (np.ceil(program.columns.lower) > program.columns.upper)
    renumbered = np.cumsum(used) - 1
    kept = kept._replace(forms=kept.forms._replace(column=renumbered[kept.forms.column]))
    return Program(program.catalogue, program.columns.take(used), kept, renumbered[program.pairs])


class _ConflictSearch:
    """Drops constraints, then their single rows, then bounds, for as long as the rest stays infeasible."""

    def __init__(self, program: Program, options: SolverOptions) -> None:
        self._program, self._options = program, options
        self._has_role = program.catalogue.has_role
        self._only_ordering = self._only_integers = False
        self._bounds: list[str] = []
        self._is_minimal = False

    def _rows_of(self, role: str) -> Mask:
        return self._has_role(self._program.rows.labels.owner, role)

    def _solve(self, program: Program) -> tuple[bool, Outcome]:
        if self._options.is_out_of_time:
            raise _OutOfTime
        outcome = find_any(program, self._options)
        if outcome.interrupted:
            raise KeyboardInterrupt
        if outcome.status == Status.LIMIT:
            raise _OutOfTime
        return outcome.status == Status.INFEASIBLE, outcome

    def _try_keeping(self, rows: Mask) -> bool:
        """If these rows are infeasible on their own, they become the program."""
        program, labels = self._program, self._program.columns.labels
        ordering = self._rows_of(VARIABLE)
        used = labels.owner[program.rows.forms.column[(rows & ~ordering)[program.rows.forms.row]]]
        smaller = _restricted(program, rows & (~ordering | np.isin(program.rows.labels.owner, used)))
        if infeasible := self._solve(smaller)[0]:
            self._program = smaller
        return infeasible

    def _shrink(self, items: Ints, try_dropping: Callable[[Ints], bool]) -> None:
        size = len(items)
        while size > 0:
            size, start = size // 2, 0
            while start < len(items):
                if try_dropping(items[start : start + size + 1]):
                    items = np.delete(items, slice(start, start + size + 1))
                else:
                    start += size + 1

    def _row_keys(self) -> Ints:
        labels = self._program.rows.labels
        return ints(labels.owner) * len(self._program.catalogue.parts) + labels.part

    def run(self) -> None:
        whole = self._program
        if whole.rows.size > _MANY_ROWS and whole.is_pure_lp:
            self._narrow_to_proof()
        stated = ~self._rows_of(VARIABLE) & ~self._rows_of(SPLIT)
        owners = np.unique(self._program.rows.labels.owner[stated])
        self._shrink(owners, lambda dropped: self._try_keeping(~np.isin(self._program.rows.labels.owner, dropped)))
        if not self._try_keeping(~self._rows_of(VARIABLE)):
            unordered = ~self._has_role(whole.rows.labels.owner, VARIABLE)
            self._only_ordering = not self._solve(_restricted(whole, unordered))[0]
        keys = self._row_keys()[~self._rows_of(SPLIT)]
        self._shrink(np.unique(keys)[::-1], lambda dropped: self._try_keeping(~np.isin(self._row_keys(), dropped)))
        self._is_minimal = True
        columns = self._program.columns
        if columns.integer.any():
            relaxed = columns._replace(integer=columns.integer & ~self._has_role(columns.labels.owner, VARIABLE))
            self._only_integers = not self._solve(evolve(self._program, columns=relaxed))[0]
        self._find_bounds()

    def _narrow_to_proof(self) -> None:
        infeasible, outcome = self._solve(self._program)
        if infeasible and outcome.duals:
            owner = self._program.rows.labels.owner
            self._try_keeping(np.isin(owner, owner[outcome.duals.rows != 0]) | self._rows_of(VARIABLE))

    def _find_bounds(self) -> None:
        columns = self._program.columns
        bounds = np.stack([columns.lower, columns.upper], axis=1)
        declared = np.isfinite(bounds) & self._has_role(columns.labels.owner, VARIABLE)[:, np.newaxis]

        def try_dropping(dropped: Ints) -> bool:
            trial = bounds.copy()
            trial.ravel()[dropped] = np.where(dropped % 2, np.inf, -np.inf)
            relaxed = columns._replace(lower=trial[:, 0].copy(), upper=trial[:, 1].copy())
            if infeasible := self._solve(evolve(self._program, columns=relaxed))[0]:
                bounds[:] = trial
            return infeasible

        if declared.sum() <= _MANY_ROWS:  # more than that are all listed, as nobody would read them one by one
            self._shrink(np.flatnonzero(declared), try_dropping)
        for column, side in np.argwhere(declared & np.isfinite(bounds)).tolist():
            name = self._program.catalogue.element_name(columns.labels.owner[column])
            self._bounds.append(f"{name} {'<=' if side else '>='} {figure(bounds[column, side])}")

    def result(self) -> tuple[Conflict, Span | None]:
        catalogue, labels = self._program.catalogue, self._program.rows.labels
        parts, points = list(catalogue.parts), dict[int, dict[str, None]]()
        stated = labels.take(~self._rows_of(VARIABLE) & ~self._rows_of(SPLIT))
        for owner, part in zip(stated.owner[:_MOST_ROWS].tolist(), stated.part[:_MOST_ROWS].tolist(), strict=True):
            points.setdefault(owner, {})[part_phrase(parts[part]) if self._is_minimal else ""] = None
        spans = [catalogue.family(owner).span for owner in points]
        members = tuple(
            ConflictMember(catalogue.element_name(owner), span.line, span.brief, tuple(filter(None, phrases)))
            for (owner, phrases), span in zip(points.items(), spans, strict=True)
        )
        ordered = np.unique(labels.owner[self._rows_of(VARIABLE)]) if self._is_minimal else ints()
        ordering = tuple(map(catalogue.element_name, ordered.tolist()))
        bounds = tuple(dict.fromkeys(self._bounds))
        return Conflict(members, bounds, ordering, self._only_ordering, self._only_integers, self._is_minimal), next(
            iter(spans), None
        )
