"""Standard output for results alone, and standard error for all else."""

import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

_QUIET_SECONDS = 1.0


class Console:
    """SCIP prints from C at Ctrl-C, so results take a copy of standard output and the rest is dropped."""

    def __init__(self) -> None:
        with open(os.devnull, "wb") as nowhere:
            self.results = os.fdopen(os.dup(1), "wb")
            os.dup2(nowhere.fileno(), 1)
        self.has_result = False
        self._activity = "reading the model"
        self._spinner: Any = None
        self._timer: threading.Timer | None = None
        if sys.stderr and sys.stderr.isatty():
            self._timer = threading.Timer(_QUIET_SECONDS, self._spin)
            self._timer.daemon = True
            self._timer.start()

    def _spin(self) -> None:
        from rich.console import Console as Terminal
        from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
        spinner = Progress(
            *columns, console=Terminal(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
        )
        spinner.add_task(self._activity, total=None)
        spinner.start()
        self._spinner = spinner

    def progress(self, activity: str) -> None:
        """Shown only on a terminal, and only once the work has taken a while."""
        self._activity = activity
        if self._spinner:
            self._spinner.update(self._spinner.task_ids[0], description=activity)

    def end_progress(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer.join()
        if self._spinner:
            self._spinner.stop()
        self._timer = self._spinner = None

    def result(self, text: str) -> None:
        self.end_progress()
        self.has_result = True
        self.results.write((text.removesuffix("\n") + "\n").encode("utf-8", "replace"))
        self.results.flush()

    def tell(self, messages: Iterable[object]) -> None:
        self.end_progress()
        with suppress(OSError):  # with standard error gone, there is nowhere to say so
            for message in messages if sys.stderr else ():
                print(message, file=sys.stderr, flush=True)
