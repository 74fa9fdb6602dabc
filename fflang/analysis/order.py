"""The dependency graph of shapes, sets and parameters: their order, and their cycles."""

from collections.abc import Mapping

from fflang.base.codes import Code
from fflang.base.diagnostics import Errors, error
from fflang.syntax import tree


def order_declarations(
    declarations: Mapping[str, tree.Declaration], uses: Mapping[str, set[str]], errors: Errors
) -> list[tree.Declaration]:
    """Each declaration after all that it uses. Those in a cycle are reported and left out."""
    edges = [(user, used) for user in declarations for used in sorted(uses[user]) if used in declarations]
    position = {key: at for at, key in enumerate(declarations)}
    if all(position[used] < position[user] for user, used in edges):  # spares the slow import of networkx
        return list(declarations.values())
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(declarations)
    graph.add_edges_from(edges)
    for component in list(nx.strongly_connected_components(graph)):
        start = min(component, key=position.__getitem__)
        if len(component) == 1 and not graph.has_edge(start, start):
            continue
        ways_back = nx.single_target_shortest_path(graph.subgraph(component), start)
        cycle = [start, *min((ways_back[used] for used in graph[start] if used in component), key=len)]
        names = [declarations[key].name for key in cycle]
        path = " -> ".join(names if len(names) <= 12 else [*names[:6], "...", *names[-3:]])
        hint = "give one of them a value that does not depend on the others"
        errors.add(error(Code.CYCLE, declarations[start].span, f"{names[0]} is defined by itself: {path}", hint))
        graph.remove_nodes_from(component)
    ordered = nx.lexicographical_topological_sort(graph.reverse(copy=False), key=position.__getitem__)
    return [declarations[key] for key in ordered]
