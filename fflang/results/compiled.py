"""The public result of compiling: a crisp program, ready to be written."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, error
from fflang.base.writing import PathLike, format_of, replacing
from fflang.crisp.program import Program
from fflang.crisp.reductions.binaries import pairs_to_binaries
from fflang.crisp.reductions.bounds import fold_bounds
from fflang.crisp.solvers.options import SolverOptions
from fflang.fuzzy.comparisons import LEXICOGRAPHIC
from fflang.lowering.assembly import Assembly
from fflang.methods.solving import stage_count, stage_program
from fflang.methods.stages import Stage
from fflang.solving.answering import program_warnings

FORMATS = ("mps", "lp")
_COMMENT_WIDTH = 72  # a long comment breaks the MPS readers of CBC and SCIP
_INTEGRALITY = 1e-6  # most solvers take this much for a binary's 0
_LARGE_BIG_M = 1e6
_NO_STAGE = {"infeasible": Code.NO_OPTIMUM, "unbounded": Code.NO_OPTIMUM, "limit": Code.OUT_OF_TIME}


class CompiledModel:
    """One stage of a method, as a crisp program."""

    def __init__(
        self,
        assembly: Assembly,
        program: Program,
        stage: Stage,
        number: int,
        notes: Sequence[Diagnostic],
        inputs: frozenset[Path],
    ) -> None:
        self._program = fold_bounds(pairs_to_binaries(program))
        self._target, self._inputs = stage.target, inputs
        self._span = program.catalogue.family(stage.target.owner).span
        self.method = str(assembly.problem.settings)
        self.stage, self.stages = number, stage_count(assembly)
        self._comments = [f"method {self.method}", f"stage {number} of {self.stages}: {stage.label}"]
        self.warnings = [*program_warnings(assembly), *notes, *self._reader_warnings(assembly, program, stage)]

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

    def _reader_warnings(self, assembly: Assembly, program: Program, stage: Stage) -> list[Diagnostic]:
        found, settings = [], assembly.problem.settings
        if self.stages > 1:
            message = f"this is stage {self.stage} of {self.stages}, which optimises {stage.label}"
            hint = "--stage K solves and pins the earlier stages, and writes stage K"
            found.append(diagnostic(Code.STAGE_WRITTEN, self._span, message, hint))
        if program.quadratic:
            message = "the program has quadratic rows, which SCIP reads but GLPK, CBC and HiGHS do not"
            found.append(diagnostic(Code.FEW_READERS, self._span, message, "its optimum is the square of the rank"))

        if len(self._program.pairs):
            message = "this needs SOS1 sets, which CBC and SCIP read but GLPK and HiGHS do not"
            hint = "bound the variables with within [lo, hi], and the sets become binaries that all four read"
            found.append(diagnostic(Code.FEW_READERS, program.column_span(self._program.pairs[0, 0]), message, hint))
        members = program.pairs.ravel()
        members = members[np.isfinite(program.columns.upper[members])]
        orders = any(batch.comparison.name == LEXICOGRAPHIC for batch in assembly.problem.batches)
        if len(members):
            column = members[program.columns.upper[members].argmax()]
            if (big := program.columns.upper[column]) > (settings.epsilon / _INTEGRALITY if orders else _LARGE_BIG_M):
                message = (
                    f"a binary here is multiplied by {big:g}, so a solver's integrality tolerance may blur its choice"
                )
                hint = "tighten the bounds" + ", raise epsilon," * orders + " or test the answer with fflang verify"
                found.append(diagnostic(Code.BADLY_SCALED, program.column_span(column), message, hint))
        return found

    def __repr__(self) -> str:
        return f"<CompiledModel: {self.columns:,} columns, {self.rows:,} rows, stage {self.stage} of {self.stages}>"


def file_format(path: PathLike, stated: str | None) -> tuple[str, bool]:
    """The format that a file should have, and whether it is compressed."""
    zipped = str(path).lower().endswith(".gz")
    return stated or format_of(str(path)[:-3] if zipped else path, FORMATS), zipped


def compile_stage(assembly: Assembly, number: int, options: SolverOptions, inputs: frozenset[Path]) -> CompiledModel:
    problem, count = assembly.problem, stage_count(assembly)
    if not isinstance(number, int) or not 1 <= number <= count:
        message = f"there is no stage {number}: {problem.settings.name} has {count} here"
        raise error(Code.BAD_REQUEST, problem.method_span, message, f"choose a stage from 1 to {count}")
    run, found = stage_program(assembly, number, options)
    if run.interrupted:
        raise KeyboardInterrupt
    if found is None:
        status = "unbounded" if run.status == "partial" else str(run.status)
        message = f"stage {number} cannot be written: a solve that it depends on ended as {status}"
        raise error(_NO_STAGE[status], problem.method_span, message, "fflang solve says more")
    return CompiledModel(assembly, *found, number, run.warnings, inputs)
