"""The constraints in a report: the binding ones with their prices, and the two sides of the tightest."""

import numpy as np

from fflang.base.arrays import Ints, join_floats
from fflang.base.wording import figure
from fflang.checking.verification import Check
from fflang.fuzzy.number import number_at
from fflang.render import html
from fflang.render.numbers import written
from fflang.render.report.bars import bar_table, tracks
from fflang.render.svg import membership_chart
from fflang.render.terminal import price_notes
from fflang.solving.answer import Answer

_DEAREST, _MOST_BINDING, _FEW_CHARTS = 10, 300, 4


def binding_constraints(answer: Answer, whole: bool) -> str:
    """The dearest are in view, and a `whole` report folds the next ones away."""
    found = answer.constraints
    binding = found.binding()
    if not len(binding):
        return ""
    shown = binding[: _MOST_BINDING if whole else _DEAREST]
    header, rows = _binding_rows(answer, shown)
    body = html.heading("Binding constraints") + bar_table(header, rows[:_DEAREST])
    if rest := rows[_DEAREST:]:
        body += html.folded(f"{len(rest):,} more", bar_table(header, rest))
    notes = [f"With no slack: {len(binding):,} of {len(found.elements):,}.", *price_notes(answer)]
    if more := len(binding) - len(shown):
        notes.append(f"Not shown: {more:,}{' no dearer' if answer.prices else ''}; see the workbook or JSON result.")
    return body + html.note(" ".join(notes))


def _binding_rows(answer: Answer, shown: Ints) -> tuple[list[str], list[list[str]]]:
    found, program = answer.constraints, answer.problem.program
    names = dict(zip(np.sort(shown).tolist(), found.names(np.sort(shown)), strict=True))
    columns = {"constraint": [html.text(names[at]) for at in shown.tolist()]}
    prices = found.price[shown]
    if answer.prices:
        columns["price"] = ["" if np.isnan(price) else figure(price) for price in prices.tolist()]
    limits = (f"{found.relation(at)} {written(number_at(found.right, at), program)}" for at in shown.tolist())
    columns["limit"] = list(map(html.text, limits))
    if answer.prices:
        columns[""] = tracks(np.tile(np.nan_to_num(prices), (4, 1)), series=1)
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def tightest_sides(answer: Answer, check: Check, most: int) -> str:
    problem = answer.problem
    closeness = join_floats([s.excess / np.maximum(s.left.magnitude + s.right.magnitude, 1e-300) for s in check.sides])
    starts = np.cumsum([0, *(len(sides.excess) for sides in check.sides)])
    chosen = []
    for at in np.argsort(-closeness, kind="stable")[:most].tolist():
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
    body = html.cards(figures)
    if len(figures) > _FEW_CHARTS:
        count = len(closeness)
        body = html.folded(f"The {most} tightest of {count:,}" if count > most else f"All {count}", body)
    return html.heading("Both sides of the constraints") + body
