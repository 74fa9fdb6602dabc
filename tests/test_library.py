"""The public API: numbers, data, results, and keeping to itself."""

import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import AREA, MEMBERSHIP, reach
from support import EXAMPLES, codes, errors_of, solve

import fflang
from fflang import FuzzyNumber

ECHO = 'set S = {"a", "b"}\nparam p{S}\nvar x{S}: trapezoidal, free\nmax 0\ns.t.\nc{i in S}: x[i] = p[i]'
FUZZY = {"site": ["b", "a"], "low": [4, 1], "mode": [5, 2], "high": [7.5, 3]}
numbers = st.lists(st.integers(-20, 20), min_size=4, max_size=4).map(lambda points: FuzzyNumber(*sorted(points)))


@pytest.mark.parametrize("shape", MEMBERSHIP)
def test_shapes_against_numeric_integration(shape):
    number = FuzzyNumber.lr(5, 6, 2, 3, left=shape, right=shape)
    assert number.rank() == pytest.approx((11 + AREA[shape]) / 2)
    assert number.cut(0.4) == pytest.approx((5 - 2 * reach(shape, 0.4), 6 + 3 * reach(shape, 0.4)))
    assert number.membership(4) == pytest.approx(MEMBERSHIP[shape](0.5))
    assert number.membership(12) == pytest.approx(MEMBERSHIP[shape](2))


def test_measures():
    number = FuzzyNumber(1, 2, 4, 9)
    want = {
        "yager": 4,
        "lower": 1,
        "upper": 9,
        "core": 3,
        "width": 8,
        "ends": 10,
        "graded_mean": 22 / 6,
        "mean": 13 / 3,
    }
    assert {name: number.rank(name) for name in want} == pytest.approx(want)
    assert (number.rank("adamo", 0.2), number.rank("average", 0.75, 3)) == pytest.approx((8, 0.25 * 1.75 + 0.75 * 5.25))


@settings(derandomize=True, database=None, deadline=None)
@given(numbers, numbers, st.floats(0, 1))
def test_arithmetic_laws(one, other, level):
    assert one * other == other * one == -(-one * other)
    assert (one - other).cut(level) == pytest.approx(np.subtract(one.cut(level), other.cut(level)[::-1]))
    assert (2 * one + 1).rank() == pytest.approx(2 * one.rank() + 1)


@pytest.mark.parametrize("bad", [(2, 1, 3), (1, 2), (math.nan,), ("x",)])
def test_a_bad_number(bad):
    with pytest.raises(fflang.ModelError):
        FuzzyNumber(*bad)


@pytest.mark.parametrize(
    "data",
    [
        {"a": (1, 2, 3), "b": [4, 5, 5, 7.5]},
        {"b": FuzzyNumber(4, 5, 7.5), "a": (1, 2, 3)},
        [(1, 2, 3), (4, 5, 7.5)],
        np.array([[1, 2, 3], [4, 5, 7.5]]),
        pd.DataFrame(FUZZY),
        pd.DataFrame(FUZZY).set_index("site"),
        pd.Series({"b": (4, 5, 7.5), "a": (1, 2, 3)}),
        pl.DataFrame(FUZZY),
        "[(1, 2, 3), (4, 5, 7.5)]",
    ],
    ids=lambda data: type(data).__name__,
)
def test_data(data):
    assert dict(solve(ECHO, data={"p": data})["x"]) == {"a": FuzzyNumber(1, 2, 3), "b": FuzzyNumber(4, 5, 7.5)}


@pytest.mark.parametrize(
    "data",
    [
        {("a", 1): 1, ("a", 2): 2, ("b", 1): 3, ("b", 2): 4},
        {"a": {1: 1, 2: 2}, "b": {1: 3, 2.0: 4}},
        np.array([[1, 2], [3, 4]]),
        pd.DataFrame({2: [2, 4], 1: [1, 3]}, index=["a", "b"]),
        pd.DataFrame({1: [1, 3], 2: [2, 4]}, index=["a", "b"]).stack(),
    ],
    ids=lambda data: type(data).__name__,
)
@pytest.mark.parametrize(
    "members", [["a", "b"], np.array(["a", "b"]), pd.Series(["a", "b", "a"]), pl.Series(["a", "b"])]
)
def test_data_with_two_indices(data, members):
    model = "set S; set T; param p{S, T}\nvar x{S, T}\nmax 0\ns.t.\nc{i in S, t in T}: x[i, t] = p[i, t]"
    assert list(solve(model, data={"S": members, "T": range(1, 3), "p": data})["x"].values()) == [1, 2, 3, 4]


def test_a_frame_replaces_a_table_by_its_column_names():
    supply = pl.DataFrame({"High": [900], "plant": ["Köln"], "likely": [800], "low": [700], "note": ["x"]})
    data = {"PLANTS": supply, "supply": supply, "cost": 1}
    assert fflang.load(EXAMPLES / "transport" / "transport.ffl", data).solve().objective == FuzzyNumber(570, 680, 840)


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"p": {"a": 1}}, "E027"),
        ({"p": {"a": 1, "b": 2, "c": 3}}, "E029"),
        ({"p": {"a": 1, "b": (1, 2, math.inf)}}, "E018"),
        ({"p": np.array([1, np.nan])}, "E018"),
        ({"p": pl.DataFrame({"s": ["a", "b"], "v": [1, None]})}, "E030"),
        ({"p": {"a": 1, "b": (3, 2, 1)}}, "E012"),
        ({"p": [1, 2, 3]}, "E030"),
        ({"p": object()}, "E030"),
        ({"p": 1, "S": 5}, "E030"),
        ({"p": 1, "q": 1}, "E007"),
    ],
)
def test_bad_data(data, code):
    assert codes(errors_of(ECHO, data)) == [code]


def test_inf_in_data_is_a_value():
    data = {"p": {"a": 1, "b": math.inf}}
    assert solve(ECHO, data=data).status == "infeasible"
    assert solve(ECHO.replace("= p[i]", "<= p[i]"), data=data).status == "optimal"


def test_results_keep_text_as_text(tmp_path):
    members = ["=1+1", "+x", "@a", "{=2}", "'=quoted", "007", "-5", "Köln, DE"]
    model = fflang.loads(
        "set S\nvar x{S, 1..1}: triangular\nvar y\nmax y + sum{i in S} x[i, 1]\ns.t.\n"
        "c{i in S}: x[i, 1] <= (1,2,3)\ny <= 0",
        {"S": members},
    )
    solution = model.solve()
    for ending in ("csv", "xlsx", "json"):
        solution.write(tmp_path / f"r.{ending}")
        assert model.verify(tmp_path / f"r.{ending}").optimal
    cells = [row[1] for row in openpyxl.load_workbook(tmp_path / "r.xlsx").active.iter_rows(min_row=2, max_row=9)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(member, "s") for member in members]
    written = pd.read_csv(tmp_path / "r.csv", dtype=str)
    assert list(written.columns) == ["variable", "S", "index", "lower", "core_lower", "core_upper", "upper"]
    assert list(written["S"][:8]) == ["'=1+1", "'+x", "'@a", "{=2}", "''=quoted", "007", "-5", "Köln, DE"]
    assert solution.to_pandas("x")["S"].tolist() == members
    assert solution.to_polars().row(0) == ("x", "=1+1", 1, 1, 2, 2, 3)


def test_the_json_result():
    result = json.loads(fflang.load(EXAMPLES / "papers" / "gong-5.1.ffl").solve().to_json())
    assert result.keys() >= {"schema", "status", "method", "criteria", "objectives", "level", "warnings", "errors"}
    assert result["variables"]["x1"] == {"points": [5, 5, 5, 28], "kind": "triangular", "raw_spreads": [-23, 1]}
    assert result["warnings"][0].keys() == {"code", "message", "hint", "file", "line", "column"}
    curved = fflang.load(EXAMPLES / "papers" / "kumar-7.1.ffl").solve().to_dict()["objectives"]["objective"]
    assert curved["shapes"] == {"left": {"power(2)": 2}, "right": {"exponential(1)": 4}}


@pytest.mark.parametrize("name", ["papers/gong-5.4", "papers/kumar-7.2", "transport/transport", "methods/goals"])
def test_the_json_text_is_the_dict(name):
    solution = fflang.load(EXAMPLES / f"{name}.ffl").solve()
    assert json.loads(solution.to_json()) == solution.to_dict()


def test_results_and_errors_survive_pickling():
    solution = fflang.load(EXAMPLES / "methods" / "goals.ffl").solve()
    assert pickle.loads(pickle.dumps(solution)).to_dict() == solution.to_dict()
    error = fflang.ModelError(errors_of("max x*y"))
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_threads_do_not_disturb_each_other_and_nothing_is_printed(capfd):
    paths = [
        EXAMPLES / name
        for name in ("papers/nasseri-1.ffl", "methods/rog.ffl", "methods/free.ffl", "papers/gong-5.3.ffl")
    ]
    shared = fflang.load(EXAMPLES / "transport" / "transport.ffl")
    jobs = [lambda path=path: fflang.load(path).solve() for path in paths]
    jobs += [lambda: shared.solve(solver="highs"), lambda: shared.solve("glr")]
    alone = [job().to_dict() for job in jobs]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: job().to_dict(), jobs * 4)) == alone * 4
    assert capfd.readouterr() == ("", "")


def test_large_lps_go_to_highs_with_the_same_result():
    model = """set I = 1..40
        var x{I, I}: triangular
        min sum{i in I, j in I} (1, 1 + i*j/9, 200 + i)*x[i, j]
        s.t. c{i in I}: sum{j in I} x[i, j] >= (i, 2i, 3i)"""
    chosen, scip = (solve(model, "lexicographic", solver=solver).to_dict() for solver in ("auto", "scip"))
    assert (chosen["solver"], scip["solver"]) == ("highs", "scip")
    assert chosen["criteria"] == pytest.approx(scip["criteria"])


def test_plot():
    import matplotlib

    matplotlib.use("Agg")
    figure = fflang.load(EXAMPLES / "papers" / "khalifa.ffl").solve().plot()
    assert [axes.get_title() for axes in figure.axes] == ["objective", "x1", "x2"]
    assert list(figure.axes[0].lines[0].get_xdata()) == pytest.approx([7, 16, 16, 35])
