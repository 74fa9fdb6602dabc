"""Variables and brackets of unknown sign, against an enumeration of sign cases."""

import itertools
import random

import numpy as np
import pytest
from oracle import Fuzzy, four, random_points, text
from scipy.optimize import linprog
from support import EXAMPLES, codes, errors_of, seeds, solve

import fflang

WEIGHTS = np.array([0.25, 0.25, 0.25, 0.25])
COLUMN = [0, 1, 1, 2]


def corner_choices(k, variable, negatives, point):
    """The corner products that can be this point of k * x, when x's first `negatives` columns are below 0."""
    ends = (0, 3) if point in (0, 3) else (1, 2)
    sample = [at - negatives + 0.5 for at in range(3)]
    found = {}
    for stretch in (1e-3, 1e3):  # the winner depends only on how the two ends compare in size
        x = [value * (stretch if value > 0 else 1) for value in sample]
        pick = min if point < 2 else max
        i, j = pick(itertools.product(ends, ends), key=lambda corner: k[corner[0]] * x[COLUMN[corner[1]]])
        found[k[i], COLUMN[j]] = np.eye(6)[3 * variable + COLUMN[j]] * k[i]
    return list(found.values())


def brute_force(objective, rows, sense, bound):
    best, lines = None, [objective, *(row[0] for row in rows)]
    order = [np.eye(6)[at] - np.eye(6)[at + 1] for at in (0, 1, 3, 4)]
    for negatives in itertools.product(range(4), repeat=2):
        bounds = [
            (-bound if bound else None, 0) if at < count else (0, bound) for count in negatives for at in range(3)
        ]
        slots = [(line, j, p) for line in range(len(lines)) for j in range(2) for p in range(4)]
        options = [corner_choices(four(lines[line][j]), j, negatives[j], p) for line, j, p in slots]
        for picks in itertools.product(*(range(len(option)) for option in options)):
            points, less, limits, equal, targets = np.zeros((len(lines), 4, 6)), list(order), [0] * 4, [], []
            for (line, _, p), option, pick in zip(slots, options, picks, strict=True):
                points[line, p] += option[pick]
                if len(option) == 2:
                    less.append((option[pick] - option[1 - pick]) * (1 if p < 2 else -1))
                    limits.append(0)
            for forms, (_, relation, right) in zip(points[1:], rows, strict=True):
                flip = -1 if relation == ">=" else 1
                (equal if relation == "=" else less).extend(forms * flip)
                (targets if relation == "=" else limits).extend(np.array(four(right)) * flip)
            result = linprog(
                sense * WEIGHTS @ points[0],
                less,
                limits,
                equal or None,
                targets or None,
                bounds,
                options={"presolve": False},
            )
            if result.status == 3:
                return "unbounded"
            if result.status == 0 and (best is None or result.fun < best):
                best = result.fun
    return "infeasible" if best is None else sense * best


def random_model(seed):
    rng = random.Random(seed)
    truth = [Fuzzy.of(random_points(rng, 3)) for _ in range(2)]
    straddling = iter(rng.sample([True] * 3 + [False] * 3, 6))

    def coefficients():
        return [random_points(rng, 3, *rng.choice([(-6, 9)] if next(straddling) else [(0, 9), (-9, 0)])) for _ in truth]

    objective, rows = coefficients(), []
    for _ in range(2):
        left = coefficients()
        a, b, _, d = sum((Fuzzy.of(k).times(x, "vertex") for k, x in zip(left, truth, strict=True)), Fuzzy(0, 0)).points
        rows.append((left, rng.choice(["=", "<=", ">="]), [a, b, d] if rng.random() < 0.85 else random_points(rng, 3)))
    return objective, rows, rng.choice([1, -1])


def model_text(objective, rows, sense, bound, scale=1):
    def total(coefficients):
        return " + ".join(f"{text(k)}*x{j}" for j, k in enumerate(coefficients))

    within = f", within [{-bound * scale}, {bound * scale}]" if bound else ""
    lines = [f"{total(left)} {relation} {text([p * scale for p in right])}" for left, relation, right in rows]
    return "\n".join(
        [f"var x0, x1: triangular, free{within}", f"{'min' if sense > 0 else 'max'} {total(objective)}", "s.t.", *lines]
    )


@pytest.mark.parametrize("bound", [None, 20])
@pytest.mark.parametrize("seed", seeds(20))
def test_against_enumeration_at_any_scale(seed, bound):
    model = random_model(seed)
    want = brute_force(*model, bound)
    for scale, solver in [
        (1, "scip"),
        (10**6, "scip"),
        (1e-4, "scip"),
        *[(1, "highs"), (10**6, "highs")] * bool(bound),
    ]:
        solution = solve(model_text(*model, bound, scale), solver=solver)
        if isinstance(want, str):
            assert solution.status == want, scale
        else:
            assert (solution.status, solution.verified) == ("optimal", True), scale
            assert solution.criteria[0] / scale == pytest.approx(want, abs=1e-5), scale


@pytest.mark.parametrize(
    "constraints",
    ["x >= 0", "x <= -1", "x >= (1,2,3)", "2x + 4 >= 4", "x >= y", "x >= z; z >= y", "x = (1,2,3) + y", "0 <= x <= 5"],
)
@pytest.mark.parametrize("product", ["vertex", "tangent"])
def test_a_sign_that_follows_from_constraints_leaves_a_pure_lp(constraints, product):
    model = f"var x, z: triangular, free\nvar y: triangular\nmin (-1,2,3)*x\ns.t.\n(1,2,4)*x <= 50; {constraints}"
    written = fflang.loads(model).compile(f"componentwise(product = {product})").to_text("lp")
    assert not any(word in written for word in ("SOS", "General", "split"))


def test_a_rank_comparison_gives_no_sign():
    solution = solve("var x: triangular, within [-8, 100]\nmin (1,2,3)*x by lower\ns.t.\nx >= 0 by rank")
    assert solution.criteria == pytest.approx([-24])


def test_a_soft_bound_gives_no_sign():
    model = "method componentwise(level = 0.5)\nvar x: triangular, free\nmin (1,2,3)*x\ns.t.\nx >= 0 tolerance 4"
    assert solve(model).objective.points == pytest.approx((-6, -4, -4, -2))


def test_terms_on_the_same_point_share_a_split():
    model = "var x: triangular, free\nmax (1,2,3)*x\ns.t.\n(2,3,5)*x <= 9\n(-4,-2,-1)*x <= 7\n(1,3,4)*(2*x) >= -50"
    assert len(fflang.loads(model).explain().to_dict()["program"]["pairs"]) == 2


def test_tangent_refuses_an_unknown_sign():
    [error] = errors_of("method ranking\nvar x, y: triangular\nmax (1,2,3)*(x - y)\ns.t.\nx <= 4")
    assert (error.code, error.line) == ("E023", 3)
    assert "product = vertex" in error.hint


def test_tangent_takes_a_crisp_free_variable():
    solution = solve("method ranking\nshape S = (power(2), linear)\nvar x: crisp, free\nmin (2,1,3)_S*x\ns.t.\nx >= -2")
    assert solution.objective.points == pytest.approx((-10, -4, -4, -2))
    assert solution.objective.shapes == {"left": {"linear": 6}, "right": {"power(2)": 2}}


def test_export_warns_only_without_bounds():
    bounded = (EXAMPLES / "methods" / "free.ffl").read_text()
    assert fflang.loads(bounded).compile().warnings == []
    assert codes(fflang.loads(bounded.replace(", within [-20, 20]", "")).compile().warnings) == ["W014"]


@pytest.mark.parametrize(
    ("traits", "limits", "points"),
    [
        ("free", "x >= (-3, 0, 0)", (-6, 0, 0, 0)),
        ("free", "x >= (-3, 0, 0); x <= 0", (-6, 0, 0, 0)),
        ("nonpositive", "x >= (-3, 0, 0)", (-12, 0, 0, 0)),
        ("nonpositive", "x >= (-3, 0, 0); (1, 2, 3)*y <= 9; y >= 0", (-12, 0, 0, 0)),
    ],
)
@pytest.mark.parametrize("operand", ["x", "(x + 0*y)"])
def test_a_tangent_product_at_a_core_of_0_keeps_the_sign_that_the_bounds_fix(operand, traits, limits, points):
    model = f"var x: triangular, {traits}\nvar y: triangular, free\nmin (1, 2, 4, 5)*{operand}\ns.t.\n{limits}"
    solution = solve(model, "componentwise(product = tangent)")
    assert (solution.objective.points, solution.verified) == (pytest.approx(points), True)


def test_a_signed_spread_may_cross_0_inside_a_bracket():
    model = "var x: triangular\nvar k: crisp, within [1, 1]\nmin (1, 2, 3)*(x - k) by upper\ns.t.\nx >= -5 by points"
    assert solve(model, "glr(product = vertex)").criteria == pytest.approx([-6])


def test_a_derived_goal_whose_terms_cancel_is_0():
    text = """method maxmin
        var x: triangular, within [-1, 5000]
        var y: triangular, nonpositive
        max (-4, -2, -1, 3)*(x - x) + (-5, 3, 7)*y
        subject to
        4x + (6, 7, 9)*(y + (-3, -1, 1)) <= (61, 65, 75) tolerance 3
        (-3, -3, 0, 8)*x + 3y >= (-25, -5, -4, 2) tolerance 3
        (-5, -2, 7)*y >= (-40, -40, -39) tolerance 3 by lexicographic
        (1, 6, 7, 7)*x >= (-38, -32, -29) tolerance 3"""
    assert solve(text).criteria == pytest.approx([1, 0], abs=1e-9)
