"""A recurrence gives what the same formula gives as a chain of scalar parameters."""

import re

import pytest
from support import errors_of, said, solve, value_of

START = "shape S = (power(2), linear)\nparam q{t in 2..12} = t - 6.5\n"
FORMULAS = [
    "0.9*p[t-1] + p[t-2]/3 - q[t]",
    "p[t-1]*(1, 1.1, 1.3) - p[t-2]",
    "(-1, 2, 3)*p[t-1]/(2, 3, 5) - 1",
    "max(0, p[t-1] - q[t]) + min(p[t-2], (1, 2, 9))",
    "(7*core(p[t-1]) + 3) mod 11 + floor(sqrt(upper(p[t-2])))",
    "if core(p[t-1]) > 4 and not core(p[t-2]) = 9 or t = 3 then p[t-1] - 3 else 2*p[t-1]",
    "if core(p[t-1]) < 1e9 then (if core(p[t-1]) > 1e8 then q[99] else q[t]) + p[t-1]",
    "about(core(p[t-1]), 0.1) + 0.1 + 0.2 - 0.3",
    "interval(lower_cut(p[t-1], 1/t), average(p[t-1], 1, 2) + 1) + round(width(p[t-2])/7, 2)^2/99 + mean(p[t-2]) div 3",
    "0.5*p[t-1] + (2, 1, 1)_S",
    "min(p[t-1] + inf, p[t-2] + 1)",
]


@pytest.mark.parametrize("product", ["vertex", "tangent"])
@pytest.mark.parametrize("opening", ["3", "(2, 3, 5)"])
@pytest.mark.parametrize("formula", FORMULAS)
def test_against_a_chain_of_parameters(formula, opening, product):
    def unrolled(t):
        text = re.sub(r"p\[t-(\d)\]", lambda match: f"p{t - int(match[1])}", formula)
        return f"param p{t} = " + re.sub(r"\bt\b", str(t), text)

    chain = "\n".join([f"param p0 = 1; param p1 = {opening}", *map(unrolled, range(2, 13))])
    recurrence = f"param p{{t in 12..0 by -1}} = if t = 0 then 1 else if t = 1 then {opening} else {formula}"
    method = f"componentwise(product = {product})"
    for use in ("{0}", "yager({0})"):
        expected = value_of(use.format("p12"), START + chain, method)
        assert value_of(use.format("p[12]"), START + recurrence, method) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("declaration", "element", "expected"),
    [
        ("p{t in 1..100000} = if t = 100000 then 1 else p[t + 1] + 2", "p[1]", 199_999),
        ("p{i in 0..20, j in 0..i} = if j = 0 or j = i then 1 else p[i-1, j-1] + p[i-1, j]", "p[20, 10]", 184_756),
        ("p{n in 0..10} = if n = 0 then 1 else sum{i in 0..n-1} p[i]*p[n-1-i]", "p[10]", 16_796),
        ("p{n in 1..200} = 1 + max{i in 0..n-1} (if i > 0 then p[i])", "p[200]", 200),
        ("p{n in 0..30} = if n = 0 then 0 else 1 + min{c in {1, 5, 7}: c <= n} p[n - c]", "p[25]", 5),
        ("p{n in 1..20} = if n <= 2 then 1 else p[n - p[n-1]] + p[n - p[n-2]]", "p[20]", 12),
        ("p{n in 2..30} = if exists{d in 2..n-1} p[d] = 1 and n mod d = 0 then 0 else 1", "sum{n in 2..30} p[n]", 10),
        ("p{t in 1..6} = {1: 5, 4: 8} default p[t-1] + 1", "p[3]*p[6]", 70),
        ("p{1..3} = [2*p[3], p[1] + 1, 4]", "p[2]", 9),
        ('p{t in 1..4} = if t = 1 then "a" else p[t-1]', 'if p[4] = "a" then 1', 1),
    ],
)
def test_known_sequences(declaration, element, expected):
    assert value_of(element, f"param {declaration}")[0] == expected


def test_a_default_carries_given_data_forward():
    model = "param p{t in 1..4} default p[t-1]\nvar x <= p[4]\nmax x"
    assert solve(model, data={"p": {1: 5, 3: 7}}).criteria == [7]


@pytest.mark.parametrize(
    ("declaration", "code", "words"),
    [
        ("p{t in 1..5} = if t = 4 then p[2] else p[t + 1]", "E009", "p[2] -> p[3] -> p[4] -> p[2]"),
        ("p{t in 1..3} = sum{s in 1..3} p[s]", "E009", "p[1] -> p[1]"),
        ("p{t in 1..p[1]} = 1", "E009", "p -> p"),
        ("p{t in 1..3} = p[t-1]", "E029", "[0]"),
        ("p{t in 1..5} = if t = 1 then 2 else 1/(p[t-1] - 2)", "E017", "t = 2"),
        ("p{t in 1..50} = if t = 1 then 2 else p[t-1]*p[t-1]", "E018", "t = 11"),
        ("p{t in 1..5} = if t = 1 then 2 else upper_cut(p[t-1], t/3)", "E020", "t = 4"),
        ("p{t in 1..5} = if t = 1 then 2 else about(core(p[t-1]), 3 - t)", "E013", "t = 4"),
        ("p{t in 1..5} = if t = 1 then 2 else sqrt(p[t-1] - 2)", "E039", "t = 3"),
        ("p{t in 1..5} = if t = 1 then (1, 2, 3) else if p[t-1] > 2 then 1", "E010", "core(p[t-1])"),
    ],
)
def test_errors_name_the_elements(declaration, code, words):
    [error] = errors_of(f"param {declaration}\nvar x")
    assert (error.code, words in said(error)) == (code, True), error
