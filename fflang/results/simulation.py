"""The public result of `simulate`."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from fflang.base.codes import METHOD_DEPENDENT
from fflang.base.document import Document
from fflang.base.wording import TextTable, figure, table
from fflang.render import html
from fflang.render.simulation_charts import distribution_card, percent, shares_card
from fflang.render.terminal import paragraphs
from fflang.results.plan import Distribution, Reliability, SimulatedPlan
from fflang.results.series import (
    decision_table,
    distinct_errors,
    more_variables,
    more_variables_note,
    status_of,
    variable_cells,
)
from fflang.results.study import Origin, Study, overall_status

if TYPE_CHECKING:
    import polars as pl

_DENSITIES = {"membership": "in proportion to membership", "uniform": "uniform on each support"}
_SHOWN_QUANTILES = {"5%": 0.05, "median": 0.5, "95%": 0.95}
_FAILURES, _FAILURES_IN_A_REPORT = 5, 10
_VARIABLES, _VARIABLES_IN_A_REPORT, _MOST_DISTRIBUTIONS = 12, 300, 8


class Simulation(Study):
    """A sequence of plans, each with a `method`, a `solution`, the share `feasible`, `objectives` and `constraints`."""

    _SHEET = "Plans"

    def __init__(self, plans: Sequence[SimulatedPlan], draws: int, seed: int, draw: str, origin: Origin) -> None:
        self.plans, self.draws, self.seed, self.draw = list(plans), draws, seed, draw
        self._tried = [plan for plan in plans if plan.feasible is not None]
        super().__init__(
            origin,
            overall_status(bool(self._tried), (plan.status for plan in plans)),
            (warning for plan in plans for warning in plan.warnings),
            (problem for problem in distinct_errors(plans) if problem.code not in METHOD_DEPENDENT),
        )

    def __len__(self) -> int:
        return len(self.plans)

    def __iter__(self) -> Iterator[SimulatedPlan]:
        return iter(self.plans)

    def __getitem__(self, method: int | str) -> SimulatedPlan:
        return {plan.method: plan for plan in self.plans}[method] if isinstance(method, str) else self.plans[method]

    def to_dict(self) -> Document:
        plans = [plan.to_dict() for plan in self.plans]
        return self._document(draws=self.draws, seed=self.seed, draw=self.draw, plans=plans)

    def to_polars(self) -> "pl.DataFrame":
        from fflang.render.sheets import frame_of_rows

        rows = [_row(plan) for plan in self.plans]
        for row, plan in zip(rows, self.plans, strict=True):
            for name, found in plan.constraints.items():
                row |= {f"{name}.held": found.held, f"{name}.mean_violation": found.mean_violation}
            row |= variable_cells(plan)
        return frame_of_rows(rows)

    def _sheets(self) -> "dict[str, pl.DataFrame]":
        from fflang.render.sheets import frame_of_rows

        sheets: dict[str, list[dict[str, object]]] = {self._SHEET: [_row(plan) for plan in self.plans]}
        for plan in self._tried:
            sheets.setdefault("Constraints", []).extend(
                {"method": plan.method, "constraint": name, **found._asdict()}
                for name, found in plan.constraints.items()
            )
            sheets.setdefault("Variables", []).extend(
                {"method": plan.method, "variable": name.removesuffix(".value"), "value": value}
                for name, value in variable_cells(plan).items()
            )
        return {title: frame_of_rows(rows) for title, rows in sheets.items() if rows or title == self._SHEET}

    def to_text(self, brief: bool = True) -> str:
        variables, is_cut = decision_table(self.plans, _VARIABLES if brief else None, self._heads(self.plans))
        tables = [self._overview(), *self._figures(brief), self._failures(_FAILURES if brief else None)]
        blocks = [table(self._summary()), *map(table, tables), table(variables) + more_variables(is_cut)]
        return paragraphs([*blocks, self._notes()])

    def _summary(self) -> TextTable:
        error = round(98 / self.draws**0.5, 2)  # 1.96 standard errors of a share of one half, in points
        return [
            ["draws", f"{self.draws:,}, {_DENSITIES[self.draw]}, from seed {self.seed}"],
            ["precision", f"a share is off by at most {error:g} percentage points, 19 times in 20"],
        ]

    def _heads(self, plans: Sequence[SimulatedPlan]) -> list[str]:
        """Methods can have long names, so all tables but the first number them."""
        return [f"plan {self.plans.index(plan) + 1}" for plan in plans]

    def _overview(self) -> TextTable:
        rows = [
            [head, plan.method, status_of(plan), "" if plan.feasible is None else percent(plan.feasible)]
            for head, plan in zip(self._heads(self.plans), self.plans, strict=True)
        ]
        return [["", "method", "status", "feasible"], *rows]

    def _distributions(self, brief: bool) -> list[tuple[str, dict[SimulatedPlan, Distribution]]]:
        """Each objective and `let`, with its distribution under each plan."""
        found: dict[str, dict[SimulatedPlan, Distribution]] = {}
        for plan in self._tried:
            for name, distribution in [*plan.objectives.items(), *plan.expressions.items()]:
                found.setdefault(name, {})[plan] = distribution
        return list(found.items())[: _MOST_DISTRIBUTIONS if brief else None]

    def _figures(self, brief: bool) -> Iterator[TextTable]:
        for name, by_plan in self._distributions(brief):
            rows = [[name, "mean", "sd", *_SHOWN_QUANTILES]]
            for head, found in zip(self._heads(list(by_plan)), by_plan.values(), strict=True):
                quantiles = (found.quantiles[share] for share in _SHOWN_QUANTILES.values())
                rows.append([head, *(_rounded(value, found.sd) for value in (found.mean, found.sd, *quantiles))])
            yield rows
        if more := len(self._distributions(False)) - len(self._distributions(brief)):
            yield [[f"{more:,} more objectives and expressions are in the JSON, CSV and workbook."]]

    def _failures(self, most: int | None) -> TextTable:
        rows = []
        for head, plan in zip(self._heads(self._tried), self._tried, strict=True):
            failing = _failing(plan)
            rows += [[head, name, percent(f.held), figure(f.mean_violation, 4)] for name, f in failing[:most]]
            if more := len(failing) - len(failing[:most]):
                rows.append([head, f"{more:,} more", "no lower", ""])
        return [["", "fails most", "held", "mean violation"], *rows] if rows else []

    def _notes(self) -> list[str]:
        heads = zip(self._heads(self.plans), self.plans, strict=True)
        return [f"{head.capitalize()}: {plan.reason}." for head, plan in heads if plan.reason]

    def _html(self, whole: bool) -> tuple[str, str]:
        heads = dict(zip(self.plans, self._heads(self.plans), strict=True))
        series = {plan: at for at, plan in enumerate(self.plans)}
        legend = [f"{heads[plan]}: {plan.method}" for plan in self.plans]
        body = html.heading("Plans") + html.table(self._overview()) + "".join(map(html.note, self._notes()))
        shares = [(heads[plan], plan.feasible or 0.0, series[plan]) for plan in self._tried]
        body += shares_card("Draws in which every constraint holds", shares)
        for name, by_plan in self._distributions(True):
            if any(found.sd for found in by_plan.values()):
                body += distribution_card(name, legend, {series[plan]: found.values for plan, found in by_plan.items()})
        failures = [
            (f"{heads[plan]}: {name}", 1 - found.held, series[plan])
            for plan in self._tried
            for name, found in _failing(plan)[:_FAILURES]
        ]
        body += shares_card("The constraints that fail most, and in how many draws", failures)
        if self._tried:
            tables = [*self._figures(True), self._failures(_FAILURES_IN_A_REPORT)]
            body += html.heading("Figures") + "<br>".join(html.table(rows) for rows in tables if rows)
            most = _VARIABLES_IN_A_REPORT if whole else _VARIABLES
            variables, is_cut = decision_table(self.plans, most, list(heads.values()))
            body += html.heading("Decisions") + html.table(variables) + more_variables_note(is_cut)
        return self._page(self._summary(), body, whole)

    def __repr__(self) -> str:
        return f"<Simulation of {len(self.plans)} plan{'' if len(self.plans) == 1 else 's'}, {self.draws:,} draws>"


def _rounded(value: float, sd: float) -> str:
    """To the third digit of the deviation, as further ones would differ from seed to seed."""
    if not 1e-4 <= sd < 1e12:
        return figure(value)
    return f"{value:z.{max(2 - math.floor(math.log10(sd)), 0)}f}"


def _failing(plan: SimulatedPlan) -> list[tuple[str, Reliability]]:
    failing = [(name, found) for name, found in plan.constraints.items() if found.held < 1]
    return sorted(failing, key=lambda item: (item[1].held, -item[1].mean_violation))


def _row(plan: SimulatedPlan) -> dict[str, object]:
    row: dict[str, object] = {"method": plan.method, "status": plan.status, "reason": plan.reason}
    row |= {"verified": plan.solution.verified if plan.solution else None, "feasible": plan.feasible}
    for name, found in (plan.objectives | plan.expressions).items():
        row |= {f"{name}.mean": found.mean, f"{name}.sd": found.sd}
        row |= {f"{name}.q{round(100 * share):02}": value for share, value in found.quantiles.items()}
    return row
