"""Names for objectives and constraints. One that fflang makes up never takes one that the model uses."""

from collections.abc import Iterable, Sequence

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, Span, error
from fflang.syntax import tree


def check_distinct(named: Iterable[tuple[str, Span]], errors: Errors) -> None:
    seen: dict[str, Span] = {}
    for name, span in named:
        if (earlier := seen.setdefault(name, span)) != span:
            hint = f"it first stands on line {earlier.line}; rename or remove one of the two"
            errors.add(error(Code.DUPLICATE, span, f"{name} is given twice", hint))


def _labels(wishes: Sequence[tuple[tree.Node, tree.Name | None, str]], errors: Errors) -> dict[tree.Node, str]:
    """Each wish is a node, its stated name, and the name to make up otherwise. A name in use gets `_2`, `_3`, ..."""
    check_distinct(((stated.name, stated.span) for _, stated, _ in wishes if stated), errors)
    owners = {stated.name: node for node, stated, _ in reversed(wishes) if stated}
    last: dict[str, int] = {}
    found = {}
    for node, stated, made_up in wishes:
        name = stem = stated.name if stated else made_up
        while owners.setdefault(name, node) is not node:
            last[stem] = last.get(stem, 1) + 1
            name = f"{stem}_{last[stem]}"
        found[node] = name
    return found


def objective_labels(objectives: Sequence[tree.Objective], errors: Errors) -> dict[tree.Node, str]:
    return _labels(
        [(o, o.name, f"objective{at + 1}" if at else "objective") for at, o in enumerate(objectives)], errors
    )


def constraint_labels(
    constraints: Sequence[tree.Constraint], variables: Sequence[tree.VarDeclaration], errors: Errors
) -> dict[tree.Node, str]:
    """A bound has a name too, since a fuzzy one becomes a constraint."""
    bounds = [
        (bound, None, f"{node.name}_{end}")
        for node in variables
        for end, bound in (("lower", node.lower), ("upper", node.upper))
        if bound
    ]
    return _labels([*((c, c.name, f"c{at + 1}") for at, c in enumerate(constraints)), *bounds], errors)
