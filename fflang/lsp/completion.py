"""The words that may stand at the cursor, each from the table that the compiler reads."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from lsprotocol import types

from fflang.analysis.bindings import DEFAULT_SHAPE, BuiltIn, WordClass
from fflang.analysis.options import Sort
from fflang.analysis.traits import TRAITS
from fflang.fuzzy.comparisons import COMPARISONS
from fflang.fuzzy.functions import FUNCTIONS, OPERATORS
from fflang.fuzzy.measures import MEASURES
from fflang.fuzzy.shapes import FAMILIES
from fflang.lsp.cursor import Cursor, cursor_at, indices_in_reach, marked_draft, unclosed
from fflang.lsp.draft import Draft
from fflang.lsp.hover import form_of, summary_of
from fflang.lsp.outline import role_of
from fflang.lsp.revision import Revision
from fflang.methods.options import SHARED_OPTIONS
from fflang.methods.presets import PRESETS, option_forms
from fflang.syntax import tree
from fflang.syntax.keywords import DECLARATIONS, INFIX, ITERATED, SENSES
from fflang.syntax.tokens import NAME, NUMBER, STRING, SUBJECT_TO, SUFFIX, Token, normal_name

_MOST = 500
_LONG_TEXT = 30_000
_Icon = types.CompletionItemKind
_OPENING = sorted([*DECLARATIONS, *SENSES, "assert", "subject to"])
_LEADING = sorted([*ITERATED, "if", "not", "inf"])
_OF_TABLES = ["matrix", "rows", "columns", "row", "column", "except", "sheet", "encoding", "default"]
_ICONS = {"set": _Icon.Enum, "parameter": _Icon.Constant, "variable": _Icon.Variable, "shape": _Icon.Struct}


class Offer(NamedTuple):
    text: str
    icon: types.CompletionItemKind
    detail: str = ""
    summary: str = ""


def completions(revision: Revision, recent: Draft | None, position: types.Position) -> types.CompletionList:
    """A long text cannot be parsed after each key, so there the declared names come from a `recent` draft."""
    source, offset = revision.source, revision.positions.offset(position)
    if (cursor := cursor_at(source, offset)) is None:
        return types.CompletionList(False, [])
    draft = recent if recent and len(source.text) > _LONG_TEXT else marked_draft(source, offset)
    found: dict[str, Offer] = {}
    for offer in _offers(cursor, draft):
        found.setdefault(offer.text, offer)
    offers, is_cut = list(found.values()), len(found) > _MOST
    if is_cut:
        typed = normal_name(cursor.typed.text).casefold()
        offers = list(islice((o for o in offers if normal_name(o.text).casefold().startswith(typed)), _MOST))
    replaced = revision.positions.range(cursor.typed)
    items = [
        types.CompletionItem(
            offer.text,
            kind=offer.icon,
            detail=offer.detail or None,
            documentation=types.MarkupContent(types.MarkupKind.Markdown, offer.summary) if offer.summary else None,
            sort_text=f"{at:03}",
            filter_text=normal_name(offer.text) if cursor.typed.text.isascii() else offer.text,
            text_edit=types.TextEdit(replaced, offer.text),
        )
        for at, offer in enumerate(offers)
    ]
    return types.CompletionList(is_cut, items)


def _offers(cursor: Cursor, draft: Draft) -> Iterable[Offer]:
    before = cursor.before
    if cursor.is_suffix:
        return _shapes(draft)
    if not before or (len(before) == 1 and before[0].type == SUBJECT_TO):
        return [*_keywords(_OPENING), *_operands(cursor, draft)]
    opening, last = before[0].word, before[-1]
    outside = [token for token, depth in zip(before, _depths(before), strict=True) if not depth]
    if opening == "method":
        return _of_method(cursor, draft)
    if opening in DECLARATIONS and len(before) == 1:  # a new name
        return []
    if opening == "shape":
        return _operands(cursor, draft) if len(unclosed(before)) > 1 else _built_in(WordClass.SIDE, FAMILIES)
    if opening in ("set", "param") and any(token.word == "from" for token in outside[2:]):
        if not any(token.word == "default" for token in outside):
            return [] if unclosed(before) else _keywords(_OF_TABLES)
    elif opening == "var" and not unclosed(before):
        if last.word == "shape":
            return _shapes(draft)
        if last.type in (":", ",") or _ends_an_operand(before):
            return [*_built_in(WordClass.TRAIT, TRAITS), *_keywords(["within", "shape"])]
    clauses = [token.word for token in outside if token.word in ("by", "goal", "tolerance", "weight")]
    if _ends_an_operand(before):
        is_attached = last.type == NUMBER and last.span.source.text[last.span.end].isalpha()  # as in 3x
        return _operands(cursor, draft) if is_attached else _keywords(sorted(INFIX))
    if opening not in DECLARATIONS and clauses[-1:] == ["by"] and not unclosed(before):
        if opening not in SENSES:
            return _built_in(WordClass.COMPARISON, COMPARISONS)
        return [*_built_in(WordClass.MEASURE, MEASURES), *_declared(cursor, draft)]
    return _operands(cursor, draft)


def _depths(tokens: list[Token]) -> Iterator[int]:
    depth = 0
    for token in tokens:
        depth += (token.type in ("(", "[", "{")) - (token.type in (")", "]", "}"))
        yield depth


def _ends_an_operand(tokens: list[Token]) -> bool:
    last = tokens[-1]
    if last.type == "}":
        opened = unclosed(tokens[:-1])
        return not opened or not opened[-1] or tokens[opened[-1] - 1].word not in {*ITERATED, "assert"}
    if last.type == NAME:
        is_opening = len(tokens) == 1 and last.word in {*SENSES, "assert"}
        is_infix = last.word in INFIX and len(tokens) > 1 and _ends_an_operand(tokens[:-1])
        return not (is_opening or is_infix or last.word in ("if", "not", "in"))
    return last.type in (NUMBER, STRING, SUFFIX, ")", "]")


def _of_method(cursor: Cursor, draft: Draft) -> Iterable[Offer]:
    before, depths = cursor.before, list(_depths(cursor.before))
    if len(before) == 1:
        return _built_in(WordClass.METHOD, PRESETS)
    if not depths[-1]:
        return []
    if depths[-1] == 1 and before[-1].type in ("(", ","):
        preset = PRESETS.get(before[1].word)
        stated = {before[at - 1].word for at, token in enumerate(before) if token.type == "="}
        options = {**(preset.kind.OPTIONS if preset else {}), **SHARED_OPTIONS}
        return _built_in(WordClass.OPTION, (name for name in options if name not in stated))
    named = [before[at - 1].word for at, token in enumerate(before) if token.type == "=" and depths[at] == 1]
    if not named or (form := option_forms().get(named[-1])) is None:
        return []
    opener = unclosed(before)[-1]
    if depths[-1] > 1 and before[opener - 1].type == NAME:  # an argument, as in necessity(alpha)
        return _operands(cursor, draft)
    if form.sort is Sort.COMPARISON:
        return _built_in(WordClass.COMPARISON, COMPARISONS)
    if form.sort in (Sort.MEASURE, Sort.MEASURES):
        return [*_built_in(WordClass.MEASURE, MEASURES), *_declared(cursor, draft)]
    return [*_built_in(WordClass.CHOICE, form.words), *(() if form.sort is Sort.WORD else _operands(cursor, draft))]


def _operands(cursor: Cursor, draft: Draft) -> Iterator[Offer]:
    yield from (Offer(name, _Icon.TypeParameter, item) for name, item in indices_in_reach(cursor).items())
    yield from _declared(cursor, draft)
    yield from _built_in(WordClass.FUNCTION, (name for name in FUNCTIONS if name not in OPERATORS))
    yield from _keywords(_LEADING)


def _declared(cursor: Cursor, draft: Draft) -> Iterator[Offer]:
    model = draft.checked
    for node in model.declarations.values():
        if node.span.start != cursor.typed.start:  # where variables need no declaration, the half-typed word is one
            yield _named(node)
    yield from (Offer(node.name.span.text, _Icon.Field, "objective") for node in model.objectives if node.name)


def _shapes(draft: Draft) -> list[Offer]:
    return [*map(_named, draft.checked.shapes.values()), *_built_in(WordClass.SHAPE, [DEFAULT_SHAPE])]


def _named(node: tree.Declaration) -> Offer:
    indexing = f" over {node.indexing.span.brief}" if node.indexing else ""
    return Offer(node.span.text, _ICONS.get(role_of(node), _Icon.Field), role_of(node) + indexing)


def _built_in(sort: WordClass, names: Iterable[str]) -> list[Offer]:
    icon = {WordClass.FUNCTION: _Icon.Function, WordClass.OPTION: _Icon.Property}.get(sort, _Icon.EnumMember)
    words = (BuiltIn(sort, name) for name in names)
    return [Offer(word.word, icon, form_of(word), summary_of(word)) for word in words]


def _keywords(words: Iterable[str]) -> list[Offer]:
    return [Offer(word, _Icon.Keyword) for word in words]
