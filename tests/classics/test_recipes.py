"""Each model of docs/recipes.md has the optimum of its crisp program, which is written out here."""

import re

import numpy as np
import pytest
from scipy.optimize import linprog
from support import ROOT, solve

PAGE = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8")
MODELS = dict(re.findall(r"^```ffl\n# (\S+)\.ffl\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL))


def best(gains, rows, limits, bounds=(0, None)):
    found = linprog(-np.array(gains), rows, limits, bounds=bounds)
    assert found.success
    return -found.fun, found.x


def common_level(gains, worst, goals, rows, limits, tolerances):
    """The highest level at which each gain is that far from its worst to its goal, and each row holds."""
    goal_rows = np.column_stack([-np.array(gains), np.subtract(goals, worst)])
    soft_rows = np.column_stack([rows, tolerances])
    sides = [*np.negative(worst), *np.add(limits, tolerances)]
    return best([0, 0, 1], np.vstack([goal_rows, soft_rows]), sides, [(0, None), (0, None), (0, 1)])[0]


def own():
    return best([0.6 * 2 + 0.4 * 6, 0.6 * 1 + 0.4 * 9], [[2, 1], [1, 2], [4, 8]], [14, 13, 44])[0]


def robust():
    """Columns: what is sent to each town, then how surely its demand is met."""
    costs = [6 + 0.4 * (9 - 6), 7.75 + 0.4 * (10 - 7.75), -8 * 10, -8 * 6]
    bounds = [(0, None), (0, None), (0.5, 1), (0.5, 1)]
    return 8 * (10 + 6) - best(np.negative(costs), [[-1, 0, 10, 0], [0, -1, 0, 6]], [-40, -30], bounds)[0]


def budget():
    """Not the model's dual form: one row for each choice of a whole overrun and half of another."""
    overruns, unit = np.array([3, 1, 1]), np.eye(3)
    rows = [[4, 3, 4] + overruns * (unit[i] + unit[j] / 2) for i in range(3) for j in range(3) if i != j]
    return best([9, 7, 8], rows, [80] * len(rows), (0, 8))[0]


def lai_hwang():
    gains, rows, limits = np.array([[5, 4], [-3, -1], [1, 5]]), [[13 / 6, 1], [0, 1]], [62 / 6, 6]
    goals, worst = ([sign * best(sign * gain, rows, limits)[0] for gain in gains] for sign in (1, -1))
    return common_level(gains, worst, goals, rows, limits, [0, 0])


def strata():
    gains, rows, limits = np.array([[2.2, 0.4], [2.6, 1.2], [3.8, 8], [3.4, 6]]), [[1, 3], [1, 1]], [6, 4]
    payoff = np.array([gains @ best(gain, rows, limits)[1] for gain in gains])
    return common_level(gains, payoff.min(axis=0), payoff.max(axis=0), rows, limits, [0, 0])


def jimenez():
    low, high = np.array([[4.75, 2.75], [3.5, 6.75]]), np.array([[5.25, 3.5], [4.5, 7.25]])
    needs = 0.3 * np.array([197, 235]) + 0.7 * np.array([203, 245])
    return -best([-20, -30], -(0.7 * low + 0.3 * high), -needs)[0]


def eased(share):
    return best([3, 1], [[2, 1], [1, -1]], [14 + 6 * share, 4 + 2 * share])[0]


def soft_level(worst, goal):
    return common_level([[3, 1]], [worst], [goal], [[2, 1], [1, -1]], [14, 4], [6, 2])


WRITTEN_OUT = {
    "own": own,
    "robust": robust,
    "budget": budget,
    "lai-hwang": lai_hwang,
    "strata": strata,
    "jimenez": jimenez,
    "soft": lambda: soft_level(eased(0), eased(1)),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_recipe_has_the_optimum_of_its_crisp_program(name):
    solution = solve(MODELS[name])
    assert (solution.verified, solution.warnings) == (True, [])
    assert solution.criteria[0] == pytest.approx(WRITTEN_OUT[name]())


@pytest.mark.parametrize(
    ("line", "change", "written_out"),
    [
        ("method maxmin", "method componentwise(level = 0.5)", lambda: eased(0.5)),
        ("max 3x + y", "max 3x + y goal 26 tolerance 5", lambda: soft_level(21, 26)),
        ("method maxmin", "method maxmin(range = tanaka)", lambda: soft_level(0, eased(1))),
    ],
    ids=["Verdegay", "Zimmermann", "Tanaka"],
)
def test_each_change_to_the_soft_model(line, change, written_out):
    assert f"`{change}`" in PAGE
    assert solve(MODELS["soft"].replace(line, change)).criteria[0] == pytest.approx(written_out())
