"""The model's statements, as the symbols of a document."""

from lsprotocol import types

from fflang.base.diagnostics import Span
from fflang.lsp.revision import Revision
from fflang.syntax import tree

_MOST = 5000
_KINDS: dict[type[tree.Node], tuple[str, types.SymbolKind]] = {
    tree.SetDeclaration: ("set", types.SymbolKind.Enum),
    tree.ParamDeclaration: ("parameter", types.SymbolKind.Constant),
    tree.VarDeclaration: ("variable", types.SymbolKind.Variable),
    tree.LetDeclaration: ("expression", types.SymbolKind.Field),
    tree.ShapeDeclaration: ("shape", types.SymbolKind.Struct),
    tree.Objective: ("objective", types.SymbolKind.Function),
    tree.Constraint: ("constraint", types.SymbolKind.Operator),
    tree.Assertion: ("assertion", types.SymbolKind.Boolean),
    tree.MethodChoice: ("method", types.SymbolKind.Module),
}


def role_of(node: tree.Node) -> str:
    return _KINDS[type(node)][0]


def outline(revision: Revision) -> list[types.DocumentSymbol]:
    """In a very long model, variables that no statement declares are the first to be left out."""
    draft, model = revision.draft, revision.draft.checked
    stated = [node for node in draft.module.statements if not isinstance(node, tree.Constraint | tree.CommaRange)]
    nodes = [*stated, *model.constraints, *filter(draft.is_undeclared, model.variables)][:_MOST]
    symbols = []
    for node in sorted(nodes, key=lambda node: node.span.start):
        name, word = _name(node, revision)
        whole = word if draft.is_undeclared(node) else draft.statement_around(word)
        role, kind = _KINDS[type(node)]
        symbols.append(
            types.DocumentSymbol(name, kind, revision.positions.range(whole), revision.positions.range(word), role)
        )
    return symbols


def _name(node: tree.Node, revision: Revision) -> tuple[str, Span]:
    """A statement without a name gets the one that results give it."""
    if isinstance(node, tree.Statement | tree.MethodChoice) and node.name:
        return node.name.span.text, node.name.span
    return revision.draft.checked.labels.get(node) or node.span.brief, node.span
