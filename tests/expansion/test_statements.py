"""`let`, `assert`, keyed data, bounds, `inf` and objectives."""

import gc
import random
import tracemalloc

import openpyxl
import pytest
from support import codes, errors_of, said, seeds, solve, value_of

import fflang
from fflang.analysis.bindings import Bindings
from fflang.expansion.environment import Environment
from fflang.expansion.expression import Expression
from fflang.expansion.reading import Reader
from fflang.syntax import tree


def kinds(model):
    return {name: found["kind"] for name, found in solve(model).to_dict()["variables"].items()}


@pytest.mark.parametrize("seed", seeds(10))
def test_a_let_stands_for_itself_in_brackets(seed):
    rng = random.Random(seed)
    body = rng.choice(
        ["x[#] - (1, 2, 4)*x[4 - #]", "(1, 2, 3)*(x[#] + #)", "sum{j in 1..#} x[j]", "width(x[#]) + x[1]"]
    )
    factor, method = rng.choice(["2", "(1, 2, 5)", "-(1, 2, 3)"]), rng.choice(["componentwise", "lexicographic"])
    model = "var x{1..3}: within [0, 9]\nmax sum{i in 1..3} (i, 4, 5)*x[i]\ns.t.\n"
    model += f"c{{i in 1..3, k in 1..2}}: {factor}*USE - x[k] <= (20, 40, 90)\nFIRST <= 30"
    written = model.replace("USE", f"({body.replace('#', '(4 - i)')})").replace("FIRST", body.replace("#", "2"))
    named = f"let e{{n in 1..3}} = {body.replace('#', 'n')}\n" + model.replace("USE", "e[4 - i]").replace(
        "FIRST", "e[2]"
    )
    found = solve(named, method)
    assert (found.criteria, found.verified) == (pytest.approx(solve(written, method).criteria), True)


def test_a_constant_let_serves_wherever_a_constant_does():
    assert solve("param p{1..n} = n\nlet n = m + 1\nlet m = 2\nvar x <= p[n]\nmax x").criteria == [3]
    assert codes(errors_of("var x\nlet e = x + 1\nparam p = e")) == ["E010"]
    assert "a -> b -> a" in errors_of("let a = b + x\nlet b = a")[0].message


def test_what_lends_a_kind():
    start = "param k = (1, 2, 3)\nvar x\n"
    assert kinds(start + "let e = k*x\nmax x\ns.t.\nx <= core(k)") == {"x": "crisp"}
    assert kinds(start + "let e = k*x\nlet f = 2*e\nmax f\ns.t.\nx <= 1") == {"x": "triangular"}
    assert kinds(start + "min yager(k*x)") == kinds(start + "min about(1, 0.1)*x") == {"x": "triangular"}
    assert kinds(start + "min [1, 2]*x") == {"x": "trapezoidal"}
    assert kinds("var x <= (1, 2, 3)\nvar y <= (2, 2, 2)\nmax x") == {"x": "triangular", "y": "crisp"}


@pytest.mark.parametrize("step", ["a# + a#", "(1, 2, 3)*a# - (1, 2, 4)*a#", "core(a#) + width(a#)"])
def test_lets_that_double_are_refused(step):
    chain = "\n".join(f"let a{at + 1} = {step.replace('#', str(at))}" for at in range(60))
    assert codes(errors_of(f"var x\nlet a0 = x\n{chain}\nmin a60")) == ["E031"]


def test_lets_that_double_by_a_sum_are_refused_before_they_take_memory():
    chain = "\n".join(f"let a{at + 1}{{i in S}} = sum{{j in S}} a{at}[j]" for at in range(60))
    tracemalloc.start()
    found = errors_of(f"set S = 1..2\nvar x\nlet a0{{S}} = x\n{chain}\nmin a60[1]")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (codes(found), peak < 50e6) == (["E031"], True)


def test_a_long_chain_of_lets():
    chain = "\n".join(f"let a{at + 1} = a{at} + 1" for at in reversed(range(1200)))
    assert solve(f"var x\nlet a0 = x\n{chain}\nmin a1200").criteria == [1200]


@pytest.mark.parametrize(
    ("assertion", "message"),
    [
        ("assert{i in S} p[i] >= 0", "p[i] >= 0 does not hold, for i = b (and for 1 more): p[i] is -1"),
        ("assert{i in S}: p[i] < 9 and -p[i] < 2", "-p[i] < 2 does not hold, for i = c: -p[i] is (2, 3, 4)"),
        ("assert forall{i in S} p[i] != -1", "p[i] != -1 does not hold, for i = b: p[i] is -1"),
        ("assert card(S) = 2", "card(S) = 2 does not hold: card(S) is 3"),
        (
            'assert{i in S}\n  i = "a" or p[i] > 0',
            'i = "a" or p[i] > 0 does not hold, for i = b (and for 1 more): p[i] is -1',
        ),
    ],
)
def test_a_failed_assertion_names_the_index_and_the_values(assertion, message):
    [error] = errors_of(f'set S = {{"a", "b", "c"}}\nparam p{{S}} = [4, -1, (-4, -3, -2)]\n{assertion}\nvar x')
    assert (error.code, error.message) == ("E040", message)


def test_keyed_data():
    start = 'set S = {"a", "b"}\n'
    assert value_of('p["a"] + p["b"]', start + 'param p{S} = {"b": [1, 2]} default 10') == (11, 11, 12, 12)
    assert value_of('p[2] + q["a"]', start + "param p{t in 1..2} = {2: 5*t, 1: 0,}\nparam q{S} = {} default 1")[0] == 11
    assert value_of('if p["a"] = "b" then 1', start + 'param p{S} = {"a": "b", "b": "a"}')[0] == 1
    assert solve(start + 'param p{S}\nvar x <= p["b"]\nmax x', data={"p": "{a: 1, b: 4}"}).criteria == [4]
    for values, code in [
        ('{"a": 1}', "E027"),
        ('{"a": 1, "a": 2}', "E028"),
        ('{"c": 1}', "E029"),
        ('{("a", 1): 1}', "E010"),
    ]:
        assert codes(errors_of(f"{start}param p{{S}} = {values}\nvar x")) == [code]


def test_a_list_of_two_that_may_be_meant_as_an_interval():
    [warning] = solve("param p{i in 1..2} = [i, i + 1]\nvar x").warnings
    assert "interval(i, i + 1)" in warning.hint
    assert "interval(i, i + 1)" in errors_of("param p{i in 1..3} = [i, i + 1]\nvar x")[0].hint
    assert not solve("param p{i in 1..2} = [sum{j in 1..2} j, 1]\nvar x").warnings
    assert value_of("p[2]", "param p{1..2} = [[1, 2], [3, 4]]") == (3, 3, 4, 4)


@pytest.mark.parametrize(
    ("traits", "least", "most"),
    [
        (">= 1, <= 4", 1, 4),
        (": <= 4", 0, 4),
        (", >= -2 <= 4", -2, 4),
        ("integer >= 0.5, <= 3.5", 1, 3),
        (">= -1 integer, <= if 1 <= 2 then 2.5", -1, 2),
        (">= -3, nonpositive", -3, 0),
        (": binary, <= inf", 0, 1),
        (": crisp, within [(1, 2, 3), (5, 6, 7)]", 3, 5),
        (": crisp, within [(-3, -2, 1), 5]", 1, 5),
        (": crisp, within [(-3, -2, -1), 5]", -1, 5),
        (": within [(-2, -2, -2), about(4, 0)]", -2, 4),
    ],
)
def test_bounds(traits, least, most):
    assert [solve(f"var x {traits}\n{sense} x").criteria[0] for sense in ("min", "max")] == [least, most]


def test_a_fuzzy_bound_follows_the_comparison_and_keeps_the_sign():
    method = "componentwise(compare = rank, rank = lower)"
    assert solve("var x: triangular, >= (1, 2, 3)\nmin x by lower", method).criteria == [1]
    method = "componentwise(compare = rank)"
    assert solve("var x: triangular, within [(1, 2, 3), 9]\nmin x by lower", method).criteria == [0]
    assert solve("var x: triangular, within [(-1, 2, 5), 9]\nmin x by lower", method).criteria == [-19]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("c{i in 1..3}: x[i] <= cap[i]", 9 + 2 + 3),
        ("c{i in 1..3}: -cap[4 - i] <= x[i] <= 2*cap[i]", 9 + 4 + 6),
        ("c{i in 1..3}: x[i] - cap[i] <= 0 tolerance cap[i]/2 by necessity(1/i)", 9 + 2 + 3.666667),
        ("c{i in 1..3}: x[i] <= min(cap[i], 5)", 5 + 2 + 3),
        ("-inf <= x[1] <= 1", 19),
        ("1 <= x[1] <= ∞", 27),
        ("c{i in 1..3}: x[i] >= cap[i] tolerance 5", None),
        ("x[1] + inf <= 3", None),
        ("x[1] = inf", None),
        ("var y{i in 1..3} >= cap[i]", None),
        ("var y <= -inf", None),
    ],
)
def test_inf_leaves_a_limit_out_or_makes_it_infeasible(line, expected):
    start = "param cap{1..3} = [inf, 2, (3, 4, 5)]\nvar x{1..3}: crisp, <= 9\nmax sum{i in 1..3} x[i]\ns.t.\n"
    solution = solve(start + line)
    assert solution.criteria == pytest.approx([expected] if expected else [])
    assert (solution.status, solution.verified) == (("optimal", True) if expected else ("infeasible", False))
    assert "inf" not in fflang.loads(start + line).compile().to_text("mps").lower()


@pytest.mark.parametrize(
    "line",
    ["inf*x <= 1", "x <= inf*x + 1", "∞*x + x <= 1", "(1, 2, 3)*(x + inf) >= 1", "x <= (1, 2, inf)", "max x + inf"],
)
def test_inf_is_no_coefficient(line):
    assert codes(errors_of(f"var x\ns.t.\n{line}")) == ["E018"]


def test_inf_is_a_variable_only_in_a_model_without_var():
    solution = solve("param cap = inf\nmax inf\ns.t.\ninf <= 4\ninf <= cap")
    assert (solution.criteria, "∞" in said(solution.warnings[0])) == ([4], True)
    assert solve("param cap = 1\nvar x <= cap\nmax x\ns.t.\nx <= 7", data={"cap": float("inf")}).criteria == [7]


def test_indexed_objectives():
    model = 'set K = {"a", "b"}\nparam w{K} = [1, 3]\nvar x{K}\nmax z{k in K}: w[k]*x[k]\ns.t.\nx["a"] + x["b"] <= 4'
    assert list(solve(model, "maxmin").to_dict()["objectives"]) == ["z[a]", "z[b]"]
    assert fflang.loads(model, objective="z[b]").solve().criteria == [12]
    assert fflang.loads(model + '\nz["a"] >= 1', objective='z["b"]').solve().criteria == [9]
    assert solve(model.replace("w[k]*x[k]", "x[k] goal 4*w[k] tolerance 4*w[k]"), "maxmin").level == pytest.approx(0.25)
    assert "z[a]" in errors_of(model, objective="y")[0].hint


def test_the_fuzzy_program_holds_no_syntax_and_no_evaluator():
    loaded = fflang.loads("""method maxmin
        set S = 1..2; param p{i in S} = about(i, 0.1); var x{i in S} <= p[i]
        let used = sum{i in S} p[i]*(x[i] - 1)
        max z: used by upper_cut(0.5) goal 3 tolerance 1
        subject to c{i in S}: width(used) <= i tolerance i by necessity(1/i)""")._loaded
    pending, seen = [loaded.posed(loaded.method_node(None)).problem.program], {}
    while pending:
        if id(held := pending.pop()) not in seen and not callable(held):
            seen[id(held)] = held
            pending += gc.get_referents(held)
    assert any(isinstance(held, Expression) for held in seen.values())
    assert [held for held in seen.values() if isinstance(held, tree.Node | Reader | Environment | Bindings)] == []


def test_a_let_is_in_every_result(tmp_path):
    solution = solve("var x: crisp, <= 2\nlet cost{i in 1..2} = (i, 3, 4)*x\nmax x")
    assert solution["cost"][2] == solution.expressions["cost[2]"] == fflang.FuzzyNumber(4, 6, 8)
    assert solution.to_dict()["expressions"]["cost[2]"]["points"] == [4, 6, 6, 8]
    assert "cost[2] (4, 6, 8)" in " ".join(solution.to_text().split())
    solution.write(tmp_path / "plan.xlsx")
    assert ("cost[2]", 4, 6, 6, 8) in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Expressions"].values
