"""What hover tells of each variable, set and parameter."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from fflang.base.diagnostics import shortened
from fflang.data.sets import Domain
from fflang.expansion.environment import Environment, Parameter
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import number_at
from fflang.render.facts import sign_within
from fflang.render.numbers import written

_SHOWN = 5


class HoverLine(NamedTuple):
    """`value` may be users' text."""

    topic: str
    value: str
    reason: str = ""


def facts_of(
    program: FuzzyProgram, environment: Environment, signs: Mapping[str, tuple[str, str]]
) -> Iterator[tuple[str, list[HoverLine]]]:
    """`signs` are those that the constraints bear on too."""
    for variable in program.variables.declared:
        kind, sides, kind_reason, sides_reason = variable.inferred
        sign = signs.get(variable.name) or (sign_within(variable.lower, variable.upper), variable.sign_reason)
        facts = [HoverLine("kind", f"{kind}, integer" if variable.integer else str(kind), kind_reason)]
        facts += [HoverLine("shape", str(sides), sides_reason)] if kind else []
        yield variable.name, [*facts, HoverLine("sign", *sign), *_size(variable.domain)]
    yield from data_facts(program, environment)


def data_facts(program: FuzzyProgram, environment: Environment) -> Iterator[tuple[str, list[HoverLine]]]:
    for name, members in environment.sets.items():
        keys = Domain([members], environment.vocabulary).element_names("", np.arange(min(members.size, _SHOWN)))
        shown = [shortened(key[1:-1] if len(members.columns) == 1 else f"({key[1:-1]})") for key in keys]
        listed = ", ".join([*shown, "..."] if members.size > _SHOWN else shown)
        yield name, [HoverLine("members", f"{{{listed}}}", f"{members.size:,} in all")]
    for name, parameter in environment.parameters.items():
        yield name, [*_size(parameter.domain), *_first_values(name, parameter, program)]


def _size(domain: Domain) -> list[HoverLine]:
    return [HoverLine("elements", f"{domain.size:,}")] if domain.width else []


def _first_values(name: str, parameter: Parameter, program: FuzzyProgram) -> Iterator[HoverLine]:
    domain, first = parameter.domain, np.arange(min(parameter.domain.size, _SHOWN))
    values = parameter.values.take(first)
    for at, element in enumerate(domain.element_names(name, first)):
        if isinstance(values, FuzzyArray):
            value = written(number_at(values, at), program)
        else:
            value = f'"{domain.vocabulary.member(int(values[at]))}"'
        yield HoverLine("value", f"{shortened(element)} = {shortened(value)}")
