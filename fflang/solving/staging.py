"""The crisp program of one stage, made ready for a file."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic, error
from fflang.crisp.program import Program
from fflang.crisp.reductions.chain import Chain
from fflang.crisp.reductions.order import keeping_columns
from fflang.crisp.solvers.options import SolverOptions
from fflang.expansion.problem import Problem
from fflang.fuzzy.comparisons import LEXICOGRAPHIC
from fflang.methods.method import Method
from fflang.methods.running import run_to_stage
from fflang.methods.stages import Plan, Stage
from fflang.solving.solve import model_warnings

_INTEGRALITY = 1e-6  # most solvers take this much for a binary's 0
_LARGE_BIG_M = 1e6
_NO_STAGE = {"infeasible": Code.NO_OPTIMUM, "unbounded": Code.NO_OPTIMUM, "limit": Code.OUT_OF_TIME}


class StagedProgram(NamedTuple):
    program: Program
    stage: Stage
    number: int
    stages: int
    method: str
    warnings: Sequence[Diagnostic]


def staged_program(method: Method, number: int, options: SolverOptions) -> StagedProgram:
    assembly, count = method.assemble(), method.stage_count
    if not isinstance(number, int) or not 1 <= number <= count:
        message = f"there is no stage {number}: {method.name} has {count} here"
        raise error(Code.BAD_REQUEST, method.span, message, f"choose a stage from 1 to {count}")
    run, found = run_to_stage(method, assembly, number, options)
    if run.interrupted:
        raise KeyboardInterrupt
    if found is None:
        status = "unbounded" if run.status == "partial" else str(run.status)
        message = f"stage {number} cannot be written: a solve that it depends on ended as {status}"
        raise error(_NO_STAGE[status], method.span, message, "fflang solve says more")
    program, stage = found
    program = Plan(program, [stage]).without_idle_choices().program.aimed_at(stage.target)
    reduced = Chain(keeping_columns(binaries=True)).rewrite(program)
    warnings, span = (
        [*model_warnings(method, assembly), *run.warnings],
        program.catalogue.family(stage.target.owner).span,
    )
    if count > 1:
        message = f"this is stage {number} of {count}, which optimises {stage.label}"
        hint = "--stage K solves and pins the earlier stages, and writes stage K"
        warnings.append(diagnostic(Code.STAGE_WRITTEN, span, message, hint))
    warnings += _reader_warnings(method.problem, program, reduced)
    return StagedProgram(reduced, stage, number, count, str(method), warnings)


def _reader_warnings(problem: Problem, program: Program, reduced: Program) -> Iterator[Diagnostic]:
    if program.quadratic:
        message = "the program has quadratic rows, which SCIP reads but GLPK, CBC and HiGHS do not"
        yield diagnostic(Code.FEW_READERS, problem.span, message, "its optimum is the square of the rank")
    if len(reduced.pairs):
        message = "this needs SOS1 sets, which CBC and SCIP read but GLPK and HiGHS do not; CBC often missolves them"
        hint = "bound the variables with within [lo, hi], and the sets become binaries that all four read"
        yield diagnostic(Code.FEW_READERS, program.column_span(reduced.pairs[0, 0]), message, hint)
    members = program.pairs.ravel()
    members = members[np.isfinite(program.columns.upper[members])]
    orders = any(batch.comparison.name == LEXICOGRAPHIC for batch in problem.batches)
    if len(members):
        column = members[program.columns.upper[members].argmax()]
        if (big := program.columns.upper[column]) > (problem.rules.epsilon / _INTEGRALITY if orders else _LARGE_BIG_M):
            message = f"a binary here is multiplied by {big:g}, so a solver's integrality tolerance may blur its choice"
            hint = f"tighten the bounds{', raise epsilon,' if orders else ''} or test the answer with fflang verify"
            yield diagnostic(Code.BADLY_SCALED, program.column_span(column), message, hint)
