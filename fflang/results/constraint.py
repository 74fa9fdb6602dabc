"""One constraint of a solution."""

from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.render.documents import figure_or_none
from fflang.solving.constraints import ConstraintValues


class ConstraintValue:
    """For a range, `right` is the nearer of its two limits."""

    __slots__ = ("_found", "_position")

    def __init__(self, found: ConstraintValues, position: int) -> None:
        self._found, self._position = found, position

    @property
    def left(self) -> FuzzyNumber:
        return number_at(self._found.left, self._position)

    @property
    def right(self) -> FuzzyNumber:
        return number_at(self._found.right, self._position)

    @property
    def slack(self) -> float | None:
        """The crisp amount by which the right side could tighten before the constraint fails."""
        return figure_or_none(float(self._found.slack[self._position]))

    @property
    def price(self) -> float | None:
        """The change in the first criterion for each crisp unit added to the right side."""
        return figure_or_none(float(self._found.price[self._position]))

    def __getitem__(self, key: str) -> FuzzyNumber | float | None:
        """By the keys that the JSON has."""
        return {"left": self.left, "right": self.right, "slack": self.slack, "price": self.price}[key]

    def __repr__(self) -> str:
        relation = self._found.relation(self._position)
        return f"<{self.left} {relation} {self.right}: slack {self.slack}, price {self.price}>"
