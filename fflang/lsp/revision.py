"""One version of an open model."""

from functools import cached_property
from pathlib import Path

from pygls.uris import to_fs_path

from fflang.base.diagnostics import Source
from fflang.lsp.draft import Draft
from fflang.lsp.findings import Findings, Job
from fflang.lsp.positions import Positions


class Revision:
    """`findings` come later, from the worker. `draft` takes time, so the server's own thread never asks for it."""

    def __init__(self, uri: str, version: int | None, text: str, encoding: str) -> None:
        self.uri, self.version = uri, version
        self.positions = Positions(text, encoding)
        path = to_fs_path(uri) if uri.startswith("file:") else None
        self.folder = Path(path).parent if path else None
        self.source = Source(path or uri, self.positions.text)
        self.findings: Findings | None = None

    @cached_property
    def draft(self) -> Draft:
        return Draft(self.source)

    @property
    def job(self) -> Job:
        return Job(self.source.name, self.source.text, self.folder)
