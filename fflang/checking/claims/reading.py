"""Tells the kinds of solution file apart by their content."""

import re
from collections.abc import Mapping

from fflang.base.diagnostics import with_plain_line_ends
from fflang.base.limits import Limits
from fflang.base.reading import checked_path, decode, read_file
from fflang.base.writing import PathLike
from fflang.checking.claims.claim import Claim
from fflang.checking.claims.own_files import read_json, read_mapping, read_sheet
from fflang.checking.claims.solver_files import read_solver_file
from fflang.checking.claims.typed import looks_typed, read_typed
from fflang.data.delimited import TextReader
from fflang.data.headers import with_columns
from fflang.data.result_sheet import NAME_COLUMN, POINT_COLUMNS, VARIABLES_SHEET
from fflang.data.workbook import WorkbookReader, is_workbook
from fflang.lowering.assembly import Assembly


def claim_from(given: PathLike | bytes | Mapping[str, object], assembly: Assembly, limits: Limits) -> Claim:
    if isinstance(given, bytes):
        limits.check("file_size", len(given), "the solution holds at least {} bytes", None)
        return _read(given, "<solution>", assembly, limits)
    if not isinstance(given, Mapping):
        return _read(read_file(checked_path(given), limits, "file_size"), str(given), assembly, limits)
    claim = Claim(assembly.problem.program.variables, "<solution>")
    read_mapping(given, claim)
    return claim.finish()


def _read(content: bytes, file: str, assembly: Assembly, limits: Limits) -> Claim:
    program = assembly.problem.program
    claim, is_sheet = Claim(program.variables, file), with_columns([NAME_COLUMN, *POINT_COLUMNS])
    if is_workbook(content):
        book = WorkbookReader(content, file, limits)
        continued = [name for name in book.visible if re.fullmatch(rf"{VARIABLES_SHEET} \d+", name)]
        for name in [None, *continued]:
            read_sheet(book.grid(is_sheet, name), claim)
        return claim.finish()
    text = re.sub(r"(?m)^```\w*$", "", with_plain_line_ends(decode(content, file)))  # as copied from a page
    if text.lstrip().startswith("{"):
        read_json(text, claim)
    elif (grid := TextReader(text, file).grid(is_sheet)).fit > 0.5:
        read_sheet(grid, claim)
    elif looks_typed(lines := text.split("\n")):
        read_typed(lines, claim, [objective.name for objective in program.objectives])
    else:
        read_solver_file(lines, claim, assembly)
    return claim.finish()
