"""The optimum's cuts, against scipy on the corners of the box and on sampled data."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog
from support import seeds

import fflang


def triangles(rng, shape, low=3, high=9):
    mode = rng.integers(low, high, shape)
    return np.stack([mode - rng.integers(0, 3, shape), mode, mode + rng.integers(0, 4, shape)], axis=-1)


def text(number):
    return str(tuple(number.tolist()))


def linear(row):
    return " + ".join(f"{text(number)}*x{at}" for at, number in enumerate(row))


def cut(numbers, level):
    flat = np.concatenate([part.reshape(-1, 3) for part in numbers])
    return flat[:, 0] + level * (flat[:, 1] - flat[:, 0]), flat[:, 2] - level * (flat[:, 2] - flat[:, 1])


def test_the_corners_of_the_box_reach_both_ends():
    for seed in seeds(3):
        rng = np.random.default_rng(seed)
        costs, rows, limit = triangles(rng, 2, -4, 9), triangles(rng, (2, 2)), triangles(rng, 1, 20, 40)[0]
        model = f"var x0: triangular; var x1: nonpositive\nmax {linear(costs)}\ns.t.\n"
        model += f"{linear(rows[0])} <= {text(limit)}\n{linear(rows[1])} >= -30\nx0 - x1 <= 20"
        (found,) = fflang.loads(model).bounds([0.5])
        optima = [
            -linprog(-d[:2], [d[2:4], -d[4:6], [1, -1]], [d[6], 30, 20], bounds=[(0, None), (None, 0)]).fun
            for d in map(np.array, product(*map(set, zip(*cut([costs, rows, limit], 0.5), strict=True))))
        ]
        assert (found.lower, found.upper, found.proved) == (
            pytest.approx(min(optima)),
            pytest.approx(max(optima)),
            True,
        )


@pytest.mark.parametrize("relation", [">=", "="])
def test_the_worst_right_sides_of_a_transport(relation):
    """Total supply meets total demand, so with whole ends the worst data are whole, and all can be tried."""
    for seed in seeds(3):
        rng = np.random.default_rng(seed)
        costs, supply, demand = rng.integers(1, 20, 4), triangles(rng, 2, 4, 6), triangles(rng, 2, 4, 6)
        model = f"min {' + '.join(f'{cost}*x{at}' for at, cost in enumerate(costs))}\ns.t.\n"
        model += f"x0 + x1 <= {text(supply[0])}\nx2 + x3 <= {text(supply[1])}\n"
        model += f"x0 + x2 {relation} {text(demand[0])}\nx1 + x3 {relation} {text(demand[1])}"
        (found,) = fflang.loads(model).bounds([0])
        boxes = [range(int(low), int(high) + 1) for low, high in zip(*cut([supply, demand], 0), strict=True)]
        optima = [
            linprog(costs, [[1, 1, 0, 0], [0, 0, 1, 1]], d[:2], [[1, 0, 1, 0], [0, 1, 0, 1]], d[2:]).fun
            for d in product(*boxes)
            if sum(d[:2]) >= sum(d[2:]) and max(d[:2]) > 0
        ]
        assert (found.lower, found.upper) == pytest.approx((min(optima), max(optima)))


def test_sampled_data_stay_inside():
    for seed in seeds(4):
        rng = np.random.default_rng(seed)
        costs, rows, limits = triangles(rng, 3), rng.integers(-2, 6, (2, 3)), 4 * triangles(rng, 2)
        crisp = [" + ".join(f"({a})*x{at}" for at, a in enumerate(row)) for row in rows]
        model = f"min {linear(costs)}\ns.t.\n{crisp[0]} = {text(limits[0])}\n{crisp[1]} >= {text(limits[1])}"
        (found,) = fflang.loads(model).bounds([0.2])
        for data in rng.uniform(*cut([costs, limits], 0.2), (20, 5)):
            if (want := linprog(data[:3], -rows[1:], -data[4:], rows[:1], data[3:4])).success:
                assert found.lower - 1e-7 <= want.fun <= found.upper + 1e-7


@pytest.mark.parametrize(
    ("model", "lower", "upper", "words"),
    [
        ("min x\ns.t.\n9 <= x + (1,2,4) <= 9.5", 5, 8, ""),
        ("max x\ns.t.\nx = (1,2,4)", 1, 4, ""),
        ("min 1e6*y + x\ns.t.\nx + y = (0,2,4)\nx <= 3", 0, 1e6 + 3, ""),
        ("var x: free\nmin (1,2,3)*x\ns.t.\nx >= 2", 2, 6, ""),
        ("max (-1,2,3)*(x + (1,2,3))\ns.t.\nx <= 2", -3, 15, ""),
        ("var x: integer\nmax x\ns.t.\n(2,3,4)*x <= 9", 2, 4, ""),
        ("method maxmin(level = 0.5)\nmax x goal 1\ns.t.\nx <= (1,2,3) tolerance 2 by rank", 2, 4, ""),
        ("max x\ns.t.\n(1,2,4)*x = 8", None, 8, "equality in line 3"),
        ("var x: integer\nmax x\ns.t.\nx <= (1,5,6)\nx >= 2", None, 6, "whole numbers"),
        ("max x\ns.t.\n(0,1,2)*x <= 4", 2, None, "unbounded for some"),
        ("max x\ns.t.\ny = (1,2,3)", None, None, "unbounded for all"),
        ("max x\ns.t.\n9 <= x + (1,2,4) <= 8.5", None, None, "no data"),
        ("max x\ns.t.\n(2,3,4) >= (1,2,4)*x >= (5,6,7)", None, None, "no data"),
        ("max x\ns.t.\n(6,7,8) >= x + (1,2,4) >= (8,9,10)", 4, 7, ""),
        ("method ranking(level = 0)\nmax x\ns.t.\n5 <= x + (1,2,3) <= 3 tolerance 1", 1, 3, ""),
        ("method ranking(level = 0.5)\nmax x\ns.t.\n5 <= x + (1,2,3) <= 3 tolerance 1", None, None, "no data"),
        ("var x\nmax x/(1,2,3)\ns.t.\nx <= -inf", None, None, "no data"),
        ("max x\ns.t.\nx <= (-3,-2,-1)", None, None, "no data"),
        ("shape E = (exponential(2), linear)\nmax x\ns.t.\nx <= (5,1,1)_E", None, None, "never ends"),
    ],
)
def test_ends_and_reasons(model, lower, upper, words):
    result = fflang.loads(model).bounds("0")
    assert (result[0].lower, result[0].upper) == pytest.approx((lower, upper))
    assert words in result[0].reason and words in result.to_html() if words else result[0].reason is None


def test_a_curved_side_is_cut_in_its_own_shape():
    (found,) = fflang.loads("shape S = (power(2), linear)\nmax x\ns.t.\nx <= (5,2,4)_S").bounds(0.75)
    assert (found.lower, found.upper, float(found.worst.solution["x"])) == pytest.approx((4, 6, 4))


@pytest.mark.parametrize(
    ("model", "levels", "words"),
    [
        ("var x: free\nmin (1,2,3)*x", "0", "sign"),
        ("min (1,2,3)*(x - y)", "0", "sign"),
        ("min x\nmin y", "0", "--objective"),
        ("min x", "0:2:1", "levels"),
        ("min x", "low", "levels"),
        ("min x", None, "levels"),
    ],
)
def test_refusals(model, levels, words):
    with pytest.raises(fflang.ModelError, match=words):
        fflang.loads(model).bounds(levels)


A, B = "param a = (5, 10, 15)\n", "param b = about(10, 0.5)\n"
WORTH = "param w{t in 1..3} = if t = 1 then 4 else about(2, 0.5 + 0*t)*w[t-1]\n"


@pytest.mark.parametrize("method", [None, "glr"])
@pytest.mark.parametrize(
    ("model", "lower", "upper"),
    [
        (A + B + "max a*b*x\ns.t.\nx <= 1", 7.5**2, 12.5**2),
        (A + B + "param c{1..2} = {1: a*b} default 0\nvar x <= c[1]\nmax x", 7.5**2, 12.5**2),
        (A + B + "let c = a/b\nmax x\ns.t.\n0 <= x <= c", 0.6, 5 / 3),
        (A + B + "max x\ns.t.\na*b <= x + (1, 2, 3) <= 200", 197.5, 198.5),
        ("max x/(1, 2, 4) + (0, 2, 4)*y\ns.t.\nx <= 3\ny <= 1", 2, 5),
        ("max x\ns.t.\nx <= min((1, 2, 8), 3)", 1.5, 3),
        (WORTH + "max x\ns.t.\nx <= w[3]", 9, 25),
        (A + B + "max (if upper(a) > 14 then a*b else 0)*x + width(a)\ns.t.\nx <= 1", 66.25, 166.25),
        (A + "max (if upper(a) > 14 then a else 0)*x + width(a)\ns.t.\nx <= 1", 17.5, 22.5),
        (A + "var x, y, <= 1\nlet both = a*(x + y)\nmax both", 15, 25),
        ("var x within [(1, 2, 4), about(5, 0.2)]\nmin x", 1.5, 3),
        ("param c{1..2} = [inf, (1, 2, 3)]\nvar x{i in 1..2} <= min(c[i], 9)\nmax x[1] + x[2]", 10.5, 11.5),
    ],
)
def test_derived_data_range_over_what_their_data_can_give(model, lower, upper, method):
    result = fflang.loads(model, method=method).bounds(0.5)
    assert (result[0].lower, result[0].upper) == pytest.approx((lower, upper))
    assert not [warning for warning in result.warnings if warning.code == "W020"]


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (A + "max a*x + a*y\ns.t.\nx + y <= 1", "a stands in several places"),
        (A + "param c = 2*a\nmax a*x\ns.t.\nx <= c", "a stands in several places"),
        ("var x\nlet t = (1, 2, 3)*x\nmax t\ns.t.\nt <= 4", "(1, 2, 3) stands in several places"),
        ("max x - y\ns.t.\nx, y <= (1, 2, 3)", "(1, 2, 3) stands in several places"),
        (A + "var x: crisp\nmax yager(a*x)\ns.t.\nx <= (1, 2, 3)", "yager(a*x) is a measure"),
        (A + "max core(a)*x\ns.t.\nx <= 1", "nothing is fuzzy"),
        (A + "max x - width(x)\ns.t.\nx <= a", "in width(x) they have no spread"),
    ],
)
def test_caveats(model, words):
    (warning,) = fflang.loads(model).bounds(0).warnings
    assert words in warning.message


def test_a_product_of_a_recurrence_that_measures_itself_is_refused():
    with pytest.raises(fflang.ModelError, match="cuts of w are not known"):
        fflang.loads(WORTH.replace("*w[t-1]", "*w[t-1] + core(w[t-1])") + "max x\ns.t.\nx <= w[3]").bounds()
