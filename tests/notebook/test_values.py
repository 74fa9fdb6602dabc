"""Results as frames and as numbers."""

import math
import operator

import numpy as np
import pandas as pd
import pytest
from support import EXAMPLES, solve

import fflang
from fflang import FuzzyNumber

POINTS = ["lower", "core_lower", "core_upper", "upper"]
USES = [float, int, round, abs, math.ceil, "{:8.2f}".format, lambda x: round(x, 1), lambda x: sorted([3, x, -3])]
ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]


@pytest.mark.parametrize(
    ("indexing", "columns"),
    [
        ("S, T", ["S", "T"]),
        ("S, S", ["S", "S_2"]),
        ("site in S, T", ["site", "T"]),
        ("site in S, week in T: week > 1", ["site", "week"]),
        ("(tail, head) in ARCS", ["tail", "head"]),
        ('("a", head) in ARCS', ["head"]),
        ("value in S, week in 1..2", ["value_1", "week"]),
    ],
)
def test_key_columns(indexing, columns):
    model = f'set S = {{"b", "a"}}; set T = 1..2; set ARCS = {{("a", "b")}}\nvar x{{{indexing}}}: within [2, 2]\nmax 0'
    found = solve(model)["x"]
    assert found.to_polars().columns == list(found.to_pandas()) == [*columns, "value"]
    assert found.to_polars().rows() == [(*(key if isinstance(key, tuple) else [key]), 2) for key in found]


def test_a_frame_goes_back_in_as_data():
    model = fflang.load(EXAMPLES / "transport" / "transport.ffl")
    ship = model.solve()["ship"]
    assert ship.to_polars().columns == ["plant", "market", *POINTS]
    assert ship.to_polars().rows() == [(*key, *ship[key].points) for key in ship]
    for value in (ship, ship.to_polars(), ship.to_pandas()):
        changed = model.with_data(cost=value)
        assert (changed.data["cost"], changed.check()) == (ship, [])


def test_a_fuzzy_variable_keeps_its_columns_when_its_values_are_crisp():
    solution = solve("var x{1..2}: triangular, within [1, 1]\nlet twice{i in 1..2} = 2*x[i]\nmax 0")
    assert solution["x"].to_polars().columns == ["index", *POINTS]
    assert solution["twice"].to_polars().to_dict(as_series=False) == {"i": [1, 2], "value": [2, 2]}


@pytest.mark.parametrize("value", [-2.5, 0.0, 1234.567])
def test_a_crisp_value_acts_as_its_float(value):
    number = FuzzyNumber(value, value, value)
    assert [use(number) for use in (*USES, bool)] == [use(value) for use in (*USES, bool)]
    for order in ORDERS:
        for other in (0, np.float64(-2.5), FuzzyNumber(7)):
            assert (order(number, other), order(other, number)) == (order(value, other), order(other, value))


def test_a_fuzzy_value_refuses():
    number = FuzzyNumber(1, 2, 4)
    comparisons = [lambda x, order=order: order(x, 100) for order in ORDERS]
    for use in (*USES, *comparisons, lambda x: FuzzyNumber(0) < x):
        with pytest.raises(TypeError, match="not crisp"):
            use(number)
    assert (f"{number}", number == 2, bool(FuzzyNumber(0, 0, 1))) == ("(1, 2, 4)", False, True)


def test_text_is_not_compared():
    with pytest.raises(TypeError):
        operator.lt(FuzzyNumber(1), "2")


@pytest.mark.parametrize("work", [operator.add, operator.sub, operator.mul, operator.truediv, operator.eq])
@pytest.mark.parametrize("column", [np.array, pd.Series])
def test_a_column_of_three_is_not_one_number(work, column):
    assert list(work(FuzzyNumber(2), column([1, 2, 4]))) == [work(2, each) for each in (1, 2, 4)]


def test_more_arithmetic_of_crisp_values():
    seven = FuzzyNumber(7)
    assert (seven**2, seven // 2, seven % 2, +seven, seven * (1, 2, 3)) == (49, 3, 1, 7, FuzzyNumber(7, 14, 21))
    for refused in (lambda: FuzzyNumber(1, 2, 3) ** 2, lambda: seven + "3"):
        with pytest.raises(TypeError):
            refused()


def test_a_name_is_found_in_any_spelling():
    solution = solve('var x̃₁{{"a", "b"}}: within [2, 2]\nlet z₂{s in {"a", "b"}} = 3*x1[s]\nmax gain: 0')
    assert solution["x̃₁"]["a"] == solution["x1[ a ]"] == 2
    assert solution["z₂"]["b"] == solution["z2[ b ]"] == 6
    assert solution.to_polars("x̃₁").height == 2
    for name, words in {"z2[c]": "no such element", "gain": "objectives", 0: "no such variable"}.items():
        with pytest.raises(KeyError, match=words):
            solution[name]
