"""Lark callbacks that build the nodes of expressions."""

import math
from typing import Any

from attrs import evolve
from lark import Transformer

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.syntax import tree
from fflang.syntax.runs import terms_of
from fflang.syntax.tokens import INFINITY, Token

Children = list[Any]


def name_of(token: Token) -> tree.Name:
    return tree.Name(token.span, token.value)


def _operation(operator: str, items: Children) -> tree.Node:
    return tree.Operation(items[0].span.to(items[-1].span), tuple(items), operator)


def _product(factors: list[tree.Node], divided: list[bool]) -> tree.Node:
    if len(factors) == 1:
        return factors[0]
    return tree.Product(factors[0].span.to(factors[-1].span), tuple(factors), tuple(divided))


class _Juxtaposed(tree.Listed):
    """`3x`, until it joins its product: `1/2x` is `1/2*x`, and `2^3x` is `2^3*x`."""

    __slots__ = ()


class ExpressionBuilder(Transformer[Token, Any]):
    def any_of(self, items: Children) -> Any:
        return items[0] if len(items) == 1 else _operation("or", items)

    def all_of(self, items: Children) -> Any:
        return items[0] if len(items) == 1 else _operation("and", items)

    def not_(self, children: Children) -> tree.Node:
        keyword, operand = children
        return tree.Operation(keyword.span.to(operand.span), (operand,), "not")

    def relation(self, children: Children) -> Any:
        return children[0]

    def compare(self, children: Children) -> Any:
        relations = range(1, len(children), 2)
        return self.all_of([_operation(children[at].value, children[at - 1 : at + 2 : 2]) for at in relations])

    def member_of(self, children: Children) -> tree.Node:
        return _operation("in", children)

    def not_member_of(self, children: Children) -> tree.Node:
        return _operation("not", [_operation("in", children)])

    def range(self, children: Children) -> tree.Node:
        return _operation("..", [child for child in children if child])

    def set_operation(self, children: Children) -> tree.Node:
        left, keyword, right = children
        operator = keyword.value.lower()
        operands = (*left.items, right) if tree.is_operation(left, operator) else (left, right)
        return tree.Operation(left.span.to(right.span), operands, operator)

    def sum(self, children: Children) -> Any:
        if len(children) == 1:
            return children[0]
        terms, subtracted = [children[0]], [False]
        for sign, part in zip(children[1::2], children[2::2], strict=True):
            more, signs = terms_of(part) if isinstance(part, Token) else ([part], [])
            terms += more
            subtracted += [sign.value == "-", *signs]
        return tree.Sum(terms[0].span.to(terms[-1].span), tuple(terms), tuple(subtracted))

    def product(self, children: Children) -> tree.Node:
        factors: Children = []
        divided: Children = []
        for at in range(0, len(children), 2):
            operator = children[at - 1].value.lower() if at else "*"
            factor, *juxtaposed = children[at].items if isinstance(children[at], _Juxtaposed) else (children[at],)
            if operator in tree.ARITHMETIC:
                factor, factors, divided = _operation(operator, [_product(factors, divided), factor]), [], []
            factors += [factor, *juxtaposed]
            divided += [operator == "/", False] if juxtaposed else [operator == "/"]
        return _product(factors, divided)

    def juxtaposed(self, children: Children) -> tree.Node:
        literal, name, exponent = children
        rest = self.power([name, exponent]) if exponent else name
        if isinstance(rest, _Juxtaposed):
            rest = _product([*rest.items], [False, False])
        return _Juxtaposed(literal.span.to(rest.span), (literal, rest))

    def power(self, children: Children) -> tree.Node:
        base, exponent = children
        if isinstance(exponent, _Juxtaposed):
            return self.juxtaposed([self.power([base, exponent.items[0]]), exponent.items[1], None])
        return _operation("^", children)

    def signed(self, children: Children) -> Any:
        sign, operand = children
        span = sign.span.to(operand.span)
        if isinstance(operand, _Juxtaposed):
            return self.juxtaposed([self.signed([sign, operand.items[0]]), operand.items[1], None])
        if isinstance(operand, tree.Number):
            return tree.Number(span, 0.0 - operand.value if sign.value == "-" else operand.value)
        return tree.Sum(span, (operand,), (sign.value == "-",))

    def iterated(self, children: Children) -> tree.Node:
        keyword, indexing, body = children
        return tree.Iterated(keyword.span.to(body.span), keyword.value.lower(), indexing, body)

    def choice(self, children: Children) -> tree.Node:
        keyword, condition, _, value, *_, otherwise = children
        span = keyword.span.to((otherwise or value).span)
        if isinstance(otherwise, tree.Choice):
            return tree.Choice(span, ((condition, value), *otherwise.cases), otherwise.otherwise)
        return tree.Choice(span, ((condition, value),), otherwise or tree.Number(span, 0.0))

    def number(self, children: Children) -> tree.Node:
        token = children[0]
        if math.isinf(value := float(token.value)) and token.span.text != INFINITY:
            raise error(Code.NOT_FINITE, token.span, f"{token.span.brief} is too large", "use a larger unit")
        return tree.Number(token.span, value)

    def text(self, children: Children) -> tree.Node:
        return tree.Text(children[0].span, children[0].value)

    def group(self, children: Children) -> Any:
        opener, items, closer, suffix = children
        span = opener.span.to((suffix or closer).span)
        if len(items) > 1 or suffix:
            return tree.Group(span, items, name_of(suffix) if suffix else None)
        inner = items[0]
        has_own_span = isinstance(inner, tree.Name | tree.Call | tree.Text)
        return inner if has_own_span else evolve(inner, span=span)

    def points(self, children: Children) -> tree.Node:
        points, suffix = children
        numbers = tuple(self.number([token]) for token in points.numbers)
        return tree.Group(points.span.to((suffix or points).span), numbers, name_of(suffix) if suffix else None)

    def name(self, children: Children) -> tree.Node:
        return name_of(children[0])

    def subscripted(self, children: Children) -> tree.Node:
        name, _, items, closer = children
        return tree.Name(name.span.to(closer.span), name.value, items)

    def call(self, children: Children) -> tree.Node:
        name, _, items, closer = children
        return tree.Call(name.span.to(closer.span), items or (), name.value)

    def braces(self, children: Children) -> tree.Node:
        opener, items, *_, condition, closer = children
        return tree.Braces(opener.span.to(closer.span), items or (), condition)

    def keyed(self, children: Children) -> tree.Node:
        opener, opening, *rest, closer = children
        if len(opening) > 1:
            hint = 'put the parts of a key in brackets, as in {("nut", 1): 4, ("nut", 2): 5}'
            raise error(Code.SYNTAX, opening[0].span, f"{opening[0].span.brief} has no value", hint)
        parts = (*opening, *(child for child in rest if isinstance(child, tree.Node)))
        return tree.Keyed(opener.span.to(closer.span), parts[::2], parts[1::2])

    def list(self, children: Children) -> tree.Node:
        opener, items, closer = children
        return tree.Row(opener.span.to(closer.span), items or ())

    def items(self, children: Children) -> tuple[tree.Node, ...]:
        return tuple(children)
