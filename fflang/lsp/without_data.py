"""The facts that can be known of a model that lacks some of its data.

Kinds are inferred twice, with the missing numbers as crisp and as trapezoidal. Where both agree, no data can differ.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from fflang.analysis.kinds import Inferred, infer_kinds
from fflang.analysis.notation import Notation, Survey
from fflang.analysis.traits import FREE, NONNEGATIVE, Traits, stated_traits
from fflang.base.diagnostics import Errors, ModelError, Source
from fflang.base.limits import Limits
from fflang.data.files import TableFiles
from fflang.expansion.environment import Environment
from fflang.expansion.expand import expand
from fflang.expansion.literals import plain_points
from fflang.fuzzy.array import KIND_OF_COUNT, Kind
from fflang.loading import product_under
from fflang.lsp.draft import Draft
from fflang.lsp.facts import HoverLine, data_facts
from fflang.syntax import tree


def facts_so_far(source: Source, files: TableFiles) -> dict[str, list[HoverLine]] | None:
    """None if the text has errors, since a statement that is skipped may decide any kind."""
    if (draft := Draft(source)).errors:
        return None
    with suppress(ModelError):
        model, product = draft.checked, product_under(draft.checked.method)
        program, environment = expand(model, product, files, {}, Limits(), Errors(patient=True))
        return dict([*data_facts(program, environment), *_variable_facts(environment)])
    return None


def _variable_facts(environment: Environment) -> Iterator[tuple[str, list[HoverLine]]]:
    model = environment.model
    if any(node in environment.failures for node in model.shapes.values()):
        return
    traits = {node.name: stated_traits(node) for node in model.variables}
    least, most = (_inferred(environment, traits, Notation(kind)) for kind in (Kind.CRISP, Kind.TRAPEZOIDAL))
    for node in model.variables:
        if node.name in least and node.name in most:
            facts = _kind_and_shape(node, traits[node.name], least[node.name], most[node.name].kind)
            yield node.name, [*facts, _sign(node, traits[node.name])]


def _inferred(environment: Environment, traits: Mapping[str, Traits], missing: Notation) -> dict[str, Inferred]:
    model = environment.model
    survey = Survey(model.bindings, environment.shapes)
    for node in model.constants:
        if isinstance(node, tree.LetDeclaration):
            survey.define(node)
        elif node.name in environment.parameters and isinstance(node, tree.ParamDeclaration):
            survey.parameters[node] = environment.notations[node]
        elif isinstance(node, tree.ParamDeclaration):
            survey.parameters[node] = _stated_notation(node, environment, survey, missing)
    bounds = ((bound, node) for node in model.variables for bound in (node.lower, node.upper) if bound)
    fuzzy_bounds = {bound: node for bound, node in bounds if survey.notation(bound, []).kind}
    return infer_kinds(model, traits, fuzzy_bounds, survey, environment.shapes, Errors(patient=True))[0]


def _stated_notation(node: tree.Declaration, environment: Environment, survey: Survey, missing: Notation) -> Notation:
    """A formula tells its kind, and so do three or four columns of a table."""
    value = node.value
    if isinstance(value, tree.Table) and len(value.values) in (3, 4):
        sides = environment.shapes.get(value.shape.name) if value.shape else None
        given = [Notation.written(KIND_OF_COUNT[len(value.values)], sides)]
    elif value is None or isinstance(value, tree.Table):
        given = [missing]
    else:
        given = [survey.notation(element, []) for element in _elements(value, node)]
    return Notation.widest([*given, *([survey.notation(node.default, [])] if node.default else [])])


def _elements(value: tree.Node, node: tree.Declaration) -> Sequence[tree.Node]:
    """There is a level of brackets for each set; any further ones are an interval's."""
    if isinstance(value, tree.Keyed):
        return value.values
    found = [value]
    for _ in node.indexing.items if node.indexing else ():
        found = [inner for part in found for inner in (part.items if isinstance(part, tree.Row) else [part])]
    return found


def _kind_and_shape(node: tree.VarDeclaration, traits: Traits, least: Inferred, most: Kind) -> Iterator[HoverLine]:
    kind, sides, kind_reason, sides_reason = least
    if kind == most:
        yield HoverLine("kind", f"{kind}, integer" if traits.integer else str(kind), kind_reason)
    elif kind:
        yield HoverLine("kind", f"{kind} or {most}", f"{kind_reason}, and to data that is missing")
    else:
        yield HoverLine("kind", "not yet known", "it is linked to data that is missing")
    if kind:
        is_stated = node.shape or traits.kind is not None
        yield HoverLine("shape", str(sides), sides_reason if is_stated else f"{sides_reason}, as far as they are known")


def _sign(node: tree.VarDeclaration, traits: Traits) -> HoverLine:
    if traits.binary or (traits.sign and (traits.sign != FREE or not (node.lower or node.upper))):
        return HoverLine("sign", traits.sign or NONNEGATIVE, "declared")
    if not node.lower and not traits.sign:
        return HoverLine("sign", NONNEGATIVE, "the default")
    if node.lower and (points := plain_points(node.lower)) and points[0] >= 0:
        return HoverLine("sign", NONNEGATIVE, "it follows from its bounds")
    return HoverLine("sign", "not yet known", "it follows from its bounds")
