"""One method's plan, and how it fared in a simulation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from attrs import field, frozen

from fflang.base.arrays import Floats
from fflang.base.diagnostics import Diagnostic
from fflang.base.document import Document
from fflang.render.documents import variables_dict
from fflang.results.series import MethodTrial, values_of

QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)


@frozen(eq=False)
class Distribution:
    """`values` has one for each draw, whether the plan was feasible in it or not."""

    mean: float
    sd: float
    quantiles: dict[float, float]
    values: Floats = field(repr=False)

    @classmethod
    def of(cls, values: Floats) -> "Distribution":
        quantiles = dict(zip(QUANTILES, (np.quantile(values, QUANTILES) + 0.0).tolist(), strict=True))
        offsets = values - quantiles[0.5]  # so that equal values have a deviation of just 0
        sd = float(offsets.std(ddof=1)) if len(values) > 1 else 0.0
        return cls(quantiles[0.5] + float(offsets.mean()), sd, quantiles, values)

    def to_dict(self) -> Document:
        return {"mean": self.mean, "sd": self.sd, "quantiles": {str(share): at for share, at in self.quantiles.items()}}


class Reliability(NamedTuple):
    """The share of draws in which a constraint held, and its mean violation over all draws."""

    held: float
    mean_violation: float


class Fate(NamedTuple):
    feasible: float
    objectives: dict[str, Distribution]
    expressions: dict[str, Distribution]
    constraint_names: Sequence[str]
    held: Floats
    mean_violation: Floats
    warnings: Sequence[Diagnostic]


@frozen(eq=False)
class SimulatedPlan(MethodTrial):
    """If there was no plan to try, `feasible` is None, the mappings are empty, and `reason` says why."""

    _fate: Fate | None = None

    @property
    def feasible(self) -> float | None:
        """The share of draws in which every constraint held."""
        return self._fate.feasible if self._fate else None

    @property
    def objectives(self) -> dict[str, Distribution]:
        return dict(self._fate.objectives) if self._fate else {}

    @property
    def expressions(self) -> dict[str, Distribution]:
        """Each `let` without indices that varies."""
        return dict(self._fate.expressions) if self._fate else {}

    @property
    def constraints(self) -> dict[str, Reliability]:
        if not (fate := self._fate):
            return {}
        figures = map(Reliability, fate.held.tolist(), fate.mean_violation.tolist())
        return dict(zip(fate.constraint_names, figures, strict=True))

    @property
    def warnings(self) -> list[Diagnostic]:
        return [*(self._fate.warnings if self._fate else ()), *(self.solution.warnings if self.solution else ())]

    @property
    def reason(self) -> str | None:
        if self._fate or self.errors:
            return super().reason
        if values_of(self):
            return "its plan failed the check against the model"
        return "no plan was found in time" if self.status == "limit" else f"there is no plan, as it is {self.status}"

    def to_dict(self) -> Document:
        values = values_of(self)
        return {
            "method": self.method,
            "status": self.status,
            "reason": self.reason,
            "verified": bool(self.solution and self.solution.verified),
            "proved": self.solution.proved if self.solution else None,
            "feasible": self.feasible,
            "objectives": {name: found.to_dict() for name, found in self.objectives.items()},
            "expressions": {name: found.to_dict() for name, found in self.expressions.items()},
            "constraints": {name: found._asdict() for name, found in self.constraints.items()},
            "variables": variables_dict(values) if values else {},
        }
