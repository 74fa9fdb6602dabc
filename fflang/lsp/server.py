"""The protocol's requests, each passed to the file that answers it."""

import asyncio
import logging
from typing import BinaryIO

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from fflang.base.diagnostics import Span
from fflang.lsp.completion import completions
from fflang.lsp.draft import Word
from fflang.lsp.hover import described
from fflang.lsp.open_model import OpenModel
from fflang.lsp.outline import outline
from fflang.lsp.renaming import Refusal, renamable, spans_to_rename
from fflang.lsp.revision import Revision
from fflang.lsp.worker import Worker
from fflang.version import __version__


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts are sent, since pygls would apply an edit to the wrong line after a form feed or U+2028.
        super().__init__("fflang", __version__, types.TextDocumentSyncKind.Full)
        self.documents: dict[str, OpenModel] = {}
        self.worker = Worker()
        self.was_shut_down = False

    def revision(self, uri: str) -> Revision:
        held, encoding = self.workspace.get_text_document(uri), self.workspace.position_encoding
        return Revision(uri, held.version, held.source, types.PositionEncodingKind(encoding or "utf-16").value)

    def document(self, named: types.TextDocumentIdentifier) -> OpenModel:
        if named.uri not in self.documents:
            raise _failure(f"{named.uri} is not open")
        return self.documents[named.uri]


_server = Server()


def serve(requests: BinaryIO, replies: BinaryIO) -> bool:
    """Runs until the editor says exit or goes away. Tells whether it asked for a shutdown first."""
    log = logging.StreamHandler()
    log.setLevel(logging.ERROR)
    log.addFilter(lambda record: not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException)))
    logging.getLogger().addHandler(log)
    _server.start_io(requests, replies)
    return _server.was_shut_down


def _failure(reason: object) -> JsonRpcException:
    return JsonRpcException(str(reason), types.LSPErrorCodes.RequestFailed.value)


def _word(revision: Revision, position: types.Position) -> Word | None:
    return revision.draft.word_at(revision.positions.offset(position))


def _location(revision: Revision, span: Span) -> types.Location:
    return types.Location(revision.uri, revision.positions.range(span))


@_server.feature(types.SHUTDOWN)
def _shut_down(ls: Server, _: None) -> None:
    ls.was_shut_down = True


@_server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    uri = params.text_document.uri
    if uri in ls.documents:
        ls.documents[uri].close()
    ls.documents[uri] = OpenModel(ls.revision(uri), ls.worker, ls.text_document_publish_diagnostics)


@_server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    ls.documents[params.text_document.uri].change(ls.revision(params.text_document.uri))


@_server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    if document := ls.documents.pop(params.text_document.uri, None):
        document.close()


@_server.feature(types.TEXT_DOCUMENT_HOVER)
async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    document = ls.document(params.text_document)
    asked, known = document.revision, await document.known()

    def answer(revision: Revision) -> types.Hover | None:
        if (word := _word(revision, params.position)) and (text := described(revision.draft, word, known)):
            return types.Hover(
                types.MarkupContent(types.MarkupKind.Markdown, text), revision.positions.range(word.span)
            )
        return None

    return await document.read(answer, asked)


@_server.feature(types.TEXT_DOCUMENT_DEFINITION)
async def _definition(ls: Server, params: types.DefinitionParams) -> types.Location | None:
    def answer(revision: Revision) -> types.Location | None:
        word = _word(revision, params.position)
        span = revision.draft.definition(word) if word else None
        return _location(revision, span) if span else None

    return await ls.document(params.text_document).read(answer)


@_server.feature(types.TEXT_DOCUMENT_REFERENCES)
async def _references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    def answer(revision: Revision) -> list[types.Location]:
        if (word := _word(revision, params.position)) is None:
            return []
        spans = revision.draft.occurrences(word)
        is_only_declared = not params.context.include_declaration and not revision.draft.is_undeclared(word.symbol)
        return [_location(revision, span) for span in spans if not (is_only_declared and span == word.home)]

    return await ls.document(params.text_document).read(answer)


@_server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def _prepare_rename(ls: Server, params: types.PrepareRenameParams) -> types.Range:
    def answer(revision: Revision) -> types.Range:
        return revision.positions.range(renamable(revision.draft, revision.positions.offset(params.position)).span)

    try:
        return await ls.document(params.text_document).read(answer)
    except Refusal as refusal:
        raise _failure(refusal) from None


@_server.feature(types.TEXT_DOCUMENT_RENAME)
async def _rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit:
    def answer(revision: Revision) -> types.WorkspaceEdit:
        spans = spans_to_rename(revision.draft, revision.positions.offset(params.position), params.new_name)
        edits = [types.TextEdit(revision.positions.range(span), params.new_name) for span in spans]
        return types.WorkspaceEdit({revision.uri: edits})

    document = ls.document(params.text_document)
    asked = document.revision
    try:
        edit = await document.read(answer)
    except Refusal as refusal:
        raise _failure(refusal) from None
    if document.revision is not asked:
        raise _failure("the model changed meanwhile; rename again")
    return edit


@_server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["[", "_"]))
async def _complete(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    document = ls.document(params.text_document)
    return await asyncio.to_thread(completions, document.revision, document.recent_draft, params.position)


@_server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def _outline(ls: Server, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    return await ls.document(params.text_document).read(outline)
