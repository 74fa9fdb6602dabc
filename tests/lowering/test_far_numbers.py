"""Far bounds, forbidden costs and big switches beside free and whole variables. The optima are worked exactly."""

import pytest
from support import solve

import fflang

BIG = ["1e6", "1e9", "1e12", "1e15", "1e20", "1e30"]
SHOP = """set J = 1..3
    param time{J} = [(2, 3, 4), (1, 2, 2.5), (4, 5.1, 7)]
    var start{J}: triangular
    var first{J, J}: binary
    min sum{j in J} (start[j] + time[j])
    subject to
    before{i in J, j in J: i < j}: start[i] + time[i] <= start[j] + EASED
    after{i in J, j in J: i < j}: start[j] + time[j] <= start[i] + BIG*first[i,j]"""


def assert_optimum(text, criteria):
    solution = solve(text)
    assert (solution.status, solution.verified, solution.proved) in [("optimal", True, None), ("optimal", True, True)]
    assert solution.criteria == pytest.approx(criteria)


@pytest.mark.parametrize("far", BIG)
def test_a_far_upper_bound_gives_no_sign(far):
    assert_optimum(f"var x: triangular, within [-5, {far}]\nmin (1, 4, 5)*x by upper", [-5])


@pytest.mark.parametrize("big", BIG)
@pytest.mark.parametrize("kind", ["crisp", "integer"])
@pytest.mark.parametrize("eased", ["- BIG*(1 - on)", "+ (on - 1)*BIG", "- (BIG, BIG, 2*BIG)*(1 - on)"])
def test_a_big_switch_keeps_the_constant_beside_it(big, kind, eased):
    text = f"var x: {kind}\nvar on: binary\nmin 5x - 20on\ns.t.\nx >= 2 {eased}".replace("BIG", big)
    assert_optimum(text, [-10])
    assert not fflang.loads(text).verify({"x": 0, "on": 1}).verified


@pytest.mark.parametrize(
    ("big", "eased"),
    [*((big, "BIG*(1 - first[i,j])") for big in BIG), *((big, "BIG - BIG*first[i,j]") for big in BIG[:3])],
)
def test_either_or(big, eased):
    """The shortest job goes first."""
    assert_optimum(SHOP.replace("EASED", eased).replace("BIG", big), [3 * 1.875 + 2 * 3 + 5.3])


def test_a_switch_that_has_drowned_its_row_is_refused():
    with pytest.raises(fflang.ModelError, match="loses its other numbers"):
        solve("var x: crisp\nvar on: binary\nmin 5x - 20on\ns.t.\nx >= 2 - 1e20 + 1e20*on")


def test_whole_numbers_meet_a_row_of_rounded_shares():
    assert_optimum("var x, y: integer\nmin 2x + 3y\ns.t.\n0.333333333333*x + 0.333333333333*y = 1", [6])


def test_a_forbidden_cost_beside_a_free_variable():
    text = """method lexicographic(criteria = [upper, lower])
        var x: trapezoidal, free
        var n: integer, within [0, 3]
        var spare: crisp
        min 4x + (2, 5, 8)*n + 1e9*spare
        subject to
        0.8x + (0.3, 0.4, 0.7)*n <= 8.1
        (1e7, 2e7, 2e7)*x + 6e7*n + 3*spare >= 9e7"""
    assert_optimum(text, [6, -12])


def test_noise_times_a_forbidden_cost_casts_no_doubt():
    text = """method lexicographic(criteria = [upper, lower])
        var x: triangular
        var y: trapezoidal
        var spare: binary
        max (0, 5, 7)*x + (3, 4, 5)*y - 1e11*spare
        subject to
        (5, 5, 7)*x + y <= (53, 78, 95, 97)
        x + (2, 4, 5)*y + 3*spare >= -4
        (6, 6, 7)*y = (0, 16, 20) by rank"""
    assert_optimum(text, [887 / 7, 0])


def test_a_forbidden_binary_costs_no_digits_in_later_stages():
    text = """method lexicographic
        var x: triangular, within [-3000, 0.5]
        var y: trapezoidal, within [-1, 5000]
        var z: crisp
        var spare: binary
        max (1, 1, 8)*(y - x) + 5z - 1e12*spare
        subject to
        (3, 5, 6)*x + 7y + (1, 4, 8, 9)*z - 3*spare <= (53, 74, 78, 93)
        (2, 6, 6)*x + (2, 6, 7, 7)*y + (-3, -2, -1)*z >= (-21, -10, 5)
        (-2, 0, 4)*y - 3z <= (64, 88, 94) by rank
        (-1, 0, 3)*x + (1, 4, 9)*y <= (42, 55, 58, 86)"""
    assert_optimum(text, [1581 / 37, -1399 / 111, 10859 / 111])


def test_a_far_limit_that_binds_does_not_crash_the_search():
    text = """method lexicographic(criteria = [upper, lower], ties = narrowest)
        var n: binary
        var x: triangular, within [-1e30, 7]
        var y: triangular, within [0, 1e15]
        var spare: triangular
        max (-3, 1, 6)*n - 4*(x - y) + (0, 1, 2)*y - 1e10*spare
        subject to
        (2, 8, 9)*n + 2x + (5, 6, 9)*y <= 34
        (-4, 0, 2, 9)*n + 3x + (3, 5, 7, 9)*y + 3*spare >= (-17, -16, -16, -16) by possibility(0.4)"""
    assert solve(text).criteria[0] == pytest.approx(4e30)
