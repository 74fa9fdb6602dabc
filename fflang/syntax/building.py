"""Lark callbacks that build statements. Each statement rule gives a list of nodes."""

from typing import Any

from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.syntax import tree
from fflang.syntax.expressions import Children, ExpressionBuilder, name_of
from fflang.syntax.tokens import Token

Nodes = list[tree.Node]
Side = tuple[tree.Node, ...]
Reading = list[tuple[Side, tuple[str, ...]]]
_LOWER, _UPPER = "the lower bound", "the upper bound"


class SubjectTo(tree.Node):
    __slots__ = ()


class StatementBuilder(ExpressionBuilder):
    side = options = option = var_names = var_name = traits = clause = ExpressionBuilder.items

    def method(self, children: Children) -> Nodes:
        keyword, name, options = children
        names = tuple(name_of(option) for option, _ in options or ())
        values = tuple(value for _, value in options or ())
        return [tree.MethodChoice(keyword.span.to(name.span), values, name_of(name), names)]

    def shape(self, children: Children) -> Nodes:
        name, value = children
        return [tree.ShapeDeclaration(name.span, name.value, None, value)]

    def set(self, children: Children) -> Nodes:
        name, indexing, value = children
        return [tree.SetDeclaration(name.span, name.value, indexing, value)]

    def param(self, children: Children) -> Nodes:
        name, indexing, value, default = children
        return [tree.ParamDeclaration(name.span, name.value, indexing, value and tree.as_keyed(value), default)]

    def let(self, children: Children) -> Nodes:
        name, indexing, value = children
        return [tree.LetDeclaration(name.span, name.value, indexing, value)]

    def assertion(self, children: Children) -> Nodes:
        keyword, indexing, condition = children
        return [tree.Assertion(keyword.span.to(condition.span), indexing, condition)]

    def table(self, children: Children) -> tree.Node:
        path, *rest = children
        layout = next(part for part in rest if isinstance(part, dict))
        options = _once([part for part in rest if part is not layout])
        sheet, encoding = (options[word].value if word in options else None for word in ("sheet", "encoding"))
        return tree.Table(path.span, path.value, sheet, encoding, **layout)

    def file_option(self, children: Children) -> Any:
        keyword, text = children
        return keyword.value.lower(), text

    def long(self, children: Children) -> Any:
        keys, values, suffix = children
        return {"layout": "long", "keys": keys or (), "values": values or (), "shape": suffix and name_of(suffix)}

    def headings(self, children: Children) -> tuple[str, ...]:
        return tuple(token.value for token in children)

    def layout(self, children: Children) -> Any:
        keyword, *rest = children
        named = rest[-1] if rest else None
        return {"layout": keyword.value.lower(), "labels": (named.value,) if isinstance(named, Token) else named or ()}

    def word_trait(self, children: Children) -> Any:
        return [("word", name_of(children[0]))]

    def shape_trait(self, children: Children) -> Any:
        return [("shape", name_of(children[0]))]

    def lower_trait(self, children: Children) -> Any:
        return [(_LOWER, children[0])]

    def upper_trait(self, children: Children) -> Any:
        return [(_UPPER, children[0])]

    def within_trait(self, children: Children) -> Any:
        return [(_LOWER, children[0]), (_UPPER, children[1])]

    def var(self, children: Children) -> Nodes:
        names, traits = children
        said = [pair for trait in traits or () for pair in trait]
        words = tuple(node for kind, node in said if kind == "word")
        once = _once([(kind, node) for kind, node in said if kind != "word"])
        declarations: Nodes = []
        for name, indexing in names:
            # Each variable has its own indices, so a name in a shared bound may differ in meaning.
            bounds = [tree.copied(once[end]) if end in once else None for end in (_LOWER, _UPPER)]
            declarations.append(
                tree.VarDeclaration(name.span, name.value, indexing, None, None, words, once.get("shape"), *bounds)
            )
        return declarations

    def objective_name(self, children: Children) -> Any:
        *name, indexing, mark = children
        return name_of(name[0]) if name else None, indexing, mark.value == "="

    def objective(self, children: Children) -> Nodes:
        sense, label, value, *rest = children
        name, indexing, is_equation = label or (None, None, False)
        clauses = _clauses(rest)
        span = sense.span.to((rest[-1][1] if rest else value).span)
        by, tolerance, goal, weight = (clauses.get(word) for word in ("by", "tolerance", "goal", "weight"))
        maximise = sense.value[1] in "aA"
        return [
            tree.Objective(
                span, (value,), name, by, tolerance, goal, indexing, weight, maximise=maximise, is_equation=is_equation
            )
        ]

    def subject_to(self, children: Children) -> Nodes:
        return [SubjectTo(children[0].span)]

    def label(self, children: Children) -> Any:
        return (name_of(children[0]), children[1]) if len(children) == 2 else (None, children[0])

    def constraint(self, children: Children) -> Nodes:
        name, indexing = children[0] or (None, None)
        relations = [child for child in children[1:] if isinstance(child, Token)]
        sides, rest = children[1 : 2 * len(relations) + 2 : 2], children[2 * len(relations) + 2 :]
        span = (name or sides[0][0]).span.to((rest[-1][1] if rest else sides[-1][-1]).span)
        clauses = _clauses(rest)
        if "goal" in clauses:
            raise error(Code.SYNTAX, clauses["goal"].span, "a constraint has no goal", "put goal on an objective")
        by, tolerance, weight = (clauses.get(word) for word in ("by", "tolerance", "weight"))
        readings = [
            tuple(
                tree.Constraint(span, items, name, by, tolerance, None, indexing, weight, relations=signs)
                for items, signs in reading
            )
            for reading in _readings(sides, relations, span)
        ]
        return [*readings[0]] if len(readings) == 1 else [tree.CommaRange(span, *readings)]

    def setting(self, children: Children) -> Nodes:
        return [children[1]]


def _once(pairs: list[tuple[str, tree.Node]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for word, node in pairs:
        if found.setdefault(word, node) is not node:
            raise error(Code.DUPLICATE, node.span, f"{word} is given twice", "keep one of the two")
    return found


def _clauses(clauses: Children) -> dict[str, Any]:
    return _once([(keyword.value.lower(), value) for keyword, value in clauses])


def _readings(sides: list[Side], relations: list[Token], span: Span) -> list[Reading]:
    """Reads `x, y >= 0`, `0 <= x, y <= 5` and `x >= 0, y >= 0` as one comparison for each variable.

    Where the text may be either of the last two, both readings are given.
    """
    if not relations:
        hint = "add <=, >= or =; to continue the line above, end that line with the operator"
        raise error(Code.NO_RELATION, span, "this constraint has no relation", hint)
    for relation in relations:
        if relation.value not in ("<=", ">=", "="):
            message = f"a constraint cannot use {relation.value}"
            raise error(Code.SYNTAX, relation.span, message, "a linear program allows <=, >= and =")
    if (
        len(sides) == 3
        and len(sides[0]) == len(sides[2]) == 1 < len(sides[1])
        and relations[0].value == relations[1].value != "="
        and all(isinstance(item, tree.Name) for item in sides[1])
    ):
        return [_chain(sides, relations), _apart(sides, relations)]
    return [_apart(sides, relations)]


def _apart(sides: list[Side], relations: list[Token]) -> Reading:
    found, start, opening = [], 0, sides[0]
    for at in range(1, len(sides) - 1):
        if len(sides[at]) > 1:
            found += _chain([opening, *sides[start + 1 : at], sides[at][:1]], relations[start:at])
            start, opening = at, sides[at][1:]
    return found + _chain([opening, *sides[start + 1 :]], relations[start:])


def _chain(sides: list[Side], relations: list[Token]) -> Reading:
    signs = tuple(relation.value for relation in relations)
    if len(signs) > 1 and signs not in (("<=", "<="), (">=", ">=")):
        hint = "a range has two relations that point the same way, as in 0 <= x + y <= 3"
        raise error(Code.SYNTAX, relations[-1].span, "these relations do not form a range", hint)
    subject = len(signs) - 1
    for at, side in enumerate(sides):
        if len(side) > 1 and (at != subject or not all(isinstance(item, tree.Name) for item in side)):
            hint = "commas list variables, as in x1, x2 >= 0; write numbers like 1234.5, and (1, 2, 3) in brackets"
            raise error(Code.SYNTAX, side[0].span.to(side[-1].span), "a comma cannot stand here", hint)
    return [
        (tuple(item if at == subject else side[0] for at, side in enumerate(sides)), signs) for item in sides[subject]
    ]
