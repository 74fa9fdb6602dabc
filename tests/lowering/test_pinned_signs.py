"""A row that pins an operand at 0 must survive the lowering that uses the signs it implies."""

import pytest
from support import solve

OPEN_SIGN = "var x: triangular, within [-2, 2]; max (-1, 1, 3)*x"


@pytest.mark.parametrize(
    ("trait", "operand", "value"), [("within [-3, 0]", "y", 0), ("nonpositive", "y", 0), ("<= 5", "(y - 5)", 5)]
)
def test_the_pinning_row_stays(trait, operand, value):
    pin = f"(-3, -2, 0, 3)*{operand} <= (-2, -1, -1, 2)*{operand}"
    solution = solve(f"var y: trapezoidal, {trait}; {OPEN_SIGN} - y; s.t. {pin}")
    assert solution.verified
    assert solution["y"].points == pytest.approx([value] * 4)


def test_an_infeasible_pin_stays_infeasible():
    pin = "((-2, 0, 0, 3)*y)*(0, 2, 2, 3) >= y + (-1, -1, 0, 2)"
    assert solve(f"var y: trapezoidal, integer, within [-3, 0]; {OPEN_SIGN}; s.t. {pin}").status == "infeasible"
