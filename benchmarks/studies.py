"""Studies on 30 x 1000 transport. Sweeps and fronts are in seconds of CPU; a separate solve loads the model anew."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import workloads
from measuring import FFLANG, apart, print_header, print_row, run

import fflang

STEPS, DRAWS = 20, 10_000
SWEPT = "param growth = 1\n" + workloads.TRANSPORT.replace(">= demand[m]", ">= growth * demand[m]")
CARBON = "sum{p in PLANTS, m in MARKETS} carbon[p, m] * ship[p, m]"
WITH_CARBON = workloads.TRANSPORT + 'param carbon{PLANTS, MARKETS} from "carbon.csv" (plant, market -> carbon)\n'
CRISP = "method ranking\n" + workloads.TRANSPORT.replace("triangular", "crisp")
SIMULATED = {"transport": CRISP, "the same with every route in use": CRISP.replace(": crisp", ": crisp, >= 0.1")}


def timed(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def compare(name: str, study: Callable[[], object], alone: list[Callable[[], object]]) -> None:
    together, separate = timed(study), sum(map(timed, alone))
    print_row(name, f"{together:.2f} s", f"{separate:.2f} s", f"{together / separate:.2f}")


def write_carbon(folder: Path) -> None:
    """The costs of the routes in reverse order, so that the two objectives conflict."""
    rows = [line.split(",") for line in (folder / "cost.csv").read_text().splitlines()[1:]]
    lines = (f"{row[0]},{row[1]},{other[3]}\n" for row, other in zip(rows, reversed(rows), strict=True))
    (folder / "carbon.csv").write_text("plant,market,carbon\n" + "".join(lines))


def against_separate_solves(folder: Path) -> None:
    write_carbon(folder)
    load = partial(fflang.loads, base_dir=folder)

    def solve(text: str, **data: float) -> None:
        assert load(text, data).solve().proved

    solve(SWEPT)  # imports the solver
    print_header("Study", "As a study", f"{STEPS} separate solves", "Ratio")
    growths = [0.9 + 0.2 * step / STEPS for step in range(STEPS)]
    compare(
        f"sweep of {STEPS} steps",
        lambda: load(SWEPT).sweep("growth", growths),
        [partial(solve, SWEPT, growth=growth) for growth in growths],
    )
    both = WITH_CARBON.replace("subject to", f"min emitted: {CARBON}\nsubject to")
    # In thousands, as a cap near 1e7 would cost each separate solve a rescaling, which the front avoids.
    capped = WITH_CARBON + f"param cap\ncapped: ({CARBON}) / 1000 <= cap / 1000 by rank\n"
    caps = [point.values[1] * (1 + 1e-9) for point in load(both).pareto(STEPS)]
    compare(
        f"front of {STEPS} points", lambda: load(both).pareto(STEPS), [partial(solve, capped, cap=cap) for cap in caps]
    )


def simulations(folder: Path) -> None:
    """Whole commands, for their peak memory. The model has 31,030 fuzzy data."""
    apart(workloads.transport, folder, 30)
    print_header(f"Simulation of {DRAWS:,} draws", "Wall time and memory")
    for name, text in SIMULATED.items():
        (folder / "plan.ffl").write_text(text)
        print_row(name, run([*FFLANG, "simulate", "plan.ffl", "--draws", str(DRAWS)], folder)[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        simulations(Path(name))
        against_separate_solves(Path(name))
