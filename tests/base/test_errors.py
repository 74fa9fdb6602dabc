"""Each code, with a tiny model, its place, and words that the message or hint must hold."""

import re

import pytest
from support import ROOT, codes, errors_of, said

import fflang
from fflang.base.codes import Code

ERRORS = [
    ("E001", 'param p from "p.csv" (-> v)\nmax p*x', 1, 14, "base_dir"),
    ("E002", "max 5%*x", 1, 6, "0.05"),
    ("E003", "max 3x 2y", 1, 8, "operator is missing"),
    ("E003", "max x\ns.t.\nx < 4", 3, 3, "<="),
    ("E003", "max x\ns.t.\nx =< 4", 3, 4, "<="),
    ("E003", "max x\ns.t.\nx <= 1,5", 3, 6, "1234.5"),
    ("E003", "max x\ns.t.\nx <= 10 (9)", 3, 9, "operator is missing"),
    ("E003", "max x\ns.t.\nx <=", 3, 3, "ends too early"),
    ("E003", "maximze x", 1, 1, "did you mean maximize"),
    ("E003", "var x = 0\nmax x", 1, 7, "write let"),
    ("E003", "max x\ns.t.\n0 <= x >= 3", 3, 8, "range"),
    ("E004", "max (1,2,3*x\ns.t.\nx <= 4", 1, 5, "never closed"),
    ("E004", 'set S = {"a}\nmax 1', 1, 10, "never closed"),
    ("E005", "max x\ns.t.\nx + y", 3, 1, "no relation"),
    ("E006", "max x\nx <= 4", 2, 1, "subject to"),
    ("E006", "", 1, 1, "no objective"),
    ("E007", "var steel\nmax stell", 2, 5, "did you mean steel"),
    ("E007", "max (1,1,1)_S*x", 1, 12, "shape S"),
    ("E007", "max x[1]", 1, 5, "not declared"),
    ("E008", "param a = 1\nvar a\nmax a", 2, 5, "line 1"),
    ("E008", "max x\ns.t.\nc: x <= 1\nc: x <= 2", 4, 1, "twice"),
    ("E009", "param z = c\nparam a = b\nparam b = c\nparam c = a\nmax z*x", 2, 7, "a -> b -> c -> a"),
    ("E009", "param a = a\nmax a*x", 1, 7, "a -> a"),
    ("E010", "max (1,2)*x", 1, 5, "three or four"),
    ("E010", "max x\ns.t.\nx <= (1,1,2)LR", 3, 13, "underscore"),
    ("E010", "var x\nparam p = x\nmax p", 2, 11, "variable"),
    ("E010", "max x\ns.t.\ny <= x <= 3", 3, 1, "constants"),
    ("E010", "set S = 1..2\nvar x{S}\nmax x", 3, 5, "x[S]"),
    ("E010", 'set S = {"a"}\nvar x{S}\nmax sum{i in S} i*x[i]', 3, 17, "i = a"),
    ("E011", "max x/y", 1, 5, "not linear"),
    ("E011", "max x^2", 1, 5, "no powers"),
    ("E012", "max (2,1,3)*x", 1, 5, "(2,1,3)_LR"),
    ("E012", "param p{t in 1..3} = (t, 2, 3)\nmax x", 1, 22, "t = 3"),
    ("E013", "max (2,-1,3)_LR*x", 1, 5, "negative"),
    ("E014", "shape S = (power(0), linear)\nmax x", 1, 12, "positive"),
    ("E015", "var x: triangle\nmax x", 1, 8, "did you mean triangular"),
    ("E015", "var x: within [3, 1]\nmax x", 1, 16, "lo <= hi"),
    ("E016", "shape S = (power(2), linear)\nmax (2,1,1)_S*x\ns.t.\n(1,2,3)*x <= 1", 2, 15, "declare"),
    ("E017", "max x/(-1,1,2)", 1, 5, "holds 0"),
    ("E018", "max 1e999*x", 1, 5, "too large"),
    ("E018", "param p = 1e200*1e200\nmax p*x", 1, 11, "too large"),
    ("E018", "max x\ns.t.\n1e-320*x + y <= 1", 3, 1, "too small"),
    ("E019", "method rankng\nmax x", 1, 8, "did you mean ranking"),
    ("E019", "method glr(spread = signed)\nmax x", 1, 12, "did you mean spreads"),
    ("E019", "method weighted(weights = [1, 2])\nmax x", 1, 17, "3 criteria"),
    ("E019", "method ranking(tau = 0)\nmax x", 1, 16, "rog"),
    ("E019", "max x by lower*upper", 1, 10, "linear"),
    ("E019", "max x\ns.t.\nx <= 1 by necessity", 3, 11, "necessity(degree)"),
    ("E020", "max x\ns.t.\nx <= 1 by necessity(90)", 3, 11, "[0, 1]"),
    ("E020", "method ranking(level = -0.1)\nmax x", 1, 24, "[0, 1]"),
    ("E021", "max x\ns.t.\nx <= 1 tolerance -2", 3, 18, "negative"),
    ("E022", "shape S = (power(2), linear)\nmax (2,1,1)_S*x", 2, 5, "product = tangent"),
    ("E023", "method glr\nvar x: triangular, free\nmax (1,2,3)*x", 3, 5, "product = vertex"),
    ("E024", "max a: x\nmin b: x", 2, 1, "maxmin"),
    ("E024", "max x goal 3", 1, 12, "maxmin"),
    (
        "E024",
        "shape S = (linear, exponential(1))\nmax x\ns.t.\nx <= 9\nx <= (2,1,1)_S by possibility(0)",
        5,
        1,
        "never ends",
    ),
    ("E025", 'param p{1..2} from "p.csv" (k -> a, b)\nmax x', 1, 20, "three or four"),
    ("E027", "param p\nmax p*x", 1, 7, "--set p"),
    ("E027", "param p{1..3} = [1, 2]\nmax x", 1, 17, "3 members"),
    ("E028", 'set S = {"a", "a"}\nmax x', 1, 15, "twice"),
    ("E029", "var x{1..3}\nmax sum{t in 1..3} x[t-1]", 2, 20, "[0]"),
    ("E031", "set S = 1..10000000000\nmax x", 1, 9, "members limit"),
]


@pytest.mark.parametrize(("code", "model", "line", "column", "words"), ERRORS)
def test_error(code, model, line, column, words):
    [error] = errors_of(model)
    assert (error.code, error.line, error.column) == (code, line, column)
    assert words in said(error)
    assert error.hint
    assert not re.search(r"\$END|LPAR|RPAR|\bNUMBER\b|__ANON|Token", said(error))


def test_the_printed_form():
    [error] = errors_of("\n\n\nmax (2,1,3)*x", name="plan.ffl")
    assert str(error).splitlines()[:5] == [
        "error[E012]: the points of (2, 1, 3) are not in rising order",
        " --> plan.ffl:4:5",
        "  |",
        "4 | max (2,1,3)*x",
        "  |     ^^^^^^^",
    ]


def test_independent_errors_come_in_one_run_and_none_follows_from_another():
    model = """method glr(level = 2)
        var x, y
        param broken = 3 +* 4
        param unordered = (3,2,1)
        max broken*x + unordered*y + (5,4,3)*x + x*y
        subject to
          z <= 4
          x <= 4 4
          x <= 1 tolerance -1"""
    found = [(error.line, error.code) for error in errors_of(model)]
    assert found == [
        (1, "E020"),
        (3, "E003"),
        (4, "E012"),
        (5, "E012"),
        (5, "E011"),
        (7, "E007"),
        (8, "E003"),
        (9, "E021"),
    ]


def test_an_error_that_another_method_avoids_waits_for_the_method():
    model = fflang.loads("shape S = (power(2), linear)\nmax (2,1,1)_S*x\ns.t.\nx <= (4,1,1)_S")
    assert model.solve("ranking").verified
    with pytest.raises(fflang.ModelError) as raised:
        model.check()
    assert codes(raised.value.diagnostics) == ["E022"]


def test_the_manual_lists_every_code():
    listed = re.findall(r"^\| ([EW]\d{3}) \|", (ROOT / "docs" / "errors.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert listed == [code.value for code in Code]
