"""What ten times the data costs in compile time and memory."""

import tempfile
from pathlib import Path

import workloads
from measuring import FFLANG, apart, print_header, print_row, side_by_side

MODELS = [
    ("Transport, 30 to 300 plants", workloads.transport, 30),
    ("Network, 10,000 to 100,000 arcs", workloads.network, 10_000),
    ("Written out, 2,000 to 20,000 terms", workloads.written_out, 2_000),
]

if __name__ == "__main__":
    print_header("Model", "Small", "Large", "Time", "Memory")
    for title, write, size in MODELS:
        with tempfile.TemporaryDirectory() as name:
            commands = []
            for scale in (1, 10):
                (folder := Path(name, str(scale))).mkdir()
                apart(write, folder, size * scale)
                commands.append([*FFLANG, "compile", str(folder / "model.ffl"), "-o", "out.mps"])
            small, large = side_by_side(commands[0], commands[1], Path(name), 3)
        print_row(
            title, small, large, f"{large.seconds / small.seconds:.1f}x", f"{large.megabytes / small.megabytes:.1f}x"
        )
