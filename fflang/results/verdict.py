"""The public result of verifying a claimed solution."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fflang.base.diagnostics import Diagnostic
from fflang.base.document import Document, envelope, to_json
from fflang.checking.verification import Check
from fflang.fuzzy.number import FuzzyNumber
from fflang.render.terminal import BRIEF, objective_table, paragraphs, variable_lines
from fflang.render.wording import figure, table
from fflang.solving.answer import Answer, objective_values
from fflang.solving.values import Values, number_dict


class Standing(NamedTuple):
    """The claim's criteria beside the optimum's. `shortfall` is on the first that differs; negative is better."""

    criteria: Sequence[float]
    shortfall: float | None


class Verdict:
    """`verdict["x"]` gives the claimed values, as a solution does."""

    def __init__(
        self, values: Values, check: Check, best: Answer, standing: Standing, warnings: Sequence[Diagnostic]
    ) -> None:
        self._values, self._check, self._best = values, check, best
        self.violations = list(check.violations)
        self.verified = not check.violations
        self.criteria = list(standing.criteria)
        self.optimum = list(best.criteria)
        self.shortfall = standing.shortfall
        self.optimal = self.verified and standing.shortfall == 0 and best.status in ("optimal", "partial")
        self.warnings = list(warnings)

    @property
    def status(self) -> str:
        """`optimal`, `feasible` or `violated`."""
        return "optimal" if self.optimal else "feasible" if self.verified else "violated"

    @property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return objective_values(self._best.problem, self._check)

    @property
    def objective(self) -> FuzzyNumber:
        return next(iter(self.objectives.values()))

    def __getitem__(self, name: str) -> Any:
        return self._values.named(name)

    def to_dict(self) -> Document:
        best = self._best
        objectives = {name: number_dict(value) for name, value in best.objectives.items()}
        return envelope(
            self.status,
            self.warnings,
            method=str(best.problem.settings),
            verified=self.verified,
            optimal=self.optimal,
            criteria=self.criteria,
            objectives={name: number_dict(value) for name, value in self.objectives.items()},
            variables=self._values.to_dict(),
            violations=[violation.to_dict() for violation in self.violations],
            violation_count=self._check.violation_count,
            optimum={"status": str(best.status), "criteria": self.optimum, "objectives": objectives},
            shortfall=self.shortfall,
        )

    def to_json(self) -> str:
        return to_json(self.to_dict())

    def to_text(self, brief: bool = True) -> str:
        best, most = self._best, BRIEF if brief else None
        count = self._check.violation_count
        said = {
            "optimal": "feasible and optimal",
            "feasible": "feasible",
            "violated": f"rejected: {count:,} violation(s)",
        }
        facts = [["claim", said[self.status]], ["method", str(best.problem.settings)]]
        standard = "the best found" if best.status == "limit" else "optimal"
        for label, claimed, optimum in zip(best.labels, self.criteria, self.optimum, strict=False):
            facts.append(
                [
                    label,
                    f"{figure(claimed)} claimed; {figure(optimum)} is {standard}",
                ]
            )
        facts.append(["distance", self._distance()])
        broken = [[v.name, f"line {v.line}", figure(v.size), v.message] for v in self.violations[:most]]
        more = [f"{count - len(broken):,} more violations are not shown."] * (count > len(broken))
        return paragraphs(
            [
                table(facts),
                table(objective_table(best.problem, self.objectives)),
                variable_lines(self._values, most),
                table([["violation", "where", "size", ""], *broken]) + more if broken else [],
            ]
        )

    def _distance(self) -> str:
        if self.shortfall is None:
            return f"unknown, as solving the model ends as {self._best.status}"
        if not self.shortfall:
            return "none"
        if self.shortfall > 0:
            return f"{figure(self.shortfall)} short of the optimum"
        cause = ", which only its violations allow" * (not self.verified)
        return (
            f"{figure(-self.shortfall)} beyond the {'best found' if self._best.status == 'limit' else 'optimum'}{cause}"
        )

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<Verdict {self.status}, {self._check.violation_count} violation(s)>"
