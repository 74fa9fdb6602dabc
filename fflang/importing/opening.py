"""A solver file's text, and which format it has."""

import gzip
import io
import re
import zlib
from pathlib import Path
from typing import NamedTuple

from fflang.base.codes import Code
from fflang.base.diagnostics import Place, error, with_plain_line_ends
from fflang.base.limits import Limits
from fflang.base.reading import decode, read_at_most, read_file

WRITE_AGAIN = "write the file again from the model"
WHAT_TO_GIVE = "give an MPS file, or an LP file in CPLEX's format; most modelling tools write both"


class SolverFile(NamedTuple):
    name: str
    text: str
    is_mps: bool

    def place(self, line: int | None = None) -> Place:
        lines = self.text.split("\n", line)[line - 1 : line] if line else []
        return Place(self.name, line, None, "".join(lines))

    def place_of(self, pattern: str) -> Place:
        """The first line that matches, if any does."""
        found = re.search(pattern, self.text, re.MULTILINE)
        return self.place(self.text.count("\n", 0, found.end()) + 1 if found else None)


def open_solver_file(path: Path, limits: Limits) -> SolverFile:
    """The content decides, as the ending is often missing or wrong."""
    content, where = read_file(path, limits, "file_size"), Place(str(path))
    if content.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(io.BytesIO(content)) as stream:
                content = read_at_most(stream, limits.file_size)  # type: ignore[arg-type]
        except (OSError, EOFError, zlib.error):
            message = f"{path.name} is compressed, but damaged or cut short"
            raise error(Code.UNREADABLE, where, message, "copy or write the file again") from None
        limits.check("file_size", len(content), f"{path.name} unpacks to at least {{}} bytes", where)
    text = with_plain_line_ends(decode(content, str(path))).replace("\xa0", " ")
    opening = re.search(r"^[ \t]*([^\s*\\]\S*)", text, re.MULTILINE)
    if opening is None:
        raise error(Code.UNREADABLE, where, f"{path.name} is empty", WHAT_TO_GIVE)
    file = SolverFile(str(path), text + "\n", opening[1].upper() in ("NAME", "ROWS", "OBJSENSE", "OBJNAME"))
    if not file.is_mps and not re.match(r"min|max|subject|such|st\b|s\.t", opening[1].lower()):
        message = f"{path.name} starts neither with NAME, as MPS does, nor with Minimize or Maximize, as LP does"
        raise error(Code.UNREADABLE, file.place(text.count("\n", 0, opening.end()) + 1), message, WHAT_TO_GIVE)
    return file
