"""The frozen syntax tree. Every node knows its span in the source."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from attrs import frozen

from fflang.base.diagnostics import ModelError, Source, Span

SET_OPERATORS = ("union", "diff", "inter", "cross")
ARITHMETIC = ("^", "mod", "div")
QUANTIFIERS = ("exists", "forall")
_N = TypeVar("_N", bound="Node")


@frozen(eq=False, repr=False)
class Node:
    span: Span

    def __repr__(self) -> str:
        """One for all nodes: making one for each class would slow every start."""
        return f"<{type(self).__name__} {self.span.brief}>"

    def children(self) -> Sequence["Node"]:
        return ()


@frozen(eq=False, repr=False)
class Number(Node):
    value: float


@frozen(eq=False, repr=False)
class Text(Node):
    value: str


@frozen(eq=False, repr=False)
class Name(Node):
    name: str
    subscripts: tuple[Node, ...] = ()

    def children(self) -> Sequence[Node]:
        return self.subscripts


@frozen(eq=False, repr=False)
class Listed(Node):
    """A node whose children are one flat list, however long."""

    items: tuple[Node, ...]

    def children(self) -> Sequence[Node]:
        return self.items


@frozen(eq=False, repr=False)
class Call(Listed):
    name: str


@frozen(eq=False, repr=False)
class Group(Listed):
    """A fuzzy number, or a tuple of members. With `shape`, the items are a core and spreads."""

    shape: Name | None = None


class Row(Listed):
    """`[a, b, c]`: a list, or an interval where no list can stand."""

    __slots__ = ()


@frozen(eq=False, repr=False)
class Joined(Listed):
    """Items joined left to right; `inverted` marks those that are subtracted, or divided by."""

    inverted: tuple[bool, ...]


class Sum(Joined):
    __slots__ = ()


class Product(Joined):
    __slots__ = ()


@frozen(eq=False, repr=False)
class Operation(Listed):
    """`and`, `or`, `not`, `in`, a relation, `..` with its step if any, or one of `SET_OPERATORS` or `ARITHMETIC`."""

    operator: str


@frozen(eq=False, repr=False)
class Braces(Listed):
    """A list of members, or the indices of a sum, declaration or constraint."""

    condition: Node | None

    @property
    def is_indexing(self) -> bool:
        return self.condition is not None or any(
            is_operation(item, "in", "..", *SET_OPERATORS) or is_iterated(item, "setof") for item in self.items
        )

    def children(self) -> Sequence[Node]:
        return (*self.items, self.condition) if self.condition else self.items


@frozen(eq=False, repr=False)
class Keyed(Node):
    """`{"nut": 4, "bolt": 5}`"""

    keys: tuple[Node, ...]
    values: tuple[Node, ...]

    def children(self) -> Sequence[Node]:
        return (*self.keys, *self.values)


@frozen(eq=False, repr=False)
class Iterated(Node):
    """`sum`, `prod`, `min`, `max`, `setof` or one of `QUANTIFIERS`, over some indices."""

    operator: str
    indexing: Braces
    body: Node

    def children(self) -> Sequence[Node]:
        return self.indexing, self.body


@frozen(eq=False, repr=False)
class Choice(Node):
    """A flat chain of `if ... then ... else if ...`."""

    cases: tuple[tuple[Node, Node], ...]
    otherwise: Node

    def children(self) -> Sequence[Node]:
        return (*(part for case in self.cases for part in case), self.otherwise)


@frozen(eq=False, repr=False)
class Table(Node):
    """`from "file" ...`. The `layout` is `long`, `matrix`, `rows`, `columns`, `row` or `column`.

    `labels` follow `except`, `row` or `column`. Only a long table has `keys`, `values` and a `shape`.
    """

    path: str
    sheet: str | None
    encoding: str | None
    layout: str
    labels: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    shape: Name | None = None


@frozen(eq=False, repr=False)
class Declaration(Node):
    """`span` is that of the name. A set or parameter without a `value` is given by the caller."""

    name: str
    indexing: Braces | None = None
    value: Node | None = None
    default: Node | None = None

    def children(self) -> Sequence[Node]:
        return [part for part in (self.indexing, self.value, self.default) if part]


class ShapeDeclaration(Declaration):
    __slots__ = ()


class SetDeclaration(Declaration):
    __slots__ = ()


class ParamDeclaration(Declaration):
    __slots__ = ()


class LetDeclaration(Declaration):
    __slots__ = ()


@frozen(eq=False, repr=False)
class VarDeclaration(Declaration):
    traits: tuple[Name, ...] = ()
    shape: Name | None = None
    lower: Node | None = None
    upper: Node | None = None

    def children(self) -> Sequence[Node]:
        return [part for part in (self.indexing, self.lower, self.upper) if part]


@frozen(eq=False, repr=False)
class Assertion(Node):
    indexing: Braces | None
    condition: Node

    def children(self) -> Sequence[Node]:
        return (self.indexing, self.condition) if self.indexing else (self.condition,)


@frozen(eq=False, repr=False)
class Statement(Listed):
    """An objective or a constraint: expressions in `items`, then clauses."""

    name: Name | None
    by: Node | None
    tolerance: Node | None
    goal: Node | None = None
    indexing: Braces | None = None
    weight: Node | None = None

    def children(self) -> Sequence[Node]:
        others = (self.indexing, self.by, self.tolerance, self.goal, self.weight)
        return (*self.items, *(part for part in others if part))


@frozen(eq=False, repr=False, kw_only=True)
class Objective(Statement):
    """`is_equation` tells `max z = ...` from `max z: ...`."""

    maximise: bool
    is_equation: bool


@frozen(eq=False, repr=False, kw_only=True)
class Constraint(Statement):
    """Two items and one relation, or a range of three items and two."""

    relations: tuple[str, ...]


@frozen(eq=False, repr=False)
class CommaRange(Node):
    """`a >= b, c >= d`: a range on each of b and c, or two constraints. Only what the names mean can tell."""

    ranges: tuple[Constraint, ...]
    apart: tuple[Constraint, ...]


@frozen(eq=False, repr=False)
class MethodChoice(Listed):
    """`items` holds the value of each option in `options`."""

    name: Name
    options: tuple[Name, ...]


@frozen(eq=False, repr=False)
class Module:
    """`broken` has each name that a malformed statement may have declared, and that statement's error."""

    source: Source
    statements: tuple[Node, ...]
    broken: Mapping[str, ModelError]


def is_operation(node: Node, *operators: str) -> bool:
    return isinstance(node, Operation) and node.operator in operators


def is_iterated(node: Node, *operators: str) -> bool:
    return isinstance(node, Iterated) and node.operator in operators


def as_keyed(node: Node) -> Node:
    """As a parameter's value, `{}` and `{key: value}` are keyed data, though they read as braces."""
    if isinstance(node, Braces) and len(node.items) == bool(node.condition):
        return Keyed(node.span, node.items, (node.condition,) if node.condition else ())
    return node


def copied(node: _N) -> _N:
    """New nodes for the same text, whose names may then mean something else."""
    return copy.deepcopy(node, {id(node.span.source): node.span.source})


def elements(node: Node) -> tuple[Node, ...]:
    """The parts of a tuple such as `(i, j)`, or the node alone."""
    return node.items if isinstance(node, Group) and node.shape is None else (node,)


def binder(item: Node) -> tuple[tuple[Node, ...], Node]:
    """An item of an indexing as its pattern, which is empty for a bare set, and its set."""
    if isinstance(item, Operation) and item.operator == "in":
        return elements(item.items[0]), item.items[1]
    return (), item


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending.extend(current.children())
