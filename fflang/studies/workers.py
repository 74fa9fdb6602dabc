"""The processes behind `--jobs`. At a Ctrl-C each hands back what it has finished, and none is left running."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

_HAS_MASKS = hasattr(signal, "pthread_sigmask")


class Workers:
    def __init__(self, count: int) -> None:
        # A forked process would inherit the locks of the solvers' and the table reader's threads.
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(count, context, _prepare, (sys.getrecursionlimit(),))

    @property
    def is_in_a_worker(self) -> bool:
        """A script without a main guard is run again by each of its workers, which must then fail."""
        return multiprocessing.current_process().name != "MainProcess"

    def submit(self, work: Callable[[Any], Any], task: object) -> Future[Any]:
        with _deaf():  # a new process inherits this, so a Ctrl-C while it starts prints no traceback
            return self._pool.submit(_interruptible, work, task)

    def _processes(self) -> list[Any]:
        return list((self._pool._processes or {}).values())

    def interrupt(self) -> None:
        for process in self._processes() if _HAS_MASKS else ():
            with suppress(OSError):
                os.kill(process.pid, signal.SIGINT)

    def close(self) -> None:
        for process in self._processes():
            process.terminate()
        # A process that was ended in mid-answer would leave the pool reading for ever.
        with suppress(AttributeError, OSError):
            self._pool._result_queue._writer.close()  # type: ignore[attr-defined]
        self._pool.shutdown()


@contextmanager
def _deaf() -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if _HAS_MASKS else None
    try:
        yield
    finally:
        if before is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare(recursion_limit: int) -> None:
    sys.setrecursionlimit(recursion_limit)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if _HAS_MASKS:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _raise_once(number: int, frame: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the terminal sends one, and the study another
    raise KeyboardInterrupt


def _interruptible(work: Callable[[Any], Any], task: object) -> Any:
    signal.signal(signal.SIGINT, _raise_once)
    try:
        return work(task)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
