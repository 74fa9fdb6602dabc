"""The values of a model's declarations, as far as they have been evaluated."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from attrs import define, field

from fflang.analysis.bindings import DEFAULT_SHAPE, Definition
from fflang.analysis.checked import CheckedModel
from fflang.analysis.notation import Notation
from fflang.base.arrays import Ints
from fflang.base.diagnostics import Diagnostic, ModelError, Span
from fflang.base.limits import Limits
from fflang.data.members import Vocabulary
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.expression import Expression
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.shapes import STRAIGHT, Sides
from fflang.syntax import tree

# Numbers, or the codes of members.
Constant = FuzzyArray | Ints


class ParameterValues(Protocol):
    def take(self, positions: Ints, /) -> Constant: ...


class Parameter(NamedTuple):
    """`values` is a `Constant`, except while a recurrence is being run.

    `formulas` has the elements that the model writes out, each with its expression; the rest came from outside.
    """

    domain: Domain
    values: ParameterValues
    formulas: Sequence[tuple[Ints, tree.Node]] = ()


class Elements(NamedTuple):
    """The elements of all variables are numbered end to end; one variable's start at `start`."""

    domain: Domain
    start: int


class Defined(NamedTuple):
    """The value of a `let` or an objective."""

    domain: Domain
    value: Expression | FuzzyArray


class SetValue(NamedTuple):
    """One set or, with `owners`, many: a last column numbers the sets, and `owners` gives each row's number."""

    members: TupleSet
    owners: Ints | None = None

    @property
    def columns(self) -> tuple[Ints, ...]:
        return self.members.columns if self.owners is None else self.members.columns[:-1]


@define(eq=False)
class Environment:
    """A definition has either a value here, or an error in `failures`.

    `parts` has the value of each side of a constraint and each body of a definition, by its statement and its node.
    """

    model: CheckedModel
    product: str
    limits: Limits
    vocabulary: Vocabulary = field(factory=Vocabulary)
    shapes: dict[str, Sides] = field(factory=lambda: {DEFAULT_SHAPE: STRAIGHT})
    sets: dict[str, TupleSet] = field(factory=dict)
    indexed_sets: dict[str, tuple[Domain, SetValue]] = field(factory=dict)
    parameters: dict[str, Parameter] = field(factory=dict)
    notations: dict[tree.Declaration, Notation] = field(factory=dict)
    variables: dict[str, Elements] = field(factory=dict)
    expressions: dict[Definition, Defined] = field(factory=dict)
    parts: dict[tuple[Definition | tree.Constraint, tree.Node], Expression | FuzzyArray] = field(factory=dict)
    failures: dict[tree.Node, ModelError] = field(factory=dict)
    warnings: list[Diagnostic] = field(factory=list)
    term_count: int = 0

    def count_terms(self, more: int, where: Span) -> None:
        self.term_count += more
        self.limits.check("terms", self.term_count, "the model has at least {} terms", where)
