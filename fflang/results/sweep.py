"""The public result of a sweep."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import frozen

from fflang.base.diagnostics import Diagnostic
from fflang.base.document import Document
from fflang.base.wording import TextTable, figure, table
from fflang.render import html
from fflang.render.numbers import written
from fflang.render.sweep_charts import sweep_cards
from fflang.render.terminal import paragraphs
from fflang.results.series import (
    Trial,
    decisions,
    distinct_errors,
    distinct_warnings,
    flat_row,
    more_variables,
    more_variables_note,
    status_of,
    status_of_all,
)
from fflang.results.solution import answer_of
from fflang.results.study import OK, Origin, Study

if TYPE_CHECKING:
    import polars as pl

Setting = float | str
_BRIEF, _IN_A_REPORT = 4, 24


def setting_text(value: Setting) -> str:
    return value if isinstance(value, str) else figure(value, 12)


@frozen(eq=False)
class Step(Trial):
    """`values` has one for each name that is swept."""

    values: list[Setting]

    @property
    def value(self) -> Setting:
        return self.values[0]


class Sweep(Study):
    """A sequence of steps, each with `values`, a `status` and a `solution`. A failed step is kept."""

    _SHEET = "Sweep"

    def __init__(self, names: list[str], steps: Sequence[Step], warnings: Sequence[Diagnostic], origin: Origin) -> None:
        super().__init__(origin, status_of_all(steps), [*warnings, *distinct_warnings(steps)], distinct_errors(steps))
        self.names, self.over = names, ", ".join(names)
        self.steps = list(steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __getitem__(self, position: int) -> Step:
        return self.steps[position]

    def to_dict(self) -> Document:
        steps = [{"value": step.value, "values": step.values, **step.to_dict()} for step in self.steps]
        status = self.status if self.interrupted or self.status == "error" else OK
        return self._document(over=self.over, names=self.names, steps=steps) | {"status": status}

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        columns = [f"{name}_value" if name in ("status", "verified", "reason") else name for name in self.names]
        has_text = [any(isinstance(step.values[at], str) for step in self.steps) for at in range(len(columns))]
        rows = []
        for step in self.steps:
            cells = [setting_text(v) if is_text else v for v, is_text in zip(step.values, has_text, strict=True)]
            rows.append({**dict(zip(columns, cells, strict=True)), **flat_row(step)})
        return frame_of_rows(rows)

    def to_text(self, brief: bool = True) -> str:
        rows, is_cut = self._table(_BRIEF if brief else None)
        return paragraphs([table(rows) + more_variables(is_cut)])

    def _table(self, most: int | None) -> tuple[TextTable, bool]:
        cells: list[dict[tuple[int, str], str]] = []
        for step in self.steps:
            cells.append({(0, name): setting_text(v) for name, v in zip(self.names, step.values, strict=True)})
            cells[-1][1, "status"] = status_of(step)
            if step.solution:
                answer = answer_of(step.solution)
                cells[-1] |= {
                    (2, label): figure(value) for label, value in zip(answer.labels, answer.criteria, strict=True)
                }
                cells[-1] |= {
                    (3, name): written(value, answer.problem.program) for name, value in answer.objectives.items()
                }
        variables, is_cut = decisions(self.steps, most)
        columns = sorted(dict.fromkeys(key for row in cells for key in row), key=lambda key: key[0])
        rows = [
            [*(row.get(key, "") for key in columns), *(texts[at] for texts in variables.values())]
            for at, row in enumerate(cells)
        ]
        return [[*(name for _, name in columns), *variables], *rows], is_cut

    def _summary(self) -> TextTable:
        methods = dict.fromkeys(step.solution.method for step in self.steps if step.solution)
        return [
            ["over", f"{self.over}, in {len(self.steps)} steps"],
            *(["method", m] for m in methods if len(methods) == 1),
        ]

    def _html(self, whole: bool) -> tuple[str, str]:
        solved = [step.solution for step in self.steps]
        body = ""
        for name in dict.fromkeys(name for solution in solved if solution for name in solution.objectives):
            numbers = [solution.objectives.get(name) if solution else None for solution in solved]
            body += sweep_cards(self.names, [step.values for step in self.steps], numbers, name)
        rows, is_cut = self._table(_IN_A_REPORT if whole else _BRIEF)
        body += html.heading("Steps") + html.table(rows) + more_variables_note(is_cut)
        return self._page(self._summary(), body, whole)

    def __repr__(self) -> str:
        return f"<Sweep over {self.over}, {len(self.steps)} steps>"
