"""The public result of verifying a claimed solution."""

from typing import Any

from fflang.base.document import Document, envelope, to_json
from fflang.base.wording import figure, table
from fflang.fuzzy.number import FuzzyNumber
from fflang.render.documents import expressions_dict, variables_dict
from fflang.render.numbers import number_dict
from fflang.render.terminal import BRIEF, objective_table, paragraphs, variable_lines
from fflang.results.indexed import named
from fflang.solving.judging import Judgement


class Verdict:
    """`verdict["x"]` gives the claimed values, as a solution does."""

    def __init__(self, judgement: Judgement) -> None:
        values, check, best, criteria, shortfall, warnings = judgement
        self._values, self._check, self._best = values, check, best
        self.violations = list(check.violations)
        self.verified = not check.violations
        self.criteria = list(criteria)
        self.optimum = list(best.criteria)
        self.shortfall = shortfall
        self.optimal = self.verified and shortfall == 0 and best.status in ("optimal", "partial")
        self.warnings = list(warnings)

    @property
    def status(self) -> str:
        """`optimal`, `feasible` or `violated`."""
        return "optimal" if self.optimal else "feasible" if self.verified else "violated"

    @property
    def objectives(self) -> dict[str, FuzzyNumber]:
        return dict(self._values.objectives)

    @property
    def objective(self) -> FuzzyNumber | None:
        return next(iter(self.objectives.values()), None)

    def __getitem__(self, name: str) -> Any:
        return named(self._values, name)

    def to_dict(self) -> Document:
        best = self._best
        objectives = {name: number_dict(value) for name, value in best.objectives.items()}
        return envelope(
            self.status,
            self.warnings,
            method=str(best.method),
            verified=self.verified,
            optimal=self.optimal,
            criteria=self.criteria,
            objectives={name: number_dict(value) for name, value in self.objectives.items()},
            variables=variables_dict(self._values),
            expressions=expressions_dict(self._values),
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
        facts = [["claim", said[self.status]], ["method", str(best.method)]]
        standard = "the best found" if best.status == "limit" else "optimal"
        for label, claimed, optimum in zip(best.labels, self.criteria, self.optimum, strict=False):
            facts.append([label, f"{figure(claimed)} claimed; {figure(optimum)} is {standard}"])
        facts.append(["distance", self._distance()])
        broken = [[v.name, f"line {v.line}", figure(v.size), v.message] for v in self.violations[:most]]
        more = [f"{count - len(broken):,} more violations are not shown."] if count > len(broken) else []
        return paragraphs(
            [
                table(facts),
                table(objective_table(self._values)),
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
        cause = "" if self.verified else ", which only its violations allow"
        return (
            f"{figure(-self.shortfall)} beyond the {'best found' if self._best.status == 'limit' else 'optimum'}{cause}"
        )

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<Verdict {self.status}, {self._check.violation_count} violation(s)>"
