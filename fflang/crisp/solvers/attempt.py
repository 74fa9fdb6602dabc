"""One try at a program: through the reductions to a solver, and back. What it says is a claim, to be checked."""

from functools import partial

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import Program
from fflang.crisp.reductions.chain import Chain
from fflang.crisp.reductions.far import CapFarCosts, CapFarEntries, DropFarLimits, Guess
from fflang.crisp.reductions.order import for_solver
from fflang.crisp.reductions.switches import SwitchesToPairs
from fflang.crisp.solvers.backend import farkas_duals
from fflang.crisp.solvers.floor import minimise_above_floor, needs_floor
from fflang.crisp.solvers.options import SolverOptions
from fflang.crisp.solvers.sifting import minimise_by_sifting

_MANY_COLUMNS, _MANY_INTEGERS = 2000, 25  # from which HiGHS is the faster, by benchmarks/solvers.py
_MANY_PAIRS, _SAFE_BIG_M = 100, 1e4
_NOISE, _DUAL_NOISE = 1e-11, 1e-12


def highs_takes(program: Program) -> bool:
    return not program.quadratic and bool(np.isfinite(program.columns.upper[program.pairs]).all())


def chosen_solver(program: Program, wanted: str) -> str:
    if wanted == "highs" and not highs_takes(program):
        span = program.column_span(int((program.entangled & np.isinf(program.columns.upper)).argmax()))
        reason = "quadratic rows" if program.quadratic else "a choice that has no finite bounds"
        hint = "use --solver scip" + ("" if program.quadratic else ", or bound the variables with within [lo, hi]")
        raise error(Code.METHOD_MISFIT, span, f"HiGHS cannot take {reason}", hint)
    if wanted != "auto":
        return wanted
    if len(program.pairs) or program.quadratic:
        return "scip"
    whole = int(program.columns.integer.sum())
    return "highs" if program.columns.size >= _MANY_COLUMNS or whole >= _MANY_INTEGERS else "scip"


def _has_only_signs(program: Program) -> bool:
    """SCIP branches far better on binaries than on pairs, but a large bound would blur them."""
    is_tight = program.columns.upper[program.pairs].max(initial=0.0) <= _SAFE_BIG_M
    return (
        len(program.pairs) >= _MANY_PAIRS and is_tight and not program.columns.integer.any() and not program.quadratic
    )


def attempt(program: Program, options: SolverOptions) -> Outcome:
    """`options` must name a solver."""
    options = options._replace(only_signs=not options.strict and _has_only_signs(program))
    guesses: list[Guess] = [DropFarLimits(), CapFarCosts()] if options.guesses else []
    if options.guesses and (options.strict or not program.is_pure_lp):
        guesses.append(CapFarEntries())
    if options.strict and options.solver == "scip":
        guesses.insert(0, SwitchesToPairs())
    while True:
        let_in = sum(guess.tiers_let_in for guess in guesses)
        chain = Chain(for_solver(guesses, options))
        outcome = chain.back(_tidied_solve(chain.rewrite(program), options))
        if sum(guess.tiers_let_in for guess in guesses) == let_in:
            break
    if outcome.values is None:
        return outcome
    return outcome._replace(values=np.clip(outcome.values, *program.columns[:2]))


def _tidied_solve(program: Program, options: SolverOptions) -> Outcome:
    """Noise is taken out here, where sizes are near 1."""
    solver = options.solver if highs_takes(program) else "scip"  # a far bound may have been left out
    outcome = _without_solver(program, options)
    if outcome is None:
        run = partial(_run, options=options._replace(solver=solver))
        if needs_floor(program):
            outcome = minimise_above_floor(program, run)
        else:
            outcome = run(program) if options.strict else minimise_by_sifting(program, run, options.bases)
    if outcome.values is None:
        return outcome._replace(solver=solver)
    values = np.clip(np.where(np.abs(outcome.values) < _NOISE, 0.0, outcome.values), *program.columns[:2])
    duals = outcome.duals and Duals(*(np.where(np.abs(part) < _DUAL_NOISE, 0.0, part) for part in outcome.duals))
    return outcome._replace(values=values, duals=duals, solver=solver)


def _without_solver(program: Program, options: SolverOptions) -> Outcome | None:
    rows = program.rows
    if (false := (rows.forms.counts == 0) & ~rows.constant_and_true).any():
        multipliers = -np.sign(rows.forms.constant) * (np.arange(rows.size) == false.argmax())
        return Outcome(Status.INFEASIBLE, duals=farkas_duals(program, multipliers) if program.is_pure_lp else None)
    if not program.columns.size:
        cost = float(program.cost.constant[0])
        return Outcome(Status.OPTIMAL, np.zeros(0), cost, cost, Duals(np.zeros(rows.size), np.zeros(0)))
    return Outcome(Status.LIMIT) if options.is_out_of_time else None


def _run(program: Program, options: SolverOptions) -> Outcome:
    if options.solver == "highs":
        from fflang.crisp.solvers import highs

        return highs.minimise(program, options)
    from fflang.crisp.solvers import scip, soplex

    return soplex.minimise(program, options) if program.is_pure_lp else scip.minimise(program, options)
