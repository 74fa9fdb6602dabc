"""Writes the benchmark models and their data into a folder, as model.ffl."""

import csv
import random
from collections.abc import Iterable
from pathlib import Path

POINTS = ["low", "mode", "high"]
TRANSPORT = """\
set PLANTS from "supply.csv" (plant)
set MARKETS from "demand.csv" (market)
param supply{PLANTS} from "supply.csv" (plant -> low, mode, high)
param demand{MARKETS} from "demand.csv" (market -> low, mode, high)
param cost{PLANTS, MARKETS} from "cost.csv" (plant, market -> low, mode, high)
var ship{PLANTS, MARKETS}: triangular
min total: sum{p in PLANTS, m in MARKETS} cost[p, m] * ship[p, m]
subject to
  capacity{p in PLANTS}: sum{m in MARKETS} ship[p, m] <= supply[p]
  served{m in MARKETS}: sum{p in PLANTS} ship[p, m] >= demand[m]
"""
NETWORK = """\
set NODES from "arcs.csv" (tail)
set ARCS from "arcs.csv" (tail, head)
param length{ARCS} from "arcs.csv" (tail, head -> low, mode, high)
param net{n in NODES} = if n = "n0" then 1 else if n = "n1" then -1 else 0
var use{ARCS}: crisp
min sum{(i, j) in ARCS} length[i, j] * use[i, j]
subject to
  flow{n in NODES}: sum{(n, j) in ARCS} use[n, j] - sum{(i, j) in ARCS: j = n} use[i, j] = net[n]
"""


def _write_table(path: Path, keys: list[str], rows: Iterable[list[object]]) -> None:
    with path.open("w", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([keys + POINTS, *rows])


def _estimate(rng: random.Random, mode: float) -> list[float]:
    return [mode - rng.randint(0, 9), mode, mode + rng.randint(0, 25)]


def transport(folder: Path, plants: int, markets: int = 1000) -> None:
    """A fully fuzzy transportation problem. At 300 x 1000 its optimum is 13341510.5."""
    rng = random.Random(7)
    demand = [_estimate(rng, rng.randint(20, 80)) for _ in range(markets)]
    totals = [sum(points) for points in zip(*demand, strict=True)]
    shares = [rng.uniform(1.05, 1.4) / plants for _ in range(plants)]
    supply = ([f"p{p}", *(int(total * share) + 1 for total in totals)] for p, share in enumerate(shares))
    costs = (
        [f"p{p}", f"m{m}", *_estimate(rng, rng.randint(1000, 9999) / 4)] for p in range(plants) for m in range(markets)
    )
    _write_table(folder / "supply.csv", ["plant"], supply)
    _write_table(folder / "demand.csv", ["market"], ([f"m{m}", *points] for m, points in enumerate(demand)))
    _write_table(folder / "cost.csv", ["plant", "market"], costs)
    (folder / "model.ffl").write_text(TRANSPORT)


def network(folder: Path, arcs: int) -> None:
    """A shortest path, with five arcs out of each node."""
    rng, nodes = random.Random(7), arcs // 5
    pairs = ((tail, (tail + step) % nodes) for tail in range(nodes) for step in [1, *rng.sample(range(2, nodes), 4)])
    _write_table(
        folder / "arcs.csv",
        ["tail", "head"],
        ([f"n{i}", f"n{j}", *_estimate(rng, rng.randint(10, 99))] for i, j in pairs),
    )
    (folder / "model.ffl").write_text(NETWORK)


def written_out(folder: Path, terms: int) -> None:
    """Half of the terms are one long objective, and the rest are constraints of ten terms."""
    rng = random.Random(7)

    def total(variables: range) -> str:
        return " + ".join(f"{tuple(_estimate(rng, rng.randint(10, 99)))}*x{at}" for at in variables)

    rows = (f"  {total(range(at, at + 10))} <= (900, 1000, 1200)" for at in range(0, terms // 2, 10))
    (folder / "model.ffl").write_text("\n".join([f"max {total(range(terms // 2))}", "subject to", *rows]))
