"""A model's sets and parameters, read back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fflang.base.arrays import Ints, floats
from fflang.base.diagnostics import did_you_mean, listed
from fflang.data.members import is_text
from fflang.data.sets import Domain, TupleSet
from fflang.expansion.environment import Environment, Parameter, SetValue
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import number_at
from fflang.results.indexed import Indexed, Key, keys_of
from fflang.syntax import tree
from fflang.syntax.tokens import normal_name


class ModelData(Mapping[str, Any]):
    """A set is a list, a number a `FuzzyNumber`, and anything with indices a mapping to those."""

    def __init__(self, environment: Environment) -> None:
        self._environment = environment
        self._declared = {
            name: node
            for name, node in environment.model.declarations.items()
            if isinstance(node, tree.SetDeclaration | tree.ParamDeclaration)
        }
        self._names = [name for name, node in self._declared.items() if node not in environment.failures]

    def __getitem__(self, name: str) -> Any:
        environment, name = self._environment, normal_name(str(name))
        if (node := self._declared.get(name)) is None:
            hint = did_you_mean(name, self._declared, "the model has no such set or parameter")
            raise KeyError(f"{name}: {hint}")
        if node in environment.failures:
            raise KeyError(f"{name}: {environment.failures[node].diagnostics[0].message}")
        if name in environment.sets:
            return self._members(environment.sets[name].columns)
        if name in environment.indexed_sets:
            return self._sets(*environment.indexed_sets[name])
        return self._parameter(name, environment.parameters[name])

    def _members(self, columns: Sequence[Ints]) -> list[Key]:
        return list(keys_of(Domain([TupleSet(columns, ())], self._environment.vocabulary)))

    def _sets(self, domain: Domain, value: SetValue) -> dict[Key, list[Key]]:
        members = self._members(value.columns)
        if value.owners is None:
            return {key: list(members) for key in keys_of(domain)}
        numbered: dict[int, list[Key]] = {}
        for number, member in zip(value.members.columns[-1].tolist(), members, strict=True):
            numbered.setdefault(number, []).append(member)
        owners = zip(keys_of(domain), value.owners.tolist(), strict=True)
        return {key: list(numbered.get(number, ())) for key, number in owners}

    def _parameter(self, name: str, parameter: Parameter) -> Any:
        domain, values = parameter.domain, parameter.values.take(np.arange(parameter.domain.size))
        if isinstance(values, np.ndarray):
            if is_text(values).any():
                members = self._members([values])
                return dict(zip(keys_of(domain), members, strict=True)) if domain.width else members[0]
            values = FuzzyArray.crisp(floats(values))
        return Indexed(name, domain, values) if domain.width else number_at(values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<data: {listed(self._names, 20)}>"
