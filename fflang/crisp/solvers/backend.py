"""What the solvers' adapters share."""

import threading
from collections.abc import Callable

import numpy as np

from fflang.base.arrays import Floats, totals
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.crisp.outcome import Duals
from fflang.crisp.program import Program

_NOISE = 1e-13
_BETWEEN_CANCELS = 0.05


def solver_failed(solver: str, detail: str) -> ModelError:
    hint = "rescale very large or very small numbers, or try the other --solver"
    return error(Code.SOLVER_FAILED, None, f"{solver} could not solve this model: {detail}", hint)


def without_noise(direction: Floats) -> Floats:
    return np.where(np.abs(direction) <= _NOISE * np.abs(direction).max(initial=0.0), 0.0, direction)


def farkas_duals(program: Program, multipliers: Floats) -> Duals:
    """A solver's proof of infeasibility, with what it leaves on each column."""
    row, column, value, _ = program.rows.forms
    multipliers = without_noise(np.where(multipliers * program.rows.sense < 0, 0.0, multipliers))
    terms = value * multipliers[row]
    sums, sizes = (totals(column, part, program.columns.size) for part in (terms, np.abs(terms)))
    return Duals(multipliers, np.where(np.abs(sums) <= _NOISE * sizes, 0.0, -sums))


def run_apart(work: Callable[[], object], cancel: Callable[[], object]) -> bool:
    """Runs `work` in another thread, so that this one can take a Ctrl-C and `cancel` it. Says whether one came."""
    done, problems, interrupted = threading.Event(), list[Exception](), False

    def guarded() -> None:
        try:
            work()
        except Exception as problem:
            problems.append(problem)
        finally:
            done.set()

    worker = threading.Thread(target=guarded)
    worker.start()
    while not done.is_set():
        try:
            if interrupted:
                cancel()
            done.wait(_BETWEEN_CANCELS if interrupted else None)
        except KeyboardInterrupt:
            interrupted = True
    worker.join()
    if problems:
        raise problems[0]
    return interrupted
