"""Infers the kind and side shapes of each variable, and keeps the reason."""

from collections.abc import Mapping
from typing import NamedTuple

from fflang.analysis.bindings import Definition
from fflang.analysis.checked import CheckedModel
from fflang.analysis.notation import Notation, Survey
from fflang.analysis.traits import Traits
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error
from fflang.fuzzy.array import Kind
from fflang.fuzzy.shapes import STRAIGHT, Sides
from fflang.syntax import tree


class Inferred(NamedTuple):
    kind: Kind
    sides: Sides
    kind_reason: str
    sides_reason: str


class _Component(NamedTuple):
    kind: Kind
    reason: str
    sides: frozenset[Sides]


def infer_kinds(
    model: CheckedModel,
    traits: Mapping[str, Traits],
    fuzzy_bounds: Mapping[tree.Node, tree.VarDeclaration],
    survey: Survey,
    shapes: Mapping[str, Sides],
    errors: Errors,
) -> tuple[dict[str, Inferred], Notation]:
    """Each variable's kind and sides, and the notation of the model as a whole. A fuzzy bound is a constraint."""
    for definition in _used_expressions(model):
        survey.define(definition)
    statements: dict[tree.Node, tuple[Notation, list[tree.Declaration]]] = {}
    for statement in (*model.objectives, *model.constraints):
        mentions: list[tree.Declaration] = []
        statements[statement] = Notation.widest([survey.notation(i, mentions) for i in statement.items]), mentions
    for bound, bounded in fuzzy_bounds.items():
        mentions = [bounded]
        statements[bound] = survey.notation(bound, mentions), mentions
    found: dict[str, Inferred] = {}
    open_variables = []
    for variable in model.variables:
        if variable.name not in traits:  # its declaration has an error
            continue
        kind = traits[variable.name].kind
        if kind is None:
            open_variables.append(variable)
        elif variable.shape:
            found[variable.name] = Inferred(kind, shapes[variable.shape.name], "declared", "declared")
        else:
            reason = "integer variables are crisp" if traits[variable.name].integer and not kind else "declared"
            found[variable.name] = Inferred(kind, STRAIGHT, reason, "a stated kind has linear sides")
    components = _components(statements, found) if open_variables else {}
    for variable in open_variables:
        component = components.get(variable.name, _Component(Kind.CRISP, "no statement uses it", frozenset()))
        with errors.catching():
            found[variable.name] = _inferred(variable, component, survey.coefficient_sides[variable], shapes)
    return found, Notation.widest(notation for notation, _ in statements.values())


def _used_expressions(model: CheckedModel) -> list[Definition]:
    """A `let` that is only reported has no say in any kind."""
    needs = model.bindings.needs
    used = set[Definition]().union(*(needs[statement] for statement in (*model.objectives, *model.constraints)))
    for definition in reversed(model.expressions):
        if definition in used:
            used |= needs[definition]
    return [definition for definition in model.expressions if definition in used]


def _components(
    statements: Mapping[tree.Node, tuple[Notation, list[tree.Declaration]]], stated: Mapping[str, Inferred]
) -> dict[str, _Component]:
    import networkx as nx

    graph: nx.Graph[str | tree.Node] = nx.Graph()
    graph.add_edges_from((statement, used.name) for statement, (_, every) in statements.items() for used in every)
    found = {}
    for members in nx.connected_components(graph):
        names = sorted(member for member in members if isinstance(member, str))
        joined = sorted((m for m in members if isinstance(m, tree.Node)), key=lambda s: s.span.start)
        widest = max(joined, key=lambda statement: statements[statement][0].kind)
        kind = statements[widest][0].kind
        reason = f"it is linked to a {kind} number on line {widest.span.line}" if kind else "all its data is crisp"
        fuzzy = [name for name in names if name in stated and stated[name].kind]
        for name in fuzzy:
            if stated[name].kind > kind:
                kind, reason = stated[name].kind, f"it is linked to the {stated[name].kind} variable {name}"
        sides = Notation.widest(statements[statement][0] for statement in joined).sides
        found.update(dict.fromkeys(names, _Component(kind, reason, sides or frozenset(stated[n].sides for n in fuzzy))))
    return found


def _inferred(
    variable: tree.VarDeclaration, component: _Component, coefficient_sides: set[Sides], shapes: Mapping[str, Sides]
) -> Inferred:
    kind, reason, _ = component
    if variable.shape:
        reason = reason if kind else "it has a shape"
        return Inferred(max(kind, Kind.TRIANGULAR), shapes[variable.shape.name], reason, "declared")
    source = "its coefficients" if coefficient_sides else "the numbers linked to it"
    shared = coefficient_sides or component.sides or {STRAIGHT}
    if len(shared) > 1:
        raise error(
            Code.MIXED_SHAPES,
            variable.span,
            f"the shape of {variable.name} is unclear: {source} have {' and '.join(sorted(map(str, shared)))}",
            f"declare it, as in var {variable.name}: {kind}, shape NAME",
        )
    return Inferred(kind, next(iter(shared)), reason, f"{source} have these sides")
