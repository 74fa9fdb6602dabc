"""Infers the kind and side shapes of each variable, and keeps the reason."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fflang.analysis.bindings import Definition
from fflang.analysis.checked import CheckedModel
from fflang.analysis.notation import Notation, Survey
from fflang.analysis.traits import Traits
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, error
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


_UNUSED = _Component(Kind.CRISP, "no statement uses it", frozenset())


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
        component = components.get(variable.name, _UNUSED)
        try:
            found[variable.name] = _inferred(variable, component, survey.coefficient_sides[variable], shapes)
        except ModelError as problem:
            errors.add(problem)
    return found, Notation.widest(notation for notation, _ in statements.values())


def _used_expressions(model: CheckedModel) -> list[Definition]:
    """A `let` that is only reported has no say in any kind."""
    needs = model.bindings.needs
    used = set[Definition]().union(*(needs[statement] for statement in (*model.objectives, *model.constraints)))
    for definition in reversed(model.expressions):
        if definition in used:
            used |= needs[definition]
    return [definition for definition in model.expressions if definition in used]


def _linked(uses: Mapping[tree.Node, set[str]]) -> Iterable[set[str | tree.Node]]:
    """The connected components of the graph that joins each statement to the names that it uses."""
    uses = {statement: names for statement, names in uses.items() if names}
    reached: set[str] = set()
    for names in uses.values():
        if reached and reached.isdisjoint(names):
            break
        reached |= names
    else:  # most models are one piece, which spares the slow import of networkx
        return [{*uses, *reached}] if uses else []
    import networkx as nx

    graph: nx.Graph[str | tree.Node] = nx.Graph()
    graph.add_edges_from((statement, name) for statement, names in uses.items() for name in names)
    return nx.connected_components(graph)


def _components(
    statements: Mapping[tree.Node, tuple[Notation, list[tree.Declaration]]], stated: Mapping[str, Inferred]
) -> dict[str, _Component]:
    found = {}
    for members in _linked({statement: {used.name for used in every} for statement, (_, every) in statements.items()}):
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
