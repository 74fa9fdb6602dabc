"""What every name means. `binder.py` decides it once, without data; every later pass reads it from here."""

import re
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from attrs import define, field, frozen

from fflang.base.diagnostics import ModelError, Span
from fflang.syntax import tree

DEFAULT_SHAPE = "LR"
_WORD = re.compile(r"[^\s\[(#]+")
_SUFFIX = re.compile(r"_\{?([^}]*)")


class WordClass(Enum):
    FUNCTION = "function"
    INFINITY = "value"
    MEASURE = "measure"
    COMPARISON = "comparison"
    METHOD = "method"
    OPTION = "option"
    CHOICE = "choice"
    TRAIT = "trait"
    SIDE = "side shape"
    SHAPE = "shape"


@frozen
class BuiltIn:
    """A word of the language. Methods, traits and side shapes are checked where they are read."""

    sort: WordClass
    word: str


@frozen
class BoundIndex:
    """An index, by the name in the braces that binds it."""

    node: tree.Name

    @property
    def span(self) -> Span:
        return self.node.span


@frozen(eq=False)
class Unresolved:
    """A name that means nothing. Whatever needs its value fails with this error, which is already reported."""

    problem: ModelError


Definition = tree.Declaration | tree.Objective
Meaning = Definition | BoundIndex | BuiltIn | Unresolved


class Use(NamedTuple):
    """`span` is the word alone, without subscripts, arguments or a shape's underscore."""

    span: Span
    meaning: Meaning

    @property
    def declared_at(self) -> Span | None:
        """The word that declares it. For a variable that no statement declares, that is its first use."""
        if isinstance(self.meaning, tree.Objective):
            return self.meaning.name.span if self.meaning.name else None
        return self.meaning.span if isinstance(self.meaning, tree.Declaration | BoundIndex) else None


@define(eq=False)
class Bindings:
    """`meanings` has an entry for every name and call, and for every declaration, which means itself.

    `needs` gives the definitions that each statement uses.
    """

    meanings: dict[tree.Node, Meaning] = field(factory=dict)
    needs: dict[tree.Node, set[Definition]] = field(factory=dict)
    suffixes: set[tree.Node] = field(factory=set)
    _indices: dict[tree.Node, frozenset[str]] = field(factory=dict)

    def __getitem__(self, node: tree.Node) -> Meaning:
        """Raises the error of a name that means nothing."""
        meaning = self.meanings[node]
        if isinstance(meaning, Unresolved):
            raise ModelError(meaning.problem.diagnostics)
        return meaning

    def word(self, node: tree.Node, sort: WordClass) -> str:
        """The built-in word of that sort which the node is, or nothing."""
        meaning = self[node] if node in self.meanings else None
        return meaning.word if isinstance(meaning, BuiltIn) and meaning.sort is sort else ""

    def index(self, node: tree.Node) -> str | None:
        """The index that the node is, if it is one."""
        meaning = self.meanings.get(node)
        return meaning.node.name if isinstance(meaning, BoundIndex) else None

    def binds(self, node: tree.Node) -> str | None:
        """The index that this part of a pattern brings in. Any other part selects."""
        meaning = self.meanings.get(node)
        return meaning.node.name if isinstance(meaning, BoundIndex) and meaning.node is node else None

    def indices_in(self, node: tree.Node) -> frozenset[str]:
        """An index never hides another, so within one statement its name is enough."""
        if node not in self._indices:
            self._indices[node] = frozenset(filter(None, map(self.index, tree.walk(node))))
        return self._indices[node]

    def definitions_in(self, node: tree.Node) -> Iterator[Definition]:
        found = (self.meanings.get(part) for part in tree.walk(node) if isinstance(part, tree.Name))
        return (meaning for meaning in found if isinstance(meaning, Definition))

    def uses(self) -> list[Use]:
        """Every word that has a meaning, in the order of the text. The words that declare are among them."""
        found = dict.fromkeys(Use(self._word_span(node), meaning) for node, meaning in self.meanings.items())
        return sorted(found, key=lambda use: (use.span.source.name, use.span.start))

    def _word_span(self, node: tree.Node) -> Span:
        source, start, end = node.span
        if node in self.suffixes and (match := _SUFFIX.match(source.text, start, end)):
            return Span(source, *match.span(1))
        match = _WORD.match(source.text, start, end)
        return Span(source, *match.span()) if match else node.span
