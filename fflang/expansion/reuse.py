"""What an expansion may take over from an earlier one, when only some scalar parameters have other numbers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fflang.analysis.notation import Survey
from fflang.base.diagnostics import Diagnostic
from fflang.expansion.environment import Environment
from fflang.expansion.program import FuzzyProgram
from fflang.syntax import tree


class Reused(NamedTuple):
    """`nodes` are the sets and parameters that came from tables or the caller, and so need not be read again.

    `affected` are the definitions whose values may differ.
    """

    earlier: Environment
    nodes: frozenset[tree.Declaration]
    affected: frozenset[object]
    warnings: Sequence[Diagnostic]

    def fill(self, environment: Environment, survey: Survey) -> None:
        environment.vocabulary = self.earlier.vocabulary.copy()
        environment.warnings += self.warnings
        for node in self.nodes:
            if isinstance(node, tree.SetDeclaration):
                environment.sets[node.name] = self.earlier.sets[node.name]
            else:
                environment.parameters[node.name] = self.earlier.parameters[node.name]
                survey.parameters[node] = self.earlier.notations[node]
        if not any(self._bears_on(variable.indexing) for variable in environment.model.variables):
            for (statement, part), value in self.earlier.parts.items():
                if not self._bears_on(part) and not self._bears_on(statement.indexing):
                    environment.parts[statement, part] = value

    def _bears_on(self, node: tree.Node | None) -> bool:
        if node is None:
            return False
        return not self.affected.isdisjoint(map(self.earlier.model.bindings.meanings.get, tree.walk(node)))


def reusable(
    program: FuzzyProgram, earlier: Environment, given: Mapping[str, object], changes: Mapping[str, object]
) -> Reused | None:
    """None if the changes could bear on any set or shape, or on how any table is read."""
    model, affected, nodes = earlier.model, set[object](), set[tree.Declaration]()
    if earlier.failures or any(isinstance(value, str) for value in changes.values()):
        return None
    for node in (*model.constants, *model.expressions):
        if isinstance(node, tree.ParamDeclaration) and node.name in changes:
            affected.add(node)
        elif not affected.isdisjoint(model.bindings.needs[node]):
            if isinstance(node, tree.SetDeclaration | tree.ShapeDeclaration) or _is_outside(node, given):
                return None
            affected.add(node)
        elif isinstance(node, tree.Declaration) and _is_outside(node, given):
            nodes.add(node)
    return Reused(earlier, frozenset(nodes), frozenset(affected), program.warnings)


def _is_outside(node: tree.Node, given: Mapping[str, object]) -> bool:
    if not isinstance(node, tree.SetDeclaration | tree.ParamDeclaration):
        return False
    return node.name in given or isinstance(node.value, tree.Table)
