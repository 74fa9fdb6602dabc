"""The values of a model's declarations, as far as they have been evaluated."""

from typing import NamedTuple

from attrs import define, field

from fflang.analysis.checked import DEFAULT_SHAPE, CheckedModel
from fflang.analysis.notation import Notation
from fflang.base.arrays import Ints
from fflang.base.diagnostics import Diagnostic
from fflang.base.limits import Limits
from fflang.data.members import Vocabulary
from fflang.data.sets import Domain, TupleSet
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.shapes import STRAIGHT, Sides


class Parameter(NamedTuple):
    """Numbers, or member codes for a parameter such as `depot = "Köln"`."""

    domain: Domain
    values: FuzzyArray | Ints
    notation: Notation


class Elements(NamedTuple):
    """The elements of all variables are numbered end to end; one variable's start at `start`."""

    domain: Domain
    start: int


@define(eq=False)
class Environment:
    model: CheckedModel
    product: str
    limits: Limits
    vocabulary: Vocabulary = field(factory=Vocabulary)
    shapes: dict[str, Sides] = field(factory=lambda: {DEFAULT_SHAPE: STRAIGHT})
    sets: dict[str, TupleSet] = field(factory=dict)
    parameters: dict[str, Parameter] = field(factory=dict)
    variables: dict[str, Elements] = field(factory=dict)
    warnings: list[Diagnostic] = field(factory=list)
    term_count: int = 0
    has_variables: bool = False
