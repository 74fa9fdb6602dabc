"""The radius-of-gyration method, against numeric integration and a search of the feasible set."""

import math
import random

import numpy as np
import pytest
from oracle import four, gyration_by_integration, random_points, text
from scipy.optimize import linprog, minimize_scalar
from support import EXAMPLES, codes, errors_of, seeds, solve

import fflang
from fflang import FuzzyNumber

CRISP_RX = math.sqrt(1 / 3)


def test_the_formula_equals_the_integrals():
    rng = random.Random(1)
    for _ in range(100):
        points, tau = random_points(rng, 4), rng.uniform(-5, 5)
        assert FuzzyNumber(*points).rank("rog", tau) == pytest.approx(gyration_by_integration(points, tau))


def search(costs, uses, right, count, sense, tau, rng):
    """The best rank over vertices of the feasible set, and along segments from the best point to them."""
    size, column = 2 * count, four(range(count))
    unit = np.eye(size)
    points = np.array([sum(four(k)[p] * unit[j * count + column[p]] for j, k in enumerate(costs)) for p in range(4)])
    equal = [sum(four(k)[p] * unit[j * count + column[p]] for j, k in enumerate(uses)) for p in range(4)]
    order = [unit[j * count + at] - unit[j * count + at + 1] for j in range(2) for at in range(count - 1)]
    directions = [points[0], *(np.array([rng.gauss(0, 1) for _ in range(4)]) @ points for _ in range(60))]
    found = [points @ linprog(d, order, [0] * len(order), equal, four(right)).x for d in directions]
    tau = found[0][0] if tau is None else tau

    def cost(z):
        return sense * gyration_by_integration(z, tau)

    vertices = np.unique(np.round(found, 9), axis=0)
    best = min(vertices, key=cost)
    for vertex in [*vertices, *vertices]:
        share = minimize_scalar(lambda t, z=best, v=vertex: cost(z + t * (v - z)), bounds=(0, 1), method="bounded").x
        best = min(best, best + share * (vertex - best), key=cost)
    return sense * cost(best), tau


@pytest.mark.parametrize("seed", seeds(12))
def test_no_feasible_point_beats_the_optimum(seed):
    rng = random.Random(seed)
    count, sense, tau = rng.choice([3, 4]), rng.choice([1, -1]), rng.choice([None, 0, 30])
    costs, uses = ([random_points(rng, count, 1, 9) for _ in range(2)] for _ in range(2))
    truth = [sorted(rng.sample(range(1, 12), count)) for _ in range(2)]
    right = [sum(k[p] * x[p] for k, x in zip(uses, truth, strict=True)) for p in range(count)]
    model = f"""method rog(tau = {"auto" if tau is None else tau})
        {"min" if sense > 0 else "max"} {text(costs[0])}*x + {text(costs[1])}*y
        s.t. {text(uses[0])}*x + {text(uses[1])}*y = {text(right)}"""
    solution = solve(model)
    want, tau = search(costs, uses, right, count, sense, tau, rng)
    assert (solution.status, solution.verified) == ("optimal", True)
    assert solution.criteria[0] == pytest.approx(gyration_by_integration(solution.objective.points, tau))
    assert sense * solution.criteria[0] <= sense * want + 2e-6 * want
    assert solution.criteria[0] == pytest.approx(want, rel=1e-2)


@pytest.mark.parametrize(("sense", "x"), [("max", -7), ("min", 0)])
def test_a_crisp_objective(sense, x):
    solution = solve(f"method rog(tau = 0)\nvar x: crisp, within [-7, 4]\n{sense} x")
    assert solution["x"] == x
    assert solution.criteria == pytest.approx([math.hypot(CRISP_RX, x)])
    assert codes(solution.warnings) == ["W007"]


def test_the_jump_at_a_crisp_optimum_is_reported():
    solution = solve("method rog\nmin (1,2,3)*x")
    assert (solution.status, solution["x"], codes(solution.warnings)) == ("optimal", 0, ["W008"])
    assert solution.criteria == pytest.approx([CRISP_RX])


def test_free_shares_at_a_crisp_point_do_not_hide_the_optimum():
    # At x = 0 the rank is 0.577, though free shares would promise 0.408.
    solution = solve("method rog\nvar x: binary\nmin (0, 0.1, 0.1, 0.3)*x + (0, 0, 0.01, 0.01)*x")
    assert solution["x"] == 1
    assert solution.criteria == pytest.approx([gyration_by_integration((0, 0.1, 0.11, 0.31), 0)])


def test_unbounded_points():
    assert solve("method rog\nmax (1,2,3)*x\ns.t.\nx >= (1,2,3)").status == "unbounded"
    solution = solve("method rog\nmin (1,2,3)*x\ns.t.\nx >= (1,2,3)")
    assert solution.criteria == pytest.approx([gyration_by_integration((1, 4, 4, 9), 1)])


def test_an_allowed_gap_is_honoured_and_reported():
    model = fflang.load(EXAMPLES / "methods" / "rog.ffl")
    rough = model.solve(gap=0.05)
    assert 0 < rough.gap <= 0.05
    assert model.solve().criteria[0] * (1 - rough.gap) <= rough.criteria[0]


def test_infeasible():
    assert solve("method rog\nmax x\ns.t.\nx <= (1,2,3)\nx >= 5").status == "infeasible"


def test_auto_needs_a_least_value():
    [error] = errors_of("method rog\nvar x: triangular, free\nmin x\ns.t.\nx <= (1,2,3)")
    assert "tau = 0" in error.hint


def test_origin_measures_from_the_lowest_value():
    model = "var x: triangular, within [-10, 3]\nmax x"
    plain, shifted = solve(model, "rog"), solve(model, "rog(tau = 0, origin = auto)")
    assert (plain["x"].points[1], shifted["x"].points[1]) == pytest.approx((-10, 3))
    assert "origin = auto" in plain.warnings[0].hint
    assert "W007" not in codes(shifted.warnings)


def test_curved_sides_are_refused():
    assert codes(errors_of("method rog\nshape S = (power(2), linear)\nvar x: crisp\nmax (2,1,1)_S*x")) == ["E024"]


def approached(solution):
    """At the jump no solution is best, and the warning gives the rank that they come near."""
    return [float(w.message.split()[-1]) for w in solution.warnings if w.code == "W008"] or solution.criteria


def linear_model(seed):
    """Some are unbounded, some infeasible, and in some the objective can be crisp or negative."""
    rng = random.Random(seed)
    count, names = rng.choice([3] * 7 + [4]), "xyz"[: rng.randint(2, 3)]

    def total(low):
        return " + ".join(f"{text(random_points(rng, count, low, 9))}*{name}" for name in names)

    lines = [f"{rng.choice(['min', 'max'])} {total(rng.choice([1, 1, -4]))}", "subject to"]
    for relation in rng.sample(["<=", "<=", ">=", ">="], rng.randint(1, 3)):
        lines.append(
            f"{total(1)} {relation} {text(random_points(rng, count, *((30, 99) if relation == '<=' else (5, 50))))}"
        )
    return "\n".join(lines), rng.choice(["rog(tau = 0)", "rog(tau = 20, origin = 60)", "rog(tau = 1, origin = -5)"])


@pytest.mark.parametrize("seed", [*seeds(20), 909])
def test_the_hulls_meet_at_the_optimum_of_the_whole_program(seed, monkeypatch):
    whole = solve(*linear_model(seed))
    monkeypatch.setattr("fflang.methods.gyration.search._LARGE_LP", {})
    hulls = solve(*linear_model(seed))
    assert (hulls.status, hulls.verified) == (whole.status, whole.status == "optimal")
    assert approached(hulls) == pytest.approx(approached(whole), rel=1e-5)


def test_rounding_error_in_a_half_space_does_not_hide_the_jump(monkeypatch):
    monkeypatch.setattr("fflang.methods.gyration.search._LARGE_LP", {})
    text = """var x, y: triangular
        min (-3, 2, 6)*x + 3*width(y)
        subject to
        x + (1, 2, 3, 6)*y <= (63, 66, 87)
        -3*upper(x) + (1, 5, 5)*y >= (-3, -1, 4)
        (-2, 2, 4)*x + 8y <= (46, 72, 81)"""
    assert "approach 2.40825" in solve(text, "rog(tau = -2)").warnings[-1].message


def test_a_search_that_the_solver_gives_up_is_tried_again():
    text = """var n: integer, within [-2, 1]
        var x: trapezoidal
        min 7n + (4, 5, 6, 7)*x
        subject to
        4n + (4, 5, 8)*x <= (51, 55, 67)
        (-5, -1, 2, 3)*n + (1, 2, 5)*x >= (-1, 2, 8)"""
    assert solve(text, "rog(tau = 0)").criteria == pytest.approx([gyration_by_integration((1, 3, 5, 7), 0)])


@pytest.mark.parametrize("limit", ["x + y >= -1e15", "x + y <= 1e30", "x + y >= 1e-13"])
def test_a_far_or_tiny_limit_leaves_the_search_as_it_is(limit):
    text = """var n: integer, within [0, 3]
        var x, y: trapezoidal
        min (-5, -2, 0)*(n + (1, 1, 3)) + (1, 3, 3, 4)*x
        subject to
        7n + (1, 3, 4, 5)*x + (3, 4, 5)*y <= 45 by rank
        """
    plain, found = (solve(text + more, "rog(tau = 0.5)") for more in ("", limit))
    assert found.criteria == pytest.approx(plain.criteria, rel=2e-6)
