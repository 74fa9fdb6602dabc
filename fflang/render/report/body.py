"""The order of a solution's report, and how much of it a page or a notebook cell holds."""

from typing import NamedTuple

from fflang.render import html, terminal
from fflang.render.report.constraints import binding_constraints, tightest_sides
from fflang.render.report.values import expression_section, variable_section
from fflang.render.svg import membership_chart
from fflang.solving.answer import Answer
from fflang.solving.values import Values


class Room(NamedTuple):
    """The most that is shown: of warnings, of a table's rows, of a section's values, and of its curves."""

    warnings: int
    rows: int
    values: int
    charts: int


_PAGE, _CELL = Room(50, 1000, 4000, 24), Room(5, terminal.BRIEF, 120, 0)
_MOST_OBJECTIVES = 7


def solution_body(answer: Answer, whole: bool) -> str:
    """A notebook gets the answer alone; the `whole` report adds the constraints' curves and the model."""
    room, values = _PAGE if whole else _CELL, answer.values
    body = (
        f'<div class="head">{html.facts(terminal.summary(answer))}{_objectives(values, room) if values else ""}</div>'
    )
    body += html.warnings(answer.warnings[: room.warnings])
    if (more := len(answer.warnings) - room.warnings) > 0:
        body += html.note(f"The JSON result has {more:,} more warnings.")
    if answer.conflict:
        body += html.heading(terminal.conflict_heading(answer.conflict))
        body += html.table(terminal.conflict_table(answer.conflict, room.rows), has_header=False)
    if values:
        body += binding_constraints(answer, whole)
        body += variable_section(values, room.values, room.charts) + expression_section(values, room.values)
    for title, rows in terminal.detail_tables(answer, room.rows):
        body += html.heading(title) + html.table(rows)
    if whole and answer.check and answer.check.sides:
        body += tightest_sides(answer, answer.check, room.charts)
    return body + (html.source(answer.problem.program.source) if whole else "")


def _objectives(values: Values, room: Room) -> str:
    rows = terminal.objective_table(values)
    if len(rows) > _MOST_OBJECTIVES:
        more = len(rows) - room.rows
        left_out = f"The JSON result has {more:,} more objectives." if more > 0 else ""
        return f"<div>{html.table([['objective', 'value'], *rows[: room.rows]])}{html.note(left_out)}</div>"
    return "".join(
        html.card(title, [value], membership_chart([number], title, 420, 110))
        for (title, value), number in zip(rows, values.objectives.values(), strict=True)
    )
