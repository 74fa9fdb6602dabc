"""How the numbers of an expression were written: their widest kind, and their shapes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from fflang.fuzzy.array import KIND_OF_COUNT, Kind
from fflang.fuzzy.shapes import STRAIGHT, Sides
from fflang.syntax import tree


class Notation(NamedTuple):
    kind: Kind = Kind.CRISP
    sides: frozenset[Sides] = frozenset()
    has_points: bool = False
    has_spreads: bool = False

    @classmethod
    @lru_cache
    def written(cls, kind: Kind, sides: Sides | None = None) -> "Notation":
        """Numbers written as points or, with `sides`, as a core and spreads."""
        if kind == Kind.CRISP:
            return cls()
        return cls(kind, frozenset([sides or STRAIGHT]), sides is None, sides is not None)

    @classmethod
    def widest(cls, notations: Iterable["Notation"]) -> "Notation":
        every = set(notations) - {_CRISP}
        if len(every) <= 1:
            return next(iter(every), _CRISP)
        return cls(
            max(n.kind for n in every),
            frozenset().union(*(n.sides for n in every)),
            any(n.has_points for n in every),
            any(n.has_spreads for n in every),
        )


_CRISP = Notation()


class Survey:
    """Reads notations off expressions, and notes the shapes of each variable's coefficients."""

    def __init__(
        self, parameters: Mapping[str, Notation], shapes: Mapping[str, Sides], declared: Mapping[str, tree.Declaration]
    ) -> None:
        self._parameters = parameters
        self._shapes = shapes
        self._declared = declared
        self.coefficient_sides: defaultdict[str, set[Sides]] = defaultdict(set)

    def notation(self, node: tree.Node, mentions: list[str]) -> Notation:
        """Appends to `mentions` each variable and parameter whose value `node` uses."""
        if isinstance(node, tree.Name):
            if node.name in self._parameters or self._is_variable(node.name):
                mentions.append(node.name)
            return self._parameters.get(node.name, _CRISP)
        if isinstance(node, tree.Group):
            sides = self._shapes.get(node.shape.name, STRAIGHT) if node.shape else None
            return Notation.written(KIND_OF_COUNT.get(len(node.items), Kind.CRISP), sides)
        if isinstance(node, tree.Product):
            return self._product(node, mentions)
        if isinstance(node, tree.Total):
            return self.notation(node.body, mentions)
        if isinstance(node, tree.Sum | tree.Row | tree.Choice):
            return Notation.widest([self.notation(child, mentions) for child in node.children()])
        return _CRISP

    def _is_variable(self, name: str) -> bool:
        return isinstance(self._declared.get(name), tree.VarDeclaration)

    def _product(self, node: tree.Product, mentions: list[str]) -> Notation:
        notations, variables, sides = [], [], set[Sides]()
        for factor in node.items:
            start = len(mentions)
            notations.append(self.notation(factor, mentions))
            held = [name for name in mentions[start:] if self._is_variable(name)]
            variables += held
            if not held:
                sides |= notations[-1].sides
        for name in variables:
            self.coefficient_sides[name] |= sides
        return Notation.widest(notations)
