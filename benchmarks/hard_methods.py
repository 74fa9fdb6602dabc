"""How solve time grows for the radius of gyration, for stages and for free variables."""

import random
import statistics
import tempfile
import time
from pathlib import Path

import workloads
from measuring import print_header, print_row

import fflang

TIME_LIMIT = 20


def numbers(rng: random.Random, count: int, points: int, low: int, high: int) -> list[tuple[int, ...]]:
    return [tuple(sorted(rng.sample(range(low, high), points))) for _ in range(count)]


def model(size: int, points: int, sense: str, traits: str = "", low: int = 1, seed: int = 0) -> fflang.Model:
    """Equalities that a hidden solution meets: ten dense ones, or one for every two free variables.

    Coefficients are drawn from `low` to 19.
    """
    rng = random.Random(size + 1000 * seed)
    least, rows = (-9, size // 2) if "free" in traits else (1, min(10, size // 2))
    hidden = [fflang.FuzzyNumber(x) for x in numbers(rng, size, points, least, 10)]
    uses = [numbers(rng, size, points, low, 20) for _ in range(rows)]
    limits = [sum(fflang.FuzzyNumber(k) * x for k, x in zip(row, hidden, strict=True)) for row in uses]
    text = f"""
        set J = 1..{size}; set I = 1..{rows}
        param c{{J}}; param a{{I, J}}; param b{{I}}
        var x{{J}}: {"triangular" if points == 3 else "trapezoidal"}{traits}
        {sense} sum{{j in J}} c[j] * x[j]
        subject to row{{i in I}}: sum{{j in J}} a[i, j] * x[j] = b[i]"""
    return fflang.loads(text, {"c": numbers(rng, size, points, low, 20), "a": uses, "b": limits})


def timed(built: fflang.Model, method: str, solver: str = "auto") -> tuple[float, str]:
    start = time.perf_counter()
    solution = built.solve(method, solver=solver, time_limit=TIME_LIMIT)
    seconds = time.perf_counter() - start
    if solution.status == "optimal" and solution.verified:
        return seconds, f"{seconds:.2f} s"
    gap = "no bound" if solution.gap is None else f"gap {solution.gap:.1%}"
    return seconds, f"{solution.status}, {gap if solution.verified else 'no solution'}"


def dense_gyration() -> None:
    print_header("Variables", "Kind", "The plain LP", "rog, max", "rog, min")
    for size in (10, 100, 1000):
        for points, kind in ((3, "triangular"), (4, "trapezoidal")):
            runs = [("max", "componentwise"), ("max", "rog"), ("min", "rog")]
            print_row(size, kind, *(timed(model(size, points, sense), method)[1] for sense, method in runs))


def methods_on_transport() -> None:
    """From the files to the solution; medians of alternating runs."""
    methods = ("componentwise", "lexicographic", "rog")
    print_header("Transport", *methods)
    for plants, repeats in ((30, 5), (300, 1)):
        with tempfile.TemporaryDirectory() as folder:
            workloads.transport(Path(folder), plants)
            runs = [[loaded_and_solved(Path(folder, "model.ffl"), name) for name in methods] for _ in range(repeats)]
        plain, *others = map(statistics.median, zip(*runs, strict=True))
        print_row(f"{plants} x 1000", f"{plain:.2f} s", *(f"{other:.2f} s, {other / plain:.1f}x" for other in others))


def loaded_and_solved(path: Path, method: str) -> float:
    start = time.perf_counter()
    solution = fflang.load(path).solve(method)
    assert solution.status == "optimal" and solution.verified
    return time.perf_counter() - start


def free_variables() -> None:
    print_header(
        "Free variables", "Positive, bounded", "Positive, no bounds", "Any sign, bounded", "Any sign, no bounds"
    )
    runs = [(traits, low) for low in (1, -9) for traits in (", free, within [-20, 20]", ", free")]
    for size in (5, 10, 20, 30, 50):
        print_row(size, *(timed(model(size, 3, "max", traits, low), "componentwise")[1] for traits, low in runs))


if __name__ == "__main__":
    for solver in ("scip", "highs"):  # so that no row pays for an import
        timed(model(4, 3, "max"), "componentwise", solver)
    dense_gyration()
    methods_on_transport()
    free_variables()
