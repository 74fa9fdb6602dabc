"""Keeps SCIP's error lines off standard error. Its failures reach the caller as diagnostics."""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import pyscipopt.scip

from fflang.base.diagnostics import ModelError
from fflang.crisp.solvers.backend import solver_failed

_lock = threading.Lock()
_running: set[object] = set()


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(pyscipopt.scip.__file__)


@contextmanager
def quietly() -> Iterator[None]:
    """SCIP has one printer for the whole process, so the last solve to end gives it back."""
    solve = object()
    with _lock, suppress(OSError, AttributeError):
        _running.add(solve)
        _library().SCIPmessageSetErrorPrinting(None, None)
    try:
        yield
    except (MemoryError, ModelError):
        raise
    except Exception as problem:  # PySCIPOpt raises plain Exception
        raise solver_failed("SCIP", str(problem)) from None
    finally:
        with _lock, suppress(OSError, AttributeError):
            _running.remove(solve)
            if not _running:
                _library().SCIPmessageSetErrorPrintingDefault()
