"""The public result of a sweep."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from attrs import frozen

from fflang.base.diagnostics import Diagnostic, Source
from fflang.base.document import Document, envelope
from fflang.base.wording import TextTable, figure, table
from fflang.render import html
from fflang.render.numbers import written
from fflang.render.svg import sweep_chart
from fflang.render.terminal import paragraphs
from fflang.results.result import Result
from fflang.results.series import Trial, decisions, distinct_warnings, flat_row, status_of
from fflang.results.solution import answer_of

if TYPE_CHECKING:
    import polars as pl

_BRIEF, _IN_A_REPORT, _MOST_WARNINGS = 4, 24, 6


@frozen(eq=False)
class Step(Trial):
    value: float


class Sweep(Result):
    """A sequence of steps, each with a `value`, a `status` and a `solution`. No step is dropped."""

    _SHEET = "Sweep"

    def __init__(
        self, over: str, steps: Sequence[Step], source: Source, warnings: Sequence[Diagnostic], inputs: frozenset[Path]
    ) -> None:
        super().__init__([*warnings, *distinct_warnings(steps)], inputs)
        self.over = over
        self.steps = list(steps)
        self._source = source

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __getitem__(self, position: int) -> Step:
        return self.steps[position]

    def to_dict(self) -> Document:
        errors = list(dict.fromkeys(problem for step in self.steps for problem in step.errors))
        steps = [{"value": step.value, **step.to_dict()} for step in self.steps]
        return envelope("error" if errors else "ok", self.warnings, errors, over=self.over, steps=steps)

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        first = self.over + "_value" * (self.over in ("status", "verified", "reason"))
        return frame_of_rows([{first: step.value, **flat_row(step)} for step in self.steps])

    def to_text(self, brief: bool = True) -> str:
        rows, is_cut = self._table(_BRIEF if brief else None)
        return paragraphs([table(rows) + ["Some variables are not shown. Use --all, or -o FILE.csv."] * is_cut])

    def _table(self, most: int | None) -> tuple[TextTable, bool]:
        cells: list[dict[tuple[int, str], str]] = []
        for step in self.steps:
            cells.append({(0, self.over): figure(step.value, 12), (1, "status"): status_of(step)})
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
        body = html.facts(self._summary()) + html.warnings(self.warnings[:_MOST_WARNINGS])
        for name in dict.fromkeys(name for solution in solved if solution for name in solution.objectives):
            values = [
                (step.value, step.solution.objectives.get(name) if step.solution else None) for step in self.steps
            ]
            legend = ["the line is the core, and the band the support"]
            legend += ["× no solution"] * any(number is None for _, number in values)
            body += html.card(name, legend, sweep_chart(self.over, values, name), wide=True)
        rows, is_cut = self._table(_IN_A_REPORT if whole else _BRIEF)
        body += html.heading("Steps") + html.table(rows) + html.note("The CSV result has all variables." * is_cut)
        body += html.warnings(dict.fromkeys(problem for step in self.steps for problem in step.errors))
        return self._source.name, body + (html.source(self._source) if whole else "")

    def __repr__(self) -> str:
        return f"<Sweep over {self.over}, {len(self.steps)} steps>"
