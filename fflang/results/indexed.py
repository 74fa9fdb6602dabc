"""A result's values by name, and for an indexed name by key."""

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

from fflang.base.diagnostics import did_you_mean
from fflang.data.members import Member, as_member
from fflang.data.sets import Domain
from fflang.expansion.naming import find_element
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.solving.values import Values

if TYPE_CHECKING:
    import polars as pl

Key = Member | tuple[Member, ...]


class Indexed(Mapping[Key, FuzzyNumber]):
    """The values of one indexed name: `ship["Köln", "NA"]`. A variable states its `kind`."""

    def __init__(self, name: str, domain: Domain, array: FuzzyArray, kind: Kind | None = None) -> None:
        self._name, self._domain, self._array = name, domain, array
        self._is_crisp = bool(array.is_crisp.all()) if kind is None else kind == Kind.CRISP

    def __getitem__(self, key: Key) -> FuzzyNumber:
        members = [as_member(part) for part in (key if isinstance(key, tuple) else (key,))]
        position = self._domain.position([member for member in members if member is not None])
        if position is None or None in members:
            raise KeyError(key)
        return number_at(self._array, position)

    def __iter__(self) -> Iterator[Key]:
        return keys_of(self._domain)

    def __len__(self) -> int:
        return self._domain.size

    def items(self) -> ItemsView[Key, FuzzyNumber]:
        return self._all().items()

    def values(self) -> ValuesView[FuzzyNumber]:
        return self._all().values()

    def _all(self) -> dict[Key, FuzzyNumber]:
        """By position, which is many times faster than a search for each key."""
        return {key: number_at(self._array, at) for at, key in enumerate(self)}

    def to_polars(self) -> "pl.DataFrame":
        """A row for each element: its key, then `value` if it is crisp, and else its four points."""
        from fflang.render.sheets import indexed_frame

        return indexed_frame(self._domain, self._array, self._is_crisp)

    def to_pandas(self) -> Any:
        from fflang.render.sheets import to_pandas

        return to_pandas(self.to_polars())

    def __repr__(self) -> str:
        return f"<{self._name}: {len(self):,} values over {', '.join(self._domain.labels)}>"


def keys_of(domain: Domain) -> Iterator[Key]:
    return (key if len(key) > 1 else key[0] for key in domain.tuples())


def named(values: Values, name: str) -> Any:
    """A `FuzzyNumber`, or for an indexed name a mapping to them. The name is a variable's, or a `let`'s."""
    variable = values.table.by_name.get(name)
    if variable and variable.domain.width:
        return Indexed(name, variable.domain, values.array.take(variable.elements), variable.inferred.kind)
    for expression, array in values.expressions:
        if expression.name == name:
            return Indexed(name, expression.domain, array) if expression.domain.width else number_at(array)
    if (element := find_element(values.table, name)) is not None:
        return number_at(values.array, element)
    for expression, array in values.expressions:
        if name.startswith(expression.name) and name in (names := expression.domain.element_names(expression.name)):
            return number_at(array, names.index(name))
    raise KeyError(f"{name}: {did_you_mean(name, values.table.by_name, 'the model has no such variable')}")
