"""Renames a symbol, if the compiler then reads the model just as before."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from fflang.analysis.bindings import BuiltIn, Unresolved
from fflang.base.diagnostics import Source, Span, shortened
from fflang.lsp.draft import Draft, Word
from fflang.syntax import tree
from fflang.syntax.tokens import NAME, NEWLINE, normal_name, tokenise

# Where a word or a node starts, and what it is.
Reading = set[tuple[int, object]]


class Refusal(Exception):
    """Its text says why."""


def renamable(draft: Draft, offset: int) -> Word:
    if draft.syntax_errors:
        line = draft.syntax_errors[0].line
        raise Refusal(f"mend the error on line {line} first: the names in that statement cannot be read")
    word = draft.word_at(offset)
    if word is None:
        raise Refusal("there is no name here to rename")
    if isinstance(word.symbol, BuiltIn):
        raise Refusal(f"{word.span.text} is a word of the language")
    if word.home is None:
        raise Refusal(f"{word.span.text} is not declared")
    return word


def spans_to_rename(draft: Draft, offset: int, name: str) -> list[Span]:
    word = renamable(draft, offset)
    tokens = [(token.type, token.span.text) for token in tokenise(Source("", name)) if token.type != NEWLINE]
    if tokens != [(NAME, name)] or not normal_name(name).isidentifier():
        raise Refusal(f'"{shortened(name)}" is not a name: use letters, digits and _, with no digit first')
    spans, text = draft.occurrences(word), draft.source.text
    ends, growth = [span.end for span in spans], [0]
    for span in spans:
        growth.append(growth[-1] + len(name) - len(span.text))
    between = zip([0, *ends], [*(span.start for span in spans), len(text)], strict=True)
    renamed = Draft(Source(draft.source.name, name.join(text[start:end] for start, end in between)))

    cannot = f"{word.span.text} cannot become {name}"
    before = Counter((problem.code, problem.line) for problem in draft.errors)
    for problem in renamed.errors:
        before[problem.code, problem.line] -= 1
        if before[problem.code, problem.line] < 0:
            raise Refusal(f"{cannot}: on line {problem.line}, {problem.message}")
    was = _reading(draft, lambda at: at + growth[bisect_right(ends, at)])
    if changed := was ^ _reading(renamed, lambda at: at):
        line = renamed.source.position(min(start for start, _ in changed))[0]
        raise Refusal(f"{cannot}: line {line} would then mean something else")
    return spans


def _reading(draft: Draft, moved: Callable[[int], int]) -> Reading:
    """Words are not enough, since a name such as `goal` may turn into a keyword, or a keyword into a name."""
    found: Reading = {(moved(node.span.start), type(node)) for node in _nodes(draft.module.statements)}
    for span, symbol, home in draft.words:
        unplaced = symbol if isinstance(symbol, BuiltIn) else isinstance(symbol, Unresolved)
        found.add((moved(span.start), (moved(span.end), type(symbol), moved(home.start) if home else unplaced)))
    return found


def _nodes(statements: Sequence[tree.Node]) -> Iterator[tree.Node]:
    for statement in statements:
        yield from _nodes(statement.ranges) if isinstance(statement, tree.CommaRange) else tree.walk(statement)
