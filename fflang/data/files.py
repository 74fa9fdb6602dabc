"""Finds, reads and remembers the tables of one model."""

import os
from pathlib import Path
from typing import Any

from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.base.limits import Limits
from fflang.base.reading import checked_path, is_code_page_guessed, read_file
from fflang.data.request import TableRequest
from fflang.data.table import TableContent


class TableFiles:
    """Paths are relative to `folder`. Without one no file is opened, and if `confined`, only those under it."""

    def __init__(self, folder: Path | None, confined: bool, limits: Limits) -> None:
        self._folder = folder
        self._confined = confined
        self._limits = limits
        self._files: dict[str, tuple[bytes, str]] = {}
        self._tables: dict[TableRequest, TableContent] = {}
        self.opened: set[Path] = set()

    def table(self, request: TableRequest, where: Span, loaders: dict[object, Any]) -> TableContent:
        """A file is opened once. The caller holds `loaders`, which remember a file's cells, only while it reads."""
        if request not in self._tables:
            from fflang.data.long import read_long
            from fflang.data.matrix import read_matrix
            from fflang.data.opening import grid_loader

            if request.path not in self._files:
                self._files[request.path] = self._read(request.path, where)
            if (key := (request.path, request.sheet, request.encoding)) not in loaders:
                loaders[key] = grid_loader(*self._files[request.path], self._limits, *key[1:], where)
            self._tables[request] = (read_long if request.layout == "long" else read_matrix)(loaders[key], request)
        return self._tables[request]

    def has_guessed_code_page(self, request: TableRequest) -> bool:
        return request.encoding is None and is_code_page_guessed(self._files[request.path][0])

    def _read(self, name: str, where: Span) -> tuple[bytes, str]:
        if self._folder is None:
            hint = "pass base_dir to loads, use load with a model file, or give the values in data"
            raise error(Code.UNREADABLE, where, f"{name} cannot be opened: this model has no folder", hint)
        path = self._folder / checked_path(name.replace("\\", "/"), where)
        real = Path(os.path.realpath(path))
        if self._confined and not real.is_relative_to(os.path.realpath(self._folder)):
            raise error(Code.UNREADABLE, where, f"{name} lies outside base_dir", "move the file under base_dir")
        self.opened.add(real)
        return read_file(path, self._limits, "file_size", where), str(path)
