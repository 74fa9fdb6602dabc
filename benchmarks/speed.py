"""fflang beside the hand-written linopy model, and its start-up beside a bare import of its libraries."""

import json
import sys
import tempfile
from pathlib import Path

import workloads
from measuring import FFLANG, apart, print_header, print_row, run, side_by_side

HERE = Path(__file__).resolve().parent
BY_HAND = [sys.executable, str(HERE / "by_hand.py")]
IMPORTS = [sys.executable, "-c", "import lark, networkx, pyscipopt"]
PAPER = HERE.parent / "examples" / "papers" / "nasseri-1.ffl"
JOBS = [
    ("CSV to MPS", ["compile", "model.ffl", "-o", "ours.mps"], [*BY_HAND, "peer.mps"], 5),
    ("CSV to LP", ["compile", "model.ffl", "-o", "ours.lp"], [*BY_HAND, "peer.lp"], 5),
    ("CSV to a proved solution, as CSV", ["solve", "model.ffl", "-o", "ours.csv"], [*BY_HAND, "solve"], 3),
    ("The same, as JSON", ["solve", "model.ffl", "-o", "ours.json"], [*BY_HAND, "solve"], 3),
    ("A paper's example", ["solve", str(PAPER)], IMPORTS, 15),
    ("The same, with inferred kinds", ["solve", "inferred.ffl"], IMPORTS, 15),
]

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        apart(workloads.transport, folder, 300)
        (folder / "inferred.ffl").write_text(PAPER.read_text().replace("\nvar ", "\n# var "))
        print_header("Job", "fflang", "Peer", "Time", "Memory")
        for job, arguments, peer_command, repeats in JOBS:
            ours, peer = side_by_side([*FFLANG, *arguments], peer_command, folder, repeats)
            print_row(job, ours, peer, f"{ours.seconds / peer.seconds:.2f}x", f"{ours.megabytes / peer.megabytes:.2f}x")
        peer_optimum = run([*BY_HAND, "solve"], folder)[1].split()[-1]
        result = json.loads((folder / "ours.json").read_text())
        print(f"\nOptimum {result['criteria'][0]}, proved {result['proved']}; linopy's {peer_optimum}")
