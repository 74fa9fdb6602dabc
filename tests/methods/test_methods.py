"""Degrees, soft constraints, goals, stages and sweeps."""

import itertools
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor

import pytest
from oracle import random_points, text
from scipy.optimize import linprog
from support import EXAMPLES, codes, seeds, solve

import fflang
from fflang.methods.presets import PRESETS

GRADED = ["possibility", "necessity", "credibility", "jimenez"]
COMPARISONS = [
    "points",
    "rank",
    "slack",
    "lexicographic",
    *(f"{name}({d})" for name in GRADED for d in (0, 0.3, 0.8, 1)),
]


def random_rows(rng, count, relations):
    def total(low):
        return " + ".join(f"{text(random_points(rng, count, low, 9))}*x{at}" for at in range(3))

    rows = [
        f"{total(-3)} {rng.choice(relations)} {text(random_points(rng, count, 5, 40))} tolerance {rng.randint(0, 6)}"
        for _ in range(3)
    ]
    return "\n".join([f"max {total(-2)}", "s.t.", *rows, "x0 + x1 + x2 <= 30"])


@pytest.mark.parametrize(
    "method", [*(f"compare = {name}(d)" for name in GRADED), "level = d", "level = d, compare = rank"]
)
def test_a_higher_degree_or_level_never_improves_the_optimum(method):
    for seed in seeds(8):
        rng = random.Random(seed)
        kind = rng.choice(["crisp", "integer", "triangular, within [0, 30]"])
        model = f"param d = 0\nvar x0, x1, x2: {kind}\n" + random_rows(rng, rng.choice([3, 4]), ["<=", "<=", ">=", "="])
        steps = fflang.loads(model).sweep("d=0:1:0.2", method=f"componentwise({method})")
        assert all(step.solution.verified or step.status == "infeasible" for step in steps)
        optima = [step.solution.criteria[0] if step.status == "optimal" else -float("inf") for step in steps]
        assert all(later <= earlier + 1e-7 for earlier, later in itertools.pairwise(optima)), model


@pytest.mark.parametrize("comparison", COMPARISONS)
def test_crisp_data_gives_the_ordinary_lp(comparison):
    for seed in seeds(5):
        rng = random.Random(seed)
        costs, less, more, equal = ([rng.randint(1, 9) for _ in range(3)] for _ in range(4))
        want = linprog([-c for c in costs], [less, [-a for a in more]], [60, -10], [equal], [25])
        lines = [" + ".join(f"{a}*x{at}" for at, a in enumerate(row)) for row in (costs, less, more, equal)]
        solution = solve("max {}\ns.t.\n{} <= 60\n{} >= 10\n{} = 25".format(*lines), f"ranking(compare = {comparison})")
        assert solution.criteria == (pytest.approx([-want.fun]) if want.success else [])


@pytest.mark.parametrize(
    ("comparison", "most", "least"),
    [
        ("possibility(0.75)", 25, 17.5),
        ("necessity(0.75)", 12.5, 35),
        ("credibility(0.25)", 30, 15),
        ("credibility(0.875)", 12.5, 35),
        ("jimenez(0.75)", 18.75, 26.25),
    ],
)
def test_each_degree_uses_the_right_side_of_the_cut(comparison, most, least):
    assert solve(f"var x: crisp\nmax x\ns.t.\nx <= (10, 20, 40) by {comparison}")["x"] == most
    assert solve(f"var x: crisp\nmin x\ns.t.\nx >= (10, 20, 40) by {comparison}")["x"] == least


def test_degrees_and_tolerances_may_depend_on_the_index():
    model = """method componentwise(level = 0.5)
        param sure{1..3} = [0.25, 0.5, 1]
        var x{1..3}: crisp
        max sum{i in 1..3} x[i]
        s.t. c{i in 1..3}: x[i] <= (10, 20, 40) tolerance 2*(i - 1) by credibility(sure[i])"""
    solution = solve(model)
    assert list(solution["x"].values()) == [30, 21, 12]
    assert solution.satisfaction == {"c[2]": 0.5, "c[3]": 0.5}


@pytest.mark.parametrize(("sense", "x"), [("max", 11), ("min", 9)])
def test_a_soft_equality_gives_both_ways(sense, x):
    assert solve(f"{sense} x\ns.t.\nx = 10 tolerance 4", "ranking(level = 0.75)")["x"] == x


@pytest.mark.parametrize(
    ("model", "level", "x"),
    [
        ("max x - 100\ns.t.\nx <= 10 tolerance 4", 0.5, 12),
        ("min x\ns.t.\nx >= 10 tolerance 4", 0.5, 8),
        ("max a: x\nmax b: 2x + 1\ns.t.\nx <= 10", 1, 10),
        ("max x\ns.t.\nx <= 10 tolerance 4\nx >= 11", 0.5 * 6 / 7, 14 - 4 * 3 / 7),
        ("min x goal 2 tolerance 4\ns.t.\nx >= 5", 0.25, 5),
        ("max a: x goal 4\nmin b: x\ns.t.\nx <= 10", 0.6, 4),
        ("method maxmin(level = 0.25)\nmax x\ns.t.\nx <= 10 tolerance 4", 0.25, 13),
        ("method maxmin(range = tanaka)\nmin x\ns.t.\nx >= 10 tolerance 4", 0.6, 8.4),
    ],
    ids=["negative", "minimum", "no conflict", "level 1 infeasible", "goal", "hard goal", "capped", "tanaka"],
)
def test_maxmin(model, level, x):
    solution = solve(model, None if "method" in model else "maxmin")
    assert (solution.status, solution.verified) == ("optimal", True)
    assert (solution.level, float(solution["x"])) == pytest.approx((level, x))
    assert min(solution.satisfaction.values()) == pytest.approx(level)


def test_maxmin_shows_its_payoff_table():
    solution = solve("max a: x\nmax b: y\ns.t.\nx + y <= 10\nx <= 8", "maxmin")
    assert [row["values"] for row in solution.to_dict()["payoff"]] == [{"a": 8, "b": 2}, {"a": 0, "b": 10}]
    assert "pay-off table" in str(solution)


def test_maxmin_failures():
    assert solve("max x\ns.t.\nx >= 1 tolerance 1", "maxmin").runaway.variable == "x"
    conflict = solve("max z: x goal 20\ns.t.\nc: x <= 10 tolerance 4\nx <= 99", "maxmin").conflict
    assert {member.name for member in conflict.constraints} == {"z", "c"}


def in_order(smaller, larger):
    keys = [[b, a - d, a + d] for a, b, d in (smaller, larger)]
    return keys[0] <= keys[1]


@pytest.mark.parametrize("seed", seeds(10))
def test_lexicographic_order_against_enumeration(seed):
    rng = random.Random(seed)
    k, limit, weights = random_points(rng, 3, 1, 3), random_points(rng, 3, 2, 9), [rng.randint(-3, 3) for _ in range(3)]
    relation = rng.choice(["<=", ">="])
    allowed = [
        x
        for x in itertools.combinations_with_replacement(range(7), 3)
        if in_order(*[[a * b for a, b in zip(k, x, strict=True)], limit][:: 1 if relation == "<=" else -1])
    ]
    by = "{}*lower + {}*core + {}*upper".format(*weights)
    model = f"""var x: triangular, integer, within [0, 6]
        max x by {by}
        s.t. {text(k)}*x {relation} {text(limit)} by lexicographic"""
    best = [max(sum(w * p for w, p in zip(weights, x, strict=True)) for x in allowed)] if allowed else []
    assert solve(model).criteria == pytest.approx(best)


@pytest.mark.parametrize("size", [1, 1e4, 1e9])
def test_lexicographic_order_at_any_size_of_slack(size):
    model = f"max x by upper\ns.t.\nx <= (1, 2, 3) by lexicographic\nx <= {size}*(5, 6, 7)"
    solution = solve(model)
    assert solution.verified
    assert solution.criteria == pytest.approx([7 * size])


def test_lexicographic_order_can_be_unbounded():
    assert solve("max x by upper\ns.t.\n(1,2,3)*x <= (1e4, 2e4, 3e5) by lexicographic").status == "unbounded"


def test_ties_narrowest():
    model = fflang.load(EXAMPLES / "papers" / "kumar-7.2.ffl")
    plain, narrow = model.solve(), model.solve("ranking(ties = narrowest)")
    assert narrow.criteria == pytest.approx(plain.criteria)
    assert narrow["x1"].points == pytest.approx([23 / 9] * 4)


@pytest.mark.parametrize("method", PRESETS)
def test_ties_narrowest_keeps_the_optimum_of_every_method(method):
    model = fflang.loads("max (1,2,3)*x + y\ns.t.\nx + y <= (3,4,6)\nz <= (1,2,3)\nx + y + z <= 20")
    plain, narrow = model.solve(method), model.solve(f"{method}(ties = narrowest)")
    assert narrow.criteria == pytest.approx(plain.criteria)
    assert narrow["z"].rank("width") == pytest.approx(0, abs=1e-9)


def test_min_prefers_the_wider_of_equal_cores_unless_told():
    model = "min x\ns.t.\nx >= (1,2,3)\nx <= (2,2,5)"
    assert solve(model, "lexicographic")["x"].points == (1, 2, 2, 5)
    assert solve(model, "lexicographic(criteria = [core, width])")["x"].points == (2, 2, 2, 3)


@pytest.mark.parametrize(
    "method",
    [
        *PRESETS,
        "glr(spreads = nonnegative)",
        "ranking(criteria = [0.3*lower + 0.7*upper, -(core - ends/2)], compare = necessity(0.25))",
    ],
)
def test_the_reported_method_reads_back_as_itself(method):
    model = fflang.loads("max x\ns.t.\nx <= (1,2,3)")
    reported = model.solve(method).method
    assert model.solve(reported).method == reported


def test_an_option_without_effect_gets_a_warning():
    assert codes(solve("max x\ns.t.\nx <= 1", "lexicographic(rank = mean, level = 0.5)").warnings) == ["W002"] * 2


def test_a_sweep_keeps_infeasible_steps_and_counts_in_decimals():
    steps = fflang.loads("max x\ns.t.\nx <= 10 tolerance 4\nx >= 11").sweep("level=0:1:0.1")
    assert [step.value for step in steps] == [at / 10 for at in range(11)]
    assert [step.status for step in steps] == ["optimal"] * 8 + ["infeasible"] * 3
    assert steps.to_polars()["x.value"].to_list() == [
        *(pytest.approx(14 - 0.4 * at) for at in range(8)),
        None,
        None,
        None,
    ]


@pytest.mark.parametrize("start", ["spawn", "fork"])
def test_a_process_pool_runs_the_steps_without_the_files(start, tmp_path):
    for path in (EXAMPLES / "production").iterdir():
        (tmp_path / path.name).write_bytes(path.read_bytes())
    model = fflang.load(tmp_path / "production.ffl")
    for path in tmp_path.iterdir():
        path.unlink()
    with ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        steps = model.sweep("horizon", [2, 3, 9], executor=pool)
    assert [step.status for step in steps] == ["optimal", "optimal", "error"]
    assert steps.to_dict() == model.sweep("horizon", [2, 3, 9]).to_dict()


def test_compare():
    comparison = fflang.load(EXAMPLES / "papers" / "kumar-7.3.ffl").compare()
    assert [entry.method for entry in comparison] == list(PRESETS)
    assert comparison["ranking"].rank == pytest.approx(6.892096)
    assert "product = tangent" in comparison["componentwise"].reason
    assert comparison.to_dict()["methods"][0]["status"] == "not applicable"


@pytest.mark.parametrize("method", ["maxmin", "compromise(gamma = 1)"])
@pytest.mark.parametrize("constant", ["0", "1e10", "-3e12"])
def test_a_constant_in_an_objective_hides_no_conflict(constant, method):
    solution = solve(f"var x, y: crisp\nmax a: x + {constant}\nmax b: y\ns.t.\nx + y <= 4", method)
    assert (solution.verified, solution.proved) == (True, True)
    assert [solution.criteria[0], float(solution["x"])] == pytest.approx([0.5, 2])
