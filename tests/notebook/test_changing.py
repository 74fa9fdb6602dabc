"""`with_data`, `with_elements` and `data`, against models that are written with the changed values."""

import math
import pickle
import shutil

import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import EXAMPLES, codes, said

import fflang
from fflang import FuzzyNumber

TRANSPORT = EXAMPLES / "transport" / "transport.ffl"
DERIVED = """set S = {"a", "b"}
set PAIRS = {("a", 1), ("b", 2), ("b", 3)}
set OF{i in S} = setof{(i, j) in PAIRS} j
param base = 10
param price{i in S} = if i = "a" then base else 2*base
param double{i in S} = 2 * price[i]
param stock{t in 1..4} = if t = 1 then 1 else 2 * stock[t - 1]
param zone{S} = ["north", "south"]
param city = "Köln"
var x{S}
max sum{i in S: zone[i] = "north"} double[i] * x[i]
s.t. c{i in S}: x[i] <= 1
"""


def test_no_file_is_read_again_and_the_original_stays(tmp_path):
    folder = shutil.copytree(TRANSPORT.parent, tmp_path / "model")
    model = fflang.load(folder / TRANSPORT.name)
    before = model.solve().to_dict()
    (folder / "supply.csv").write_text(
        (folder / "supply.csv").read_text("utf-8").replace("240,280,330", "160,170,200"), "utf-8"
    )
    rewritten = fflang.load(folder / TRANSPORT.name).solve()
    shutil.rmtree(folder)
    one = model.with_elements(supply={"Lyon": (160, 170, 200)})
    whole = model.with_data(supply={**model.data["supply"], "Lyon": (160, 170, 200)})
    for changed in (one, whole, pickle.loads(pickle.dumps(one))):
        assert changed.solve().to_dict() == rewritten.to_dict() != before
    assert one.solve("glr").criteria == whole.solve("glr").criteria
    assert model.solve().to_dict() == before
    assert model.data["supply"]["Lyon"] == FuzzyNumber(240, 280, 330)


def test_data_reads_back_every_sort():
    data = fflang.loads(DERIVED).data
    assert dict(data) == {
        "S": ["a", "b"],
        "PAIRS": [("a", 1), ("b", 2), ("b", 3)],
        "OF": {"a": [1], "b": [2, 3]},
        "base": 10,
        "price": {"a": 10, "b": 20},
        "double": {"a": 20, "b": 40},
        "stock": {1: 1, 2: 2, 3: 4, 4: 8},
        "zone": {"a": "north", "b": "south"},
        "city": "Köln",
    }
    assert "x" not in data
    with pytest.raises(KeyError, match="did you mean price"):
        data["prize"]


def test_what_is_derived_follows():
    model = fflang.loads(DERIVED)
    assert model.with_data(base="3 + 4").data["double"] == {"a": 14, "b": 28}
    assert model.with_elements(stock={2: 5}).data["stock"] == {1: 1, 2: 5, 3: 10, 4: 20}
    assert model.with_elements(zone={"b": "north"}).solve().objective == 60
    assert model.with_elements(price={"a": (1, 2, 3)}).solve().objective == FuzzyNumber(2, 4, 6)


def test_changes_add_up():
    model = fflang.loads(DERIVED).with_elements(price={"a": 1})
    assert model.with_data(base=100).data["price"] == {"a": 1, "b": 200}
    assert model.with_elements(price={"b": 2}).data["price"] == {"a": 1, "b": 2}
    assert model.with_elements({"price": {"b": math.inf, "a": 3}}, double={"b": 0}).data["price"] == {
        "a": 3,
        "b": math.inf,
    }
    assert model.with_elements(price={}).data["price"] == {"a": 1, "b": 20}
    assert model.with_data(price=[7, 8]).data["price"] == {"a": 7, "b": 8}
    assert model.sweep("base", [1, 2]).to_polars().height == 2


@pytest.mark.parametrize(
    "change",
    [
        {("Lyon", "Praha"): 5},
        {"Lyon": {"Praha": 5}},
        pd.Series({("Lyon", "Praha"): 5}),
        pd.DataFrame({"Praha": [5]}, index=["Lyon"]),
        pl.DataFrame({"market": ["Praha"], "plant": ["Lyon"], "cost": [5]}),
    ],
    ids=lambda change: type(change).__name__,
)
def test_elements_with_two_indices(change):
    model = fflang.load(TRANSPORT)
    assert model.with_elements(cost=change).data["cost"] == {**model.data["cost"], ("Lyon", "Praha"): 5}


def test_later_edits_to_the_callers_objects_do_not_reach_a_copy():
    cost = {"a": {1: 2}}
    model = fflang.loads('param k = 1\nparam cost{{"a"}, 1..1}\nmax x\ns.t.\nx <= k*cost["a", 1]', {"cost": cost})
    cost["a"][1] = 99
    assert model.with_data(k=3).solve().objective == 6


@pytest.mark.parametrize(
    ("call", "change", "code", "words"),
    [
        ("with_data", {"bass": 1}, "E007", "did you mean base"),
        ("with_data", {"x": 1}, "E007", "no parameter or set called x"),
        ("with_data", {"price": {"a": 1}}, "E027", "price[b]"),
        ("with_elements", {"prize": {"a": 1}}, "E007", "did you mean price"),
        ("with_elements", {"price": {"c": 1}}, "E029", "c is not in S"),
        ("with_elements", {"price": {("a", 1): 1}}, "E030", "1 part(s)"),
        ("with_elements", {"price": {"a": "(1, 2, 3)"}}, "E030", "holds numbers"),
        ("with_elements", {"price": {"a": (3, 2, 1)}}, "E012", "price at a"),
        ("with_elements", {"price": {"a": math.nan}}, "E018", "price at a"),
        ("with_elements", {"price": 5}, "E030", "with_data(price=...)"),
        ("with_elements", {"zone": {"a": "east", "b": 0.5}}, "E030", "members are"),
        ("with_elements", {"base": {"a": 1}}, "E010", "with_data(base=...)"),
        ("with_elements", {"S": {"a": 1}}, "E010", "with_data(S=...)"),
    ],
)
def test_bad_changes(call, change, code, words):
    with pytest.raises(fflang.ModelError) as raised:
        getattr(fflang.loads(DERIVED), call)(**change)
    assert codes(raised.value.diagnostics) == [code]
    assert words in said(raised.value.diagnostics[0])


def test_nothing_that_the_caller_holds_is_shared(tmp_path):
    array, cell, table = np.array([1.0, 2.0]), [1, 1, 1], tmp_path / "c.csv"
    table.write_text("S,c\n1,1\n2,2\n")
    forms = [pl.Series(array), (cell, 2), pd.Series({1: cell, 2: 2}), np.array([cell, 2], object), pl.scan_csv(table)]
    models = [fflang.loads("set S = 1..2\nparam c{S}\nmax 0", {"c": form}) for form in forms]
    array[0] = cell[2] = 9
    table.write_text("S,c\n1,9\n2,2\n")
    assert [model.with_data().data["c"] for model in models] == [{1: 1, 2: 2}] * len(forms)


@pytest.mark.parametrize("first", [(1, 2, 3), (1, 2, 3, 4), FuzzyNumber.lr(2, 1, 1, left="power(2)")])
@pytest.mark.parametrize("other", [5, (4, 5, 6)])
def test_a_replaced_value_has_no_say_in_kinds(first, other):
    text = "param cap{1..2}\nmax x\ns.t. c{i in 1..2}: x <= cap[i]"
    if isinstance(first, FuzzyNumber) and other != 5:
        other = FuzzyNumber.lr(5, 1, 1, left="power(2)")
    afresh = fflang.loads(text, {"cap": {1: 3, 2: other}})
    given = fflang.loads(text, {"cap": {1: first, 2: other}})
    for changed in (given, afresh.with_elements(cap={1: first})):
        assert changed.with_elements(cap={1: 3}).solve().to_dict() == afresh.solve().to_dict()


def test_a_frame_of_elements_is_read_as_the_table_is(tmp_path):
    (tmp_path / "t.csv").write_text("i,j,m,l,r\n1,2,5,1,1\n")
    text = 'shape P = (power(2), linear)\nparam p{1..2, 1..2} from "t.csv" (i, j -> m, l, r)_P default 0\nmax 0'
    model = fflang.loads(text, base_dir=tmp_path)
    frame = pd.DataFrame({"j": [2], "i": [1], "m": [4], "l": [1], "r": [2]})
    assert model.with_elements(p=frame).data["p"] == model.with_data(p=frame).data["p"]
    assert model.with_elements(p=frame).data["p"][1, 2] == FuzzyNumber.lr(4, 1, 2, left="power(2)")


@pytest.mark.parametrize("member", ["Lyon", "007", "New York", "2024-01-05", "Dock#2", "A-1"])
def test_a_member_is_taken_as_it_is_written(member):
    assert fflang.loads(DERIVED).with_data(city=member).data["city"] == member


def test_members_need_no_value_in_the_model():
    data = {"city": "New York", "day": "2024-01-05", "zone": {1: "north", 2: "south"}, "most": "inf"}
    model = fflang.loads("param city; param day; param zone{1..2}; param most\nmax 0", data)
    assert dict(model.data) == data | {"most": math.inf}
    assert fflang.loads(DERIVED).with_data(zone={"a": "south", "b": "north"}).solve().objective == 40


def test_an_error_in_text_names_the_argument():
    with pytest.raises(fflang.ModelError) as raised:
        fflang.loads(DERIVED).with_data(base="(1, 2")
    assert raised.value.diagnostics[0].file == 'data["base"]'


def test_words_that_the_model_declares_are_no_member():
    model = fflang.loads("param a = 7; let b = 2; param c; param d\nmax 0", {"c": "a div b", "d": "b"})
    assert (model.data["c"], model.data["d"]) == (3, 2)
