"""What would be right in AMPL or in a textbook gets a hint that says what to write here."""

import pytest
from support import errors_of, said, solve

START = "set A = {1}; set B = {1, 2}; param n = 5; var x; min x; s.t. "


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("x >= n less 3", "max(a - b, 0)"),
        ("x >= 5 less 3", "max(a - b, 0)"),
        ("x >= card(A symdiff B)", "(A diff B) union"),
        ("x >= if A within B then 1", "card(A diff B) = 0"),
        ("x >= card(union{i in A} B)", "setof"),
        ("x >= 1 /* a note */", "#"),
        ("forall{i in A} x >= i", "limit{i in S}:"),
        ("var total = 2*x", "let"),
        ("set C ordered = {1}", "keeps its order"),
        ("x >= card(1..n/2)", "floor"),
    ],
)
def test_the_hint_helps(text, advice):
    assert advice in said(errors_of(START + text)[0])


@pytest.mark.parametrize(
    ("side", "warns"), [("if n > 9 then x", True), ("(if n > 9 then x)", False), ("if n > 9 then x else 0", False)]
)
def test_an_if_does_not_leave_a_constraint_out(side, warns):
    warnings = solve(f"{START}{side} <= 1").warnings
    assert ["still has to hold" in warning.message for warning in warnings] == [True] * warns
