"""A solution as text for a terminal."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from fflang.base.arrays import ints
from fflang.base.diagnostics import listed, printable
from fflang.base.wording import TextTable, figure, table
from fflang.crisp.outcome import Status
from fflang.fuzzy.number import number_at
from fflang.render.numbers import written, written_variable
from fflang.solving.answer import Answer
from fflang.solving.values import Values

if TYPE_CHECKING:
    from fflang.checking.conflicts import Conflict

BRIEF, _DEAREST = 40, 8


def solution_text(answer: Answer, most: int | None = BRIEF) -> str:
    blocks = [table(summary(answer))]
    if values := answer.values:
        blocks += [table(objective_table(values)), variable_lines(values, most), table(expression_table(values, most))]
    blocks += (table(rows) for _, rows in detail_tables(answer, most))
    if rows := binding_table(answer, most):
        blocks.append([*table(rows), *price_notes(answer)])
    if answer.conflict:
        blocks.append([conflict_heading(answer.conflict), *table(conflict_table(answer.conflict, most), "  ")])
    return paragraphs(blocks)


def paragraphs(blocks: list[list[str]]) -> str:
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def status_phrase(answer: Answer) -> str:
    words = [str(answer.status)]
    if answer.values:
        words.append("verified" if answer.verified else "NOT verified")
    if answer.proved is not None:
        words.append("proved" if answer.proved else "NOT proved")
    return ", ".join(words)


def summary(answer: Answer) -> TextTable:
    rows = [["status", status_phrase(answer)], ["method", str(answer.method)]]
    rows += [[label, figure(value)] for label, value in zip(answer.labels, answer.criteria, strict=True)]
    rows += [[name, figure(value)] for name, value in answer.details.facts.items()]
    if answer.gap is not None:
        rows.append(["gap", f"{answer.gap:.4%}"])
    if answer.runaway and answer.status == Status.UNBOUNDED:
        rows.append(["cause", str(answer.runaway)])
    return rows


def objective_table(values: Values) -> TextTable:
    return [
        [f"{'max' if o.maximise else 'min'} {o.name}", written(values.objectives[o.name], values.program)]
        for o in values.program.objectives
    ]


def expression_table(values: Values, most: int | None) -> TextTable:
    rows, count = [], 0
    for named, array in values.expressions:
        shown = np.arange(len(array))[: None if most is None else max(most - count, 0)]
        names = zip(named.domain.element_names(named.name, shown), shown.tolist(), strict=True)
        rows += [[name, written(number_at(array, at), values.program)] for name, at in names]
        count += len(array)
    if count > len(rows):
        rows.append([f"{count - len(rows):,} more", ""])
    return [["expression", "value"], *rows] if rows else []


def binding_table(answer: Answer, most: int | None) -> TextTable:
    """The constraints with no slack, the dearest first. It is empty where prices have no meaning."""
    found = answer.constraints
    binding = found.binding() if answer.prices else ints()
    shown = binding[: _DEAREST if most == BRIEF else most]
    names = dict(zip(np.sort(shown).tolist(), found.names(np.sort(shown)), strict=True))
    rows = [
        [
            names[at],
            figure(found.price[at]),
            f"{found.relation(at)} {written(number_at(found.right, at), answer.problem.program)}",
        ]
        for at in shown.tolist()
    ]
    if len(binding) > len(shown):
        rows.append([f"{len(binding) - len(shown):,} more", "no dearer", ""])
    return [["binding constraint", "price", "limit"], *rows] if rows else []


def price_notes(answer: Answer) -> list[str]:
    if answer.prices is None:
        return []
    notes = [f"A price is the change in {answer.labels[0]} for each unit added to the limit."]
    if answer.prices.choices_fixed:
        notes.append("These hold while whole numbers and signs stay as they are.")
    if answer.prices.degenerate:
        notes.append("The optimum is degenerate: each lies between the changes for more and for less.")
    return notes


def variable_table(values: Values, most: int | None) -> tuple[TextTable, str]:
    """A header and rows, and a phrase for what they leave out."""
    shown = values.shown(most)
    rows = [["variable", "value"], *([values.table.name_of(at), written_variable(values, at)] for at in shown.tolist())]
    if values.raw is not None:
        spreads = (", ".join(map(figure, values.raw_spreads(at) or ())) for at in shown.tolist())
        rows = [[*row, raw] for row, raw in zip(rows, ["raw spreads", *spreads], strict=True)]
    return rows, values.left_out(shown)


def variable_lines(values: Values, most: int | None) -> list[str]:
    rows, left_out = variable_table(values, most)
    return table(rows) + ([f"Not shown: {left_out}. Use --all, or -o FILE.csv, for the rest."] if left_out else [])


def detail_tables(answer: Answer, most: int | None) -> Iterator[tuple[str, TextTable]]:
    """Titles and tables: the method's own, then the soft constraints."""
    for title, header, figures in answer.details.tables:
        yield title, [list(header), *([label, *map(figure, row)] for label, row in figures)]
    soft = list(answer.soft_satisfaction.items())
    if soft:
        shown = soft if most is None or len(soft) <= most else sorted(soft, key=lambda item: item[1])[:most]
        rows = [[name, figure(level)] for name, level in shown]
        if len(soft) > len(shown):
            rows.append([f"{len(soft) - len(shown):,} more", "no lower"])
        yield "Soft constraints", [["soft constraint", "satisfaction"], *rows]


def conflict_heading(conflict: "Conflict") -> str:
    heading = "These cannot hold together" + ("" if conflict.minimal else " (time ran out, so some may be needless)")
    return heading + (", only because points must be in rising order:" if conflict.only_ordering else ":")


def conflict_table(conflict: "Conflict", most: int | None) -> TextTable:
    rows = [
        [member.name, f"line {member.line}", member.text, f"at {' and '.join(member.points)}" if member.points else ""]
        for member in conflict.constraints[:most]
    ]
    more = len(conflict.constraints) - len(rows)
    extras = {
        "and": f"{more:,} more constraints" if more else "",
        "declared": listed(conflict.bounds, 4),
        "order": f"the points of {listed(conflict.ordering, 4)} must rise" if conflict.ordering else "",
        "integers": "they could hold with fractions" if conflict.only_integers else "",
    }
    return rows + [[name, "", text, ""] for name, text in extras.items() if text]
