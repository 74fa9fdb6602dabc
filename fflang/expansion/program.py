"""The fuzzy program: the model with its data put in and its indices run out, still in fuzzy terms."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from attrs import frozen

from fflang.analysis.kinds import Inferred
from fflang.analysis.notation import Notation
from fflang.base.arrays import Floats, Ints, floats, ints, offsets, run_of
from fflang.base.diagnostics import Diagnostic, Source, Span
from fflang.data.sets import Domain
from fflang.expansion.expression import Expression
from fflang.fuzzy.array import FuzzyArray, Pieces
from fflang.fuzzy.comparisons import Comparison
from fflang.fuzzy.measures import Measure
from fflang.fuzzy.shapes import LINEAR, Sides

_T = TypeVar("_T")


class Stated(NamedTuple, Generic[_T]):
    """The value of a clause or an option, and where it was written."""

    value: _T
    span: Span


class Variable(NamedTuple):
    """`lower` and `upper` bound every point: one value for all elements, or one for each.

    `is_boxed` says that the model states bounds, and `sign_reason` why the bounds give the sign that they do.
    """

    name: str
    span: Span
    domain: Domain
    start: int
    inferred: Inferred
    integer: bool
    lower: Floats | float
    upper: Floats | float
    is_boxed: bool
    sign_reason: str

    @property
    def elements(self) -> slice:
        return slice(self.start, self.start + self.domain.size)


class FuzzyObjective(NamedTuple):
    name: str
    span: Span
    maximise: bool
    value: Expression
    by: Measure | None = None
    goal: Stated[FuzzyArray] | None = None
    tolerance: Stated[FuzzyArray] | None = None
    weight: Stated[Floats] | None = None


class FuzzyConstraint(NamedTuple):
    """A range in the source is two of these with one name; in the first, the limit is on the left."""

    name: str
    span: Span
    domain: Domain
    left: Expression
    relation: str
    right: Expression
    by: Comparison | None = None
    tolerance: Stated[FuzzyArray] | None = None
    weight: Stated[Floats] | None = None
    limit_is_left: bool = False


class NamedExpression(NamedTuple):
    name: str
    span: Span
    domain: Domain
    value: Expression


class StatedOption(NamedTuple):
    name: Stated[str]
    value: Stated[Any]


class StatedMethod(NamedTuple):
    """A `method` statement with its options evaluated. Names are in lower case."""

    name: Stated[str]
    span: Span
    options: Sequence[StatedOption]


class VariableTable:
    """The traits of every element of every variable, as arrays."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.declared = variables
        self.by_name = {variable.name: variable for variable in variables}
        self._sizes = ints([variable.domain.size for variable in variables])
        self._starts = offsets(self._sizes)
        self.size = int(self._starts[-1])
        self.kind = np.repeat(ints([variable.inferred.kind for variable in variables]), self._sizes)
        self.integer = np.repeat(np.array([variable.integer for variable in variables], dtype=bool), self._sizes)
        self.lower, self.upper = np.empty(self.size), np.empty(self.size)
        for variable in variables:
            self.lower[variable.elements], self.upper[variable.elements] = variable.lower, variable.upper

    @cached_property
    def curved(self) -> tuple[Pieces, Pieces]:
        """For the left and the right side: 1 for each element whose side has that curved shape."""
        found: tuple[Pieces, Pieces] = {}, {}
        for side, pieces in enumerate(found):
            for shape in dict.fromkeys(v.inferred.sides[side] for v in self.declared if v.inferred.kind):
                if shape != LINEAR:
                    pieces[shape] = np.repeat(
                        floats([v.inferred.sides[side] == shape for v in self.declared]), self._sizes
                    )
        return found

    def shaped(self, points: Floats) -> FuzzyArray:
        """Points for every element, given the variables' own side shapes."""
        left, right = self.curved
        return FuzzyArray(
            points,
            {shape: has * (points[1] - points[0]) for shape, has in left.items()},
            {shape: has * (points[3] - points[2]) for shape, has in right.items()},
        )

    def owners(self, elements: Ints) -> Ints:
        return run_of(self._starts, elements)

    def owner(self, element: int) -> Variable:
        return self.declared[int(self.owners(ints([element]))[0])]

    def elements_by_name(self) -> dict[str, int]:
        names = (name for variable in self.declared for name in variable.domain.element_names(variable.name))
        return {name: element for element, name in enumerate(names)}

    def name_of(self, element: int) -> str:
        variable = self.owner(element)
        return variable.domain.element_name(variable.name, element - variable.start)


@frozen(eq=False)
class FuzzyProgram:
    """`shapes` and `notation` let results be written as the model writes its numbers."""

    source: Source
    product: str
    variables: VariableTable
    objectives: Sequence[FuzzyObjective]
    constraints: Sequence[FuzzyConstraint]
    expressions: Sequence[NamedExpression]
    notation: Notation
    shapes: Mapping[str, Sides]
    fuzzy_parameters: frozenset[str]
    warnings: Sequence[Diagnostic]
