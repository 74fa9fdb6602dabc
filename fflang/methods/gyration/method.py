"""Saneifard and Saneifard's method: the objective is ranked by its radius of gyration."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from fflang.analysis.options import OptionForm, Sort
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.checking.verification import Check
from fflang.fuzzy.gyration import gyration_rank
from fflang.lowering.assembly import Assembly
from fflang.methods.method import Criterion, Details, Method
from fflang.methods.options import AUTO, Option
from fflang.methods.stages import Plan, Run, Stage

if TYPE_CHECKING:
    from fflang.methods.gyration.box import BoxFinder
    from fflang.methods.gyration.candidates import Candidates

_NUMBER_OR_AUTO = OptionForm(Sort.NUMBER, (AUTO,))


class Gyration(Method):
    """An objective's own `by` replaces the radius, and the method is then a plain linear one."""

    OPTIONS: ClassVar[Mapping[str, Option]] = {
        "tau": Option(_NUMBER_OR_AUTO, AUTO),
        "origin": Option(_NUMBER_OR_AUTO, 0.0),
    }
    _found: Mapping[str, float] = {}

    @property
    def _is_linear(self) -> bool:
        return all(goal.objective.by for goal in self.problem.goals)

    @property
    def has_prices(self) -> bool:
        return self._is_linear and super().has_prices

    def defining_options(self) -> Sequence[str]:
        return ["tau", "origin"]

    def assemble(self, infer_signs: bool = True) -> Assembly:
        assembly = super().assemble(infer_signs)
        if not self._is_linear and assembly.forms[0].is_curved.any():
            message = "rog needs an objective with linear sides"
            raise error(Code.METHOD_MISFIT, self.problem.span, message, "use method ranking")
        if not self._is_linear and self.problem.rules.signed_spreads:
            message = "rog needs points in rising order, which signed spreads do not keep"
            raise error(Code.METHOD_MISFIT, self.span, message, "use spreads = nonnegative")
        return assembly

    def plan_without_solving(self, assembly: Assembly) -> Plan | None:
        return super().plan_without_solving(assembly) if self._is_linear else None

    def plan(self, assembly: Assembly, run: Run) -> Plan:
        if self._is_linear:
            return super().plan(assembly, run)
        from fflang.methods.gyration.program import squared_rank
        from fflang.methods.gyration.search import LABEL

        candidates, boxes = self._prepared(assembly, run)
        program, target = squared_rank(candidates.whole, boxes.tight(), candidates.tau)
        return Plan(program, [Stage(f"{LABEL}, squared", target)])

    def solve(self, assembly: Assembly, run: Run) -> None:
        if self._is_linear:
            super().solve(assembly, run)
        else:
            from fflang.methods.gyration.search import GlobalSearch

            GlobalSearch(*self._prepared(assembly, run), self.problem.span).solve()

    def _prepared(self, assembly: Assembly, run: Run) -> "tuple[Candidates, BoxFinder]":
        from fflang.methods.gyration.box import BoxFinder
        from fflang.methods.gyration.candidates import Candidates

        tau, origin = (None if self.options[name] == AUTO else self.options[name] for name in ("tau", "origin"))
        run.proved = None
        run.options.report("bounding the objective's points")
        candidates = Candidates(assembly, run)
        boxes = BoxFinder(assembly, candidates, tau, origin)
        self._found = {"tau": candidates.tau, "origin": candidates.origin}
        return candidates, boxes

    def criteria(self, check: Check) -> list[Criterion]:
        linear = super().criteria(check)
        if self._is_linear or not self._found:
            return linear if self._is_linear else []
        points = np.sort(check.objectives[0].points[:, 0]) - self._found["origin"]
        return [linear[0]._replace(value=gyration_rank(points.tolist(), self._found["tau"]))]

    def details(self, check: Check | None) -> Details:
        return Details(self._found, {**super().details(check).facts, **self._found})
