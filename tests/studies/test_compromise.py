"""The compromise, against max-min and against scipy."""

import numpy as np
import pytest
from scipy.optimize import linprog
from support import codes, errors_of, said, seeds, solve

import fflang


def linear(row):
    return " + ".join(f"({value})*x{at}" for at, value in enumerate(row))


@pytest.mark.parametrize("option", ["range = werners", "range = opposite", "level = 0.3"])
def test_gamma_1_is_maxmin(option):
    for seed in seeds(6):
        rows = np.random.default_rng(seed).integers(1, 9, (5, 3))
        model = f"max {linear(rows[0])}\nmin {linear(rows[1])}\ns.t.\n{linear(rows[2])} <= 50 tolerance 9\n"
        model += f"10 <= {linear(rows[3])} <= 40 tolerance 4\n{linear(rows[4])} = 30 tolerance 25"
        ours, theirs = (solve(model, method) for method in (f"compromise(gamma = 1, {option})", f"maxmin({option})"))
        assert (ours.status, ours.verified) == (theirs.status, theirs.verified)
        assert [*ours.criteria, ours.level] == pytest.approx([*theirs.criteria, theirs.level])


@pytest.mark.parametrize("gamma", [0, 0.4, 0.9])
def test_against_scipy(gamma):
    for seed in seeds(6):
        rng = np.random.default_rng(seed)
        rows, weights = rng.integers(1, 9, (4, 3)), rng.integers(1, 6, 4)
        model = f"""max {linear(rows[0])} goal 90 tolerance 85 weight {weights[0]}
            min {linear(rows[1])} goal 10 tolerance 60 weight {weights[1]}
            s.t.
            {linear(rows[2])} <= 20 tolerance 30 weight {weights[2]}
            25 <= {linear(rows[3])} <= 30 tolerance 20 weight {weights[3]}"""
        own = np.eye(4)
        limits = [(-rows[0], 85 * own[0], -5), (rows[1], 60 * own[1], 70), (rows[2], 30 * own[2], 50)]
        limits += [(rows[3], 20 * own[3], 50), (-rows[3], 20 * own[3], -5)]
        matrix = [[*x, *degrees, 0] for x, degrees, _ in limits] + [[0, 0, 0, *-degree, 1] for degree in own]
        costs = [0, 0, 0, *(-(1 - gamma) * weights / weights.sum()), -gamma]
        want = linprog(costs, matrix, [limit for *_, limit in limits] + [0] * 4, bounds=[(0, None)] * 3 + [(0, 1)] * 5)
        solution = solve(model, f"compromise(gamma = {gamma})")
        assert (solution.criteria[0], solution.verified, solution.proved) == (pytest.approx(-want.fun), True, True)
        assert solution.level == pytest.approx(min(solution.satisfaction.values()))


def test_each_element_has_its_own_degree_and_weight():
    model = "var x{1..3}\ns.t.\nwant{i in 1..3}: x[i] >= 10 tolerance 10 weight i\nsum{i in 1..3} x[i] <= 15"
    solution = solve(model.replace("s.t.", "max 0 goal 0 weight 0\ns.t."), "compromise(gamma = 0)")
    assert [*solution.criteria[:1], *map(float, solution["x"].values())] == pytest.approx([4 / 6, 0, 5, 10])


def test_opposite_takes_the_worst_over_all_plans():
    model = "max a: x\nmax b: y\ns.t.\nx + y <= 10\nx <= 8\ny <= 6"
    assert solve(model, "maxmin").level == pytest.approx(0.5)
    assert solve(model, "maxmin(range = opposite)").level == pytest.approx(10 / 14)
    (problem,) = errors_of("method maxmin(range = opposite)\nmin a: x\nmin b: y\ns.t.\nx + y >= 1")
    assert (problem.line, "no worst value" in said(problem)) == (2, True)


def test_weights_that_do_nothing_are_told():
    model = "max x weight 2\ns.t.\nx <= 3 weight 5"
    assert [(w.code, w.line) for w in solve(model, "maxmin").warnings] == [("W002", 1)]
    assert [(w.code, w.line) for w in solve(model, "compromise").warnings] == [("W002", 3)]
    assert codes(errors_of("method compromise\nmax x weight 0\ns.t.\nx <= 1")) == ["E024"]


def test_it_is_exported_and_verified(tmp_path):
    from outside import optimum

    model = fflang.loads(
        "method compromise(level = 0.9)\nmax x\nmax y weight 3\ns.t.\nc{i in 1..2}: x + i*y <= 10 tolerance 2"
    )
    solution = model.solve()
    model.compile().write(tmp_path / "m.lp")
    assert optimum(tmp_path / "m.lp", "highs") == pytest.approx(solution.criteria[0])
    assert (model.verify(solution).status, model.verify({"x": 0, "y": 0}).status) == ("optimal", "feasible")
