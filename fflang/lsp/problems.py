"""The compiler's errors and warnings, as an editor shows them."""

from collections.abc import Sequence
from pathlib import Path

from lsprotocol import types

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Span, internal_fault, printable
from fflang.lsp.revision import Revision
from fflang.syntax import tree

_MOST = 200


def problems(revision: Revision) -> list[types.Diagnostic]:
    """Those of the text, and those of the data once they are known."""
    try:
        draft = revision.draft
    except Exception as fault:
        return [_shown(internal_fault(fault, can_debug=False), revision, [])]
    if not draft.module.statements and not draft.syntax_errors:  # a new file is not wrong yet
        return []
    later = revision.findings.diagnostics if revision.findings else ()
    found = list(dict.fromkeys([*draft.errors, *later, *draft.checked.warnings]))[:_MOST]
    given = [node for node in draft.module.statements if isinstance(node, tree.SetDeclaration | tree.ParamDeclaration)]
    return [_shown(problem, revision, given) for problem in found]


def _shown(problem: Diagnostic, revision: Revision, given: Sequence[tree.Declaration]) -> types.Diagnostic:
    source, message, related = revision.source, problem.message, None
    span = Span(source, 0, len(source.line_text(1)))
    severity = types.DiagnosticSeverity.Error if problem.code[0] == "E" else types.DiagnosticSeverity.Warning
    if problem.file == source.name and problem.line:
        start, end = (problem.line, problem.column or 1), problem.end or (problem.line, problem.column or 1)
        span = Span(source, *(source.line_starts[line - 1] + column - 1 for line, column in (start, end)))
        if problem.code == Code.MISSING_DATA.value and any(node.span == span and not node.value for node in given):
            severity = types.DiagnosticSeverity.Information  # the caller may give it
    elif problem.file and problem.file != source.name:
        message = f"{Path(problem.file).name}{f', line {problem.line}' if problem.line else ''}: {message}"
        if found := _table_of(problem.file, revision, given):
            span, line = found[0].span, types.Position((problem.line or 1) - 1, 0)
            place = types.Location(found[1].as_uri(), types.Range(line, line))
            related = [types.DiagnosticRelatedInformation(place, printable(problem.message))]
    return types.Diagnostic(
        revision.positions.range(span),
        f"{printable(message)}\nhint: {printable(problem.hint)}",
        severity,
        problem.code,
        source="fflang",
        related_information=related,
    )


def _table_of(file: str, revision: Revision, given: Sequence[tree.Declaration]) -> tuple[tree.Table, Path] | None:
    """The first statement that reads the file. In a workbook's errors, the sheet follows the path."""
    if revision.folder is None:
        return None
    tables = (node.value for node in given if isinstance(node.value, tree.Table))
    paths = ((table, revision.folder / table.path.replace("\\", "/")) for table in tables)
    fitting = [(table, path) for table, path in paths if file.startswith(str(path))]
    return max(fitting, key=lambda found: len(str(found[1])), default=None)
