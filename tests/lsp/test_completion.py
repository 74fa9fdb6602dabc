import re

import pytest
from support import ROOT

from fflang.fuzzy.functions import FUNCTIONS, OPERATORS
from fflang.methods.presets import PRESETS

HEAD = "shape Bell = (power(2), power(2))\nset S = 1..3\nset A = S cross S\nparam cost{S} = 1\nvar x{S}\n"
TAIL = "\nparam later = 2\n"


@pytest.mark.parametrize(
    ("text", "wanted", "unwanted"),
    [
        ("|", "param var maximize x later", "then"),
        ("max co|", "cost x later cos sum", "param Bell"),
        ("max 3|", "x", "by"),
        ("max sum{i in S} cost[|", "i S", ""),
        ("max sum{i in S} cost[|] * x[i]", "i", ""),
        ("max sum{i in S} x[i] + |", "x", "i"),
        ("max sum{i in S} (x[i] + |", "i", ""),
        ("max sum{i in S} (\n  x[i] +\n  |", "i", ""),
        ("max sum{(i, j) in A: i < |", "i j", ""),
        ("max sum{i in S, j in 1..|", "i", "j"),
        ("max sum{i in S} (if |", "i", ""),
        ("s.t.\n c{k in S}: sum{i in S} x[i] <= |", "k", "i"),
        ("s.t.\n c{k in S}: |", "k", ""),
        ("s.t.\n c{k in S: |", "k", ""),
        ("s.t.\n c{k in S}: x[k] <= 1\n x[|", "S", "k"),
        ("param p{k in S} = |", "k", ""),
        ("var y{k in S}: within [|", "k", "free"),
        ("assert{k in S} |", "k cost", ""),
        ("var y: |", "triangular free within", "cost"),
        ("var y: free, shape |", "Bell LR", "S"),
        ("max (2,1,1)_|", "Bell LR", "S"),
        ("shape T = (|", "power linear", "cost"),
        ("max x[1] |", "by goal", "cost"),
        ("max x[1] by |", "yager core", "necessity"),
        ("s.t. x[1] <= 1 by |", "necessity", "yager"),
        ("s.t. x[1] <= 1 by necessity(|", "later", "necessity"),
        ("set T = 1..9 by |", "later", "necessity"),
        ('param p{S} from "p.csv" |', "matrix sheet", "cost"),
        ("method |", " ".join(PRESETS), "cost"),
        ("method ranking(|", "rank product", "cost"),
        ("method weighted(rank = mean, |)", "weights", "rank"),
        ("method ranking(product = |", "vertex tangent", "cost"),
        ("method ranking(compare = |", "possibility", "yager"),
        ("method ranking(compare = necessity(|", "later", "possibility"),
        ("method lexicographic(criteria = [core, -|", "width", "rank"),
    ],
)
def test_offers(client, text, wanted, unwanted):
    offers = set(client.open(HEAD + text + TAIL).offers())
    assert set(wanted.split()) <= offers
    assert not set(unwanted.split()) & offers


@pytest.mark.parametrize("text", ["max x # co|", 'set T = {"co|"}', 'set T from "co|', "param co|"])
def test_no_offers(client, text):
    assert client.open(HEAD + text + TAIL).offers() == []


def test_a_name_is_offered_as_it_is_spelled_and_a_half_typed_one_is_not(client):
    items = client.open("max x̃₁ + xylo\ns.t. 2x| <= 1").at_cursor("completion")["items"]
    variables = [item for item in items if item.get("detail") == "variable"]
    assert [(item["textEdit"]["newText"], item["filterText"]) for item in variables] == [("x̃₁", "x1"), ("xylo", "xylo")]
    assert client.covered(variables[0]["textEdit"]["range"]) == "x"


def test_many_names_are_narrowed_by_what_is_typed(client):
    found = client.open(f"var {', '.join(f'x{at}' for at in range(2000))}\nmax x199|").at_cursor("completion")
    assert found["isIncomplete"]
    assert [item["label"] for item in found["items"]] == ["x199", *(f"x199{digit}" for digit in range(10))]


def test_every_keyword_and_function_is_offered_somewhere(client):
    places = ["|", "max |", "max x |", "var y: |", 'param p from "p.csv" |']
    offered = {label for text in places for label in client.open(text).offers()}
    keywords = re.findall(r'"(\w+)"i', (ROOT / "grammar" / "fflang.lark").read_text(encoding="utf-8"))
    assert {*keywords, *(FUNCTIONS.keys() - set(OPERATORS))} - offered == set()
