"""A result's values by name, and for an indexed name by key."""

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

from fflang.base.diagnostics import did_you_mean
from fflang.data.members import Member, as_member
from fflang.data.sets import Domain
from fflang.expansion.naming import name_parts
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
    stem, key = name_parts(str(name))
    every = {expression.name: (expression.domain, array) for expression, array in values.expressions}
    variable = values.table.by_name.get(stem)
    if not variable and stem not in every:
        is_objective = stem in values.objectives
        hint = did_you_mean(stem, [*values.table.by_name, *every], "the model has no such variable")
        raise KeyError(f"{name}: {'it is an objective, so see .objectives' if is_objective else hint}")
    domain, array, start = (variable.domain, values.array, variable.start) if variable else (*every[stem], 0)
    if domain.width and not key:
        whole = array.take(variable.elements) if variable else array
        return Indexed(stem, domain, whole, variable.inferred.kind if variable else None)
    if (position := domain.position(key)) is None:
        raise KeyError(f"{name}: {stem} has no such element")
    return number_at(array, start + position)
