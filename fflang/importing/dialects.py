"""What some writers spell, or mean, in a way of their own. Respelling keeps every line in its place."""

import re

import numpy as np

from fflang.importing.opening import SolverFile
from fflang.importing.problem import StatedProblem

# Added to a name that HiGHS would take for a heading. It is a private character, so no file uses it.
_DISGUISE = "\ue000"
_HEADINGS = "NAME|OBJSENSE|OBJNAME|QSECTION|QCMATRIX|CSECTION"
_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")
_PYOMO_ROW = re.compile(r"(?:c_[elu]|r_([lu]))_(.+)_")
_RANGE_COLUMN = re.compile(r"~r_\d+")
_ONE = re.compile(r"ONE_VAR_CONSTANT|(objective[_.])?constant|__dummy", re.IGNORECASE)


def respelled(file: SolverFile) -> SolverFile:
    text = file.text
    if not file.is_mps:  # Gurobi writes x[1,2]
        return file._replace(text=re.sub(r"(?<=\w)\[([^\s\[\]^*]*)\]", r"(\1)", text))
    text = re.sub(r"(?im)^(OBJSENSE[ \t]+M(?:AX|IN))IMI[SZ]E", r"\1", text)
    text = re.sub(r"(?im)^[ \t]*(ROWS|COLUMNS|RHS|RANGES|BOUNDS|ENDATA)[ \t]*$", lambda line: line[1].upper(), text)
    if rows := re.search(r"(?m)^ROWS$", text):
        body = re.sub(r"(?im)^(LAZYCONS|USERCUTS)[ \t]*$", "", text[rows.end() :])  # their rows hold like any other
        body = re.sub(rf"(?i)(?<=[ \t])({_HEADINGS})(?=\s)", rf"\1{_DISGUISE}", body)
        text = text[: rows.end()] + body
    return file._replace(text=text)


def fixed_as_free(file: SolverFile) -> SolverFile | None:
    """Fixed MPS has names with spaces, `$` comments, and blanks for the name above. None if it is not fixed MPS.

    HiGHS can read by column too, but then checks no number.
    """
    lines, above = [], ""
    for line in file.text.split("\n"):
        if line.startswith(" ") and line.strip():
            card = _CARD.fullmatch(re.sub(r"^(.{14}|.{39})\$.*", r"\1", line).rstrip().ljust(61))
            if card is None:
                return None
            kind, name, *others = (field.strip().replace(" ", "_") for field in card.groups())
            above = name or above
            line = " ".join(["", kind, above, *others])
        elif line[:1].isalpha():
            above = "unnamed"
        lines.append(line)
    return file._replace(text="\n".join(lines))


def is_from_glpk(file: SolverFile) -> bool:
    return bool(re.match(r"\* Problem:.*\n\* Class:" if file.is_mps else r"\\\* Problem:", file.text))


def as_meant(problem: StatedProblem, file: SolverFile) -> StatedProblem:
    problem = _without_range_columns(_without_ones(problem))
    if re.match(r"\*SENSE:Max", file.text):  # PuLP
        problem = problem._replace(maximises=True)
    if is_from_glpk(file) and file.is_mps:
        problem = problem._replace(constant=-problem.constant)
    elif stated := re.search(r"(?m)^\\\* constant term = (-?[\d.]+(?:e[-+]?\d+)?) \*\\$", file.text):
        problem = problem._replace(constant=problem.constant + float(stated[1]))
    rows = [_pyomo_row(name.removesuffix(_DISGUISE)) for name in problem.rows.names]
    columns = [name.removesuffix(_DISGUISE) for name in problem.columns.names]
    return problem._replace(
        rows=problem.rows._replace(names=rows),
        columns=problem.columns._replace(names=columns),
        objective=_objective_name(file).removesuffix(_DISGUISE),
    )


def _objective_name(file: SolverFile) -> str:
    in_mps = r"^[ \t]*N[ \t]+(\S.*?)[ \t]*$"
    in_lp = r"\A(?:\s|\\.*+)*+(?:min|max)\w*(?:\s|\\.*+)++([^\s:]+)[ \t]*:"
    found = re.search(in_mps if file.is_mps else in_lp, file.text, re.IGNORECASE | re.MULTILINE)
    return found[1] if found else ""


def _pyomo_row(name: str) -> str:
    """`c_u_cap_` is `cap`, and `r_l_band_` is the lower half of the range `band`."""
    found = _PYOMO_ROW.fullmatch(name)
    return found[2] + {"l": "_lower", "u": "_upper", None: ""}[found[1]] if found else name


def _without_ones(problem: StatedProblem) -> StatedProblem:
    """Several writers state the objective's constant as the cost of a column that is held at 1."""
    columns, rows, matrix = problem.columns, problem.rows, problem.matrix
    sets_one = (np.bincount(matrix.row, minlength=len(rows.names)) == 1) & (rows.lower == 1) & (rows.upper == 1)
    ones, holders = np.zeros(len(columns.names), bool), np.zeros(len(rows.names), bool)
    for at in (at for at, name in enumerate(columns.names) if _ONE.fullmatch(name)):
        own, lower, upper = matrix.kept(matrix.column == at), columns.lower[at], columns.upper[at]
        is_held = lower <= 1 <= upper and (lower == upper or len(own.row) > 0)
        if is_held and sets_one[own.row].all() and (own.value == 1).all():
            ones[at] = holders[own.row] = True
    if ones.all():
        return problem
    return problem.kept(~ones, ~holders)._replace(constant=problem.constant + float(problem.costs[ones].sum()))


def _without_range_columns(problem: StatedProblem) -> StatedProblem:
    """The LP format has no ranges, so GLPK writes each as an equality with a bounded column of its own."""
    columns, rows, matrix = problem.columns, problem.rows, problem.matrix
    is_named = np.array([bool(_RANGE_COLUMN.fullmatch(name)) for name in columns.names])
    is_slack = is_named & (np.bincount(matrix.column, minlength=len(is_named)) == 1)
    is_slack &= (problem.costs == 0) & ~problem.integer & (columns.lower <= columns.upper)
    row, column, _ = matrix.kept(is_slack[matrix.column] & (matrix.value == -1))
    lower, upper, kept = rows.lower.copy(), rows.upper.copy(), np.ones_like(is_named)
    np.add.at(lower, row, columns.lower[column])
    np.add.at(upper, row, columns.upper[column])
    kept[column] = False
    widened = problem._replace(rows=rows._replace(lower=lower, upper=upper))
    return widened.kept(kept, widened.rows.is_limited) if kept.any() else problem
