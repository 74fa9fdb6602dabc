"""How solve time grows for the radius of gyration and for free variables, beside SCIP's plain LP solve."""

import random
import time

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


if __name__ == "__main__":
    for solver in ("scip", "highs"):  # so that no row pays for an import
        timed(model(4, 3, "max"), "componentwise", solver)
    print_header("Variables", "Kind", "SCIP's LP", "rog, max", "rog, min", "Slower rog / (10 LP + 2 s)")
    for size in (10, 100, 1000):
        for points, kind in ((3, "triangular"), (4, "trapezoidal")):
            plain, shown = timed(model(size, points, "max"), "componentwise", "scip")
            times, texts = zip(*(timed(model(size, points, sense), "rog") for sense in ("max", "min")), strict=True)
            print_row(size, kind, shown, *texts, f"{max(times) / (10 * plain + 2):.2f}x")
    bounded = ", free, within [-20, 20]"
    print_header("Free variables", "Positive, bounded", "Positive, no bounds", "Any sign, bounded", "The same, HiGHS")
    for size in (2, 5, 10, 20, 50):
        runs = [(bounded, 1, "auto"), (", free", 1, "auto"), (bounded, -9, "auto"), (bounded, -9, "highs")]
        print_row(size, *(timed(model(size, 3, "max", traits, low), "componentwise", s)[1] for traits, low, s in runs))
