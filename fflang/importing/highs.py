"""HiGHS reads the file. It goes on past much that it cannot use, so all that it remarks on is an error here."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import numpy as np

from fflang.base.arrays import floats
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Place, error, listed, shortened
from fflang.importing.opening import WRITE_AGAIN, SolverFile
from fflang.importing.problem import Matrix, Ranges, StatedProblem

SMALLEST = 1e-12  # HiGHS drops entries up to this size, and takes no lower setting
_DROPPED = re.compile(r"contains (\d+) \|value\| in .* at/below")
_HARMLESS = re.compile("coefficients are summed|inconsistent bounds|fractional|: not integer|^Parser error")
_LINEAR_ONLY = "fflang takes linear rows over continuous and whole variables"
_UNSAYABLE = {
    r"\bSOS\b|parse SETS": ("SOS constraints", "state each set with binary variables"),
    r"(?i)quadratic (rows|constraints)": ("quadratic constraints", "remove them, or make them linear"),
    r"indicator constraints|parse INDICATORS": ("indicator constraints", "state each with a binary and a bound"),
    r"cannot parse \w+ section": ("a section that is not linear", "remove it"),
}


class HighsReading(NamedTuple):
    """`dropped` counts the entries left out as too small."""

    problem: StatedProblem
    dropped: int


def not_sayable(where: Place, what: str, hint: str) -> ModelError:
    return error(Code.NOT_SAYABLE, where, f"the language cannot say {what}", f"{_LINEAR_ONLY}; {hint}")


def read_with_highs(file: SolverFile, copy: Path) -> HighsReading:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    settings = {"small_matrix_value": SMALLEST, "large_matrix_value": math.inf, "infinite_cost": math.inf}
    for name, value in {"log_to_console": False, **settings}.items():
        highs.setOptionValue(name, value)
    log: list[str] = []
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    try:
        has_failed = highs.readModel(str(copy)) == highspy.HighsStatus.kError
    except UnicodeError:  # a remark that was cut within a character
        has_failed = True
    remarks = [found[1].strip() for line in log if (found := re.match(r"(?s)(?:WARNING|ERROR):\s*(.*)", line))]
    dropped = sum(int(found[1]) for remark in remarks if (found := _DROPPED.search(remark)))
    faults = [r for r in remarks if not (_HARMLESS.search(r) or _DROPPED.search(r))]
    if faults or has_failed:
        raise _refusal(file, [fault.replace(str(copy), file.name) for fault in faults] or ["it gives no reason"])
    if highs.getHessianNumNz():
        where = file.place_of(r"^(QUADOBJ|QMATRIX|QSECTION)" if file.is_mps else r"\[")
        raise not_sayable(where, "a quadratic objective", "remove its quadratic terms")
    highs.ensureColwise()
    return HighsReading(_stated(highs.getLp(), file), dropped)


def _stated(lp: Any, file: SolverFile) -> StatedProblem:
    if not lp.num_col_:
        raise error(Code.UNREADABLE, file.place(), f"{file.name} holds no variables", WRITE_AGAIN)
    names, kinds = lp.col_names_, [kind.name for kind in lp.integrality_] or [""] * lp.num_col_
    if "" in names:
        where = file.place_of(r"^ +(FR|MI|PL|BV) +\S+ *$")
        raise error(Code.UNREADABLE, where, "not valid MPS: a bound names no variable", "add the variable's name")
    if semi := [name for name, kind in zip(names, kinds, strict=True) if "Semi" in kind]:
        where = file.place_of(r"^ *S[CI]\b" if file.is_mps else r"(?i)^ *semi")
        hint = "state each as lower*on <= x <= upper*on, with a binary on"
        raise not_sayable(where, f"a semi-continuous variable: {listed(semi)}", hint)
    entries, row_names = lp.a_matrix_, [re.sub(r"^HiGHS_R\d+$", "", name) for name in lp.row_names_]
    column = np.repeat(np.arange(lp.num_col_), np.diff(entries.start_))
    return StatedProblem(
        Ranges(names, floats(lp.col_lower_), floats(lp.col_upper_)),
        np.array(kinds) == "kInteger",
        Ranges(row_names or [""] * lp.num_row_, floats(lp.row_lower_), floats(lp.row_upper_)),
        Matrix.of(np.array(entries.index_, np.int64), column, floats(entries.value_)),
        floats(lp.col_cost_).copy(),
        lp.offset_,
        lp.sense_ == highspy.ObjSense.kMaximize,
    )


def _refusal(file: SolverFile, faults: list[str]) -> ModelError:
    for pattern, (what, hint) in _UNSAYABLE.items():
        if fault := next((fault for fault in faults if re.search(pattern, fault.partition("\n")[0])), None):
            where = file.place_of(r"^(SOS|SETS|QCMATRIX|QSECTION|CSECTION|INDICATORS|GENCONS|PWL\w+)\b")
            return not_sayable(where if file.is_mps else _place(file, fault), what, hint)
    fault = faults[0]
    said = " ".join(fault.partition("\n")[0].split()).removesuffix(": ignored").removesuffix(" is ignored")
    advice = re.search(r"= help: (.*)", fault)
    hint = advice[1] if advice else f"mend it there, or {WRITE_AGAIN}"
    if not file.is_mps and not advice:
        hint = "LP files are read in CPLEX's format; for another dialect, have its tool write MPS"
    message = f"not valid {'MPS' if file.is_mps else 'LP'}: {shortened(said, 200)}"
    return error(Code.UNREADABLE, _place(file, fault), message, hint)


def _place(file: SolverFile, fault: str) -> Place:
    """For MPS, HiGHS gives no line. It is the only one that holds all that the remark quotes, if there is such."""
    if found := re.search(r"--> .*:(\d+):\d+$", fault, re.MULTILINE):
        return file.place(int(found[1]))
    quoted = {word for pair in re.findall(r'"([^"]+)"|\((\S+)\)', fault) for word in "".join(pair).split()}
    lines = [at for at, line in enumerate(file.text.split("\n"), 1) if quoted and quoted.issubset(line.split())]
    return file.place(lines[0] if len(lines) == 1 else None)
