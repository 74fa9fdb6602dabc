"""Prices against nudging each right side, and slacks against tightening it."""

import random

import openpyxl
import pytest
from oracle import random_points, text
from support import codes, seeds, solve

import fflang

COMPARISONS = [
    "points",
    "rank",
    "slack",
    "possibility(0.3)",
    "necessity(0.8)",
    "credibility(0.7)",
    "jimenez(0.6)",
    "rank, rank = ends",
    "points, level = 0.4",
]
STEP = 1e-3
PLAN = "max 3x + 5y\nsubject to\na: x <= 4\nb: 2y <= 12\nc: 3x + 2y <= 18"


def random_model(rng, sense, kind):
    def total(low):
        return " + ".join(f"{text(random_points(rng, 3, low, 9))}*x{at}" for at in range(3))

    def limit(at, low, high):
        return f"{text(random_points(rng, 3, low, high))} + nudge[{at}]"

    rows = [
        f"r1: {total(1)} <= {limit(1, 60, 99)} tolerance 3",
        f"r2: {total(1)} >= {limit(2, 5, 30)}",
        f"r3: 3 + nudge[3] <= {total(0)} <= {limit(3, 60, 99)}",
        f"r4: x0 {rng.choice(['=', '<=', '>='])} 1 + nudge[4]",
    ]
    return "\n".join(
        ["param nudge{1..4} default 0", f"var x0, x1, x2: {kind}, within [0, 50]", f"{sense} {total(1)}", "s.t.", *rows]
    )


@pytest.mark.parametrize("kind", ["crisp", "triangular"])
@pytest.mark.parametrize("sense", ["max", "min"])
@pytest.mark.parametrize("compare", COMPARISONS)
def test_a_price_lies_between_the_changes_for_more_and_for_less(compare, sense, kind):
    method, priced = f"componentwise(compare = {compare})", 0
    for seed in seeds(6):
        model = random_model(random.Random(seed), sense, kind)
        if (solution := solve(model, method)).status != "optimal":
            continue
        for at, constraint in enumerate(solution.constraints.values(), 1):
            slopes = []
            for step in (STEP, -STEP):
                moved = solve(model, method, {"nudge": {at: step}})
                worst = float("-inf" if sense == "max" else "inf")
                slopes.append(((moved.criteria or [worst])[0] - solution.criteria[0]) / step)
            assert min(slopes) - 1e-6 <= constraint.price <= max(slopes) + 1e-6, (seed, at)
            if not solution.to_dict()["prices"]["degenerate"]:
                assert constraint.price == pytest.approx(slopes[0], abs=0.05), (seed, at)
            assert constraint.slack == 0 or constraint.price == 0
            priced += constraint.price != 0
    assert priced


@pytest.mark.parametrize("compare", [*COMPARISONS, "lexicographic"])
def test_a_slack_is_how_far_the_right_side_can_tighten(compare):
    model = "param cut = 0\nvar x: crisp, within [0, 2]\nmax x\ns.t.\n(1,2,4)*x <= (20,25,26) - cut tolerance 1"
    method = f"componentwise(compare = {compare})"
    slack = solve(model, method).constraints["c1"].slack
    for cut, holds in ((slack - 1e-3, True), (slack + 1e-3, False)):
        assert fflang.loads(model, {"cut": cut}).verify({"x": 2}, method).verified == holds


@pytest.mark.parametrize(("sense", "relation", "price"), [("max", "<=", 0.5), ("min", ">=", 0.5)])
def test_a_price_under_lexicographic_order(sense, relation, price):
    solution = solve(f"var x: crisp\n{sense} x\ns.t.\n(1,2,4)*x {relation} (7,8,9) by lexicographic")
    assert solution.constraints["c1"].price == pytest.approx(price)
    assert solution.to_dict()["prices"]["choices_fixed"]


@pytest.mark.parametrize("kind", ["crisp", "triangular"])
@pytest.mark.parametrize(("objective", "price"), [("(1,2,7)*x", 3), ("(-1,2,7)*x by upper", 7)])
def test_a_limit_that_bounds_a_sign_choice_keeps_its_price(kind, objective, price):
    solution = solve(f"var x: {kind}, free\nmax {objective}\ns.t.\ntop: x <= 5\nbottom: x >= -4")
    assert [constraint.price for constraint in solution.constraints.values()] == pytest.approx([price, 0])


def test_a_lexicographic_constraint_with_room_has_no_price():
    text = "var x: crisp\nmin x\ns.t.\nleast: x >= 2\nroomy: (1,2,4)*x <= (70,80,90) by lexicographic"
    assert [constraint.price for constraint in solve(text).constraints.values()] == pytest.approx([1, 0])


def test_a_range_stands_once_with_its_nearer_limit():
    solution = solve("min 2x + y\ns.t.\nband: 3 <= x + y <= 9\nwide: -5 <= y <= 4")
    band, wide = solution.constraints.values()
    assert (band.left, band.right, band.slack, band.price) == (3, 3, 0, 1)
    assert (wide.left, wide.right, wide.slack, wide.price) == (3, 4, 1, 0)


def test_whole_numbers_and_degeneracy_are_labelled():
    whole = solve("var n: integer\nvar x: crisp\nmax 3n + x\ns.t.\nroom: 2n + x <= 5")
    assert (whole.constraints["room"].price, whole.to_dict()["prices"]["choices_fixed"]) == (1, True)
    assert "whole numbers" in str(whole)
    assert "degenerate" in str(solve("max x + y\ns.t.\nx <= 1; y <= 1; x + y <= 2"))
    assert solve(PLAN).to_dict()["prices"] == {"degenerate": False, "choices_fixed": False}


def test_prices_under_maxmin_need_stated_goals():
    model = "method maxmin\nmax x {}\ns.t.\nroom: x <= 4 tolerance 2"
    assert solve(model.format("goal 6 tolerance 2")).constraints["room"].price == pytest.approx(0.25)
    assert solve(model.format("")).to_dict()["constraints"]["room"]["price"] is None


def test_prices_are_in_every_form_of_result(tmp_path):
    solution = solve(PLAN)
    lines = [line.split() for line in str(solution).splitlines()]
    assert lines.index(["b", "1.5", "<=", "12"]) + 1 == lines.index(["c", "1", "<=", "18"])
    assert "<td>b</td><td>1.5</td>" in solution.to_html()
    solution.write(tmp_path / "plan.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Constraints"].values)
    assert [row[:4] for row in rows[1:]] == [("a", 2, 0, 2), ("b", 0, 1.5, 12), ("c", 0, 1, 18)]


@pytest.mark.parametrize(
    ("line", "warns"),
    [
        ("total = (1,2,3)*a + 10*b", True),
        ("(1,2,3)*(a + b) = total", True),
        ("total = (1,2,3)*a + 10*b by rank", False),
        ("total >= (1,2,3)*a + 10*b", False),
        ("total = 2*a + 10*b", False),
        ("total = wide + a", False),
    ],
)
def test_a_crisp_total_of_fuzzy_terms_warns(line, warns):
    warnings = fflang.loads(f"var a, b, total: crisp\nvar wide: triangular\nmin total\ns.t.\n{line}").check()
    assert codes(warnings) == (["W018"] if warns else [])
    assert all("total" in found.message and f"{line} by rank" in found.hint for found in warnings)
