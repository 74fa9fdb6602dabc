"""Binds each statement of a module, and sorts the statements by role. It goes on after any error."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from fflang.analysis.binder import Binder, Position
from fflang.analysis.bindings import Bindings, BuiltIn, Definition, WordClass
from fflang.analysis.checked import CheckedModel
from fflang.analysis.labels import check_distinct, constraint_labels, objective_labels
from fflang.analysis.lookalikes import lookalike_warnings
from fflang.analysis.options import OptionForm
from fflang.analysis.order import order_definitions
from fflang.analysis.words import bind_comparison, bind_measure, bind_method, bind_sides
from fflang.analysis.wrapping import IsConstant, wrapping_warnings
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Span, error
from fflang.syntax import tree

_N = TypeVar("_N", bound=tree.Node)


def check_names(module: tree.Module, forms: Mapping[str, OptionForm], errors: Errors) -> CheckedModel:
    """`forms` says what may follow each option of a method."""

    def only(kind: type[_N]) -> tuple[_N, ...]:
        return tuple(node for node in module.statements if isinstance(node, kind))

    objectives, methods = only(tree.Objective), only(tree.MethodChoice)
    wanted = (tree.Statement, tree.CommaRange, tree.VarDeclaration, tree.LetDeclaration)
    if not errors.found and not any(isinstance(node, wanted) for node in module.statements):
        message = "the model has no objective, no constraint and no variable"
        errors.add(error(Code.STRUCTURE, Span(module.source, 0, 0), message, "add a line such as max 3*x + 2*y"))
    check_distinct((("the method", method.span) for method in methods), errors)
    shapes = _by_name(only(tree.ShapeDeclaration), "shape ", errors)
    declared = _by_name([d for d in only(tree.Declaration) if not isinstance(d, tree.ShapeDeclaration)], "", errors)
    labels = objective_labels(objectives, errors)

    binder = Binder(declared, shapes, {labels[node]: node for node in objectives}, module.broken, errors)
    for statement in module.statements:
        _bind(binder, statement, forms)
    bindings = binder.bindings
    declared |= binder.inferred
    variables = tuple(node for node in declared.values() if isinstance(node, tree.VarDeclaration))

    names: dict[Definition, str] = {
        node: node.name
        for node in only(tree.Declaration)
        if node in (declared.get(node.name), shapes.get(node.name)) and not isinstance(node, tree.VarDeclaration)
    }
    ordered, failures = order_definitions(names | {node: labels[node] for node in objectives}, bindings, errors)
    for node in only(tree.Declaration):  # a broken statement, such as a data section, may have held its value
        if isinstance(node, tree.SetDeclaration | tree.ParamDeclaration) and not (node.value or node.default):
            failures |= {node: module.broken[node.name]} if node.name in module.broken else {}
    varying: set[Definition] = {*variables, *objectives}
    for definition in ordered:
        if isinstance(definition, tree.LetDeclaration) and not varying.isdisjoint(bindings.needs[definition]):
            varying.add(definition)

    def is_constant(node: tree.Node) -> bool:
        return varying.isdisjoint(bindings.definitions_in(node))

    constraints = tuple(_constraints(module, bindings, is_constant))
    warnings = (
        *binder.warnings,
        *lookalike_warnings(declared, (*objectives, *constraints, *only(tree.LetDeclaration))),
        *wrapping_warnings(constraints, is_constant, bindings, errors),
    )
    return CheckedModel(
        module.source,
        bindings,
        declared,
        shapes,
        tuple(d for d in ordered if isinstance(d, tree.Declaration) and d not in varying and d not in failures),
        only(tree.Assertion),
        variables,
        tuple(node for node in ordered if node in varying),
        objectives,
        constraints,
        methods[0] if methods else None,
        labels | constraint_labels(constraints, variables, errors),
        failures,
        warnings,
    )


def method_bindings(
    model: CheckedModel, node: tree.MethodChoice, forms: Mapping[str, OptionForm], errors: Errors
) -> Bindings:
    """The names in a method that is given later, in place of the model's own."""
    if node is model.method:
        return model.bindings
    binder = Binder(model.declarations, model.shapes, {}, {}, errors)
    bind_method(binder, node, forms)
    return binder.bindings


def _by_name(nodes: Sequence[tree.Declaration], prefix: str, errors: Errors) -> dict[str, tree.Declaration]:
    check_distinct(((prefix + node.name, node.span) for node in nodes), errors)
    found: dict[str, tree.Declaration] = {}
    for node in nodes:
        found.setdefault(node.name, node)
    return found


def _bind(binder: Binder, node: tree.Node, forms: Mapping[str, OptionForm]) -> None:
    match node:
        case tree.MethodChoice():
            bind_method(binder, node, forms)
        case tree.Declaration():
            _bind_declaration(binder, node)
        case tree.Assertion():
            binder.visit(node.condition, binder.start(node, node.indexing))
        case tree.CommaRange():  # both readings have the same names
            for constraint in node.ranges:
                _bind(binder, constraint, forms)
        case tree.Statement():
            scope = binder.start(node, node.indexing)
            for item in node.items:
                binder.visit(item, scope, Position.TERM)
            for clause in filter(None, (node.tolerance, node.goal, node.weight)):
                binder.visit(clause, scope)
            if node.by:
                (bind_measure if isinstance(node, tree.Objective) else bind_comparison)(binder, node.by, scope)
            if isinstance(node, tree.Objective) and node.name:
                binder.tie(node.name, node)
        case _:
            raise AssertionError(f"{node.span.brief} has no role in a model")


def _bind_declaration(binder: Binder, node: tree.Declaration) -> None:
    binder.tie(node, node)
    scope = binder.start(node, node.indexing)
    if isinstance(node, tree.VarDeclaration):
        for trait in node.traits:
            binder.tie(trait, BuiltIn(WordClass.TRAIT, trait.name.lower()))
        if node.shape:
            binder.shape(node.shape)
        for bound in filter(None, (node.lower, node.upper)):
            binder.visit(bound, scope)
    elif isinstance(node, tree.ShapeDeclaration):
        bind_sides(binder, node.value or node)
    else:
        position = {tree.SetDeclaration: Position.SET, tree.LetDeclaration: Position.TERM}.get(type(node))
        for part in filter(None, (node.value, node.default)):
            binder.visit(part, scope, position or Position.CONSTANT)


def _constraints(module: tree.Module, bindings: Bindings, is_constant: IsConstant) -> Iterator[tree.Constraint]:
    for node in module.statements:
        if isinstance(node, tree.Constraint):
            yield node
        elif isinstance(node, tree.CommaRange):
            if all(map(is_constant, node.ranges[0].items[::2])):
                yield from node.ranges
                continue
            for constraint in node.apart:
                bindings.needs[constraint] = set(bindings.definitions_in(constraint))
                yield constraint
