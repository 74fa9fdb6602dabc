"""Runs the readers in a process of their own, since a malformed file can make either of them crash.

Run as a module, this file is that process.
"""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.importing.opening import WRITE_AGAIN, SolverFile
from fflang.importing.problem import StatedProblem

_TASK, _ANSWER = "task.pickle", "answer.pickle"


def read_isolated(file: SolverFile) -> StatedProblem:
    # Not multiprocessing, which would run the caller's script again unless that has a main guard.
    command = [sys.executable, "-P", "-m", __name__]
    same_modules = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with TemporaryDirectory() as folder:
        Path(folder, _TASK).write_bytes(pickle.dumps(file))
        try:
            done = subprocess.run([*command, folder], stdin=subprocess.DEVNULL, capture_output=True, env=same_modules)
        except OSError as problem:
            message = f"the process that reads the file cannot start: {problem.strerror}"
            raise error(Code.UNREADABLE, file.place(), message, "check that this Python may start others") from None
        if done.returncode:
            raise _crashed(file, done.stderr.decode(errors="replace"))
        answer: StatedProblem | Exception = pickle.loads(Path(folder, _ANSWER).read_bytes())
    if isinstance(answer, Exception):
        raise answer
    return answer


def _crashed(file: SolverFile, said: str) -> ModelError:
    last_words = "".join(f" ({line})" for line in said.strip().splitlines()[-1:])
    message = f"HiGHS or SCIP crashed while reading the file{last_words}"
    hint = f"a line may be malformed, or the file too large for the memory; {WRITE_AGAIN}"
    return error(Code.UNREADABLE, file.place(), message, hint)


def _answer(folder: Path) -> None:
    from fflang.importing.agreement import agreed_reading

    answer: StatedProblem | Exception
    try:
        answer = agreed_reading(pickle.loads((folder / _TASK).read_bytes()), folder)
    except (ModelError, MemoryError) as problem:
        answer = problem
    (folder / _ANSWER).write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    _answer(Path(sys.argv[1]))
