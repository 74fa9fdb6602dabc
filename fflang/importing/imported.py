"""`import_model`, and what it gives."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from attrs import field, frozen

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Place, diagnostic, error, listed
from fflang.base.limits import Limits, within_the_machine
from fflang.base.reading import checked_path
from fflang.base.writing import PathLike, format_of, replacing
from fflang.importing.dialects import is_from_glpk
from fflang.importing.opening import SolverFile, open_solver_file
from fflang.importing.problem import StatedProblem
from fflang.importing.reading import read_problem
from fflang.importing.writing import ModelText, model_text

_WHY_IDLE = {
    "costs": "the objective has no terms",
    "rhs": "equalities, bounds and zeros stay crisp",
    "coefficients": "equalities and coefficients of 1 or -1 stay crisp",
}


@frozen
class ImportedModel:
    """A model's `text`, which `loads` takes. `parameters` names the parameter that holds each share."""

    text: str = field(repr=False)
    variables: int
    constraints: int
    parameters: dict[str, str]
    warnings: list[Diagnostic]
    _source: Path = field(repr=False)

    def write(self, path: PathLike) -> None:
        format_of(path, ["ffl"])
        with replacing(path, [self._source]) as stream:
            stream.write(self.text.encode())


def import_model(
    path: PathLike,
    *,
    costs: float | str | None = None,
    rhs: float | str | None = None,
    coefficients: float | str | None = None,
    sense: str | None = None,
    limits: Mapping[str, int] | None = None,
) -> ImportedModel:
    """Turns an MPS or LP file into a model.

    `costs`, `rhs` and `coefficients` make those numbers fuzzy by a share such as `0.1` or `"10%"`.
    `sense` is `"min"` or `"max"`, and replaces the file's direction.
    """
    given = {"costs": costs, "rhs": rhs, "coefficients": coefficients}
    shares = {kind: _share(kind, value) for kind, value in given.items() if value is not None}
    if sense not in (None, "min", "max"):
        raise error(Code.BAD_REQUEST, None, f"{sense!r} is not a direction", "give min or max")
    source = checked_path(path)
    with within_the_machine():
        file = open_solver_file(source, Limits.given(limits))
        problem = read_problem(file)
        written = model_text(problem._replace(maximises=sense == "max") if sense else problem, source.name, shares)
    warnings = [*_doubts(problem, file, sense is not None), *_cautions(written, file.place())]
    sizes = len(problem.columns.names), len(problem.rows.names)
    return ImportedModel(written.text, *sizes, written.parameters, warnings, source)


def _share(kind: str, given: float | str) -> float:
    """A plain 10 is refused, since 10% is likelier than 1000%."""
    text = str(given).strip()
    is_percent = text.endswith("%")
    with suppress(ArithmeticError, ValueError):
        share = float(Decimal(text.removesuffix("%")) / (100 if is_percent else 1))
        if 0 <= share < (math.inf if is_percent else 1):
            return share
    hint = "write a percentage such as 10%, or a number below 1 such as 0.1"
    raise error(Code.BAD_REQUEST, None, f"{text!r} is not a share for {kind}", hint)


def _doubts(problem: StatedProblem, file: SolverFile, has_sense: bool) -> Iterator[Diagnostic]:
    if file.is_mps and is_from_glpk(file) and not has_sense:
        message = "GLPK writes no direction into MPS, and may leave out the objective's constant; this model minimises"
        hint = "give --sense min or --sense max, or import the file that glpsol --wlp writes"
        yield diagnostic(Code.SUSPECT, file.place(), message, hint)
    is_unused = problem.costs == 0
    is_unused[problem.matrix.column] = False
    if unused := problem.columns.kept(is_unused).names:
        hint = "if a name is misspelt among the bounds or the integers, another variable lacks them"
        yield diagnostic(Code.SUSPECT, file.place(), f"no row or cost holds {listed(unused)}", hint)


def _cautions(written: ModelText, where: Place) -> Iterator[Diagnostic]:
    for kind in written.idle:
        yield diagnostic(Code.NO_EFFECT, where, f"the share for {kind} makes no number fuzzy", _WHY_IDLE[kind])
    if (size := len(written.text.encode())) > Limits().model_size:
        hint = f"give --limit model_size={2 * size} to the commands that read it"
        yield diagnostic(Code.SUSPECT, where, f"the model holds {size:,} bytes, past the model_size limit", hint)
