"""Simulations against closed forms, scipy's distributions and quadrature, and the same arithmetic done by hand."""

import math
import tracemalloc

import numpy as np
import pytest
from scipy import integrate, stats
from support import codes, said, seeds

import fflang
from fflang.studies import simulate as study

DRAWS = 40_000
SHARE = 4 * 0.5 / math.sqrt(DRAWS)
ONE = "var x: crisp, within [1, 1]\n"


def plan_of(text, data=None, method=None, **options):
    return fflang.loads(text, data, method=method).simulate(**{"draws": DRAWS} | options)[0]


def drawn(text, **options):
    """The draws of each let, in a model that needs nothing more."""
    found = plan_of(f"{ONE}min x\n{text}", **{"draws": 500} | options).expressions
    return {name: distribution.values for name, distribution in found.items()}


def test_closed_forms():
    plan = plan_of("var x: crisp\nmin cost: (2, 3, 7)*x\nsubject to\nenough: x >= (80, 100, 130) by necessity(0.5)")
    cost, law = plan.objectives["cost"], stats.triang(0.2, 2 * 115, 5 * 115)
    assert (cost.mean, cost.sd) == pytest.approx((law.mean(), law.std()), rel=0.01)
    assert list(cost.quantiles.values()) == pytest.approx(law.ppf(list(cost.quantiles)), rel=0.015)
    assert plan.feasible == plan.constraints["enough"].held == pytest.approx(0.85, abs=SHARE)
    assert plan.constraints["enough"].mean_violation == pytest.approx(0.15 * 15 / 3, rel=0.06)
    assert plan.solution.proved


@pytest.mark.parametrize(
    ("number", "draw", "law"),
    [
        ("(1, 1, 4)", "membership", stats.triang(0, 1, 3)),
        ("(-4, 1, 1)", "membership", stats.triang(1, -4, 5)),
        ("(0, 2, 3, 10)", "membership", stats.trapezoid(0.2, 0.3, 0, 10)),
        ("[3, 5]", "membership", stats.uniform(3, 2)),
        ("about(-10, 0.1, 0.3)", "membership", stats.triang(0.25, -11, 4)),
        ("(0, 2, 3, 10)", "uniform", stats.uniform(0, 10)),
        ("(5, 2, 1)_Round", "uniform", stats.uniform(3, 3)),
        ("(5, 2, 2)_Bell", "membership", stats.norm(5, math.sqrt(2))),
        ("(5, 2, 2)_Wide", "membership", stats.cauchy(5, 2)),
    ],
)
def test_densities(number, draw, law):
    shapes = "shape Bell = (exponential(2), exponential(2)); shape Wide = (rational(2), rational(2))"
    values = drawn(f"{shapes}; shape Round = (power(2), power(3))\nlet v = {number}", draws=DRAWS, draw=draw)["v"]
    assert stats.kstest(values, law.cdf).pvalue > 1e-3


@pytest.mark.parametrize("left", ["power(0.5)", "bounded_exponential(2)", "bounded_rational(3)", "exponential(1)"])
def test_a_sum_of_shapes_from_the_caller_is_drawn_by_its_own_membership(left):
    text = f"shape S = ({left}, linear); shape T = (power(4), power(2)); {ONE}min (1, 2, 2, 1)_S + (0, 1, 3)_T + 0x"
    number = fflang.loads(text).solve().objective
    values = plan_of(f"param c; {ONE}min c*x", {"c": number}).objectives["objective"].values
    levels = np.linspace(1e-4, 1, 400) ** 3
    low, high = np.array([number.cut(level) for level in levels]).T
    for at in (-1, 0.5, 1.5, 3, 5):
        share = integrate.trapezoid(np.clip(at, low, high) - low, levels) / integrate.trapezoid(high - low, levels)
        assert (values <= at).mean() == pytest.approx(share, abs=SHARE)


def test_a_datum_has_one_value_through_parameters_lets_and_functions():
    found = drawn(
        """param a = (1, 2, 4); param b = about(3, 0.5); param c = a*b/(1 + a) - min(a, b, 2.5)
        let first = a; let second = b; let same = a - a; let derived = c
        let held = a*(x + 2*x) - max{k in 1..3} (k*a - b)
        let twice = held*b + prod{k in 1..2} (a + k)"""
    )
    a, b = found["first"], found["second"]
    assert not found["same"].any()
    assert found["derived"] == pytest.approx(a * b / (1 + a) - np.minimum(np.minimum(a, b), 2.5))
    assert found["twice"] == pytest.approx(b * b + (a + 1) * (a + 2))
    assert abs(np.corrcoef(a, b)[0, 1]) < 0.15


@pytest.mark.parametrize("seed", seeds(25))
def test_random_formulas_match_python(seed):
    random = np.random.default_rng(seed)

    def formula(depth):
        if not depth:
            return str(random.choice(["a", "b", "c", "a", "b", "0", "2", "(-1.5)"]))
        form = random.choice(["({} + {})", "({} - {})", "({} * {})", "({} / b * {})", "min({}, {})", "max({}, {})"])
        return form.format(formula(depth - 1), formula(random.integers(depth)))

    text = formula(4)
    found = drawn(f"let a = (-1, 2, 4); let b = [1, 3]; let c = (0, 1, 2, 5); let v = a + x*{text}", draws=50)
    wanted = found["a"] + eval(text, {"min": np.minimum, "max": np.maximum}, found)
    assert found["v"] == pytest.approx(wanted, abs=1e-9)


def test_recurrences_follow_the_draws_in_any_order():
    found = drawn(
        """param rate = (0.9, 1, 1.2); param gift{1..30} = (0, 1, 2)
        param worth{t in 1..30} = if t = 1 then about(100, 0.1) else rate*worth[t-1]
        param owed{t in 1..30} = gift[t] + sum{s in 1..30: s = t + 1} owed[s]
        let r = rate; let start = worth[1]; let end = worth[30]
        let all = owed[1]; let gifts = sum{t in 1..30} gift[t]"""
    )
    assert found["end"] == pytest.approx(found["start"] * found["r"] ** 29)
    assert found["all"] == pytest.approx(found["gifts"])


@pytest.mark.parametrize(
    ("text", "data", "warns"),
    [
        ("param c{S} = [0, 12]*1; let v = sum{i in S} c[i]", 1, True),
        ("let v = sum{i in S} [0, 12]", 1, True),
        ("let v = sum{i in S} interval(0*i, 12)", 4, False),
        ("let v = sum{i in 1..2, j in 1..2} interval(0*i, 12)", 2, False),
        ("param c{S} = interval(0, 12); let v = sum{i in S} c[i]", 4, False),
        ("param c{S} = {1: (0, 0, 12, 12)} default interval(0, 12); let v = sum{i in S} c[i]", 4, False),
        ("let c{i in S} = if i > 1 then [0, 12] else [0, 12]; let v = sum{i in S} c[i]", 4, False),
        ("let v = (0, 0, 12, 12)*x + (0, 0, 12, 12)*x - (0, 0, 12, 12)*x + [0, 12]", 4, False),
    ],
)
def test_what_counts_as_one_datum(text, data, warns):
    plan = plan_of(f"set S = 1..4; {ONE}min x\n{text}")
    assert plan.expressions["v"].sd ** 2 == pytest.approx(12 * 16 / data, rel=0.03)
    assert any("is one datum" in warning.message for warning in plan.warnings) == warns


def test_table_entries_are_data_and_a_default_may_be_derived(tmp_path):
    (tmp_path / "c.csv").write_text("k,l,m,u\n1,0,1,2\n3,5,5,5\n")
    text = f"""param d = (1, 2, 3); param c{{1..3}} from "c.csv" (k -> l, m, u) default 2*d
        {ONE}min x; let rest = sum{{k in 1..3}} c[k] - 2*d - 5; let first = c[1]"""
    found = fflang.loads(text, base_dir=tmp_path).simulate(draws=100)[0].expressions
    assert found["rest"].values == pytest.approx(found["first"].values)
    assert 0.2 < found["first"].sd < 0.6


def test_conditions_sets_and_measures_stay():
    plan = plan_of(
        f"""param a = (1, 2, 9); set S = {{i in 1..5: i <= core(a)}}; {ONE}let cost = a*x
        min z: yager(cost) + width(a)
        let v = (if core(a) > 1.5 then a else 0) + sum{{i in S: a != 0}} upper(a) - cost""",
        draws=200,
    )
    assert (plan.objectives["z"].mean, plan.objectives["z"].sd) == (11.5, 0)
    assert plan.expressions["v"].values == pytest.approx(18)
    assert plan.expressions["cost"].sd > 1
    assert [w.message for w in plan.warnings] == ["yager(cost) is a measure, so it is the same in every draw"]


def test_ranges_bounds_tolerances_equalities_and_infinite_limits():
    plan = plan_of(
        """method ranking(level = 0)
        param cap{1..2} = [inf, interval(0, 8)]
        var x: crisp, <= [1, 3]; var y, z, w: crisp
        max x + y + z + w
        subject to
          both: 1 <= [0, 2]*y <= 1.5
          open{i in 1..2}: x <= cap[i]
          third: 3*z = 1
          soft: w <= 1 tolerance 0.25"""
    )
    held = {name: found.held for name, found in plan.constraints.items()}
    assert list(held) == list(plan.solution.constraints)
    assert list(held.values()) == pytest.approx([1 / 6, 0.75, 1, 0, 0.5], abs=SHARE)
    assert plan.constraints["both"].mean_violation == pytest.approx(1 / 6 + 3 / 8, rel=0.03)
    assert (plan.feasible, plan.constraints["soft"].mean_violation) == (0, 0.25)
    plan = plan_of("method ranking; var x: crisp; min x\nsubject to\nsame: x = [0, 4]")
    assert (plan.feasible, plan.constraints["same"].mean_violation) == pytest.approx((0, 1), abs=0.02)
    assert "equality" in plan.warnings[0].message


@pytest.mark.parametrize("unit", [1e-7, 1, 1e9])
def test_feasible_is_joint_in_any_unit(unit):
    text = "method ranking; param u; param d = [0, u]; var x: crisp; min x\nsubject to\nx >= d\n2x >= 2d\nx >= [0, u]"
    assert plan_of(text, {"u": unit}).feasible == pytest.approx(0.25, abs=SHARE)


CHOICE = """shape S = (power(2), linear); param need = (8, 10, 14); var x, y: crisp; let seen = need + (1, 1, 1)_S
    min cost: (1, 2, 6)*x + (2.9, 3, 3.1)*y\nsubject to\nenough: x + y >= need"""
METHODS = ["ranking", "ranking(rank = upper)", "glr"]


def test_draws_depend_on_the_seed_alone(monkeypatch):
    model = fflang.loads(CHOICE)
    whole = model.simulate(METHODS, draws=300)
    seen = [plan.expressions["seen"].values for plan in whole]
    assert (whole[0].solution["x"], whole[1].solution["x"]) == (10.5, 0)
    assert (seen[0] == seen[1]).all() and (seen[0] == seen[2]).all()
    assert model.simulate(METHODS, draws=300, jobs=2).to_dict() == whole.to_dict()
    assert (model.simulate("ranking", draws=300, seed=1)[0].expressions["seen"].values != seen[0]).all()
    monkeypatch.setattr(study, "_LARGE_BLOCK", 70)
    assert (model.simulate("glr", draws=100)["glr"].expressions["seen"].values == seen[0][:100]).all()


def test_memory_does_not_grow_with_draws_times_data():
    model = fflang.loads("param c{1..2000} = (1, 2, 4); var x{1..2000}: crisp, >= 1\nmin sum{i in 1..2000} c[i]*x[i]")
    model.solve()
    tracemalloc.start()
    cost = model.simulate(draws=5000)[0].objectives["objective"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 2000 * 5000 / 4
    assert (cost.mean, cost.sd) == pytest.approx((2000 * 7 / 3, math.sqrt(2000 * 7 / 18)), rel=0.04)


def test_a_method_without_a_plan_gives_its_reason():
    model = fflang.loads("var x: crisp, <= 11\nmin x\nsubject to\nx >= (8, 10, 14)")
    found = model.simulate(["componentwise", "ranking"], draws=10)
    assert (found.status, found[0].feasible, found[0].objectives) == ("ok", None, {})
    assert "infeasible" in found[0].reason and found[1].reason is None
    assert "Plan 1: there is no plan" in found.to_text()
    assert model.simulate().status == "infeasible"


def test_what_cannot_be_drawn():
    text = f"shape S = (linear, rational(2)); param c{{1..2}} = [1, (1, 1, 1)_S]; {ONE}min c[2]*x"
    plan = plan_of(text, draw="uniform")
    assert plan.feasible is None and plan.reason.startswith("c[2] cannot be drawn")
    assert "no finite variance" in plan_of(text, draws=10).warnings[0].message


@pytest.mark.parametrize(
    ("text", "options", "code", "words"),
    [
        ("max (1, 2, 3)*x\nsubject to\nx <= 4", {}, "E041", "var x: crisp"),
        (CHOICE, {"draws": 0}, "E033", "1 or more"),
        (CHOICE, {"draws": 1e12}, "E031", "--limit"),
        (CHOICE, {"seed": -1}, "E033", "0 or more"),
        (CHOICE, {"draw": "unifrom"}, "E033", "uniform"),
        (CHOICE, {"methods": []}, "E033", "no method"),
    ],
)
def test_refusals(text, options, code, words):
    with pytest.raises(fflang.ModelError) as raised:
        fflang.loads(text).simulate(**options)
    assert codes(raised.value.diagnostics) == [code]
    assert words in said(raised.value.diagnostics[0])


@pytest.mark.parametrize(
    ("model", "share"),
    [
        ("var x, y: crisp\nmax x + y\ns.t.\nx, y <= (1, 2, 3)", 0.5),
        ("var x, y: crisp\nmax x + y\ns.t.\nx <= (1, 2, 3), y <= (1, 2, 3)", 0.25),
        ("var x, y: crisp, <= (1, 2, 3)\nmax x + y", 0.5),
        ("var x, y: crisp; var z: crisp, <= 1\nmax x + y\ns.t.\nx, y <= (1, 2, 3)*z + z", 0.5),
        (
            "var x{i in 1..2}, y{i in 1..2}: crisp, <= about(i, 0.5)\nmax sum{i in 1..2} (x[i] + y[i])",
            0.25,
        ),
    ],
)
def test_a_literal_that_serves_several_variables_is_drawn_once(model, share):
    (plan,) = fflang.loads(model, method="ranking").simulate()
    assert plan.feasible == pytest.approx(share, abs=0.02)
