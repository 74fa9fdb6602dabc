"""The public result of a solve."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.base.document import Document, to_json
from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.render.documents import solution_document, variables_dict, variables_json
from fflang.render.terminal import objective_table, price_notes, solution_text, summary
from fflang.results.constraint import ConstraintValue
from fflang.results.indexed import named
from fflang.results.result import Result
from fflang.solving.answer import Answer
from fflang.solving.values import Values
from fflang.syntax.tokens import normal_name

if TYPE_CHECKING:
    import polars as pl

    from fflang.checking.conflicts import Conflict
    from fflang.checking.runaway import Runaway


class Solution(Result):
    """`solution["x"]` is a `FuzzyNumber`, and `solution["ship"]["Köln", "NA"]` one of an indexed variable."""

    _SHEET = "Variables"

    def __init__(self, answer: Answer, inputs: frozenset[Path]) -> None:
        super().__init__(answer.warnings, inputs)
        self._answer = answer

    @property
    def status(self) -> str:
        """`optimal`, `partial`, `infeasible`, `unbounded` or `limit`."""
        return str(self._answer.status)

    @property
    def method(self) -> str:
        return str(self._answer.method)

    @property
    def criteria(self) -> list[float]:
        """The optimum of each stage."""
        return list(self._answer.criteria)

    @property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return self._answer.objectives

    @property
    def objective(self) -> FuzzyNumber | None:
        """The first objective's value, or None when there is no solution."""
        return next(iter(self.objectives.values()), None)

    @property
    def level(self) -> float | None:
        return self._answer.level

    @property
    def verified(self) -> bool:
        """Whether the solution meets the source model, by fuzzy arithmetic."""
        return self._answer.verified

    @property
    def proved(self) -> bool | None:
        """Whether a certificate for the status passed fflang's own check. None where the status rests on a search."""
        return self._answer.proved

    @cached_property
    def constraints(self) -> dict[str, ConstraintValue]:
        """By name, such as `capacity[Köln]`."""
        found = self._answer.constraints
        return {name: ConstraintValue(found, at) for at, name in enumerate(found.names())}

    @cached_property
    def expressions(self) -> dict[str, FuzzyNumber]:
        """The value of each `let`, by name, such as `share[2]`."""
        return {
            name: number_at(array, at)
            for expression, array in (self._answer.values.expressions if self._answer.values else ())
            for at, name in enumerate(expression.domain.element_names(expression.name))
        }

    @property
    def gap(self) -> float | None:
        """The relative distance to the solver's bound, after a time limit or with `gap`."""
        return self._answer.gap

    @property
    def satisfaction(self) -> dict[str, float]:
        """From 0 to 1, for each goal and each constraint with a tolerance."""
        return {**self._answer.details.satisfaction, **self._answer.soft_satisfaction}

    @property
    def conflict(self) -> "Conflict | None":
        return self._answer.conflict

    @property
    def runaway(self) -> "Runaway | None":
        return self._answer.runaway

    def __getitem__(self, name: str) -> Any:
        if self._answer.values is None:
            raise KeyError(f"{name}: there is no solution, as the status is {self.status}")
        return named(self._answer.values, name)

    def __iter__(self) -> Iterator[str]:
        """The names of the variables."""
        return iter(self._answer.values.table.by_name if self._answer.values else ())

    def to_dict(self) -> Document:
        return solution_document(self._answer, variables_dict)

    def to_json(self) -> str:
        return to_json(solution_document(self._answer, variables_json))

    def to_text(self, brief: bool = True) -> str:
        return solution_text(self._answer) if brief else solution_text(self._answer, None)

    def to_polars(self, variable: str | None = None) -> "pl.DataFrame":
        """A row for each element of one variable, or of all."""
        from fflang.render.sheets import variables_frame

        values, variable = self._values(), variable and normal_name(variable)
        if variable is not None and variable not in values.table.by_name:
            raise error(Code.BAD_REQUEST, None, f"there is no variable called {variable}", "leave it out to get all")
        return variables_frame(values, values.table.by_name[variable] if variable else None)

    def to_pandas(self, variable: str | None = None) -> Any:
        from fflang.render.sheets import to_pandas

        return to_pandas(self.to_polars(variable))

    def plot(self, *names: str) -> Any:
        """A matplotlib figure of membership curves: of the named values, or the objectives and first variables."""
        from fflang.render.plot import plot

        return plot(
            self._values(), {name: self.objectives[name] if name in self.objectives else self[name] for name in names}
        )

    def _values(self) -> Values:
        if self._answer.values is None:
            message = f"there are no values to give, as the status is {self.status}"
            raise error(Code.BAD_REQUEST, None, message, "the JSON and HTML results say why")
        return self._answer.values

    def _summary(self) -> list[list[str]]:
        answer = self._answer
        warnings = [["warning", warning.message] for warning in answer.warnings]
        objectives = objective_table(answer.values) if answer.values else []
        return [*summary(answer), *objectives, *(["prices", note] for note in price_notes(answer)), *warnings]

    def _sheets(self) -> "dict[str, pl.DataFrame]":
        from fflang.render.sheets import constraints_frame, expressions_frame

        more = {
            "Expressions": expressions_frame(self._values()),
            "Constraints": constraints_frame(self._answer.constraints),
        }
        return super()._sheets() | {title: frame for title, frame in more.items() if frame.height}

    def _html(self, whole: bool) -> tuple[str, str]:
        from fflang.render.report.body import solution_body

        return self._answer.problem.program.source.name, solution_body(self._answer, whole)

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """What IPython shows where it cannot show HTML. Inside a list or dict, a solution keeps to one line."""
        is_alone = len(printer.stack) == 1
        printer.text("\n\n".join([*map(str, self.warnings), self.to_text()]) if is_alone else repr(self))

    def __repr__(self) -> str:
        return f"<Solution {self.status}, objective {self.objective}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `solution` holds the best found so far, with status `limit`."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.solution = solution


def answer_of(solution: Solution) -> Answer:
    return solution._answer
