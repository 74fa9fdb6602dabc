"""Runs the steps of a study: here, in processes of its own, or on any executor.

A warm start can break a tie, so steps run in chunks that depend on the model alone, and never on who runs them.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, ModelError, diagnostic, error, internal_fault
from fflang.base.limits import within_the_machine
from fflang.expansion.program import FuzzyProgram
from fflang.results.solution import Solution
from fflang.results.study import Study, StudyInterrupted
from fflang.solving.answer import Answer
from fflang.studies.effort import CutShort, Effort, Lane, Progress, check_count

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

    from fflang.studies.workers import Workers

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
_Study = TypeVar("_Study", bound=Study)
_LARGE, _WARM_CHUNK = 1000, 10
_ENOUGH_TASKS = 64  # longer studies put several chunks in a task
_MOST_JOBS = 2 * _ENOUGH_TASKS  # there are never more tasks
_POLL_SECONDS, _LAST_WORDS_SECONDS = 0.2, 1.5


class Failed(NamedTuple):
    """Stands for the result of a step that raised."""

    errors: Sequence[Diagnostic]


def chunk_size(program: FuzzyProgram) -> int:
    """Only a large LP gains from a warm start. Any other step starts cold, and so is just what `solve` gives."""
    return _WARM_CHUNK if program.variables.size >= _LARGE and not program.variables.integer.any() else 1


class _Task(NamedTuple):
    """Whole chunks of numbered items."""

    step: Callable[[Any, Lane], Any]
    items: Sequence[tuple[int, Any]]
    chunk: int
    effort: Effort

    def results(self, starting: Callable[[int], None] | None = None) -> Iterator[tuple[int, Any]]:
        for start in range(0, len(self.items), self.chunk):
            lane = Lane(self.effort, self.chunk > 1)
            for number, item in self.items[start : start + self.chunk]:
                if starting:
                    starting(number)
                lane.previous = self._attempt(item, lane)
                yield number, lane.previous

    def _attempt(self, item: object, lane: Lane) -> object:
        try:
            with within_the_machine():
                return self.step(item, lane)
        except ModelError as problem:
            return Failed(problem.diagnostics)
        except Exception as problem:
            if os.environ.get("FFLANG_DEBUG"):
                raise
            return Failed([internal_fault(problem)])


def _perform(task: _Task) -> tuple[dict[int, Any], bool]:
    """The finished steps, and whether a Ctrl-C came."""
    done: dict[int, Any] = {}
    try:
        done.update(task.results())
    except KeyboardInterrupt:
        return done, True
    return done, False


class Runner:
    """As a context, it ends at a Ctrl-C; `finished` then raises with what was done."""

    def __init__(
        self, effort: Effort, jobs: int = 1, executor: "Executor | None" = None, progress: Progress | None = None
    ) -> None:
        check_count("jobs", jobs, 1)
        if executor is not None and not hasattr(executor, "submit"):
            hint = "give a concurrent.futures executor; for Dask, client.get_executor()"
            raise error(Code.BAD_REQUEST, None, f"a {type(executor).__name__} is not an executor", hint)
        self.effort, self.report = effort, effort.options(progress).report
        self.interrupted = False
        self._jobs, self._executor = min(int(jobs), _MOST_JOBS), executor
        self._workers: Workers | None = None
        self._unfinished: Answer | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, problem: BaseException | None, trace: object) -> bool:
        if self._workers:
            self._workers.close()
        self.interrupted |= isinstance(problem, KeyboardInterrupt)
        return isinstance(problem, KeyboardInterrupt)

    def finished(self, study: _Study) -> _Study:
        if self.interrupted:
            study.note_interruption()
            raise StudyInterrupted(study, Solution(self._unfinished, frozenset()) if self._unfinished else None)
        return study

    def run(
        self,
        step: Callable[[_Item, Lane], _Value],
        items: Sequence[_Item],
        describe: Callable[[int], str],
        chunk: int = 1,
    ) -> dict[int, _Value | Failed]:
        """The result of each finished step, by its position and in order. `step` and the items must pickle."""
        task = _Task(step, list(enumerate(items)), chunk, self.effort)
        done: dict[int, Any] = {}
        if self.interrupted:
            return done
        try:
            if (self._executor is not None and items) or (self._jobs > 1 and len(items) > chunk):
                self._share_out(task, done, describe)
            else:
                done.update(task.results(lambda number: self.report(describe(number))))
        except KeyboardInterrupt as stop:
            self.interrupted = True
            self._unfinished = stop.answer if isinstance(stop, CutShort) else None
        return dict(sorted(done.items()))

    def _share_out(self, whole: _Task, done: dict[int, Any], describe: Callable[[int], str]) -> None:
        size = whole.chunk * max(len(whole.items) // whole.chunk // _ENOUGH_TASKS, 1)
        tasks = [whole._replace(items=whole.items[at : at + size]) for at in range(0, len(whole.items), size)]

        def report() -> None:
            self.report(describe(next((number for number, _ in whole.items if number not in done), 0)))

        for task, problem in self._gather(tasks, done, report):
            # A process that dies breaks its whole pool, so each task that was lost gets a pool to itself.
            causes = [problem] if self._executor is not None else [p for _, p in self._gather([task], done, report)]
            for cause in causes:
                done.update((number, _lost(cause)) for number, _ in task.items)

    def _submit(self, task: _Task) -> "Future[Any]":
        from concurrent.futures import Future

        from fflang.studies.workers import Workers

        try:
            if self._executor is not None:
                return self._executor.submit(_perform, task)
            self._workers = self._workers or Workers(self._jobs)
            return self._workers.submit(_perform, task)
        except (RuntimeError, OSError) as problem:
            if self._workers and self._workers.is_in_a_worker:
                raise
            refused: Future[Any] = Future()
            refused.set_exception(problem)
            return refused

    def _gather(
        self, tasks: Sequence[_Task], done: dict[int, Any], report: Callable[[], None]
    ) -> list[tuple[_Task, BaseException]]:
        """Gives the tasks that were lost, each with the cause."""
        from concurrent.futures import FIRST_COMPLETED, CancelledError, wait

        waiting: dict[Future[Any], _Task] = {}
        lost = []
        try:
            waiting.update((self._submit(task), task) for task in tasks)
            while waiting:
                report()
                wait(waiting, _POLL_SECONDS, FIRST_COMPLETED)
                for future in [future for future in waiting if future.done()]:
                    if problem := CancelledError() if future.cancelled() else future.exception():
                        lost.append((waiting[future], problem))
                    else:
                        found, interrupted = future.result()
                        done.update(found)
                        if interrupted:
                            raise KeyboardInterrupt
                    del waiting[future]
        except KeyboardInterrupt:
            with suppress(KeyboardInterrupt):
                if self._workers:
                    self._workers.interrupt()
                    wait([future for future in waiting if future.running()], _LAST_WORDS_SECONDS)
            for future in waiting:
                if future.done() and not future.cancelled() and not future.exception():
                    done.update(future.result()[0])
            raise
        finally:
            for future in waiting if self._executor is not None else ():
                future.cancel()
        if lost and self._workers:
            self._workers.close()
            self._workers = None
        return lost


def _lost(cause: BaseException) -> Failed:
    message = f"the worker for this step was lost ({type(cause).__name__}: {cause})"
    hint = 'it may have run out of memory, so try fewer jobs; a script must start them under if __name__ == "__main__"'
    return Failed([diagnostic(Code.SOLVER_FAILED, None, message, hint)])
