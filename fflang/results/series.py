"""Several solves of one model, some of which may have failed."""

from collections.abc import Sequence

from attrs import frozen

from fflang.base.codes import METHOD_DEPENDENT
from fflang.base.diagnostics import Diagnostic
from fflang.base.document import Document, unsolved
from fflang.base.wording import TextTable
from fflang.expansion.naming import find_element
from fflang.render import html
from fflang.render.documents import variables_dict
from fflang.render.numbers import written_variable
from fflang.render.terminal import status_phrase
from fflang.results.solution import Solution, answer_of
from fflang.results.study import overall_status
from fflang.solving.values import Values


@frozen(eq=False)
class Trial:
    """One solve. Without a `solution`, `errors` says why it could not be made."""

    solution: Solution | None
    errors: Sequence[Diagnostic]

    @property
    def status(self) -> str:
        return self.solution.status if self.solution else "error"

    def to_dict(self) -> Document:
        return self.solution.to_dict() if self.solution else unsolved(self.status, self.errors)


@frozen(eq=False)
class MethodTrial(Trial):
    method: str

    @property
    def status(self) -> str:
        if self.solution:
            return self.solution.status
        return "not applicable" if self.errors[0].code in METHOD_DEPENDENT else "error"

    @property
    def reason(self) -> str | None:
        """Why the method does not apply."""
        return f"{self.errors[0].message}; {self.errors[0].hint}" if self.errors else None


def values_of(trial: Trial) -> Values | None:
    return answer_of(trial.solution).values if trial.solution else None


def status_of(trial: Trial) -> str:
    return status_phrase(answer_of(trial.solution)) if trial.solution else trial.status


def decisions(trials: Sequence[Trial], most: int | None) -> tuple[dict[str, list[str]], bool]:
    """Each variable's value as text in every trial, and whether some variables are left out."""
    every = [values_of(trial) for trial in trials]
    solved = [values for values in every if values]
    names = {values.table.name_of(at): at for values in solved for at in values.shown(most).tolist()}
    shown = sorted(list(names)[:most], key=names.__getitem__)
    texts = {name: [_text_of(values, name) for values in every] for name in shown}
    return texts, any(values.table.size > len(shown) for values in solved)


def decision_table(trials: Sequence[Trial], most: int | None, heads: Sequence[str]) -> tuple[TextTable, bool]:
    """A column for each trial that has a solution, and whether some variables are left out."""
    solved = {trial: head for trial, head in zip(trials, heads, strict=True) if values_of(trial)}
    variables, is_cut = decisions(list(solved), most)
    rows = [[name, *texts] for name, texts in variables.items()]
    return [["variable", *solved.values()], *rows] if rows else [], is_cut


def _text_of(values: Values | None, name: str) -> str:
    element = find_element(values.table, name) if values else None
    return "" if values is None or element is None else written_variable(values, element)


def flat_row(trial: Trial, criteria: bool = True) -> dict[str, object]:
    """A trial as one row of a sheet. Each objective and fuzzy variable has a column for each point."""
    from fflang.data.result_sheet import POINT_COLUMNS

    row: dict[str, object] = {"status": trial.status}
    if trial.solution is None:
        return row | {"reason": trial.errors[0].message}
    solution = trial.solution
    row |= {"verified": solution.verified, "level.reached": solution.level}
    row |= {f"criterion.{number}": value for number, value in enumerate(solution.criteria if criteria else (), 1)}
    for name, number in solution.objectives.items():
        row |= {f"{name}.{column}": point for column, point in zip(POINT_COLUMNS, number.points, strict=True)}
    return row | variable_cells(trial)


def variable_cells(trial: Trial) -> dict[str, object]:
    from fflang.data.result_sheet import POINT_COLUMNS

    row: dict[str, object] = {}
    values = values_of(trial)
    for name, entry in variables_dict(values).items() if values else ():
        points = entry["points"]
        columns = ["value"] if entry["kind"] == "crisp" else POINT_COLUMNS
        row |= {f"{name}.{column}": point for column, point in zip(columns, points, strict=False)}
    return row


def distinct_warnings(trials: Sequence[Trial]) -> list[Diagnostic]:
    return list(dict.fromkeys(warning for trial in trials if trial.solution for warning in trial.solution.warnings))


def distinct_errors(trials: Sequence[Trial]) -> list[Diagnostic]:
    return list(dict.fromkeys(problem for trial in trials for problem in trial.errors))


def status_of_all(trials: Sequence[Trial]) -> str:
    return overall_status(any(map(values_of, trials)), (trial.status for trial in trials))


def more_variables(is_cut: bool) -> list[str]:
    return ["Some variables are not shown. Use --all, or -o FILE.csv."] if is_cut else []


def more_variables_note(is_cut: bool) -> str:
    return html.note("The CSV result has all variables." if is_cut else "")
