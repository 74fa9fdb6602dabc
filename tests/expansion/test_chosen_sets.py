"""Sets that a condition chooses, or keeps out of reach."""

import pytest
from support import solve

SETS = "set A = {3, 1}; set B = {5, 2}; set E = {}; param two = 2"


def members(expression):
    found = solve(f"{SETS}; set S = {expression}; var x{{S}}; min 0").to_dict()["variables"]
    return [int(name[2:-1]) for name in found]


@pytest.mark.parametrize(
    ("expression", "wanted"),
    [
        ("if two = 2 then A else B union {9}", [3, 1]),
        ("if two = 3 then A else B union {9}", [5, 2, 9]),
        ("(if two = 2 then A else B) union {9}", [3, 1, 9]),
        ("if two = 2 then A union B diff {1} else E", [3, 5, 2]),
        ("if two = 2 then 1..2 else 4..6", [1, 2]),
        ("if two = 3 then A else 4..8 by 2", [4, 6, 8]),
        ("if two = 2 then A else 4..6", [3, 1]),
        ("if two = 2 then 3 else 1..4", [3, 4]),
        ("if two = 2 then two else 1..4", [2, 3, 4]),
        ("1..if two = 2 then 5 else 3 by 2", [1, 3, 5]),
    ],
)
def test_a_branch_takes_a_whole_set(expression, wanted):
    assert members(expression) == wanted


@pytest.mark.parametrize(
    "expression",
    [
        "setof{i in E, j in first(E)..last(E)} j",
        "{i in A: card(E) > 0 and i in {first(E)}}",
        "{i in A: two > 2 and card(1..(6 div (two - 2))) > 1}",
    ],
)
def test_a_set_out_of_reach_needs_no_value(expression):
    assert members(expression) == []
