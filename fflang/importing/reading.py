"""A solver file as the problem that its writer meant."""

import re

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.importing.dialects import as_meant, fixed_as_free, respelled
from fflang.importing.isolation import read_isolated
from fflang.importing.opening import WRITE_AGAIN, SolverFile
from fflang.importing.problem import StatedProblem


def read_problem(file: SolverFile) -> StatedProblem:
    if file.is_mps:
        _check_end(file)
    try:
        return _read(file)
    except ModelError:
        if file.is_mps and (free := fixed_as_free(file)):
            return _read(free)
        raise


def _read(file: SolverFile) -> StatedProblem:
    file = respelled(file)
    return as_meant(read_isolated(file), file)


def _check_end(file: SolverFile) -> None:
    end = re.search(r"(?im)^[ \t]*ENDATA[ \t]*$", file.text)
    if end is None:
        where = file.place(file.text.rstrip().count("\n") + 1)
        raise error(Code.UNREADABLE, where, "the file has no ENDATA, so it seems cut short", WRITE_AGAIN)
    if rest := re.compile(r"(?m)^[ \t]*[^\s*]").search(file.text, end.end()):
        where = file.place(file.text.count("\n", 0, rest.end()) + 1)
        hint = "remove what follows ENDATA, or move it up if it belongs to the problem"
        raise error(Code.UNREADABLE, where, "the file goes on after ENDATA", hint)
