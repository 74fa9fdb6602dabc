"""The public result of compiling: a crisp program, ready to be written."""

import io
from pathlib import Path
from typing import IO

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic
from fflang.base.writing import PathLike, format_of, replacing
from fflang.solving.staging import StagedProgram

FORMATS = ("mps", "lp")
_COMMENT_WIDTH = 72  # a long comment breaks the MPS readers of CBC and SCIP


class CompiledModel:
    """One stage of a method, as a crisp program."""

    def __init__(self, staged: StagedProgram, inputs: frozenset[Path]) -> None:
        self._program, self._target, self._inputs = staged.program, staged.stage.target, inputs
        self._span = staged.program.catalogue.family(self._target.owner).span
        self.method, self.stage, self.stages = staged.method, staged.number, staged.stages
        self._comments = [f"method {self.method}", f"stage {self.stage} of {self.stages}: {staged.stage.label}"]
        self.warnings = list(staged.warnings)

    @property
    def columns(self) -> int:
        return self._program.columns.size

    @property
    def rows(self) -> int:
        return self._program.rows.size + len(self._program.quadratic)

    def write(self, path: PathLike, *, format: str | None = None, objsense: bool = False) -> list[Diagnostic]:
        """Writes `.mps` or `.lp`, also with `.gz`, whole or not at all. Gives any notes on that file."""
        kind, zipped = file_format(path, format)
        with replacing(path, self._inputs) as stream:
            if not zipped:
                return self.write_to(stream, kind, objsense=objsense)
            import gzip

            with gzip.GzipFile("", "wb", compresslevel=3, fileobj=stream, mtime=0) as packed:
                return self.write_to(packed, kind, objsense=objsense)  # type: ignore[arg-type]

    def write_to(self, stream: IO[bytes], format: str, *, objsense: bool = False) -> list[Diagnostic]:
        """Like `write`, to an open binary stream."""
        import textwrap

        from fflang.crisp.formats.export import prepare
        from fflang.crisp.formats.lp import write_lp
        from fflang.crisp.formats.mps import write_mps

        kind = format_of(f"model.{format}", FORMATS)
        comments = [line for comment in self._comments for line in textwrap.wrap(comment, _COMMENT_WIDTH)]
        export = prepare(self._program, self._target, ["Written by fflang.", *comments])
        if kind == "lp":
            write_lp(stream, export)
            return []
        write_mps(stream, export, objsense)
        if objsense or not self._target.maximise:
            return []
        message = "the MPS file minimises the negated objective, so solvers report minus the optimum"
        return [
            diagnostic(
                Code.NEGATED, self._span, message, "write .lp, or use --objsense, which GLPK and CBC do not read"
            )
        ]

    def to_text(self, format: str, *, objsense: bool = False) -> str:
        stream = io.BytesIO()
        self.write_to(stream, format, objsense=objsense)
        return stream.getvalue().decode("ascii")

    def __repr__(self) -> str:
        return f"<CompiledModel: {self.columns:,} columns, {self.rows:,} rows, stage {self.stage} of {self.stages}>"


def file_format(path: PathLike, stated: str | None) -> tuple[str, bool]:
    """The format that a file should have, and whether it is compressed."""
    zipped = str(path).lower().endswith(".gz")
    return stated or format_of(str(path)[:-3] if zipped else path, FORMATS), zipped
