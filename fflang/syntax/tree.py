"""The frozen syntax tree. Every node knows its span in the source."""

from collections.abc import Iterator, Sequence

from attrs import frozen

from fflang.base.diagnostics import Source, Span


@frozen(eq=False)
class Node:
    span: Span

    def children(self) -> Sequence["Node"]:
        return ()


@frozen(eq=False)
class Number(Node):
    value: float


@frozen(eq=False)
class Text(Node):
    value: str


@frozen(eq=False)
class Name(Node):
    name: str
    subscripts: tuple[Node, ...] = ()

    def children(self) -> Sequence[Node]:
        return self.subscripts


@frozen(eq=False)
class Listed(Node):
    """A node whose children are one flat list, however long."""

    items: tuple[Node, ...]

    def children(self) -> Sequence[Node]:
        return self.items


@frozen(eq=False)
class Call(Listed):
    name: str


@frozen(eq=False)
class Group(Listed):
    """A fuzzy number, or a tuple of members. With `shape`, the items are a core and spreads."""

    shape: Name | None = None


class Row(Listed):
    """`[a, b, c]`"""

    __slots__ = ()


@frozen(eq=False)
class Chain(Listed):
    """Items joined left to right; `inverted` marks those that are subtracted, or divided by."""

    inverted: tuple[bool, ...]


class Sum(Chain):
    __slots__ = ()


class Product(Chain):
    __slots__ = ()


@frozen(eq=False)
class Operation(Listed):
    """`and`, `or`, `not`, `in`, `..` or a relation."""

    operator: str


@frozen(eq=False)
class Braces(Listed):
    """A list of members, or the indices of a sum, declaration or constraint."""

    condition: Node | None

    @property
    def is_indexing(self) -> bool:
        return self.condition is not None or any(is_operation(item, "in", "..") for item in self.items)

    def children(self) -> Sequence[Node]:
        return (*self.items, self.condition) if self.condition else self.items


@frozen(eq=False)
class Total(Node):
    indexing: Braces
    body: Node

    def children(self) -> Sequence[Node]:
        return self.indexing, self.body


@frozen(eq=False)
class Choice(Node):
    """A flat chain of `if ... then ... else if ...`."""

    cases: tuple[tuple[Node, Node], ...]
    otherwise: Node

    def children(self) -> Sequence[Node]:
        return (*(part for case in self.cases for part in case), self.otherwise)


@frozen(eq=False)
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


@frozen(eq=False)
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


@frozen(eq=False)
class VarDeclaration(Declaration):
    traits: tuple[Name, ...] = ()
    shape: Name | None = None
    within: tuple[Node, ...] = ()

    def children(self) -> Sequence[Node]:
        return (self.indexing, *self.within) if self.indexing else self.within


@frozen(eq=False)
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


@frozen(eq=False, kw_only=True)
class Objective(Statement):
    maximise: bool


@frozen(eq=False, kw_only=True)
class Constraint(Statement):
    """Two items and one relation, or a range of three items and two."""

    relations: tuple[str, ...]


@frozen(eq=False)
class Method(Listed):
    """`items` holds the value of each option in `options`."""

    name: Name
    options: tuple[Name, ...]


@frozen(eq=False)
class Module:
    """`unsure` holds what broken statements may have declared, so that no further error follows from those."""

    source: Source
    statements: tuple[Node, ...]
    unsure: frozenset[str]


def is_operation(node: Node, *operators: str) -> bool:
    return isinstance(node, Operation) and node.operator in operators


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


def names_in(node: Node) -> set[str]:
    return {part.name for part in walk(node) if isinstance(part, Name)}
