"""Claimed solutions: from papers, from our own files, and from outside solvers."""

import pytest
from outside import optimum, solution_file
from support import CASES, EXAMPLES, codes, said

import fflang

PAPERS = EXAMPLES / "papers"
SMALL = "var x: triangular, within [0, 9]\nvar n: integer\nmax x + n\ns.t.\nc: x + 2n <= (4,6,8)"


def printed(name, **options):
    return fflang.load(PAPERS / f"{name}.ffl").verify(PAPERS / f"{name}-printed.txt", **options)


def test_nasseri_1_has_points_out_of_order():
    verdict = printed("nasseri-1", tolerance=0.01)
    assert [(v.name, v.kind) for v in verdict.violations] == [("x1", "order"), ("x3", "order"), ("x4", "order")]
    assert verdict.violations[0].size == pytest.approx(31.94 - 26.35)
    assert verdict.objective.points == pytest.approx((330, 558.3, 558.3, 803.55))
    assert verdict.shortfall == pytest.approx(513.835437 - 562.5375)


def test_nasseri_2_also_breaks_a_bound():
    verdict = printed("nasseri-2")
    assert [v.name for v in verdict.violations if v.kind == "order"] == ["x11", "x22", "x41", "x42"]
    assert [(v.name, v.size) for v in verdict.violations if v.kind == "constraint"] == [("c17", 10), ("c17", 14)]
    assert verdict.objective.points == (137, 267, 267, 419)


def test_khalifa_is_optimal():
    verdict = printed("khalifa")
    assert (verdict.status, verdict.criteria, verdict.warnings) == ("optimal", [pytest.approx(15)], [])


def test_rounded_figures_need_a_tolerance():
    model = fflang.load(PAPERS / "nasseri-1-lexicographic.ffl")
    claim = "x̃₁* = (17.27, 17.27, 17.27); x̃₂* = 2.16\nx3 = (4,64; 9,97; 16,36),\nx4 ≈ [6.36, 6.36, 6.36]."
    assert model.verify(claim.encode("utf-16")).status == "violated"
    assert model.verify(claim.encode(), tolerance=0.01).status == "optimal"


@pytest.mark.parametrize(
    ("claim", "kind", "size"),
    [
        ({"x": (4, 6, 8.5), "n": 0}, "constraint", 0.5),
        ({"x": (-1, 0, 0), "n": 0}, "bound", 1),
        ({"x": 0, "n": 0.25}, "integer", 0.25),
        ({"x": (0, 1, 3, 3), "n": 0}, "kind", 2),
        ({"x": 0, "n": (0, 1, 1)}, "kind", 1),
    ],
)
def test_each_violation(claim, kind, size):
    assert [(v.kind, v.size) for v in fflang.loads(SMALL).verify(claim).violations] == [(kind, size)]


def test_a_feasible_claim_is_measured_against_the_optimum():
    verdict = fflang.loads(SMALL).verify(b"x = (1, 2, 7/1)\nZ = (1, 2, 8)")
    assert (verdict.status, verdict.shortfall, codes(verdict.warnings)) == ("feasible", 3, ["W015", "W015"])


@pytest.mark.parametrize("solver", ["scip", "highs", "cbc"])
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize(
    "path",
    [
        PAPERS / "nasseri-1.ffl",
        PAPERS / "kumar-7.3.ffl",
        EXAMPLES / "methods" / "free.ffl",
        EXAMPLES / "methods" / "goals.ffl",
        EXAMPLES / "transport" / "transport.ffl",
        EXAMPLES / "production" / "production.ffl",
        CASES / "formats" / "awkward-names.ffl",
    ],
    ids=lambda path: path.stem,
)
def test_the_round_trip(path, ending, solver, tmp_path):
    model, file = fflang.load(path), tmp_path / f"m.{ending}"
    model.compile(stage=model.compile().stages).write(file)
    optimum(file, solver)
    verdict = model.verify(solution_file(file, solver))
    assert (verdict.status, verdict.warnings) == ("optimal", [])
    assert verdict.objective.points == pytest.approx(model.solve().objective.points, rel=1e-5)


@pytest.mark.parametrize("solver", ["scip", "highs", "cbc"])
def test_a_solver_file_of_an_infeasible_or_another_model(solver, tmp_path):
    fflang.loads(SMALL.replace("x", "y").replace("may", "max")).compile().write(tmp_path / "m.lp")
    optimum(tmp_path / "m.lp", solver)
    with pytest.raises(fflang.ModelError, match=r"no variable y\."):
        fflang.loads(SMALL).verify(solution_file(tmp_path / "m.lp", solver))
    if solver != "scip":
        fflang.loads(SMALL + "\nx + n >= 50").compile().write(tmp_path / "m.lp")
        optimum(tmp_path / "m.lp", solver)
        with pytest.raises(fflang.ModelError, match="no solution"):
            fflang.loads(SMALL).verify(solution_file(tmp_path / "m.lp", solver))


def test_name_value_lines():
    assert fflang.loads(SMALL).verify(b"# Objective value = 6\nx.l 4\nx.m 6\nx.u 8e0\nn -0\n").optimal


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (b"n = 1\nx = (1, 2)", 2, "not a number"),
        (b"n = 1\nn = 2", 2, "twice"),
        (b"n = 1\nxx = 2", 2, "did you mean x"),
        (b"n = nan", 1, "not a number"),
        (b'{"variables": {"x": \n', 2, "JSON"),
        (b'{"schema": 2, "variables": {}}', None, "schema 1"),
        (b"", None, "no solution"),
        (b"c Problem: model\n", 1, "GLPK"),
    ],
)
def test_a_bad_solution_file(content, line, words):
    with pytest.raises(fflang.ModelError) as raised:
        fflang.loads(SMALL).verify(content)
    [error] = raised.value.diagnostics
    assert (error.code, error.line) == ("E034", line)
    assert words in said(error)


def test_a_stored_schema_1_result_still_opens():
    assert fflang.load(PAPERS / "khalifa.ffl").verify(CASES / "khalifa-schema-1.json").optimal


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("soft/*.ffl"), *CASES.glob("rog/tr*.ffl")]), ids=lambda path: path.stem
)
def test_our_own_solution_is_judged_optimal(path):
    model = fflang.load(path)
    if (solution := model.solve()).status == "optimal":
        verdict = model.verify(solution)
        assert (verdict.status, verdict.criteria) == ("optimal", pytest.approx(solution.criteria))
