"""`auto` beside the better of the two solvers, on whole-number models of several kinds and on any files given."""

import random
import sys
import time
from collections.abc import Iterator

from measuring import print_header, print_row

import fflang

TIME_LIMIT = 30
JOB_SHOP = """
param hours{I, J}; param machine{I, J}
param horizon = sum{i in I, j in J} hours[i, j]
set CLASHES = {i in I, j in J, k in I, l in J: i < k and machine[i, j] = machine[k, l]}
var start{I, J}, makespan: crisp
var follows{CLASHES}: binary
let done{i in I, j in J} = start[i, j] + hours[i, j]
min makespan
subject to
  in_order{i in I, j in J: j > 1}: start[i, j] >= done[i, j - 1]
  all_done{i in I}: makespan >= done[i, last(J)]
  after{(i, j, k, l) in CLASHES}: start[i, j] >= done[k, l] - horizon * follows[i, j, k, l]
  before{(i, j, k, l) in CLASHES}: start[k, l] >= done[i, j] - horizon * (1 - follows[i, j, k, l])"""
KNAPSACK = """
param worth{J}; param size{I, J}
var take{J}: binary
max sum{j in J} worth[j] * take[j]
subject to room{i in I}: sum{j in J} size[i, j] * take[j] <= 20 * card(J)"""
COVERING = """
param cost{J}; param chance{I, J}
var take{J}: binary
min sum{j in J} cost[j] * take[j]
subject to covered{i in I}: sum{j in J: chance[i, j] <= 6} take[j] >= 1"""
LOCATION = """
param rent{J}; param demand{I}; param cost{I, J}
var open{J}: binary
var ship{I, J}: crisp
min sum{j in J} (rent[j] * open[j] + sum{i in I} cost[i, j] * ship[i, j])
subject to
  served{i in I}: sum{j in J} ship[i, j] >= demand[i]
  room{j in J}: sum{i in I} ship[i, j] <= 60 * card(I) / card(J) * open[j]"""
LOT_SIZING = """
param demand{I, J}
var run{I, J}: binary
var make{I, J}, stock{I, J}: crisp
min sum{i in I, j in J} (200 * run[i, j] + stock[i, j])
subject to
  balance{i in I, j in J}: (if j > 1 then stock[i, j - 1] else 0) + make[i, j] = demand[i, j] + stock[i, j]
  set_up{i in I, j in J}: make[i, j] <= 1000 * run[i, j]
  room{j in J}: sum{i in I} make[i, j] <= 90 * card(I)"""


def models() -> Iterator[tuple[str, fflang.Model]]:
    rng = random.Random(1)

    def row(count: int, low: int, high: int) -> list[int]:
        return [rng.randint(low, high) for _ in range(count)]

    def grid(rows: int, columns: int, low: int, high: int) -> list[list[int]]:
        return [row(columns, low, high) for _ in range(rows)]

    def built(kind: str, text: str, rows: int, columns: int, **data: object) -> tuple[str, fflang.Model]:
        return f"{kind}, {rows} x {columns}", fflang.loads(f"set I = 1..{rows}; set J = 1..{columns}{text}", data)

    for size in (4, 5, 6):
        routes = [rng.sample(range(size), size) for _ in range(size)]
        yield built("Job shop", JOB_SHOP, size, size, hours=grid(size, size, 1, 10), machine=routes)
    yield built("Knapsack", KNAPSACK, 5, 40, worth=row(40, 10, 99), size=grid(5, 40, 10, 99))
    yield built("Set covering", COVERING, 120, 200, cost=row(200, 10, 30), chance=grid(120, 200, 1, 100))
    yield built("Location", LOCATION, 60, 20, rent=row(20, 500, 900), demand=row(60, 5, 35), cost=grid(60, 20, 1, 40))
    yield built("Lot sizing", LOT_SIZING, 5, 12, demand=grid(5, 12, 10, 90))
    for path in sys.argv[1:]:
        yield path, fflang.load(path)


def seconds(model: fflang.Model, solver: str) -> float:
    start = time.perf_counter()
    model.solve(solver=solver, time_limit=TIME_LIMIT)
    return time.perf_counter() - start


if __name__ == "__main__":
    for solver in ("scip", "highs"):  # so that no row pays for an import
        seconds(fflang.loads("var x: binary\nmax x"), solver)
    print_header("Model", "SCIP", "HiGHS", "auto", "auto / the better")
    for name, model in models():
        scip, highs, auto = (seconds(model, solver) for solver in ("scip", "highs", "auto"))
        print_row(name, *(f"{time:.2f} s" for time in (scip, highs, auto)), f"{auto / min(scip, highs):.1f}x")
