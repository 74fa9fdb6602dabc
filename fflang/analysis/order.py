"""The dependency graph of a model's definitions: their order, and their cycles."""

from collections.abc import Mapping, Sequence

from fflang.analysis.bindings import Bindings, Definition
from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, ModelError, error
from fflang.syntax import tree


def _is_recurrence(node: Definition, bindings: Bindings) -> bool:
    """A parameter may use its own other elements, though not to say which elements it has."""
    if not isinstance(node, tree.ParamDeclaration) or node.indexing is None:
        return False
    return node not in bindings.definitions_in(node.indexing)


def cycle_text(names: Sequence[str]) -> str:
    path = " -> ".join(names if len(names) <= 12 else [*names[:6], "...", *names[-3:]])
    return f"{names[0]} is defined by itself: {path}"


def order_definitions(
    names: Mapping[Definition, str], bindings: Bindings, errors: Errors
) -> tuple[list[Definition], dict[tree.Node, ModelError]]:
    """Each definition after all that it uses, and the error of each that is in a cycle."""
    nodes = list(names)
    position = {node: at for at, node in enumerate(nodes)}
    edges = sorted(
        (position[user], position[used])
        for user in nodes
        for used in bindings.needs[user]
        if used in position and not (used is user and _is_recurrence(user, bindings))
    )
    if all(used < user for user, used in edges):  # spares the slow import of networkx
        return nodes, {}
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(len(nodes)))
    graph.add_edges_from(edges)
    failures: dict[tree.Node, ModelError] = {}
    for component in list(nx.strongly_connected_components(graph)):
        start = min(component)
        if len(component) == 1 and not graph.has_edge(start, start):
            continue
        ways_back = nx.single_target_shortest_path(graph.subgraph(component), start)
        cycle = [start, *min((ways_back[used] for used in graph[start] if used in component), key=len)]
        hint = "give one of them a value that does not depend on the others"
        if len(cycle) == 2 and isinstance(nodes[start], tree.LetDeclaration) and nodes[start].indexing:
            hint = "a let cannot use itself; write the sum out, as in sum{s in T: s <= t} x[s], or use a variable"
        elif len(cycle) == 2 and isinstance(nodes[start], tree.SetDeclaration):
            hint = "only a parameter can use its own elements; compute a 0 or 1 for each member, and select by that"
        problem = error(Code.CYCLE, nodes[start].span, cycle_text([names[nodes[at]] for at in cycle]), hint)
        errors.add(problem)
        failures.update((nodes[at], problem) for at in component)
        graph.remove_nodes_from(component)
    return [nodes[at] for at in nx.lexicographical_topological_sort(graph.reverse(copy=False))], failures
