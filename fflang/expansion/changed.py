"""Single elements of a parameter that the caller changes, whatever gives the others their values."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fflang.analysis.checked import CheckedModel
from fflang.analysis.notation import Notation
from fflang.base.arrays import Mask
from fflang.base.codes import Code
from fflang.base.diagnostics import Place, did_you_mean, error, shortened
from fflang.data.entries import arrange
from fflang.data.members import is_text
from fflang.data.objects import CallerData, flattened
from fflang.data.sets import Domain
from fflang.expansion.environment import Environment
from fflang.expansion.reading import Piece, Reader
from fflang.fuzzy.array import FuzzyArray, Kind
from fflang.fuzzy.shapes import LINEAR, Sides
from fflang.syntax import tree

# For each parameter, what the caller gave for some of its elements, the earliest first.
ChangedElements = Mapping[str, Sequence[object]]


class Part(NamedTuple):
    """Elements that came from outside the model's text, and how they were written."""

    piece: Piece
    notation: Notation


def check_change(environment: Environment, name: str, value: object) -> None:
    """`environment` is that of the model before the change."""
    node = _indexed_parameter(environment.model, name)
    if isinstance(value, str):
        hint = f"give a dict or a frame with keys; for all elements, use with_data({name}=...)"
        raise error(Code.BAD_DATA, node.span, f"the elements of {name} cannot be changed by text", hint)
    present = environment.parameters.get(name)
    if present is None or (isinstance(present.values, np.ndarray) and is_text(present.values).any()):
        return
    if (text := next((cell for cell in _cells(value).values() if isinstance(cell, str)), None)) is not None:
        message = f"{name} holds numbers, and {shortened(repr(text))} is text"
        raise error(Code.BAD_DATA, node.span, message, "give numbers, or tuples of three or four points")


def _indexed_parameter(model: CheckedModel, name: str) -> tree.Declaration:
    known = {n: node for n, node in model.declarations.items() if isinstance(node, tree.ParamDeclaration)}
    node = model.declarations.get(name)
    if node is None or not isinstance(node, tree.ParamDeclaration | tree.SetDeclaration):
        hint = did_you_mean(name, known, "declare it with param")
        raise error(Code.UNKNOWN_NAME, Place(model.source.name), f"the model has no parameter called {name}", hint)
    if name not in known or not node.indexing:
        hint = f"give its whole value, with with_data({name}=...)"
        raise error(Code.WRONG_USE, node.span, f"{name} is not a parameter with indices", hint)
    return node


def _cells(value: object) -> dict[tuple[object, ...], object]:
    return dict(flattened(value, ())) if isinstance(value, Mapping) else {}


def holds_members(value: object) -> bool:
    """Whether it is a dict of texts, and they are not just numbers that were left as text."""
    if not isinstance(value, Mapping) or not all(isinstance(cell, str) for _, cell in flattened(value, ())):
        return False
    return any(cell[:1].isalpha() for _, cell in flattened(value, ()))


def keyed_piece(reader: Reader, node: tree.Declaration, domain: Domain, value: object) -> Part:
    """The elements that `value` names. A frame is read as it would be for the whole parameter."""
    environment, cells = reader.environment, _cells(value)
    has_text = any(isinstance(cell, str) for cell in cells.values())
    if has_text:  # members' codes are exact as floats, so they are keyed as numbers are
        code = environment.vocabulary.code
        value = {key: code(cell) if isinstance(cell, str) else cell for key, cell in cells.items()}
    table = node.value if isinstance(node.value, tree.Table) else None
    columns, sides = ((*table.keys, *table.values), reader.sides(table.shape)) if table else ((), None)
    caller = CallerData(value, node.name, node.span, columns, environment.warnings)
    rows, values, kind = caller.values(domain, [name for name in domain.indices if name], sides)
    if rows is None:
        hint = f"give a dict or a frame with keys; for all elements, use with_data({node.name}=...)"
        raise error(Code.BAD_DATA, node.span, f"the data for {node.name} does not say which elements change", hint)
    values = arrange(rows, values, node.name, domain, FuzzyArray.crisp(np.full(domain.size, np.nan)))
    values = values.take(given := np.flatnonzero(~np.isnan(values.points[0])))
    if not has_text:
        return Part(Piece(given, values, node), Notation.written(kind, sides or common_sides(values)))
    if (values.points != np.rint(values.points[0])).any():
        hint = "members are strings or integers"
        raise error(Code.BAD_DATA, node.span, f"the data for {node.name} mixes members with other numbers", hint)
    return Part(Piece(given, values.points[0].astype(np.int64), node), Notation())


def without(parts: Sequence[Part], is_changed: Mask) -> Iterator[Part]:
    """A value that has been replaced has no more say in the kind of any variable."""
    for (rows, values, node), notation in parts:
        if len(kept := np.flatnonzero(~is_changed[rows])):
            rest = values.take(kept)
            if (kind := _widest_kind(rest)) < _widest_kind(values):
                notation = notation._replace(kind=kind) if kind else Notation()
            yield Part(Piece(rows[kept], rest, node), notation)


def _widest_kind(values: object) -> Kind:
    if not isinstance(values, FuzzyArray) or values.is_crisp.all():
        return Kind.CRISP
    return Kind.TRAPEZOIDAL if (values.points[1] != values.points[2]).any() else Kind.TRIANGULAR


def common_sides(values: FuzzyArray) -> Sides | None:
    """The curved sides of numbers that came as `FuzzyNumber` objects."""
    if not values.left and not values.right:
        return None
    return Sides(next(iter(values.left), LINEAR), next(iter(values.right), LINEAR))
