"""Methods whose objective is linear in its points: one rank, criteria in turn, or their weighted sum."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from fflang.analysis.options import OptionForm, Sort
from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.fuzzy.measures import Measure
from fflang.methods.method import Method
from fflang.methods.options import Option

WEIGHTS = (0.5, 0.2, 0.3)


class LinearMethod(Method):
    """Giving it `weights` or `criteria`, in a preset or a model, makes them the objective in place of `rank`."""

    OPTIONS: ClassVar[Mapping[str, Option]] = {"weights": Option(OptionForm(Sort.NUMBERS), WEIGHTS)}

    def defining_options(self) -> Sequence[str]:
        if "weights" in self.given:
            return ["criteria", "weights"]
        return ["criteria" if "criteria" in self.given else "rank"]

    def check_options(self) -> None:
        criteria, weights = len(self.options["criteria"]), len(self.options["weights"])
        if "weights" in self.given and criteria != weights:
            last = [option for name, option in self.stated.items() if name in ("weights", "criteria")][-1]
            message = f"there are {criteria} criteria but {weights} weights"
            raise error(Code.BAD_OPTION, last.name.span, message, "give one weight for each criterion")

    def measures(self) -> tuple[Measure, ...]:
        criteria: tuple[Measure, ...] = self.options["criteria"]
        if "weights" in self.given:
            parts = [criterion * weight for criterion, weight in zip(criteria, self.options["weights"], strict=False)]
            return (sum(parts[1:], parts[0]),)
        return criteria if "criteria" in self.given else super().measures()
