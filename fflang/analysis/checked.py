"""The checked model: the statements sorted by role, with every name bound."""

from collections.abc import Mapping

from attrs import frozen

from fflang.analysis.bindings import Bindings, Definition
from fflang.base.diagnostics import Diagnostic, ModelError, Source
from fflang.syntax import tree


@frozen(eq=False)
class CheckedModel:
    """In `constants` and then `expressions`, each definition follows all that it uses.

    `constants` are the shapes, the sets, the parameters, and each `let` without a variable. `expressions` are the
    other `let`s, and the objectives. A definition that can have no value is in neither, but in `failures`.
    `labels` gives each objective and constraint, and each bound of a variable, a name of its own.
    """

    source: Source
    bindings: Bindings
    declarations: Mapping[str, tree.Declaration]
    shapes: Mapping[str, tree.Declaration]
    constants: tuple[tree.Declaration, ...]
    assertions: tuple[tree.Assertion, ...]
    variables: tuple[tree.VarDeclaration, ...]
    expressions: tuple[Definition, ...]
    objectives: tuple[tree.Objective, ...]
    constraints: tuple[tree.Constraint, ...]
    method: tree.MethodChoice | None
    labels: Mapping[tree.Node, str]
    failures: Mapping[tree.Node, ModelError]
    warnings: tuple[Diagnostic, ...]

    @property
    def lets(self) -> list[tree.LetDeclaration]:
        return [node for node in self.declarations.values() if isinstance(node, tree.LetDeclaration)]

    def name_of(self, node: Definition) -> str:
        return node.name if isinstance(node, tree.Declaration) else self.labels[node]


def body_of(node: Definition) -> tree.Node:
    """The expression that a `let` or an objective stands for."""
    return node.items[0] if isinstance(node, tree.Objective) else node.value or node
