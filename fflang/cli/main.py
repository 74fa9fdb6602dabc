"""The `fflang` command. Whatever goes wrong ends in a message and an exit code, never a traceback."""

import ctypes
import gc
import os
import signal
import sys
from argparse import Namespace
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from fflang.base.codes import Code
from fflang.cli.arguments import parse_arguments
from fflang.cli.console import Console
from fflang.cli.exits import BAD_INPUT, CLOSED_PIPE, INTERRUPTED, OF_ERROR
from fflang.cli.table import COMMANDS

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX, _LARGE_BLOCK = -1, -3, -8, 4 << 20


def run() -> NoReturn:
    arguments = parse_arguments(None)
    _tune_process(arguments.command)
    code = _guarded(arguments, Console())
    with suppress(OSError, AttributeError):
        sys.stderr.flush()
    os._exit(code)  # everything is written; freeing a large model piece by piece would only take time


def _tune_process(command: str) -> None:
    """Settings for the whole process, which the command may make and the library may not."""
    # fflang multiplies no matrices, and each BLAS thread costs start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and syntax trees make many objects and no garbage, so the default threshold only rescans them.
    # A command that ends after one pass over the model can wait longer still.
    gc.set_threshold(2_000_000 if command in ("check", "compile") else 200_000, 50, 100)
    # Each allocator would keep a pool for each thread, and polars' would hold on to what a large table no longer needs.
    os.environ.setdefault("_RJEM_MALLOC_CONF", "narenas:1,dirty_decay_ms:20,muzzy_decay_ms:0")
    if sys.platform == "linux":  # glibc would keep freed arrays of up to 32 MB, a fifth of a large model's peak
        with suppress(OSError, AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK)
            mallopt(_M_TRIM_THRESHOLD, 4 * _LARGE_BLOCK)
            mallopt(_M_ARENA_MAX, 1)


def _guarded(arguments: Namespace, console: Console) -> int:
    try:
        from fflang.base.limits import within_the_machine

        module, _, function = COMMANDS[arguments.command].run.rpartition(".")
        with within_the_machine():
            return int(getattr(import_module(f"fflang.cli.{module}"), function)(arguments, console))
    except BrokenPipeError:
        console.end_progress()
        return CLOSED_PIPE
    except BaseException as problem:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if os.environ.get("FFLANG_DEBUG"):
            raise
        return _report(problem, arguments, console)


def _report(problem: BaseException, arguments: Namespace, console: Console) -> int:
    from fflang.base.diagnostics import ModelError, diagnostic, internal_fault
    from fflang.base.document import to_json, unsolved

    interrupted = isinstance(problem, KeyboardInterrupt)
    if interrupted:
        errors = []
    elif isinstance(problem, ModelError):
        errors = problem.diagnostics
    elif isinstance(problem, OSError):
        message = f"input or output failed: {problem.strerror or problem}"
        errors = [diagnostic(Code.UNWRITABLE, None, message, "check the free space, and where the output goes")]
    else:
        errors = [internal_fault(problem)]
    told = False
    if arguments.json and not console.has_result:
        with suppress(OSError):
            console.result(to_json(unsolved("limit", interrupted=True) if interrupted else unsolved("error", errors)))
            told = True
    console.tell(() if told else ["interrupted"] if interrupted else ["\n\n".join(map(str, errors))])
    return INTERRUPTED if interrupted else OF_ERROR.get(errors[0].code, BAD_INPUT)
