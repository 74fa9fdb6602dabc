"""Finds the element or objective that a name such as `ship[Köln,NA]` stands for."""

import re

from attrs import evolve

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, did_you_mean, error, listed
from fflang.data.members import clean
from fflang.data.sets import indexed_name
from fflang.expansion.program import FuzzyProgram, VariableTable
from fflang.syntax.tokens import normal_name

_SUBSCRIPT = re.compile(r'\s*(?:"((?:[^"]|"")*)"|([^,]*?))\s*(,|$)', re.DOTALL)


def name_parts(name: str) -> tuple[str, list[str]]:
    """The stem and the key. A name with an open bracket is all stem, and so matches nothing."""
    stem, bracket, rest = name.strip().partition("[")
    if bracket and not rest.endswith("]"):
        return name, []
    key = []
    for match in _SUBSCRIPT.finditer(rest[:-1]) if bracket else ():
        key.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        if not match[3]:
            break
    return normal_name(stem.strip()), key


def find_element(table: VariableTable, name: str) -> int | None:
    stem, key = name_parts(name)
    if (variable := table.by_name.get(stem)) is None:
        return None
    position = variable.domain.position(key)
    return None if position is None else variable.start + position


def with_one_objective(program: FuzzyProgram, name: str) -> FuzzyProgram:
    """`z` keeps every element of an indexed objective, and `z[a]` just one."""
    stem, key = name_parts(str(name))
    wanted = indexed_name(stem, [clean(member) for member in key])
    if kept := [o for o in program.objectives if wanted in (o.name, o.name.partition("[")[0])]:
        return evolve(program, objectives=kept)
    names = [objective.name for objective in program.objectives]
    hint = did_you_mean(wanted, names, f"choose from {listed(names)}" if names else "it has no objective at all")
    raise error(Code.UNKNOWN_NAME, Place(program.source.name), f"the model has no objective called {name}", hint)
