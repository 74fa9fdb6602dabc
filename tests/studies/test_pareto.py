"""Fronts, against enumeration and against scipy."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog
from support import codes, run, said, seeds

import fflang


def linear(row):
    return " + ".join(f"({value})*x{at}" for at, value in enumerate(row))


def model_of(objectives, rows, limits, traits, signs=(1, 1, 1)):
    """Each objective is a gain, written as `max` or as `min` of its opposite."""
    lines = [f"var {', '.join(f'x{at}' for at in range(len(rows[0])))}: {traits}"]
    lines += [f"{'max' if s > 0 else 'min'} {linear(s * row)}" for s, row in zip(signs, objectives, strict=False)]
    return fflang.loads(
        "\n".join([*lines, "s.t.", *(f"{linear(r)} <= {b}" for r, b in zip(rows, limits, strict=True))])
    )


def undominated(points):
    points = set(map(tuple, points))
    return sorted((p for p in points if not any(q != p and all(np.array(q) >= p) for q in points)), reverse=True)


def knapsack(seed, count):
    rng = np.random.default_rng(seed)
    objectives, rows = rng.integers(-4, 12, (count, 7)), rng.integers(1, 9, (1, 7))
    plans = np.array([plan for plan in product([0, 1], repeat=7) if rows[0] @ plan <= 15])
    return objectives, rows, undominated((plans @ objectives.T).tolist())


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1), (1, -1)])
def test_a_whole_valued_front_has_every_point(signs):
    for seed in seeds(5):
        objectives, rows, want = knapsack(seed, 2)
        front = model_of(objectives, rows, [15], "binary", signs).pareto()
        assert [tuple(np.multiply(signs, point.values)) for point in front] == want
        assert front.complete and all(point.solution.verified for point in front)


def test_three_objectives_give_a_sample_that_a_fine_grid_fills():
    for seed in seeds(2):
        objectives, rows, want = knapsack(seed, 3)
        front = model_of(objectives, rows, [15], "binary", (1, -1, 1)).pareto(6)
        got = [(a, -b, c) for a, b, c in (point.values for point in front)]
        assert got == [point for point in want if point in got] and len(got) >= min(len(want), 3)
        assert (front.kind, front.complete, "sample" in str(front), front.warnings) == ("sample", False, True, [])


def test_a_front_with_three_objectives_reaches_past_the_payoff_table():
    gains = np.array([[9, 5, 5, 8], [5, 9, 5, 8], [5, 5, 9, 0]])
    front = model_of(gains, [[1, 1, 1, 1]], [1], "binary").pareto(5)
    assert [8, 8, 0] in [point.values for point in front]


def corners(objectives, rows, limits):
    """From every vertex of the feasible set."""
    size = rows.shape[1]
    matrix, right, points = np.vstack([rows, -np.eye(size)]), np.append(limits, np.zeros(size)), []
    for chosen in map(list, combinations(range(len(right)), size)):
        if abs(np.linalg.det(matrix[chosen])) > 1e-9:
            plan = np.linalg.solve(matrix[chosen], right[chosen])
            points += [np.round(objectives @ plan, 9).tolist()] if (matrix @ plan <= right + 1e-9).all() else []
    hull = []
    for point in np.array(undominated(points)):
        while len(hull) > 1 and np.linalg.det([hull[-1] - hull[-2], point - hull[-2]]) < 1e-7:
            hull.pop()
        hull.append(point)
    return np.array(hull)


def random_lp(seed):
    rng = np.random.default_rng(seed)
    return rng.integers(-3, 6, (2, 4)), rng.integers(1, 5, (5, 4)), rng.integers(10, 30, 5)


def test_an_lp_has_every_corner_and_nothing_else():
    for seed in seeds(15):
        front = model_of(*random_lp(seed), "crisp").pareto()
        assert np.array([point.values for point in front]) == pytest.approx(corners(*random_lp(seed)), abs=1e-7)
        assert front.complete and all(point.solution.proved and point.solution.verified for point in front)


def test_the_middle_of_an_edge_is_no_corner():
    gains = np.array([[5, 10, 0, 9, 3, 6], [9, 0, 10, 5, 10, 8]])
    front = model_of(gains, [[1] * 6], [1], "crisp").pareto()
    assert [point.values for point in front] == [[10, 0], [9, 5], [5, 9], [3, 10]]


def test_a_sample_of_an_lp_lies_on_its_front():
    for seed in seeds(6):
        objectives, rows, limits = random_lp(seed)
        ends, front = corners(objectives, rows, limits), model_of(objectives, rows, limits, "crisp").pareto(5)
        floors = np.linspace(ends[0, 1], ends[-1, 1], 5 if len(ends) > 1 else 1)
        want = [[-linprog(-objectives[0], [*rows, -objectives[1]], [*limits, 1e-8 - f]).fun, f] for f in floors]
        assert np.array([point.values for point in front]) == pytest.approx(np.array(want), abs=1e-6)


def test_the_method_gives_the_comparison_and_the_rank():
    model = fflang.loads("var x, y: crisp\nmax (1,2,7)*x\nmax (1,2,3)*y by lower\ns.t.\nx + y <= (4,6,16)")
    assert [p.values for p in model.pareto()] == [[12, 0], [0, 4]]
    assert [p.values for p in model.pareto(method="ranking(rank = core)")] == [[12, 0], [0, 6]]


def test_fuzzy_variables_keep_their_place_when_narrowed():
    model = fflang.loads("max (1,2,3)*x\nmax y\ns.t.\nx + y <= (4,6,8)\nx + 2y <= (6,8,12)")
    narrow = model.pareto(method="componentwise(ties = narrowest)")
    assert np.array([p.values for p in narrow]) == pytest.approx(np.array([p.values for p in model.pareto()]))
    assert narrow.complete and all(point.solution.verified for point in narrow)


def test_what_it_cannot_answer_gets_the_reason():
    with pytest.raises(fflang.ModelError, match="E041"):
        fflang.loads("max x\ns.t.\nx <= 1").pareto()
    endless = fflang.loads("min spend: x\nmax gain: y\ns.t.\ny <= x + 1").pareto()
    assert ([p.values for p in endless], endless.complete) == ([[0, 1]], False)
    assert "gain is unbounded" in said(endless.warnings[0])
    empty = fflang.loads("max x\nmax y\ns.t.\nnever: x + y <= -1").pareto()
    assert (empty.status, len(empty), codes(empty.warnings), "never" in empty.to_html()) == (
        "infeasible",
        0,
        ["W010"],
        True,
    )
    objectives, rows, _ = knapsack(0, 2)
    late, loose = (
        model_of(objectives, rows, [15], "binary").pareto(**how) for how in ({"time_limit": 0}, {"gap": 0.3})
    )
    assert (late.status, late.complete, loose.complete, "W020" in codes(loose.warnings)) == (
        "limit",
        False,
        False,
        True,
    )


def test_measures_of_a_let_as_objectives_and_a_fuzzy_bound():
    front = fflang.loads(
        """var x: crisp, <= (0.5, 1, 2); var y: crisp; let cost = (1, 2, 6)*x + about(3, 0.1)*y
        min core(cost); min risk: width(cost)
        s.t. x + y >= 1"""
    ).pareto()
    assert [point.values for point in front] == [pytest.approx([2.5, 2.8]), pytest.approx([3, 0.6])]


def test_a_large_constant_hides_no_corner():
    front = fflang.loads("max x + 1e9\nmax y\ns.t.\nx + 2y <= 0.003\n2x + y <= 0.003").pareto()
    assert [point.values[1] for point in front] == pytest.approx([0, 0.001, 0.0015])
    whole = fflang.loads("var x, y: integer\nmax x\nmin 1e13 - y\ns.t.\nx + y <= 3").pareto()
    assert ([point.values[0] for point in whole], whole.complete) == ([3, 2, 1, 0], True)


def test_an_empty_front_can_be_written_in_every_format(tmp_path):
    front = fflang.loads("max x\nmax y\ns.t.\nx + y <= -1").pareto()
    for ending in ("json", "csv", "xlsx", "html"):
        front.write(tmp_path / f"front.{ending}")
    assert ((tmp_path / "front.csv").read_text(), len(front.to_pandas())) == ("status\n", 0)


def test_a_front_as_csv_still_says_that_it_is_incomplete():
    done = run("pareto", "-", "--csv", input="min spend: x\nmax gain: y\ns.t.\ny <= x + 1")
    assert done.stdout.startswith("spend,gain,") and "may be incomplete" in done.stderr
