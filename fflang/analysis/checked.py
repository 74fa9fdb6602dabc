"""The checked model: the statements sorted by role, with every name resolved."""

from collections.abc import Iterable, Mapping

from attrs import frozen

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, Source, did_you_mean, error
from fflang.syntax import tree

DEFAULT_SHAPE = "LR"


@frozen(eq=False)
class CheckedModel:
    """`constants` lists shapes, sets and parameters so that each follows all that it uses.

    `failed` holds the names whose error is already reported.
    """

    source: Source
    declarations: Mapping[str, tree.Declaration]
    constants: tuple[tree.Declaration, ...]
    variables: tuple[tree.VarDeclaration, ...]
    objectives: tuple[tree.Objective, ...]
    constraints: tuple[tree.Constraint, ...]
    method: tree.Method | None
    failed: frozenset[str]
    warnings: tuple[Diagnostic, ...]


def shape_key(name: str) -> str:
    """Shapes have their own names: a set and a shape may both be called S."""
    return f"shape {name}"


def key_of(declaration: tree.Declaration) -> str:
    return shape_key(declaration.name) if isinstance(declaration, tree.ShapeDeclaration) else declaration.name


def objective_name(objective: tree.Objective, position: int) -> str:
    return objective.name.name if objective.name else "objective" + (str(position + 1) if position else "")


def already_reported() -> ModelError:
    """Stops a statement that depends on a broken one, without a second error."""
    return ModelError([])


def unknown_name(node: tree.Name, known: Iterable[str]) -> ModelError:
    hint = did_you_mean(node.name, (name for name in known if " " not in name), "declare it with var, param or set")
    return error(Code.UNKNOWN_NAME, node.span, f"{node.name} is not declared", hint)
