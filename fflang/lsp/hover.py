"""What to say of the word under the cursor, in Markdown."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fflang.analysis.bindings import BoundIndex, BuiltIn, Unresolved, WordClass
from fflang.base.diagnostics import printable, shortened
from fflang.fuzzy.comparisons import COMPARISONS
from fflang.fuzzy.functions import FUNCTIONS
from fflang.fuzzy.measures import MEASURES
from fflang.lsp.draft import Draft, Word
from fflang.lsp.facts import HoverLine
from fflang.methods.options import SHARED_OPTIONS, option_text
from fflang.methods.presets import PRESETS, option_forms
from fflang.syntax import tree

_MOST_CHARACTERS = 300
_SORTS = {
    WordClass.INFINITY: "infinity: no limit",
    WordClass.CHOICE: "a value of this option",
    WordClass.OPTION: "an option of the method",
    WordClass.TRAIT: "a trait of a variable",
    WordClass.SHAPE: "the shape with two linear sides",
}


class Known(NamedTuple):
    """The facts from the last check that gave any, which may be that of an earlier text."""

    facts: Mapping[str, Sequence[HoverLine]]
    is_current: bool


def described(draft: Draft, word: Word, known: Known) -> str | None:
    match symbol := word.symbol:
        case Unresolved():
            return None
        case BuiltIn():
            return f"{_block(form_of(symbol))}\n\n{summary_of(symbol)}"
        case BoundIndex():
            return f"{_block(draft.binding_item(symbol).flat)}\n\nan index, from line {symbol.span.line}"
        case tree.VarDeclaration() if draft.is_undeclared(symbol):
            heading = f"{_block(f'var {symbol.name}')}\n\ndeclared by its use on line {symbol.span.line}"
        case _:
            heading = _block(draft.statement_around(symbol.span).flat)
    if not isinstance(symbol, tree.VarDeclaration | tree.SetDeclaration | tree.ParamDeclaration):
        return heading
    if facts := known.facts.get(symbol.name):
        caveat = "" if known.is_current else "\n\nThis is from an earlier text, the last that could be checked."
        return f"{heading}\n\n" + "\n".join(map(_line, facts)) + caveat
    if isinstance(symbol, tree.VarDeclaration):
        return f"{heading}\n\nIts kind, shape and sign are inferred once the model's text has no errors."
    return heading


def form_of(word: BuiltIn) -> str:
    if word.sort is WordClass.FUNCTION:
        return FUNCTIONS[word.word].form
    rules = MEASURES if word.sort is WordClass.MEASURE else COMPARISONS if word.sort is WordClass.COMPARISON else None
    parameters = rules[word.word].parameters if rules else ()
    return f"{word.word}({', '.join(parameters)})" if parameters else word.word


def summary_of(word: BuiltIn) -> str:
    summary = _SORTS.get(word.sort, f"a {word.sort.value}")
    if word.sort is WordClass.FUNCTION:
        return FUNCTIONS[word.word].summary
    if word.sort is WordClass.METHOD and (preset := PRESETS.get(word.word)):
        settings = ", ".join(f"`{name} = {option_text(value)}`" for name, value in preset.options.items())
        options = ", ".join(f"`{name}`" for name in {**preset.kind.OPTIONS, **SHARED_OPTIONS})
        return f"{summary}{f' that sets {settings}' if settings else ''}; its options are {options}"
    if word.sort is WordClass.OPTION and (choices := option_forms()[word.word].words):
        return f"{summary}; it may be " + " or ".join(f"`{choice}`" for choice in choices)
    return summary


def _line(fact: HoverLine) -> str:
    value = printable(fact.value)
    quoted = f"{_fence(value, 1)} {value} {_fence(value, 1)}" if "`" in value else f"`{value}`"
    return f"- {fact.topic}: {quoted}" + (f" ({fact.reason})" if fact.reason else "")


def _block(code: str) -> str:
    code = printable(shortened(code, _MOST_CHARACTERS))
    return f"{_fence(code, 3)}fflang\n{code}\n{_fence(code, 3)}"


def _fence(text: str, least: int) -> str:
    """More backticks than the text has in a row, so that it stays text."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
