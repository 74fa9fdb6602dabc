"""Compiling a model of 20,000 written-out terms, beside solving a paper's example."""

import tempfile
from pathlib import Path

import workloads
from measuring import FFLANG, apart, print_header, print_row, side_by_side

PAPER = Path(__file__).resolve().parents[1] / "examples" / "papers" / "nasseri-1.ffl"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        apart(workloads.written_out, Path(name), 20_000)
        commands = [*FFLANG, "compile", "model.ffl", "-o", "out.mps"], [*FFLANG, "solve", str(PAPER)]
        long, small = side_by_side(*commands, Path(name), 9)
    print_header("Job", "fflang", "A paper's example", "Time")
    print_row("Compiling 20,000 written-out terms", long, small, f"{long.seconds / small.seconds:.1f}x")
