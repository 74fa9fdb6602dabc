"""The public result of `pareto`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import frozen

from fflang.base.diagnostics import Diagnostic
from fflang.base.document import Document
from fflang.base.wording import TextTable, figure, table
from fflang.expansion.problem import Goal
from fflang.render import html
from fflang.render.study_charts import front_cards
from fflang.render.terminal import BRIEF, paragraphs
from fflang.results.series import Trial, decisions, flat_row, more_variables, more_variables_note, status_of
from fflang.results.study import Origin, Study

if TYPE_CHECKING:
    import polars as pl

CORNERS, WHOLE, SAMPLE = "corners", "whole", "sample"
_VARIABLES, _VARIABLES_IN_A_REPORT, _POINTS_IN_A_REPORT = 4, 24, 1000


@frozen(eq=False)
class FrontPoint(Trial):
    @property
    def values(self) -> list[float]:
        """Each objective, reduced to its measure."""
        return self.solution.criteria if self.solution else []


class Front(Study):
    """A sequence of points, each with `values` and a `solution`, best first on the first objective.

    `kind` is `corners`, `whole` or `sample`. `complete` says that nothing is missing from the first two.
    """

    _SHEET = "Front"

    def __init__(
        self,
        points: Sequence[FrontPoint],
        goals: Sequence[Goal],
        kind: str,
        complete: bool,
        origin: Origin,
        status: str,
        warnings: Iterable[Diagnostic],
        errors: Iterable[Diagnostic],
    ) -> None:
        super().__init__(origin, status, warnings, errors)
        self.points, self.kind, self.complete = list(points), kind, complete
        self.objectives = [goal.objective.name for goal in goals]
        self._goals = goals

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[FrontPoint]:
        return iter(self.points)

    def __getitem__(self, position: int) -> FrontPoint:
        return self.points[position]

    def to_dict(self) -> Document:
        front = [{"values": point.values, **point.to_dict()} for point in self.points]
        return self._document(objectives=self.objectives, kind=self.kind, complete=self.complete, front=front)

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        names = [f"{name}_value" if name in ("status", "verified", "proved") else name for name in self.objectives]
        rows = [dict(zip(names, point.values, strict=True)) | flat_row(point, criteria=False) for point in self.points]
        return frame_of_rows(rows)

    def to_text(self, brief: bool = True) -> str:
        rows, is_cut = self._table(BRIEF if brief else None, _VARIABLES if brief else None)
        notes = [*self._notes(len(rows) - 1), *more_variables(is_cut)]
        return paragraphs([table(self._summary()), table(rows), notes])

    def _titles(self) -> list[str]:
        return [f"{'max' if goal.sign > 0 else 'min'} {goal.objective.name}" for goal in self._goals]

    def _summary(self) -> TextTable:
        if not self.points:
            return [["status", self.status], ["front", "no point was found"]]
        count, more = len(self.points), "" if self.complete else "; more may be missing"
        what = {
            CORNERS: f"{count:,} corners, joined by straight edges{more}" if count > 1 else f"one point{more}",
            WHOLE: (f"all {count:,} points" if self.complete else f"{count:,} points{more}")
            if count > 1
            else f"one point{more}",
            SAMPLE: f"a sample of {count:,} point{'s' if count > 1 else ''}",
        }[self.kind]
        statuses = dict.fromkeys(map(status_of, self.points))
        methods = [point.solution.method for point in self.points[:1] if point.solution]
        return [["front", what], ["status", "; ".join(statuses)], *(["method", method] for method in methods)]

    def _table(self, most_points: int | None, most_variables: int | None) -> tuple[TextTable, bool]:
        """A long front is thinned evenly."""
        count = len(self.points)
        rows = min(count, most_points or count)
        numbers = [round(row * (count - 1) / max(rows - 1, 1)) for row in range(rows)]
        shown = [self.points[number] for number in numbers]
        variables, is_cut = decisions(shown, most_variables)
        columns = {"": [str(number + 1) for number in numbers]}
        columns |= {title: [figure(point.values[at]) for point in shown] for at, title in enumerate(self._titles())}
        if self._has_rates:
            columns["trade-off"] = ["", *map(_rate, shown, shown[1:])]
        if len(set(statuses := list(map(status_of, shown)))) > 1:
            columns["status"] = statuses
        cells = zip(*columns.values(), *variables.values(), strict=True)
        return [[*columns, *variables], *map(list, cells)] if shown else [], is_cut

    @property
    def _has_rates(self) -> bool:
        return len(self.objectives) == 2 and len(self.points) > 1

    def _notes(self, shown: int) -> list[str]:
        first, second = self.objectives[:2]
        notes = [f"Trade-off: the {first} given up for each unit of better {second}, from the row above."]
        thinned = [f"These are {shown} of the points, evenly spread."] if 0 < shown < len(self.points) else []
        return (notes if self._has_rates else []) + thinned

    def _html(self, whole: bool) -> tuple[str, str]:
        rows, is_cut = self._table(*((_POINTS_IN_A_REPORT, _VARIABLES_IN_A_REPORT) if whole else (BRIEF, _VARIABLES)))
        body = ""
        if self.points:
            body = front_cards(self._titles(), [point.values for point in self.points], self.kind == CORNERS)
            body += html.heading("Points") + html.table(rows) + html.note(" ".join(self._notes(len(rows) - 1)))
        return self._page(self._summary(), body + more_variables_note(is_cut), whole)

    def __repr__(self) -> str:
        return f"<Front of {len(self.points)} points>"


def _rate(above: FrontPoint, below: FrontPoint) -> str:
    first, second = (abs(one - other) for one, other in zip(above.values, below.values, strict=True))
    return figure(first / second, 4) if second else ""
