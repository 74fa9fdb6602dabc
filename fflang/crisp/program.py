"""The crisp program: columns, rows, and the place in the source that each came from."""

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from attrs import evolve, frozen

from fflang.base.arrays import Floats, Ints, Mask, floats, ints, join_floats, join_ints, narrow, run_of
from fflang.base.diagnostics import Span
from fflang.crisp.linear import Linear

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
SENSE_OF = {"<=": AT_MOST, "=": EQUAL, ">=": AT_LEAST}
RELATION_OF = {sense: relation for relation, sense in SENSE_OF.items()}


class Index(Protocol):
    size: int
    width: int

    def axes(self) -> list[tuple[list[str | int], Ints]]: ...

    def element_name(self, name: str, position: int) -> str: ...


class Family(NamedTuple):
    """A declaration or statement that owns columns or rows. `role` says which sort it is."""

    name: str
    role: str
    span: Span
    domain: Index | None = None


class Catalogue:
    """Numbers the elements of all families end to end, and the parts that an element may have."""

    def __init__(self) -> None:
        self.families: list[Family] = []
        self.parts: dict[str, int] = {"": 0}
        self._starts = [0]

    def add(self, family: Family) -> int:
        """The number of the family's first element."""
        self.families.append(family)
        self._starts.append(self._starts[-1] + (family.domain.size if family.domain else 1))
        return self._starts[-2]

    def part(self, name: str) -> int:
        return self.parts.setdefault(name, len(self.parts))

    def family_numbers(self, owners: Ints) -> Ints:
        return run_of(self._starts, owners)

    def has_role(self, owners: Ints, role: str) -> Mask:
        return np.array([family.role == role for family in self.families])[self.family_numbers(owners)]

    def _family_number(self, owner: int) -> int:
        """For one owner, without making an array of all the starts."""
        return bisect_right(self._starts, owner) - 1

    def family(self, owner: int) -> Family:
        return self.families[self._family_number(owner)]

    def element_name(self, owner: int) -> str:
        number = self._family_number(owner)
        name, _, _, index = self.families[number]
        return index.element_name(name, int(owner) - self._starts[number]) if index else name


class Labels(NamedTuple):
    owner: Ints
    part: Ints

    @classmethod
    def joined(cls, parts: Sequence["Labels"]) -> "Labels":
        return cls(join_ints([labels.owner for labels in parts]), join_ints([labels.part for labels in parts]))

    def take(self, at: Mask | Ints | slice) -> "Labels":
        return Labels(self.owner[at], self.part[at])


class Columns(NamedTuple):
    lower: Floats
    upper: Floats
    integer: Mask
    labels: Labels

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        return cls(
            join_floats([part.lower for part in parts]),
            join_floats([part.upper for part in parts]),
            np.concatenate([part.integer for part in parts]),
            Labels.joined([part.labels for part in parts]),
        )

    @property
    def size(self) -> int:
        return len(self.lower)

    def take(self, at: Mask | Ints) -> "Columns":
        return Columns(self.lower[at], self.upper[at], self.integer[at], self.labels.take(at))


class Rows(NamedTuple):
    """`forms` (merged) compared with 0, so a row's right side is minus its constant."""

    forms: Linear
    sense: Ints
    labels: Labels

    @classmethod
    def of(cls, forms: Linear, sense: Ints | int, owner: Ints | int, part: Ints | int = 0) -> "Rows":
        senses, owners, parts = (
            np.broadcast_to(narrow(np.asarray(given)), forms.size) for given in (sense, owner, part)
        )
        return cls(forms.merged(), senses, Labels(owners, parts))

    @classmethod
    def joined(cls, parts: Sequence["Rows"]) -> "Rows":
        forms = Linear.stacked([part.forms for part in parts])
        return cls(forms, join_ints([part.sense for part in parts]), Labels.joined([part.labels for part in parts]))

    @property
    def size(self) -> int:
        return self.forms.size

    @property
    def right_side(self) -> Floats:
        return 0.0 - self.forms.constant

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        right = self.right_side
        return np.where(self.sense == AT_MOST, -np.inf, right), np.where(self.sense == AT_LEAST, np.inf, right)

    def only(self, keep: Mask) -> "Rows":
        return Rows(self.forms.only(keep), self.sense[keep], self.labels.take(keep))

    def take(self, at: Ints) -> "Rows":
        return Rows(self.forms.take(at), self.sense[at], self.labels.take(at))

    @property
    def constant_and_true(self) -> Mask:
        lower, upper = self.bounds
        return np.asarray((self.forms.counts == 0) & (lower <= 0) & (upper >= 0))


NO_ROWS = Rows.of(Linear.of_constants(floats()), ints(), ints())
NO_COST = Linear.of_constants(np.zeros(1))


class QuadraticRow(NamedTuple):
    """One linear row, plus `value * first * second` for each of `products`."""

    row: Rows
    products: tuple[tuple[int, int, float], ...]


class Target(NamedTuple):
    """One merged linear form to optimise. `owner` names it."""

    form: Linear
    maximise: bool
    owner: int

    @property
    def sign(self) -> float:
        return 1.0 if self.maximise else -1.0

    @property
    def cost(self) -> Linear:
        return self.form.merged().times(-self.sign)

    def at(self, values: Floats) -> float:
        return float(self.form.at(values)[0]) + 0.0


@frozen(eq=False)
class Program:
    """In each of `pairs`, both columns are non-negative and at most one is not zero (SOS1).

    `cost` is one merged form, to be minimised.
    """

    catalogue: Catalogue
    columns: Columns
    rows: Rows
    pairs: Ints
    quadratic: tuple[QuadraticRow, ...] = ()
    cost: Linear = NO_COST

    def aimed_at(self, target: Target) -> "Program":
        return evolve(self, cost=target.cost)

    def with_bounds(self, lower: Floats, upper: Floats) -> "Program":
        return evolve(self, columns=self.columns._replace(lower=lower, upper=upper))

    def relaxed(self) -> "Program":
        """The LP in which nothing need be whole, and no pair binds."""
        columns = self.columns._replace(integer=np.zeros(self.columns.size, dtype=bool))
        return evolve(self, columns=columns, pairs=self.pairs[:0])

    @property
    def is_pure_lp(self) -> bool:
        return not (len(self.pairs) or self.quadratic or self.columns.integer.any())

    @property
    def in_quadratic_rows(self) -> Mask:
        found = np.zeros(self.columns.size, dtype=bool)
        for row, products in self.quadratic:
            found[[*row.forms.column, *(column for first, second, _ in products for column in (first, second))]] = True
        return found

    @property
    def entangled(self) -> Mask:
        """The columns that pairs or quadratic rows use."""
        found = self.in_quadratic_rows
        found[self.pairs.ravel()] = True
        return found

    def with_rows(self, rows: Sequence[Rows]) -> "Program":
        return evolve(self, rows=Rows.joined([self.rows, *rows])) if rows else self

    def column_span(self, column: int) -> Span:
        return self.catalogue.family(self.columns.labels.owner[column]).span

    def row_span(self, row: int) -> Span:
        return self.catalogue.family(self.rows.labels.owner[row]).span


class ProgramBuilder:
    """Gathers the columns, rows and pairs of a program, which may extend another."""

    def __init__(self, catalogue: Catalogue, base: Program | None = None) -> None:
        self.catalogue = catalogue
        self._columns = [base.columns] if base else []
        self._rows = [base.rows] if base else [NO_ROWS]
        self._pairs = [base.pairs] if base else [ints().reshape(0, 2)]
        self.quadratic = list(base.quadratic) if base else []
        self.cost = base.cost if base else NO_COST
        self.column_count = base.columns.size if base else 0

    def add_columns(
        self, owner: Ints, part: Ints | int, lower: Floats | float, upper: Floats | float, integer: Mask | bool = False
    ) -> Ints:
        size = len(owner)
        bounds = (np.broadcast_to(floats(bound), size) for bound in (lower, upper))
        labels = Labels(narrow(owner), np.broadcast_to(narrow(np.asarray(part)), size))
        self._columns.append(Columns(next(bounds), next(bounds), np.broadcast_to(integer, size), labels))
        self.column_count += size
        return np.arange(self.column_count - size, self.column_count)

    def add_column(self, owner: int, part: str, lower: float, upper: float) -> int:
        return int(self.add_columns(ints([owner]), self.catalogue.part(part), lower, upper)[0])

    def add_rows(self, rows: Rows) -> None:
        self._rows.append(rows)

    def add_pairs(self, first: Ints, second: Ints) -> None:
        self._pairs.append(np.stack([first, second], axis=1))

    def columns(self) -> Columns:
        self._columns = [Columns.joined(self._columns)]
        return self._columns[0]

    def build(self) -> Program:
        self._rows = [Rows.joined([rows for rows in self._rows if rows.size] or [NO_ROWS])]
        return Program(
            self.catalogue, self.columns(), self._rows[0], np.concatenate(self._pairs), tuple(self.quadratic), self.cost
        )
