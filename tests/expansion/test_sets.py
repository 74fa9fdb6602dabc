"""Indexing, against Python's own comprehensions."""

import random

import pytest
from support import codes, errors_of, seeds, solve

import fflang

PRELUDE = "set N; set A; set B; param w{N}\n"
# An indexing and its body, each in fflang and in Python. `n` is bound outside.
SUMS = [
    ("(n, j) in A", "w[j]", "w[j] for i, j in A if i == n"),
    ("(i, n) in A", "w[i]", "w[i] for i, j in A if j == n"),
    ("(i, j) in A: j = n and i > 2", "i", "i for i, j in A if j == n and i > 2"),
    ("(i, j) in A: i = n or j = n", "i*j", "i * j for i, j in A if n in (i, j)"),
    ("j in N: (n, j) in A", "w[j]", "w[j] for j in N if (n, j) in A"),
    ("j in N: (n, j) in A or (j, n) in B", "w[j]", "w[j] for j in N if (n, j) in A or (j, n) in B"),
    ("j in N: (n, j) not in A and not j = 1", "j", "j for j in N if (n, j) not in A and j != 1"),
    ("(n, j) in A, (j, k) in B", "w[k]", "w[k] for i, j in A for h, k in B if i == n and h == j"),
    ("i in N, j in N: (i, j) in A and j < n", "i", "i for i, j in A if j < n"),
    ("(i, i) in A", "i", "i for i, j in A if i == j"),
    ("(i, i + 1) in A", "i", "i for i, j in A if j == i + 1"),
    ("(n + 1, j) in A", "j", "j for i, j in A if i == n + 1"),
    ("j in N: j = n/2", "j", "j for j in N if j == n / 2"),
    ("j in 1..n - 2", "j", "j for j in range(1, n - 1)"),
    ("j in {n, 1, 2}", "j", "j for j in {n, 1, 2}"),
    ("j in {k in N: k > n}", "w[j]", "w[j] for j in N if j > n"),
    ("j in N: j > 1 and w[j - 1] > w[n]", "1", "1 for j in N if j > 1 and w[j - 1] > w[n]"),
    (
        "j in N: 2 <= j < n",
        "if j in 3..4 then 10 else if j = 2 then -1",
        "10 if j in (3, 4) else -(j == 2) for j in N if 2 <= j < n",
    ),
    ("j in N", "2*sum{(j, k) in B} w[k]", "2 * w[k] for j, k in B"),
    ("j in {}", "j", "0 for j in ()"),
]


@pytest.mark.parametrize(("indexing", "body", "python"), SUMS)
def test_sums(indexing, body, python):
    for seed in seeds(3):
        rng = random.Random(seed)
        nodes = rng.sample(range(1, 10), 9)
        pairs = [(i, j) for i in nodes for j in nodes]
        data = {
            "N": nodes,
            "A": rng.sample(pairs, 25),
            "B": rng.sample(pairs, 12),
            "w": {n: rng.randint(1, 99) for n in nodes},
        }
        model = PRELUDE + f"var x{{N}}: free\nmax 0\ns.t.\nc{{n in N}}: x[n] = sum{{{indexing}}} {body}"
        found = {n: float(value) for n, value in solve(model, data=data)["x"].items()}
        assert found == {n: eval(f"sum({python})", {**data, "n": n}) for n in nodes}
        assert list(found) == nodes


@pytest.mark.parametrize(
    "constraint",
    [
        "c{n in N}: sum{(n, j) in A} x[n, j] - sum{(i, j) in A: j = n} x[i, j] <= 1",
        "c{n in N}: sum{j in N: (n, j) in A} x[n, j] <= 1",
        "c{n in N}: sum{(i, j) in A: i = n or n = j} x[i, j] <= 1",
        "c{i in N, j in N: (i, j) in A and i != j}: x[i, j] + x[i, i + 1] <= 1",
    ],
)
def test_a_sparse_network_is_never_crossed(constraint):
    model = f"set N = 1..20000\nset A = {{i in N, j in i + 1..i + 5}}\nvar x{{A}}\nmax x[1, 2]\ns.t.\n{constraint}"
    assert fflang.loads(model, limits={"terms": 500_000}).compile().columns == 100_000


def test_sum_covers_only_the_product_after_it():
    assert solve("var x{1..3}: within [0, 1]\nmax sum{i in 1..3} 2*x[i]/4 + 10").criteria == [11.5]


def test_a_branch_is_evaluated_only_where_it_is_taken():
    model = "param p{t in 0..2} = if t = 0 then 7 else 4/t\nvar x{t in 0..2}: within [0, p[t]]\nmax sum{t in 0..2} x[t]"
    assert solve(model).criteria == [13]


def test_a_long_chain_of_parameters_and_of_cases():
    chain = "\n".join(f"param p{at} = p{at + 1} + 1" for at in range(3000))
    cases = " else ".join(f"if p0 = {at} then {at}" for at in range(2000, 3001))
    assert solve(f"{chain}\nparam p3000 = 0\nmax x\ns.t.\nx <= {cases}")["x"] == 3000


def test_members_match_by_text():
    model = 'set S = {"007", 7, "NA", "Ko\u0308ln"}\nparam depot = "NA"\nvar x{S}: within [0, 1]\nmax x["7"] + x[depot]'
    x = solve(model)["x"]
    assert (x[7], x["7"], x["007"], x["NA"], x["Köln"]) == (1, 1, 0, 1, 0)


def test_names_of_members_with_commas_stay_distinct():
    solution = solve('set A = {("a,b", "c"), ("a", "b,c")}\nvar x{A}: within [0, 1]\nmax x["a", "b,c"]')
    assert [solution[name] for name in solution.to_dict()["variables"]] == [0, 1]


def test_a_misspelt_member_in_a_condition_gets_a_warning():
    model = 'set S = {"depot", "a"}\nvar x{S}: within [0, 1]\nmax sum{i in S: i != "depto"} x[i]'
    [warning] = solve(model).warnings
    assert warning.hint == "did you mean depot?"


def test_members_given_as_text_need_no_quotation_marks():
    model = 'set S\nparam depot = "a"\nvar x{S}: within [0, 1]\nmax x[depot]'
    assert dict(solve(model, data={"S": "{Köln, 7, b}", "depot": "Köln"})["x"]) == {"Köln": 1, 7: 0, "b": 0}


def test_empty_sets():
    model = "set S = 1..0\nparam p{S} = (1,2,3)\nvar x{S}, y\nmax y + sum{i in S} p[i]*x[i]\ns.t.\n"
    model += "c{i in S}: x[i] <= 1\ny <= 2"
    solution = solve(model)
    assert (solution.criteria, len(solution["x"]), solution.to_polars().height) == ([2], 0, 1)
    assert "y" in fflang.loads(model).compile().to_text("lp")


def test_a_parameter_in_a_tuple_is_not_silently_an_index():
    assert codes(errors_of("param s = 1\nset A = {(1, 2), (2, 3)}\nvar x{A}\nmax sum{(s, j) in A} x[s, j]")) == ["E008"]
