"""What an expansion may take over from an earlier one, when only some scalar parameters have other numbers."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fflang.analysis.notation import Survey
from fflang.base.diagnostics import Diagnostic
from fflang.expansion.environment import Environment
from fflang.expansion.program import FuzzyProgram
from fflang.syntax import tree


class Reused(NamedTuple):
    """`nodes` are the sets and parameters that came from tables or the caller, and so need not be read again."""

    earlier: Environment
    nodes: frozenset[tree.Declaration]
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


def reusable(
    program: FuzzyProgram, earlier: Environment, given: Mapping[str, object], changes: Mapping[str, object]
) -> Reused | None:
    """None if the changes could bear on any set, or on how any table is read."""
    model, affected, nodes = earlier.model, set[object](), set[tree.Declaration]()
    if earlier.failures or any(isinstance(value, str) for value in changes.values()):
        return None
    for node in model.constants:
        is_set = isinstance(node, tree.SetDeclaration)
        is_param = isinstance(node, tree.ParamDeclaration)
        is_outside = (is_set or is_param) and (node.name in given or isinstance(node.value, tree.Table))
        if is_param and node.name in changes:
            affected.add(node)
        elif not affected.isdisjoint(model.bindings.needs[node]):
            if is_set or is_outside:
                return None
            affected.add(node)
        elif is_outside:
            nodes.add(node)
    return Reused(earlier, frozenset(nodes), program.warnings) if nodes else None
