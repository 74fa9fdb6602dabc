"""Times whole processes side by side."""

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

FFLANG = [sys.executable, "-m", "fflang"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"


def run(command: list[str], folder: Path) -> tuple[Cost, str]:
    """The cost of one run, and what it printed."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)), output


def side_by_side(first: list[str], second: list[str], folder: Path, repeats: int) -> tuple[Cost, Cost]:
    """Medians of alternating runs, so that a busy spell hits both."""
    runs = [[run(command, folder)[0] for command in (first, second)] for _ in range(repeats)]
    one, other = (Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*runs, strict=True))
    return one, other


def apart(job: Callable[..., None], *arguments: object) -> None:
    """Runs `job` in another process: a child's peak memory starts from its parent's, so this one must stay small."""
    with ProcessPoolExecutor(1) as pool:
        pool.submit(job, *arguments).result()


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*cells: str) -> None:
    print(f"\n{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print_row(*cells)
    print_row(*["---"] * len(cells))
