"""Lark callbacks that build the nodes of expressions."""

import math
from typing import Any

from lark import Transformer

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.syntax import tree
from fflang.syntax.tokens import Token

Children = list[Any]


def name_of(token: Token) -> tree.Name:
    return tree.Name(token.span, token.value)


def _operation(operator: str, items: Children) -> tree.Node:
    return tree.Operation(items[0].span.to(items[-1].span), tuple(items), operator)


class _Juxtaposed(tree.Listed):
    """`3x`, until it joins its product: `1/2x` is `1/2*x`."""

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
        return _operation("..", children)

    def sum(self, children: Children) -> Any:
        if len(children) == 1:
            return children[0]
        subtracted = (False, *(sign.value == "-" for sign in children[1::2]))
        return tree.Sum(children[0].span.to(children[-1].span), tuple(children[::2]), subtracted)

    def product(self, children: Children) -> tree.Node:
        factors: list[tree.Node] = []
        divided: list[bool] = []
        for at in range(0, len(children), 2):
            parts = children[at].items if isinstance(children[at], _Juxtaposed) else (children[at],)
            factors += parts
            divided += [at > 0 and children[at - 1].value == "/", False][: len(parts)]
        if len(factors) == 1:
            return factors[0]
        return tree.Product(factors[0].span.to(factors[-1].span), tuple(factors), tuple(divided))

    def juxtaposed(self, children: Children) -> tree.Node:
        return _Juxtaposed(children[0].span.to(children[1].span), tuple(children))

    def signed(self, children: Children) -> Any:
        sign, operand = children
        span = sign.span.to(operand.span)
        if isinstance(operand, _Juxtaposed):
            return self.juxtaposed([self.signed([sign, operand.items[0]]), operand.items[1]])
        if isinstance(operand, tree.Number):
            return tree.Number(span, 0.0 - operand.value if sign.value == "-" else operand.value)
        return tree.Sum(span, (operand,), (sign.value == "-",))

    def total(self, children: Children) -> tree.Node:
        keyword, indexing, body = children
        return tree.Total(keyword.span.to(body.span), indexing, body)

    def choice(self, children: Children) -> tree.Node:
        keyword, condition, _, value, *_, otherwise = children
        span = keyword.span.to((otherwise or value).span)
        if isinstance(otherwise, tree.Choice):
            return tree.Choice(span, ((condition, value), *otherwise.cases), otherwise.otherwise)
        return tree.Choice(span, ((condition, value),), otherwise or tree.Number(span, 0.0))

    def number(self, children: Children) -> tree.Node:
        token = children[0]
        if math.isinf(value := float(token.value)):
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
        if isinstance(inner, tree.Chain):
            return type(inner)(span, inner.items, inner.inverted)
        if isinstance(inner, tree.Choice):
            return tree.Choice(span, inner.cases, inner.otherwise)
        return inner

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

    def list(self, children: Children) -> tree.Node:
        opener, items, closer = children
        return tree.Row(opener.span.to(closer.span), items or ())

    def items(self, children: Children) -> tuple[tree.Node, ...]:
        return tuple(children)
