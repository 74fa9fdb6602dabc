"""The public result of comparing methods."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from attrs import frozen

from fflang.base.document import Document
from fflang.base.wording import TextTable, figure, table
from fflang.render import html
from fflang.render.numbers import written
from fflang.render.svg import membership_chart
from fflang.render.terminal import BRIEF, paragraphs
from fflang.results.series import (
    MethodTrial,
    decision_table,
    distinct_warnings,
    flat_row,
    more_variables,
    more_variables_note,
    status_of,
    status_of_all,
)
from fflang.results.solution import Solution, answer_of
from fflang.results.study import OK, Origin, Study

if TYPE_CHECKING:
    import polars as pl

COMMON_RANK = "yager"
_IN_A_REPORT = 300


@frozen(eq=False)
class Entry(MethodTrial):
    @property
    def rank(self) -> float | None:
        """Yager's rank of the first objective, whatever the method optimised."""
        objective = self.solution.objective if self.solution else None
        return None if objective is None else objective.rank(COMMON_RANK)


class MethodComparison(Study):
    """A sequence of entries, each with a `method`, a `status`, and a `solution` and `rank` or a `reason`."""

    _SHEET = "Methods"

    def __init__(self, entries: Sequence[Entry], origin: Origin) -> None:
        super().__init__(origin, status_of_all(entries), distinct_warnings(entries))
        self.entries = list(entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __getitem__(self, method: int | str) -> Entry:
        return self.entries[method] if isinstance(method, int) else {e.method: e for e in self.entries}[method]

    def to_dict(self) -> Document:
        methods = [{"name": e.method, "rank": e.rank, "reason": e.reason, **e.to_dict()} for e in self.entries]
        return self._document(rank=COMMON_RANK, methods=methods) | {"status": self.status if self.interrupted else OK}

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        return frame_of_rows([{"method": e.method, COMMON_RANK: e.rank, **flat_row(e)} for e in self.entries])

    def to_text(self, brief: bool = True) -> str:
        rows, is_cut = self._decisions(BRIEF if brief else None)
        notes = [f"{method}: {note}" for method, note in self._summary()]
        return paragraphs([table(self._overview()), table(rows) + more_variables(is_cut), notes])

    def _overview(self) -> TextTable:
        rows = [["method", "status", "objective", COMMON_RANK]]
        for entry in self.entries:
            rank = "" if entry.rank is None else figure(entry.rank)
            rows.append([entry.method, status_of(entry), _objectives(entry), rank])
        return rows

    def _decisions(self, most: int | None) -> tuple[TextTable, bool]:
        return decision_table(self.entries, most, [entry.method for entry in self.entries])

    def _summary(self) -> TextTable:
        """Each method's reason for not applying, or its own warnings."""
        solutions = [entry.solution for entry in self.entries if entry.solution]
        counts = (0, len(solutions)) if len(solutions) > 1 else (0,)  # one that no method gave is the study's own
        shared = [w for w in self.warnings if sum(w in s.warnings for s in solutions) in counts]
        rows = [["all methods", warning.message] for warning in shared]
        methods: dict[str, dict[str, None]] = {}
        for entry in self.entries:
            notes = (
                [w.message for w in entry.solution.warnings if w not in shared] if entry.solution else [entry.reason]
            )
            for note in notes:
                methods.setdefault(str(note), {})[entry.method] = None
        return rows + [[", ".join(names), note] for note, names in methods.items()]

    def _html(self, whole: bool) -> tuple[str, str]:
        body = html.table(self._overview())
        solved = {entry.method: entry.solution for entry in self.entries if entry.solution and entry.rank is not None}
        for name in dict.fromkeys(name for solution in solved.values() for name in solution.objectives):
            body += _objective_card(name, solved)
        rows, is_cut = self._decisions(_IN_A_REPORT if whole else BRIEF)
        body += html.heading("Decisions") + html.table(rows) + more_variables_note(is_cut)
        if notes := self._summary():
            body += html.heading("Notes") + html.facts(notes)
        return self._source.name, html.unwrapped(body) + (html.source(self._source) if whole else "")

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.entries)} methods>"


def _objectives(entry: Entry) -> str:
    if entry.solution is None:
        return ""
    answer = answer_of(entry.solution)
    return "; ".join(written(value, answer.problem.program) for value in answer.objectives.values())


def _objective_card(name: str, solutions: Mapping[str, Solution]) -> str:
    """Equal curves would hide each other, so their methods share one."""
    alike: dict[str, list[str]] = {}
    for method, solution in solutions.items():
        alike.setdefault(written(solution.objectives[name], answer_of(solution).problem.program), []).append(method)
    chart = membership_chart([solutions[methods[0]].objectives[name] for methods in alike.values()], name, 700, 200)
    return html.card(name, ["; ".join(methods) for methods in alike.values()], chart, wide=True)
