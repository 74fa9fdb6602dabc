"""What the compiler knows of a model from its text alone, however unfinished that is."""

from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

from fflang.analysis.bindings import BoundIndex, Meaning
from fflang.analysis.names import check_names
from fflang.base.diagnostics import Errors, Source, Span
from fflang.base.limits import Limits, within_the_machine
from fflang.methods.presets import option_forms
from fflang.syntax import tree
from fflang.syntax.parser import parse_model
from fflang.syntax.statements import split_statements
from fflang.syntax.tokens import Token, tokenise

Symbol = Meaning | tree.Constraint


class Word(NamedTuple):
    """A name in the text, and what it stands for. `home` is the word that declares that, if the text has one."""

    span: Span
    symbol: Symbol
    home: Span | None


def statements_of(source: Source) -> list[list[Token]]:
    """The tokens of each statement, whether or not it parses."""
    found: list[list[Token]] = []
    with Errors(patient=True).catching():
        found.extend(split_statements(list(tokenise(source)), Limits()))
    return found


class Draft:
    def __init__(self, source: Source) -> None:
        self.source, errors, limits = source, Errors(patient=True), Limits()
        self.module = tree.Module(source, (), {})
        with errors.catching(), within_the_machine():
            limits.check("model_size", len(source.text), "the model holds {} characters", Span(source, 0, 0))
            self.module = parse_model(source, limits, errors)
        self.syntax_errors = list(errors.found)
        self.checked = check_names(self.module, option_forms(), errors)
        self.errors = list(errors.found)

    @cached_property
    def words(self) -> list[Word]:
        """In the order of the text. A bound that several variables share may give one span several symbols."""
        found = [Word(use.span, use.meaning, use.declared_at) for use in self.checked.bindings.uses()]
        found += (Word(node.name.span, node, node.name.span) for node in self.checked.constraints if node.name)
        return sorted(found, key=lambda word: word.span.start)

    def word_at(self, offset: int) -> Word | None:
        """The cursor may also stand just after the word."""
        at = bisect_right(self.words, offset, key=lambda word: word.span.start) - 1
        return self.words[at] if at >= 0 and offset <= self.words[at].span.end else None

    def occurrences(self, word: Word) -> list[Span]:
        """Every word that means the same, in any spelling."""
        return list(dict.fromkeys(other.span for other in self.words if other.symbol == word.symbol))

    def definition(self, word: Word) -> Span | None:
        return word.home or (word.symbol.span if isinstance(word.symbol, tree.Objective) else None)

    def binding_item(self, index: BoundIndex) -> Span:
        """The part of an indexing, such as `(i, j) in ARCS`, that brings the index in."""
        nodes = (node for statement in self.checked.bindings.needs for node in tree.walk(statement))
        items = (node for node in nodes if any(part is index.node for part in tree.binder(node)[0]))
        return next(items, index.node).span

    @cached_property
    def _statement_spans(self) -> list[Span]:
        return [tokens[0].span.to(tokens[-1].span) for tokens in statements_of(self.source)]

    def statement_around(self, span: Span) -> Span:
        at = bisect_right(self._statement_spans, span.start, key=lambda statement: statement.start) - 1
        return self._statement_spans[at] if at >= 0 and span.end <= self._statement_spans[at].end else span

    def is_undeclared(self, symbol: object) -> bool:
        """Whether it is a variable that only its use declares."""
        return isinstance(symbol, tree.VarDeclaration) and symbol not in self.checked.bindings.meanings
