"""A frame's columns are taken by their names, and any guess is told."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import codes, errors_of, solve

ONE = 'set P = {"a", "b"}\nparam cost{P}\nvar x{P}: trapezoidal, free\nmax 0\ns.t.\nc{i in P}: x[i] = cost[i]'
TWO = (
    "set P; set WEEKS\nparam cost{p in P, w in WEEKS}\nvar x{P, WEEKS}\nmax 0\ns.t.\n"
    "c{p in P, w in WEEKS}: x[p, w] = cost[p, w]"
)
LOW, MODE, HIGH, OTHER = [4, 1], [5, 2], [7, 3], [90, 80]
CRISP, TRIANGLES = [(2,), (5,)], [(1, 2, 3), (4, 5, 7)]


def read(model, **data):
    solution = solve(model, data=data)
    return [tuple(dict.fromkeys(value.points)) for value in solution["x"].values()], codes(solution.warnings)


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize(
    ("columns", "want", "warnings"),
    [
        ({"cost": MODE, "capacity": HIGH, "fixed": OTHER}, CRISP, []),
        ({"capacity": HIGH, "Cost (€)": MODE}, CRISP, []),
        ({"cost_high": HIGH, "cost": MODE, "fixed": OTHER, "cost_low": LOW}, TRIANGLES, []),
        ({"MaxCost": HIGH, "LikelyCost": MODE, "MinCost": LOW}, TRIANGLES, []),
        ({"mode": MODE, "low": LOW, "high": HIGH, "note": ["x", "y"]}, TRIANGLES, []),
        ({"pessimistic": HIGH, "most likely": MODE, "optimistic": LOW}, TRIANGLES, []),
        ({"best": HIGH, "likely": MODE, "worst": LOW}, TRIANGLES, []),
        ({"cap_low": LOW, "cap": HIGH, "cap_high": OTHER, "cost": MODE}, CRISP, []),
        ({"upper": OTHER, "core_upper": HIGH, "core_lower": MODE, "lower": LOW}, [(1, 2, 3, 80), (4, 5, 7, 90)], []),
        ({"price": MODE, "note": ["x", "y"]}, CRISP, []),
        ({"a": LOW, "b": MODE, "c": HIGH}, TRIANGLES, ["W019"]),
        ({"unit_cost": MODE, "capacity": HIGH, "fixed": OTHER}, CRISP, ["W019"]),
        ({"lower": LOW, "cost": MODE, "upper": HIGH}, TRIANGLES, []),
        ({"cost": OTHER, "low": LOW, "mid": MODE, "high": HIGH}, TRIANGLES, ["W019"]),
        ({"price": MODE, "day": ["2026-01-05", "2026-01-06"]}, CRISP, []),
        ({"min": LOW, "cost": MODE, "max": HIGH}, TRIANGLES, ["W019"]),
    ],
)
def test_value_columns(columns, want, warnings, library):
    assert read(ONE, cost=library.DataFrame({"plant": ["b", "a"], **columns})) == (want, warnings)
    assert read(ONE, cost=library.DataFrame({**columns, "plant": ["b", "a"]})) == (want, warnings)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"plant": ["b", "a"], "price": MODE, "fixed": OTHER}, "E030"),
        ({"plant": ["b", "a"], "low": LOW, "high": HIGH, "stock": OTHER}, "E030"),
        ({"plant": ["b", "A"], "cost": MODE}, "E029"),
        ({"plant": ["b", "a"], "cost": [1, np.nan]}, "E018"),
        ({"plant": pd.to_datetime(["2026-01-01", None]), "cost": MODE}, "E030"),
    ],
)
def test_a_frame_that_does_not_say(columns, code):
    assert codes(errors_of(ONE, {"cost": pd.DataFrame(columns)})) == [code]


LONG = {"week": [1, 2, 1, 2], "cost": [1, 2, 3, 4], "p": [1, 1, 2, 2]}


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(LONG).rename(columns={"week": "w"}),
        pl.DataFrame(LONG).lazy(),
        pd.DataFrame(LONG).set_index(["week", "p"])["cost"],
        pd.DataFrame(LONG).sample(frac=1, random_state=1),
        pl.DataFrame({"2": [2, 4], "plant": [1, 2], "1": [1, 3]}),
        pd.DataFrame({"plant": [2, 1], 1: [3, 1], 2: [4, 2]}),
        pd.DataFrame([[1, 2], [3, 4]]),
    ],
)
def test_keys_by_name_and_matrices(frame):
    assert read(TWO, P=[1, 2], WEEKS=[1, 2], cost=frame) == ([(1,), (2,), (3,), (4,)], [])


def test_keys_by_their_members():
    frame = pd.DataFrame({"when": [2, 1], "where": ["a", "a"], "price": [6, 5]})
    assert read(TWO, P=["a"], WEEKS=[1, 2], cost=frame) == ([(5,), (6,)], [])


def test_a_series_goes_by_its_index_unless_that_only_counts_rows():
    model = ONE.replace('{"a", "b"}', "{1, 0}")
    assert read(model, cost=pd.Series([5, 2])) == (CRISP, [])
    assert read(ONE, cost=pd.Series([2, 5])) == (CRISP, [])
    assert read(ONE, cost=pd.Series([5, 2], index=["b", "a"], name="cost")) == (CRISP, [])


def test_a_tuple_that_could_be_one_number_warns():
    model = ONE.replace('"b"', '"b", "c"')
    assert read(model, cost=(1, 2, 3)) == ([(1,), (2,), (3,)], ["W019"])
    assert read(model, cost=[1, 2, 3]) == ([(1,), (2,), (3,)], [])
    assert read(model, cost=(3, 1, 2)) == ([(3,), (1,), (2,)], [])
    assert read(ONE, cost=(1, 2, 3)) == ([(1, 2, 3)] * 2, [])


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"price": ["5,0", "$2"], "stock": OTHER}, "numbers as text under price"),
        ({"cost": MODE, "lower": LOW, "upper": OTHER}, "limits on something else"),
        ({"lb": LOW, "ub": OTHER, "cost": MODE}, "limits on something else"),
    ],
)
def test_a_frame_with_two_readings(columns, words):
    assert words in errors_of(ONE, {"cost": pd.DataFrame({"plant": ["b", "a"], **columns})})[0].message


@pytest.mark.parametrize(
    "times", [np.array([1, 2], "timedelta64[ns]"), np.array([1, 2], "datetime64[ns]"), [np.timedelta64(1, "h"), 2]]
)
def test_times_are_no_numbers(times):
    assert codes(errors_of(ONE, {"cost": times})) == ["E030"]


SPARSE = TWO.replace("in WEEKS}\nvar", "in WEEKS} default 0\nvar")


@pytest.mark.parametrize("members", [[1, 2, 3], [0, 1, 2]])
def test_numbered_headings_are_no_members(members):
    arcs = pd.DataFrame([(1, 2, 7), (2, 1, 8)])
    want = [({(1, 2): 7, (2, 1): 8}.get((tail, head), 0),) for tail in members for head in members]
    assert read(SPARSE, P=members, WEEKS=members, cost=arcs) == (want, [])
    block = pd.DataFrame([[1, 20, 30], [2, 50, 60], [1, 80, 90]])
    assert read(SPARSE, P=members, WEEKS=members, cost=block) == ([(cell,) for cell in block.to_numpy().flat], [])


def test_a_matrix_goes_by_the_names_of_its_axes():
    frame = pd.DataFrame(LONG).pivot(index="week", columns="p", values="cost")
    assert read(TWO, P=[1, 2], WEEKS=[1, 2], cost=frame) == ([(1,), (2,), (3,), (4,)], [])
    assert read(TWO, P=[1, 2], WEEKS=[1, 2], cost=frame.rename_axis(index="to", columns="from"))[1] == ["W019"]
