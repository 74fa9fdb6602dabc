"""The HTML report of one solution."""

import numpy as np

from fflang.base.arrays import join_floats
from fflang.checking.verification import Check
from fflang.fuzzy.number import number_at
from fflang.render import html, terminal
from fflang.render.numbers import written, written_variable
from fflang.render.svg import membership_chart
from fflang.solving.answer import Answer
from fflang.solving.values import Values

MOST_CHARTS, MOST_PRICES, MOST_ROWS = 24, 100, 1000


def solution_body(answer: Answer, whole: bool) -> str:
    """A notebook gets the answer alone; the `whole` report adds the constraints and the model."""
    program, most_rows = answer.problem.program, MOST_ROWS if whole else terminal.BRIEF
    body = html.facts(terminal.summary(answer)) + html.warnings(answer.warnings)
    if answer.conflict:
        body += html.heading(terminal.conflict_heading(answer.conflict))
        body += html.table(terminal.conflict_table(answer.conflict, most_rows), has_header=False)
    if answer.values:
        titles = terminal.objective_table(answer.values)
        for (title, value), number in zip(titles, answer.objectives.values(), strict=True):
            body += html.card(title, [value], membership_chart([number], title, 700, 150), wide=True)
        body += html.heading("Variables") + _variables(answer.values, MOST_CHARTS if whole else 0, most_rows)
        if rows := terminal.expression_table(answer.values, most_rows):
            body += html.heading("Expressions") + html.table(rows)
    for title, rows in terminal.detail_tables(answer, most_rows):
        body += html.heading(title) + html.table(rows)
    if rows := terminal.binding_table(answer, min(most_rows, MOST_PRICES)):
        body += html.heading("Prices") + html.table(rows) + html.note(" ".join(terminal.price_notes(answer)))
    if whole and answer.check and answer.check.sides:
        body += html.heading("Constraints") + _constraints(answer, answer.check)
    return body + (html.source(program.source) if whole else "")


def _variables(values: Values, most_charts: int, most_rows: int) -> str:
    drawn = [at for at in values.shown(most_charts).tolist() if values.table.kind[at]]
    names = map(values.table.name_of, drawn)
    body = html.cards(
        html.card(name, [written_variable(values, at)], membership_chart([number_at(values.array, at)], name))
        for at, name in zip(drawn, names, strict=True)
    )
    if len(drawn) == values.table.size and values.raw is None:
        return body
    rows, left_out = terminal.variable_table(values, most_rows)
    return body + html.table(rows) + html.note(left_out and f"Not shown: {left_out}. The CSV result has them all.")


def _constraints(answer: Answer, check: Check) -> str:
    problem = answer.problem
    closeness = join_floats([s.excess / np.maximum(s.left.magnitude + s.right.magnitude, 1e-300) for s in check.sides])
    starts = np.cumsum([0, *(len(sides.excess) for sides in check.sides)])
    chosen = []
    for at in np.argsort(-closeness, kind="stable")[:MOST_CHARTS].tolist():
        number = int(np.searchsorted(starts, at, side="right")) - 1
        chosen.append((check.sides[number], at - int(starts[number])))
    figures = []
    for (batch, left, right, *_), at in sorted(chosen, key=lambda found: found[0].batch.elements[found[1]]):
        element = int(batch.elements[at])
        title = f"{problem.constraint_names([element])[0]}, line {problem.span_at(element).line}"
        sides = [number_at(left, at), number_at(right, at)]
        legend = [
            f"left {written(sides[0], problem.program)}",
            f"{batch.relation} right {written(sides[1], problem.program)}",
        ]
        figures.append(html.card(title, legend, membership_chart(sides, title)))
    is_cut = len(closeness) > MOST_CHARTS
    left_out = f"These are the {MOST_CHARTS} tightest of {len(closeness):,} constraints." if is_cut else ""
    return html.note(left_out) + html.cards(figures)
