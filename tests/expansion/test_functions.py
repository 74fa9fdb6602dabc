"""Built-in functions and operators, against Python's own arithmetic."""

import math
import random
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from support import codes, errors_of, said, seeds, solve, value_of

import fflang
from fflang.fuzzy.measures import MEASURES


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("2^3^2 + 2**2", 516),
        ("-2^2 + (-2)^2 + 2^-1", 0.5),
        ("3k^2 + 2^3k + 1/2k^2", 12 + 16 + 2),
        ("2*7 mod 4*3 + 7 div 2k", 6 + 6),
        ("-7 mod 3 + 10*(7 mod (-3)) + 100*(-7 div 2)", 2 - 20 - 400),
        ("0.3 mod 0.1 + 0.3 div 0.1", 3),
        ("999999999999999 mod 1000 + 999999999999999 div 1e14", 1008),
        ("floor(0.29*100) + ceil(1.1^2*100) + floor(2.999999) + ceil(1e-20)", 29 + 121 + 2 + 1),
        ("round(2.5) + 10*round(-0.5) + round(1250, -2)", 1293),
        ("log10(1000) + sin(0) + cos(0) + ABS(-2)", 6),
        ("atan2(1, -1)", 0.75 * math.pi),
        ("min(k, inf) + max(-∞, 1, k) + 1/inf", 4),
        ("prod{i in {}} 5 + prod{i in 1..4} i + 1", 26),
        ("min{i in 1..3} 2*i + 1", 3),
        ("max{i in 1..3} min{j in i..3} (j - 2)^2", 1),
        ("min((1, 5, 6), (2, 3, 9))", (1, 3, 3, 6)),
        ("max{i in 1..2} (i, 4 - i, 5, 5 + i)", (2, 3, 5, 7)),
        ("prod{i in 1..3} (i, i + 1, i + 2)", (6, 24, 24, 60)),
        ("sum{n in 0..2} prod{i in 1..n} (1, 2, 3)", (3, 7, 7, 13)),
        ("about(-10, 0.1, 0.3)", (-11, -10, -10, -7)),
        ("interval(1, k) + 2*[3, 4] + (if k > 1 then [0, 1] else [5, 6])", (7, 7, 11, 11)),
        ("min(about(inf, 0.1)*(1, 2, 3), (inf, inf, inf)_LR, 5)", 5),
        ("lower((1, 2, inf)) + min(core(inf), 1)", 2),
    ],
)
def test_values(expression, expected):
    points = expected if isinstance(expected, tuple) else (expected,) * 4
    assert value_of(expression, "param k = 2") == pytest.approx(points)


@pytest.mark.parametrize("seed", seeds(3))
def test_decimals_round_as_on_paper(seed):
    rng = random.Random(seed)
    pairs = [(rng.randint(-3000, 3000) * 5, rng.choice([-1, 1]) * rng.randint(1, 40) * 25) for _ in range(300)]
    model = """param a{0..299}; param b{0..299}
        let f{i in 0..299} = floor(a[i]*100); let c{i in 0..299} = ceil(a[i]*100); let r{i in 0..299} = round(a[i], 2)
        let d{i in 0..299} = a[i] div b[i]; let m{i in 0..299} = a[i] mod b[i]"""
    data = {name: {at: pair[side] / 1000 for at, pair in enumerate(pairs)} for side, name in enumerate("ab")}
    found = solve(model, data=data).to_dict()["expressions"]
    for at, (a, b) in enumerate((Fraction(a, 1000), Fraction(b, 1000)) for a, b in pairs):
        rounded = (Decimal(a.numerator) / a.denominator).quantize(Decimal("0.01"), ROUND_HALF_UP)
        expected = [math.floor(a * 100), math.ceil(a * 100), rounded, a // b, a % b]
        assert [found[f"{name}[{at}]"]["points"][0] for name in "fcrdm"] == pytest.approx([*map(float, expected)]), (
            a,
            b,
        )


@pytest.mark.parametrize("name", MEASURES)
def test_a_measure_is_the_same_as_a_function_and_after_by(name):
    arguments = ["0.3", "2"][: len(MEASURES[name].parameters)]
    start = "method ranking\nshape S = (power(2), linear)\nparam k = (4, 5, 1, 3)_S\nvar x: crisp, within [2, 2]\n"
    by = solve(f"{start}max k*x by {name}{'(' + ', '.join(arguments) + ')' if arguments else ''}").criteria[0]
    assert solve(f"{start}max {name}({', '.join(['k*x', *arguments])})").criteria == pytest.approx([by])
    assert value_of(f"{name}({', '.join(['2*k', *arguments])})", start) == pytest.approx((by,) * 4)


def test_the_degree_of_a_measure_may_follow_an_index():
    model = """var x{0..2}: crisp
        let used{i in 0..2} = upper_cut((1, 2, 4)*x[i], i/2)
        max sum{i in 0..2} x[i]
        subject to c{i in 0..2}: used[2 - i] <= 12"""
    assert [float(x) for x in solve(model)["x"].values()] == pytest.approx([3, 4, 6])


def test_the_least_of_curved_numbers_keeps_their_sides():
    start = "method ranking\nshape S = (power(2), power(3))\nparam k = (4, 1, 3)_S"
    assert value_of("yager(min(k, 100))", start) == value_of("yager(max(0, k))", start) == value_of("yager(k)", start)


@pytest.mark.parametrize(
    ("expression", "code", "words"),
    [
        ("sqrt(1 - t)", "E039", "sqrt(-1) has no value, for t = 2"),
        ("1 mod (t - 2)", "E039", "1 mod 0 has no value, for t = 2"),
        ("log(2 - t)", "E039", "log(0) has no value, for t = 2"),
        ("(t - 2)^-1", "E039", "t = 2"),
        ("(-t)^0.5", "E039", "whole exponent"),
        ("9^9^9", "E018", "too large"),
        ("exp(400*t)", "E018", "t = 2"),
        ("1e308 + 0.5e308*t", "E018", "t = 2"),
        ("prod{i in 1..100*t} 100", "E018", "t = 2"),
        ("next(t, 1..3)", "E039", "t = 3"),
        ("first(t..2)", "E039", "t = 3"),
        ("ord(t, 1..2)", "E029", "t = 3"),
        ("min{s in t..2} s", "E039", "empty set, for t = 3"),
        ("card(1..5 by t - 1)", "E039", "t = 1"),
        ("inf - inf", "E039", "no value"),
        ("(t - 2)*inf", "E039", "t = 2"),
        ("width(inf)", "E039", "no value"),
        ("sqrt((1, 4, 9))", "E010", "core((1, 4, 9))"),
        ("about(1, -t)", "E013", "negative"),
        ("interval(t, 2)", "E012", "t = 3"),
        ("upper_cut(1, t)", "E020", "t = 2"),
        ("round(1, 2, 3)", "E010", "round(x, digits)"),
        ("sqr(2)", "E010", "did you mean sqrt"),
        ("7 mod -3", "E007", "7 mod (-3)"),
    ],
)
def test_a_missing_value_is_an_error_that_names_the_index(expression, code, words):
    [error] = errors_of(f"param p{{t in 1..3}} = {expression}\nvar x")
    assert (error.code, words in said(error)) == (code, True), error


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("abs(x - 1)", "d >= e and d >= -e"),
        ("max(x, 1)", "m >= a"),
        ("min{i in 1..2} i*x", "m <= a"),
        ("prod{i in 1..2} x", "linear"),
        ("2^x", "linear"),
        ("about(x, 0.1)", "linear"),
    ],
)
def test_a_function_of_a_variable_says_what_to_write(expression, words):
    for model in (f"min {expression}", f"var x\nmax x\ns.t.\n{expression} <= 1"):
        [error] = errors_of(model)
        assert (error.code, words in said(error)) == ("E011", True), error


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("k > 0 and k < (2, 3, 5) and not k >= 5", True),
        ("k = (1, 2, 2, 4) and k != 2 and k != (1, 2, 5)", True),
        ("k <= (1, 2, 4)", True),
        ("k < inf and inf = inf and -inf < inf", True),
        ("0.1 + 0.2 - 0.3 = 0 and 0.1 + 0.2 = 0.3 and 0.1*3 <= 0.3 and 0.1*30 in 3..3", True),
        ("1e15 + 1 = 1e15 or 1e-30 = 0 or 1.000000000001 = 1", False),
        ('"2024-02-01" < "2024-10-01" and "Z" < "a" and "a" != 1.5', True),
        ("forall{i in {}} 1 > 2", True),
        ("exists{i in 1..3} i > 1 and i < 3 or 1 > 2", True),
        ("forall{i in 1..3} exists{j in 1..3} j > i", False),
    ],
)
def test_conditions(condition, expected):
    assert value_of(f"if {condition} then 1", "param k = (1, 2, 4)")[0] == expected


def test_an_order_among_texts_and_numbers_is_refused():
    assert codes(errors_of('let a = if "a" < 1 then 1')) == ["E010"]


def test_explain_shows_the_functions_and_the_latex_their_signs():
    model = """set S = 1..3
        var x{S} <= 4
        let all{j in S} = sum{i in S diff {j}} floor(sqrt(i)^3)*x[i]
        max yager(about(2, 0.1)*all[1])
        subject to c{i in 1..3 by 2: forall{j in S} j mod 2 <= i}: [1, 2]*x[i] <= min{j in S} max(j, inf)"""
    explanation = fflang.loads(model).explain()
    assert "about(v, below, above)" in explanation.to_text()
    latex = explanation.to_latex()
    signs = [r"\lfloor {\sqrt{i}}^{3}", r"\setminus", r"j \bmod 2", r"\forall_", r"\max(j, \infty)", "[1, 2]", ":="]
    assert [sign for sign in signs if sign not in latex] == []
