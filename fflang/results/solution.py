"""The public result of a solve."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.base.document import Document, to_json
from fflang.checking.conflicts import Conflict
from fflang.checking.runaway import Runaway
from fflang.checking.verification import soft_satisfaction
from fflang.fuzzy.number import FuzzyNumber
from fflang.render.solution_json import solution_document
from fflang.render.terminal import objective_table, solution_text, summary
from fflang.results.result import Result
from fflang.solving.answer import Answer
from fflang.solving.values import Values

if TYPE_CHECKING:
    import polars as pl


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
        return str(self._answer.problem.settings)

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
    def gap(self) -> float | None:
        """The relative distance to the solver's bound, after a time limit or with `gap`."""
        return self._answer.gap

    @property
    def satisfaction(self) -> dict[str, float]:
        """From 0 to 1, for each goal and each constraint with a tolerance."""
        answer = self._answer
        soft = soft_satisfaction(answer.problem, answer.check.sides) if answer.check else {}
        return {goal.name: goal.satisfaction for goal in answer.goals} | soft

    @property
    def conflict(self) -> Conflict | None:
        return self._answer.conflict

    @property
    def runaway(self) -> Runaway | None:
        return self._answer.runaway

    def __getitem__(self, name: str) -> Any:
        if self._answer.values is None:
            raise KeyError(f"{name}: there is no solution, as the status is {self.status}")
        return self._answer.values.named(name)

    def __iter__(self) -> Iterator[str]:
        """The names of the variables."""
        return iter(self._answer.values.table.by_name if self._answer.values else ())

    def to_dict(self) -> Document:
        return solution_document(self._answer, Values.to_dict)

    def to_json(self) -> str:
        return to_json(solution_document(self._answer, Values.to_json))

    def to_text(self, brief: bool = True) -> str:
        return solution_text(self._answer) if brief else solution_text(self._answer, None)

    def to_polars(self, variable: str | None = None) -> "pl.DataFrame":
        """A row for each element of one variable, or of all."""
        from fflang.render.sheets import variables_frame

        values = self._values()
        if variable is not None and variable not in values.table.by_name:
            raise error(Code.BAD_REQUEST, None, f"there is no variable called {variable}", "leave it out to get all")
        return variables_frame(values, values.table.by_name[variable] if variable else None)

    def to_pandas(self, variable: str | None = None) -> Any:
        from fflang.render.sheets import to_pandas

        return to_pandas(self.to_polars(variable))

    def plot(self, *names: str) -> Any:
        """A matplotlib figure of membership curves: of the named values, or the objectives and first variables."""
        from fflang.render.plot import plot

        return plot(self._values(), self.objectives, names)

    def _values(self) -> Values:
        if self._answer.values is None:
            message = f"there are no values to give, as the status is {self.status}"
            raise error(Code.BAD_REQUEST, None, message, "the JSON and HTML results say why")
        return self._answer.values

    def _summary(self) -> list[list[str]]:
        answer = self._answer
        warnings = [["warning", warning.message] for warning in answer.warnings]
        return [*summary(answer), *objective_table(answer.problem, answer.objectives), *warnings]

    def _html(self, whole: bool) -> tuple[str, str]:
        from fflang.render.report import solution_body

        return self._answer.problem.program.source.name, solution_body(self._answer, whole)

    def __repr__(self) -> str:
        return f"<Solution {self.status}, objective {self.objective}>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `solution` holds the best found so far, with status `limit`."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.solution = solution


def answer_of(solution: Solution) -> Answer:
    return solution._answer
