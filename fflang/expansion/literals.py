"""Reads long runs of written-out numbers and terms into arrays in one step."""

from collections.abc import Sequence

import numpy as np

from fflang.base.arrays import floats, ints
from fflang.expansion.expression import Expression, Terms, site_of
from fflang.expansion.reading import Reader
from fflang.fuzzy.array import FuzzyArray
from fflang.syntax import tree


def plain_points(node: tree.Node) -> list[float] | None:
    """The four points of a literal such as `3` or `(1, 2, 4)`. Anything else, valid or not, gives None."""
    if isinstance(node, tree.Number):
        return [node.value] * 4
    if isinstance(node, tree.Group) and node.shape is None and len(node.items) in (3, 4):
        parts = [item.value for item in node.items if isinstance(item, tree.Number)]
        if len(parts) == len(node.items) and parts == sorted(parts):
            return [parts[0], parts[1], parts[-2], parts[-1]]
    return None


def plain_terms(reader: Reader, node: tree.Sum) -> tuple[Expression | None, Sequence[int]]:
    """The terms like `(1, 2, 4)*x` of a scalar sum, and the positions of its other terms."""
    meanings, variables = reader.bindings.meanings, reader.environment.variables
    points: list[float] = []
    elements, sites, others, signs = [], [], [], []
    for at, (item, subtracted) in enumerate(zip(node.items, node.inverted, strict=True)):
        coefficient: list[float] | None = [1.0] * 4
        name = item
        if isinstance(item, tree.Product) and item.inverted == (False, False):
            coefficient, name = plain_points(item.items[0]), item.items[1]
        meaning = meanings[name] if isinstance(name, tree.Name) and not name.subscripts else None
        variable = variables.get(meaning.name) if isinstance(meaning, tree.VarDeclaration) else None
        if coefficient is None or variable is None or variable.domain.width:
            others.append(at)
            continue
        points += coefficient
        signs.append(-1.0 if subtracted else 1.0)
        elements.append(variable.start)
        sites.append(site_of(item.span))
    if not points:
        return None, others
    coefficients = FuzzyArray(floats(points).reshape(-1, 4).T).scaled(floats(signs))
    terms = Terms(np.zeros(len(signs), dtype=np.int64), coefficients, ints(sites), ints(elements))
    return Expression(FuzzyArray.zeros(1), terms), others
