"""How the numbers of an expression were written: their widest kind, and their shapes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from fflang.analysis.bindings import Bindings, BuiltIn, Definition, Meaning
from fflang.analysis.checked import body_of
from fflang.fuzzy.array import KIND_OF_COUNT, Kind
from fflang.fuzzy.functions import FUNCTIONS, Role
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
        every = set(notations)
        every.discard(_CRISP)
        if len(every) <= 1:
            return next(iter(every), _CRISP)
        return cls(
            max(n.kind for n in every),
            frozenset().union(*(n.sides for n in every)),
            any(n.has_points for n in every),
            any(n.has_spreads for n in every),
        )


_CRISP = Notation()
_MENTIONED = (tree.VarDeclaration, tree.ParamDeclaration)


class Survey:
    """Reads notations off expressions, and notes the shapes of each variable's coefficients.

    `parameters` is filled as each gets its data.
    """

    def __init__(self, bindings: Bindings, shapes: Mapping[str, Sides]) -> None:
        self._meanings = bindings.meanings
        self._shapes = shapes
        self._expressions: dict[Meaning, tuple[Notation, list[tree.Declaration]]] = {}
        self.parameters: dict[tree.Declaration, Notation] = {}
        self.coefficient_sides: defaultdict[tree.Declaration, set[Sides]] = defaultdict(set)

    def define(self, node: Definition) -> None:
        """From now on, the name of this `let` or objective stands for its expression."""
        mentions: list[tree.Declaration] = []
        self._expressions[node] = self.notation(body_of(node), mentions), list(dict.fromkeys(mentions))

    def notation(self, node: tree.Node, mentions: list[tree.Declaration]) -> Notation:
        """Appends to `mentions` each variable and parameter whose value `node` uses."""
        match node:
            case tree.Product():
                return self._product(node, mentions)
            case tree.Name():
                return self._name(self._meanings[node], mentions)
            case tree.Group():
                return self._group(node)
            case tree.Sum() | tree.Choice():
                return Notation.widest([self.notation(child, mentions) for child in node.children()])
            case tree.Iterated() if node.operator not in tree.QUANTIFIERS:
                return self.notation(node.body, mentions)
            case tree.Row():
                return Notation.written(FUNCTIONS["interval"].kind)
            case tree.Call():
                return self._call(node, mentions)
        return _CRISP

    def _group(self, node: tree.Group) -> Notation:
        sides = self._shapes.get(node.shape.name, STRAIGHT) if node.shape else None
        return Notation.written(KIND_OF_COUNT.get(len(node.items), Kind.CRISP), sides)

    def _name(self, meaning: Meaning, mentions: list[tree.Declaration]) -> Notation:
        if isinstance(meaning, _MENTIONED):
            mentions.append(meaning)
            return self.parameters.get(meaning, _CRISP)
        notation, mentioned = self._expressions.get(meaning, (_CRISP, ()))
        mentions += mentioned
        return notation

    def _call(self, node: tree.Call, mentions: list[tree.Declaration]) -> Notation:
        if not isinstance(meaning := self._meanings[node], BuiltIn):
            return _CRISP
        function = FUNCTIONS[meaning.word]
        if function.role is Role.EXTREME:
            return Notation.widest([self.notation(item, mentions) for item in node.items])
        if function.role is Role.MEASURE:  # the measure of a constant is just a crisp number
            inside: list[tree.Declaration] = []
            notation = self.notation(node.items[0], inside)
            if any(isinstance(mentioned, tree.VarDeclaration) for mentioned in inside):
                mentions += inside
                return notation
        return Notation.written(function.kind)

    def _product(self, node: tree.Product, mentions: list[tree.Declaration]) -> Notation:
        first, last = node.items[0], self._meanings.get(node.items[-1])
        if len(node.items) == 2 and isinstance(first, tree.Group) and isinstance(last, tree.VarDeclaration):
            notation = self._group(first)  # the usual written-out term, in fewer steps
            mentions.append(last)
            self.coefficient_sides[last] |= notation.sides
            return notation
        notations: list[Notation] = []
        variables: list[tree.Declaration] = []
        sides: set[Sides] = set()
        for factor in node.items:
            start = len(mentions)
            notations.append(self.notation(factor, mentions))
            held = len(variables)
            for at in range(start, len(mentions)):
                if isinstance(mentions[at], tree.VarDeclaration):
                    variables.append(mentions[at])
            if held == len(variables):
                sides |= notations[-1].sides
        for variable in variables:
            self.coefficient_sides[variable] |= sides
        return Notation.widest(notations)
