"""Sweeps over grids, lists and sets."""

import pytest
from support import run, run_json

import fflang

MODEL = "param a = 1; param b = 1\nmax a*x\ns.t.\nx <= b tolerance 2"
BY_MEMBER = """set S = {"Köln", "a b", "007"}; param cap{S} = [3, (4,5,6), 7]; param s
    var x: crisp
    max x
    s.t. x <= cap[s]"""


def optima(steps):
    return [step.solution.criteria[0] for step in steps]


@pytest.mark.parametrize(
    "over", [["a=1,3", "b=2:3:1", "level=[1, 0]"], {"a": (1, 3), "b": range(2, 4), "level": "1,0"}]
)
def test_a_grid_runs_the_last_name_fastest(over):
    steps = fflang.loads(MODEL).sweep(over)
    want = [[a, b, level] for a in (1, 3) for b in (2, 3) for level in (1, 0)]
    assert [step["values"] for step in steps.to_dict()["steps"]] == want
    assert optima(steps) == pytest.approx([a * (b + 2 * (1 - level)) for a, b, level in want])
    assert steps.to_polars().columns[:4] == ["a", "b", "level", "status"]


@pytest.mark.parametrize("over", ["s=Köln,a b,007", 's={"Köln", "a b", "007"}'])
def test_members_need_no_value_in_the_model(over):
    code, result = run_json("sweep", "-", "--over", over, input=BY_MEMBER)
    assert (code, [(step["value"], *step["criteria"]) for step in result["steps"]]) == (
        0,
        [("Köln", 3), ("a b", 4), ("007", 7)],
    )


@pytest.mark.parametrize(
    ("over", "words"),
    [
        ("a", "not a range"),
        ("a=0:1", "not a range"),
        ("a=1,,2", "not a range"),
        ("a=(1,2,3)", "not a range"),
        ("a=1:0:1", "not a range"),
        ("a=T", "T is no set"),
        ("a=1,inf", "finite"),
        ("c=1,2", "not a scalar parameter"),
        ("level=low,high", "must be in"),
        (["a=1", "a=2"], "twice"),
        (["a=1:200:1", "b=1:200:1"], "at most 10,000"),
        ([], "nothing to sweep"),
        ({"a": 3}, "one or more"),
    ],
)
def test_bad_ranges(over, words):
    with pytest.raises(fflang.ModelError, match=words):
        fflang.loads(MODEL).sweep(over)


def test_a_failed_step_is_told_and_the_others_stand():
    done = run("sweep", "-", "--over", "a=0,2", input="param a = 1\nmax x\ns.t.\nx <= 6/a")
    assert (done.returncode, "error" in done.stdout, "optimal" in done.stdout, "-->" in done.stderr) == (
        0,
        True,
        True,
        True,
    )
    assert run("sweep", "-", "--over", "a=0", input="param a = 1\nmax x\ns.t.\nx <= 6/a").returncode == 1


def test_each_step_computes_its_sets_data_and_assertions_anew():
    model = fflang.loads(
        """param share = 0.1; param n = 2; param c{i in 1..n} = about(i, share); assert share < 0.5
        var x{i in 1..n}: crisp, <= c[i]; let all = sum{i in 1..n} x[i]; max all"""
    )
    steps = model.sweep(["share=0,0.2,0.6", "n=1,3"])
    assert [step.solution.criteria[0] for step in steps[:4]] == pytest.approx([1, 6, 0.8, 4.8])
    assert [step.errors[0].code for step in steps[4:]] == ["E040", "E040"]


@pytest.mark.parametrize("name", ["growth", "spare", "n", "q"])
def test_tables_are_read_again_only_where_a_step_bears_on_them(name, tmp_path):
    (tmp_path / "t.csv").write_text("k,m,l,r\na,4,1,2\nb,6,2,1\n")
    text = """param growth = 1; param spare = 1; param n = 1; param q = 1; shape S = (power(q), linear)
        set K from "t.csv" (k); set ALL = K union {"c"}; set T = 1..n
        param cap{ALL} from "t.csv" (k -> m, l, r)_S default spare; param worth{K}
        var x{ALL, T}: crisp; max sum{k in ALL, t in T} (if k in K then worth[k] else 1)*x[k, t]
        s.t. c{k in ALL, t in T}: x[k, t] <= growth*cap[k] by rank"""
    model = fflang.loads(text, {"worth": {"a": (1, 2, 4), "b": 3}}, base_dir=tmp_path)
    for step in model.sweep(name, [2, 3]):
        assert step.solution.to_dict() == model.with_data({name: step.value}).solve().to_dict()


@pytest.mark.parametrize("name", ["a", "b", "c", "d", "e", "f", "g", "h"])
def test_a_step_is_what_a_fresh_model_gives_wherever_the_parameter_stands(name):
    model = fflang.loads(
        """param a = 1; param b = 1; param c = 1; param d = 1; param e = 1; param f = 1; param g = 1; param h = 1
        shape S = (power(a), linear); param twice = 2*b; let half = c/2
        method ranking(level = 0)
        var first{1..d}: crisp, <= 1; var x, y: crisp, <= 9*e
        let use = twice*x + y
        max z: (3, 1, 1)_S*x + half*y + sum{i in 1..d} first[i] + sum{i in 1..3: i <= h} y
        s.t. room: use <= 20 tolerance f
        each{i in 1..g}: y + i <= 12
        cap: z <= 100
        x, y >= h"""
    )
    for step in model.sweep(name, [2, 3]):
        assert step.solution.to_dict() == model.with_data({name: step.value}).solve().to_dict()


@pytest.mark.parametrize(
    ("model", "over", "want"),
    [
        ("param level\nmax x\ns.t.\nx <= level", ["level=1,2"], [1, 2]),
        ("param a\nmax x\ns.t.\nx <= 6/a", ["a=0,2"], [None, 3]),
        ("param a\nmax x\ns.t.\nx <= 6/a/(2 - a)", ["a=0:2:1"], [None, 6, None]),
        ("param a\nmax x\ns.t.\nx <= a tolerance 1", [" level=0,1", "a=2"], [3, 2]),
        (BY_MEMBER, ["s=007,Köln"], [7, 3]),
        (BY_MEMBER.replace("a b", "a, b"), ['s="a, b",007'], [4, 7]),
        ("set S = 1..2; param c{S} = [5, 6]; param a\nmax x\ns.t.\nx <= c[a]", ["a=2,1"], [6, 5]),
    ],
)
def test_a_swept_parameter_needs_no_value_whatever_its_first_step_is(model, over, want):
    code, result = run_json("sweep", "-", *(f"--over={text}" for text in over), input=model)
    assert (code, [(step.get("criteria") or [None])[0] for step in result["steps"]]) == (0, want)


@pytest.mark.parametrize(
    ("over", "words"),
    [("unit=UNIT", "UNIT is not declared"), ("unti=1,2", "called unti"), ("level=0,1", "unit has no value")],
)
def test_a_mistake_in_the_range_is_told_before_the_missing_value(over, words):
    done = run("sweep", "-", "--over", over, input="set UNITS = 1..2; param unit\nmax x\ns.t.\nx <= unit")
    assert done.returncode == 1 and words in done.stderr


@pytest.mark.parametrize("arguments", [(None,), ({1: [1]},), (["a=1,2"], [5, 6])])
def test_arguments_of_the_wrong_sort(arguments):
    with pytest.raises(fflang.ModelError):
        fflang.loads(MODEL).sweep(*arguments)
