"""Feeds each statement to the Lark parser, and goes on after an error."""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, cast

from lark import Lark, UnexpectedInput
from lark.lexer import Lexer

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, Source, Span, error
from fflang.base.flag_text import source_of
from fflang.base.limits import Limits
from fflang.syntax import tree
from fflang.syntax.building import StatementBuilder, SubjectTo
from fflang.syntax.keywords import SENSES, is_keyword, opens_declaration
from fflang.syntax.mistakes import bad_token, data_section, foreign_statement, unexpected
from fflang.syntax.runs import SHORT_TEXT, TERMS, plain_tokens, tokens_with_runs
from fflang.syntax.statements import TRAITS, split_statements
from fflang.syntax.tokens import NAME, NEWLINE, POINTS, SUBJECT_TO, Token, points_at, tokenise


class _FedByHand(Lexer):
    """Lark wants a lexer class, but the tokens come from `tokenise`."""

    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: object) -> Any:
        return iter(())


@cache
def _grammar() -> tuple[Lark, dict[str, str]]:
    """The parser, and its name for each keyword and symbol."""
    in_wheel = Path(__file__).with_name("fflang.lark")
    path = in_wheel if in_wheel.exists() else Path(__file__).parents[2] / "grammar" / "fflang.lark"
    # Building the tables takes longer than solving a small model, so Lark keeps them beside the bytecode.
    # It checks them against the grammar, and builds them anew where it cannot read or write there.
    tables = Path(__file__).with_name("__pycache__") / f"grammar.{sys.implementation.cache_tag}.lark"
    with suppress(OSError):
        tables.parent.mkdir(exist_ok=True)
    grammar = path.read_text(encoding="utf-8")
    parser = Lark(grammar, parser="lalr", lexer=_FedByHand, transformer=StatementBuilder(), cache=str(tables))
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


def parse_model(source: Source, limits: Limits, errors: Errors) -> tree.Module:
    """Every statement that parses; the errors of the others go to `errors`."""
    statements: list[tree.Node] = []
    broken: dict[str, ModelError] = {}
    in_constraints = False
    with errors.catching():
        every = split_statements(_tokens_of(source), limits)
        for tokens in every:
            in_constraints |= tokens[0].type == SUBJECT_TO
            try:
                nodes = _parse(tokens, limits)
            except ModelError as found:
                plain = plain_tokens(tokens)
                if problem := data_section(plain):
                    named = [token for rest in every for token in plain_tokens(rest)]
                else:
                    problem = foreign_statement(plain) or found
                    named = plain if opens_declaration(plain) else plain[1:2]
                errors.add(problem)
                broken.update((token.value, problem) for token in named if token.type == NAME)
                continue
            if isinstance(nodes[0], tree.Constraint | tree.CommaRange) and not in_constraints:
                in_constraints = True
                if not errors.found:
                    errors.add(_stray_constraint(nodes[0], tokens))
            statements += (node for node in nodes if not isinstance(node, SubjectTo))
    return tree.Module(source, tuple(statements), broken)


def _tokens_of(source: Source) -> list[Token]:
    if len(source.text) < SHORT_TEXT:
        return list(tokenise(source))
    return list(tokens_with_runs(source, {*_grammar()[1], *SENSES, *TRAITS, "assert"}))


def _stray_constraint(node: tree.Node, tokens: list[Token]) -> ModelError:
    hint = "put the line subject to before the first constraint"
    if tokens[0].word == "check":
        hint += "; to test data, write assert in place of check"
    return error(Code.STRUCTURE, node.span, "a constraint stands before subject to", hint)


def parse_method(text: str, limits: Limits) -> tree.MethodChoice:
    """The text that would follow `method`."""
    return cast(tree.MethodChoice, _parse_fragment(source_of(text, "--method", "method="), NAME, "method", limits))


def parse_value(source: Source, limits: Limits) -> tree.Node:
    """The text that would follow `=` in a declaration."""
    return _parse_fragment(source, "SETTING", "", limits)


def _parse_fragment(source: Source, kind: str, keyword: str, limits: Limits) -> tree.Node:
    tokens = [token for token in tokenise(source) if token.type != NEWLINE]
    if not tokens or (keyword and tokens[0].type != NAME):
        wanted = "the name of a method, such as ranking" if keyword else "a value, such as 4 or (1, 2, 3)"
        raise error(Code.SYNTAX, Span(source, 0, len(source.text)), f"{source.name} is incomplete", f"give {wanted}")
    return _parse([Token(kind, keyword, Span(source, 0, 0)), *tokens], limits)[0]


def _parse(tokens: list[Token], limits: Limits) -> list[tree.Node]:
    if problem := bad_token(tokens):
        raise problem
    grammar, terminals = _grammar()
    parser: Any = grammar.parse_interactive("")
    at = 0
    try:
        while at < len(tokens):
            token = tokens[at]
            if token.type == "(" and POINTS in parser.choices() and (points := points_at(tokens, at)):
                parser.feed_token(points)
                at += 2 * len(points.numbers) + 1
                continue
            kind = terminals.get(token.type, token.type)
            keyword = terminals.get(token.word)
            if keyword and keyword in parser.choices() and is_keyword(tokens, at, parser.choices()):
                kind = keyword
            parser.feed_token(token if kind == token.type else Token(kind, token.value, token.span))
            at += 1
        nodes: list[tree.Node] = parser.feed_token(Token("$END", "", tokens[-1].span))
    except UnexpectedInput:
        if any(token.type == TERMS for token in tokens):
            return _parse(plain_tokens(tokens), limits)
        raise unexpected(tokens, at) from None
    if len(tokens) > limits.nesting // 2:
        _check_depth(nodes, limits)
    return nodes


def _check_depth(level: list[tree.Node], limits: Limits) -> None:
    depth = 0
    while level := [child for node in level for child in node.children()]:
        depth += 1
        limits.check("nesting", depth, "expressions are nested {} deep", level[0].span)
