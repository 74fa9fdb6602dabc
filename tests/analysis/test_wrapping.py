"""A line that starts with a sign keeps its meaning, and draws a warning where it has a second one."""

import pytest
from support import codes, errors_of, said, solve

HEAD = "var a, b, c: crisp, within [0, 10]\nparam low = 2\nmax a + b\nsubject to\n"


@pytest.mark.parametrize(
    ("lines", "best"),
    [
        ("2 <= a\n- b <= 6", 20),
        ("band: low <= a  # so far\n  # more\n  − b ≤ 6", 20),
        ("6 >= a\n-b >= -2", 8),
        ("2 <= a\n- b\n<= 6", 20),
        ("c >= 0, 2 <= (a)\n- b <= 6", 20),
        ("2 <= 5\n- b <= 6", 20),
        ("c <= a\n       - b <= 6*c", 20),
        ("a <= 9\n  - b\n-c <= 3", 19),
        ("0 <= a\n+b <= 5", 5),
    ],
)
def test_a_doubtful_line(lines, best):
    solution = solve(HEAD + lines)
    assert (solution.criteria[0], codes(solution.warnings)) == (best, ["W001"])
    assert "move the sign" in said(solution.warnings[0])


@pytest.mark.parametrize(
    ("lines", "best"),
    [
        ("2 <= a -\n  b <= 6", 18),
        ("2 <= a;\n- b <= 6", 20),
        ("2 <= a\nnext: - b <= 6", 20),
        ("2 <= a\n\n- b <= 6", 20),
        ("2 <= a\n- b >= -6", 16),
        ("2 <= a\n+ b <= 6", 6),
        ("0 <= a\n  +b <= 5", 5),
        ("a + b <= 4\n  -a + b <= 2", 4),
        ("a <= b\n-a + b <= 2", 20),
        ("one: a <= b\n     -a + b <= 2", 20),
        ("0 <= a <= 4\n-a + b <= 2", 10),
        ("a <= 9\n-a\n  - b >= -12", 12),
        ("a <= 9\n-a +\n-b >= -12", 12),
        ("a <= 9\nlet d = a\n  - sum{i in 1..3: i > 1} b\n-d >= 15", 15),
    ],
)
def test_a_clear_line(lines, best):
    solution = solve(HEAD + lines)
    assert (solution.criteria[0], solution.warnings) == (best, [])


def test_an_index_that_is_lost_at_the_line_end():
    found = errors_of("set S = 1..2\nvar a{S}, b{S}\nsubject to\nband{i in S}: 2 <= a[i]\n  - b[i] <= 6")
    assert (found[0].line, "move the sign" in said(found[0])) == (5, True)
