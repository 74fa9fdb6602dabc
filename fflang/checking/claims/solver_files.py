"""Reads what SCIP, HiGHS, CBC or Gurobi wrote for an exported program."""

import re
from collections.abc import Iterator

import numpy as np

from fflang.base.diagnostics import shortened
from fflang.checking.claims.claim import WHAT_TO_GIVE, Claim
from fflang.crisp.formats.names import Names
from fflang.lowering.assembly import Assembly

_HEADING = re.compile(
    r"solution status:|objective value:|model status|(optimal|stopped)\b.* - objective value|# objective value|=obj=",
    re.I,
)
_NO_SOLUTION = re.compile(
    r"^(solution status: |model status: )?(integer )?(infeasible|unbounded)( - |$)|no (integer )?solution", re.I
)
_GLPK = re.compile(r"(c )?Problem: ")
_NOT_VALUES = re.compile(r"#|solution status:|objective value:|=obj=|\S.* - objective value", re.I)


def read_solver_file(lines: list[str], claim: Claim, assembly: Assembly) -> None:
    program, columns = assembly.program, assembly.point_columns
    count = int(columns.max(initial=-1)) + 1
    names = Names(program.catalogue)
    column_of = {name: at for at, name in enumerate(names.of(program.columns.labels.take(np.arange(count))))}
    # Splits, goals and the like are no decisions; CBC may list rows too.
    others = set(names.elements[claim.table.size :])
    values, seen = np.zeros(count), set[int]()
    for number, name, text in _entries([line.replace("\xa0", " ").strip() for line in lines], claim):
        if name in column_of:
            if column_of[name] in seen:
                raise claim.bad(number, f"{name} is given twice", "keep one solution in the file")
            seen.add(column_of[name])
            values[column_of[name]] = claim.four_points(name, [_number(text)], number)[0]
        elif name.partition(".")[0] not in others and not re.match(r"_split|.*\.order\d$", name):
            raise claim.unknown(name, number, list(column_of)[:5000])
    claim.is_from_solver = bool(seen) or any(_HEADING.match(line.strip()) for line in lines[:5])
    claim.points = values[columns]


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _entries(lines: list[str], claim: Claim) -> Iterator[tuple[int, str, str]]:
    """The line, name and value of each column that the file lists."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line]
    for number, line in numbered[:4]:
        if _NO_SOLUTION.search(line):
            raise claim.bad(number, "the solver found no solution", "fflang solve names the cause", line)
        if _GLPK.match(line):
            raise claim.bad(
                number, "GLPK's solution files are not read", "solve the exported file with SCIP, HiGHS or CBC"
            )
    texts = [line for _, line in numbered]
    if start := next((at for at, line in enumerate(texts) if line.startswith("# Columns")), None):  # HiGHS
        end = next((at for at in range(start + 1, len(texts)) if texts[at].startswith("#")), len(texts))
        numbered = numbered[start + 1 : end]
        # The sparse style counts the columns that are not 0, as in `# Columns -23 sparse`.
        if not re.fullmatch(rf"# Columns\s+-?{len(numbered)}(\s+sparse)?", texts[start]):
            raise claim.bad(len(lines), "the file is cut short", "write the solution again")
    elif texts[:1] == ["Model status"]:
        raise claim.bad(
            numbered[0][0], "HiGHS wrote no values into this file", "write the solution in its default style"
        )
    for number, line in numbered:
        if _NOT_VALUES.match(line):
            continue
        fields = line.removeprefix("**").split()
        fields = fields[1:] if len(fields) > 2 and fields[0].isdigit() else fields  # CBC starts with an index
        if len(fields) < 2 or _number(fields[1]) is None:
            raise claim.bad(number, f"cannot read {shortened(line)!r}", WHAT_TO_GIVE, line)
        yield number, fields[0], fields[1]
