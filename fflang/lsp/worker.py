"""Examines models in a second process, which can be ended when its work is stale, and may run out of memory."""

import asyncio
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from fflang.base.codes import Code
from fflang.base.diagnostics import diagnostic
from fflang.lsp.findings import Examiner, Findings, Job

_GRACE_SECONDS = 3.0  # stale work may go on this long, since a new process must read every table again
_MOST_SECONDS = 120.0


class Worker:
    """One job at a time. A job whose caller is cancelled never starts, or is soon ended."""

    def __init__(self) -> None:
        self._queue = ThreadPoolExecutor(1)
        self._running: tuple[BaseProcess, Connection] | None = None

    async def examine(self, job: Job) -> Findings:
        unwanted = threading.Event()
        try:
            return await asyncio.wrap_future(self._queue.submit(self._exchange, job, unwanted))
        finally:
            unwanted.set()

    def _exchange(self, job: Job, unwanted: threading.Event) -> Findings:
        if self._running is None or not self._running[0].is_alive():
            self._running = _start()
        (process, pipe), started = self._running, time.monotonic()
        cause = "took too long"
        try:
            pipe.send(job)
            while time.monotonic() - started < (_GRACE_SECONDS if unwanted.is_set() else _MOST_SECONDS):
                if pipe.poll(0.1):
                    found: Findings = pipe.recv()
                    return found
        except (EOFError, OSError):
            cause = "ended early, perhaps for want of memory"
        process.kill()
        process.join()
        message = f"only the text was checked: the check with the data {cause}"
        return Findings([diagnostic(Code.STOPPED, None, message, "run fflang check on the model")])


def _start() -> tuple[BaseProcess, Connection]:
    os.environ["PYTHONSAFEPATH"] = "1"  # or the new process would import Python files that lie beside the model
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    return process, ours


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    examiner = Examiner()
    try:
        while True:
            pipe.send(examiner.examine(pipe.recv()))
    except (EOFError, OSError):
        return


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
