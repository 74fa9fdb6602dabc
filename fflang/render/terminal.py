"""A solution as text for a terminal."""

from collections.abc import Iterator, Mapping

from fflang.base.diagnostics import listed, printable
from fflang.checking.conflicts import Conflict
from fflang.checking.verification import soft_satisfaction
from fflang.crisp.solvers.backend import Status
from fflang.expansion.problem import Problem
from fflang.fuzzy.number import FuzzyNumber
from fflang.methods.presets import Aim
from fflang.render.wording import figure, table, written
from fflang.solving.answer import Answer
from fflang.solving.values import Values

BRIEF = 40
Table = list[list[str]]


def solution_text(answer: Answer, most: int | None = BRIEF) -> str:
    blocks = [table(summary(answer))]
    if answer.values:
        blocks += [table(objective_table(answer.problem, answer.objectives)), variable_lines(answer.values, most)]
    blocks += (table(rows) for _, rows in satisfaction_tables(answer, most))
    if answer.conflict:
        blocks.append([conflict_heading(answer.conflict), *table(conflict_table(answer.conflict, most), "  ")])
    return paragraphs(blocks)


def paragraphs(blocks: list[list[str]]) -> str:
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def status_phrase(answer: Answer) -> str:
    verdict = "" if not answer.values else ", verified" if answer.verified else ", NOT verified"
    return f"{answer.status}{verdict}"


def summary(answer: Answer) -> Table:
    rows = [["status", status_phrase(answer)], ["method", str(answer.problem.settings)]]
    if answer.problem.settings.aim is not Aim.MAXMIN and answer.problem.is_soft and answer.level is not None:
        rows.append(["level", figure(answer.level)])
    rows += [[label, figure(value)] for label, value in zip(answer.labels, answer.criteria, strict=True)]
    rows += [
        [name, figure(value)] for name, value in (("tau", answer.tau), ("origin", answer.origin)) if value is not None
    ]
    if answer.gap is not None:
        rows.append(["gap", f"{answer.gap:.4%}"])
    if answer.runaway and answer.status == Status.UNBOUNDED:
        rows.append(["cause", str(answer.runaway)])
    return rows


def objective_table(problem: Problem, values: Mapping[str, FuzzyNumber]) -> Table:
    return [
        [
            f"{'max' if objective.node.maximise else 'min'} {objective.name}",
            written(values[objective.name], problem.program),
        ]
        for objective in problem.program.objectives
    ]


def variable_table(values: Values, most: int | None) -> tuple[Table, str]:
    """A header and rows, and a phrase for what they leave out."""
    shown = values.shown(most)
    rows = [["variable", "value"], *([values.table.name_of(at), values.text(at)] for at in shown.tolist())]
    if values.raw is not None:
        spreads = (", ".join(map(figure, values.raw_spreads(at) or ())) for at in shown.tolist())
        rows = [[*row, raw] for row, raw in zip(rows, ["raw spreads", *spreads], strict=True)]
    return rows, values.left_out(shown)


def variable_lines(values: Values, most: int | None) -> list[str]:
    rows, left_out = variable_table(values, most)
    return table(rows) + [f"Not shown: {left_out}. Use --all, or -o FILE.csv, for the rest."] * bool(left_out)


def satisfaction_tables(answer: Answer, most: int | None) -> Iterator[tuple[str, Table]]:
    """Titles and tables: the pay-off table, the goals, and the soft constraints."""
    if answer.payoff:
        names = [objective.name for objective in answer.problem.program.objectives]
        rows = [[f"best {row.optimised}", figure(row.level), *map(figure, row.values)] for row in answer.payoff]
        yield "Pay-off table", [["pay-off table", "level", *names], *rows]
    if answer.goals:
        rows = [[name, *map(figure, figures)] for name, *figures in answer.goals]
        yield "Goals", [["goal", "value", "target", "tolerance", "satisfaction"], *rows]
    soft = list(soft_satisfaction(answer.problem, answer.check.sides).items()) if answer.check else []
    if soft:
        shown = soft if most is None or len(soft) <= most else sorted(soft, key=lambda item: item[1])[:most]
        rows = [[name, figure(level)] for name, level in shown]
        rows += [[f"{len(soft) - len(shown):,} more", "no lower"]] * (len(soft) > len(shown))
        yield "Soft constraints", [["soft constraint", "satisfaction"], *rows]


def conflict_heading(conflict: Conflict) -> str:
    heading = "These cannot hold together" + ("" if conflict.minimal else " (time ran out, so some may be needless)")
    return heading + (", only because points must be in rising order:" if conflict.only_ordering else ":")


def conflict_table(conflict: Conflict, most: int | None) -> Table:
    rows = [
        [member.name, f"line {member.line}", member.text, f"at {' and '.join(member.points)}" if member.points else ""]
        for member in conflict.constraints[:most]
    ]
    extras = (
        (
            "and",
            f"{len(conflict.constraints) - len(rows):,} more constraints" * (len(conflict.constraints) > len(rows)),
        ),
        ("declared", listed(conflict.bounds, 4)),
        ("order", f"the points of {listed(conflict.ordering, 4)} must rise" * bool(conflict.ordering)),
        ("integers", "they could hold with fractions" * conflict.only_integers),
    )
    return rows + [[name, "", text, ""] for name, text in extras if text]
