"""Finds, reads and remembers the tables of one model."""

import os
from collections.abc import Sequence
from pathlib import Path

from fflang.base.codes import Code
from fflang.base.diagnostics import Span, error
from fflang.base.limits import Limits
from fflang.base.reading import checked_path, read_file
from fflang.data.table import Table


class TableFiles:
    """Paths are relative to `folder`. Without one no file is opened, and if `confined`, only those under it."""

    def __init__(self, folder: Path | None, confined: bool, limits: Limits) -> None:
        self._folder = folder
        self._confined = confined
        self._limits = limits
        self._tables: dict[int, Table] = {}
        self.opened: set[Path] = set()

    def long(
        self, name: str, sheet: str | None, keys: Sequence[str], values: Sequence[str], blanks: bool, where: Span
    ) -> Table:
        if where.start not in self._tables:
            from fflang.data import layouts

            grid = layouts.read_grid(
                *self._read(name, where), sheet, layouts.has_columns([*keys, *values]), self._limits, where
            )
            self._tables[where.start] = layouts.long_table(grid, keys, values, blanks)
        return self._tables[where.start]

    def matrix(self, name: str, sheet: str | None, members: set[str], where: Span) -> Table:
        if where.start not in self._tables:
            from fflang.data import layouts

            grid = layouts.read_grid(*self._read(name, where), sheet, layouts.has_members(members), self._limits, where)
            self._tables[where.start] = layouts.matrix_table(grid, members)
        return self._tables[where.start]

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
