"""Finds the element that a name such as `ship[Köln,NA]` stands for."""

import re

from fflang.expansion.program import VariableTable
from fflang.syntax.tokens import normal_name

_SUBSCRIPT = re.compile(r'\s*(?:"((?:[^"]|"")*)"|([^,]*?))\s*(,|$)', re.DOTALL)


def find_element(table: VariableTable, name: str) -> int | None:
    stem, bracket, rest = name.strip().partition("[")
    variable = table.by_name.get(normal_name(stem.strip()))
    if variable is None or (bracket and not rest.endswith("]")):
        return None
    key = []
    for match in _SUBSCRIPT.finditer(rest[:-1]) if bracket else ():
        key.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        if not match[3]:
            break
    position = variable.domain.position(key)
    return None if position is None else variable.start + position
