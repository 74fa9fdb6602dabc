"""Set operations and order functions, against Python's lists."""

import random

import pytest
from support import codes, errors_of, seeds, solve, value_of

import fflang

PRELUDE = "set N; set P; set Q; set A\nset OUT{n in N} = setof{(n, j) in A} j\nset SAME{N} = Q\n"


def distinct(members):
    return list(dict.fromkeys(members))


SETS = [
    ("P union Q", "distinct(P + Q)"),
    ("P diff Q union {n}", "distinct([p for p in P if p not in Q] + [n])"),
    ("P union Q inter OUT[n]", "distinct(P + [q for q in Q if q in OUT[n]])"),
    ("OUT[n] inter P inter Q", "[j for j in OUT[n] if j in P and j in Q]"),
    ("N diff OUT[n] diff {n}", "[j for j in N if j not in OUT[n] and j != n]"),
    ("{} ∪ SAME[n] ∩ 1..n", "[q for q in Q if q <= n]"),
    ("n..1 by -2", "range(n, 0, -2)"),
    ("2..n by 3 union 9..1", "range(2, n + 1, 3)"),
    ("setof{(i, j) in A: i > n} (i + j) mod 4", "distinct((i + j) % 4 for i, j in A if i > n)"),
    ("setof{(i, j) in A inter OUT[n] cross P} j", "distinct(j for i, j in A if i in OUT[n] and j in P)"),
    ("setof{(i, j) in {n, 1} cross OUT[n]} 10*i + j", "[10 * i + j for i in distinct([n, 1]) for j in OUT[n]]"),
    ("if n > 4 then P else OUT[n]", "P if n > 4 else OUT[n]"),
    ("OUT[first(P)]", "OUT[P[0]]"),
]


@pytest.mark.parametrize(("text", "python"), SETS)
def test_members_and_their_order(text, python):
    for seed in seeds(2):
        rng = random.Random(seed)
        nodes = rng.sample(range(1, 10), 9)
        data = {"N": nodes, "P": rng.sample(nodes, 5), "Q": rng.sample(nodes, 4)}
        data["A"] = rng.sample([(i, j) for i in nodes for j in nodes], 22)
        out = {n: [j for i, j in data["A"] if i == n] for n in nodes}
        lists = {n: list(eval(python, {**data, "OUT": out, "n": n, "distinct": distinct})) for n in nodes}
        model = f"""{PRELUDE}set R{{n in N}} = {text}
            let at{{n in N, m in R[n]}} = ord(m, {text})
            let size{{k in 1..2, n in N}} = card({text}) + 100*sum{{m in 0..99: m in ({text})}} 1
            let step{{n in N, m in R[n]: m != last(R[n])}} = next(m, R[n]) + 100*prev(next(m, R[n]), {text})"""
        expected = {f"at[{n},{m}]": at + 1 for n in nodes for at, m in enumerate(lists[n])}
        expected |= {f"size[{k},{n}]": 101 * len(lists[n]) for k in (1, 2) for n in nodes}
        expected |= {f"step[{n},{m}]": lists[n][at + 1] + 100 * m for n in nodes for at, m in enumerate(lists[n][:-1])}
        found = solve(model, data=data).to_dict()["expressions"]
        assert [(name, value["points"][0]) for name, value in found.items()] == list(expected.items())


def test_an_indexed_set_is_joined_and_never_crossed():
    model = """set N = 1..20000
        set A = setof{i in N, j in i + 1..i + 5} (i, j)
        set OUT{n in N} = setof{(n, j) in A} j
        var x{A}
        subject to c{n in N}: sum{j in N inter OUT[n]} x[n, j] <= card(OUT[n])"""
    assert fflang.loads(model, limits={"terms": 500_000}).compile().columns == 100_000


def test_a_condition_is_no_error_where_there_is_no_element():
    start = "param n{1..2} = [0, 2]"
    assert value_of("sum{i in 1..2, j in 1..n[i]: j = 2/n[i]} 1", start)[0] == 1
    assert value_of("sum{i in 1..2, j in 1..n[i - 1] + 1: i > 1} 1", start)[0] == 1
    assert codes(errors_of(f"{start}\nlet a = sum{{i in 1..2, j in 0..n[i]: 1/n[i] < 1}} 1")) == ["E017"]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("set B = S cross S cross S", "E031"),
        ("set B{i in S} = 1..100000 diff {i}", "E031"),
        ("set B = S union {(1, 2)}", "E010"),
        ("param p = first({(1, 2)})", "E010"),
        ("set B{S}", "E010"),
    ],
)
def test_refused(line, code):
    assert codes(errors_of(f"set S = 1..3000\n{line}\nvar x")) == [code]
