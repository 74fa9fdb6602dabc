"""Claimed solutions: from papers, from our own files, and from outside solvers."""

import highspy
import pytest
from outside import optimum, solution_file
from python_calamine import CalamineWorkbook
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


@pytest.mark.parametrize("text", [SMALL, SMALL.replace("max", "min")], ids=["some zeros", "all zeros"])
def test_a_sparse_highs_file(text, tmp_path):
    model, file = fflang.loads(text), tmp_path / "m.sol"
    model.compile().write(tmp_path / "m.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "m.mps"))
    highs.run()
    highs.writeSolution(str(file), 4)  # the sparse style
    assert "sparse" in file.read_text()
    assert model.verify(file).objective == model.solve().objective
    with pytest.raises(fflang.ModelError, match="cut short"):
        model.verify(b"Model status\nOptimal\n# Columns -2 sparse\nx.u 8 2\n")


def test_a_result_longer_than_a_sheet_reads_back(tmp_path, monkeypatch):
    monkeypatch.setattr("fflang.render.sheets._SHEET_ROWS", 4)
    model = fflang.loads("var x{1..10}: crisp\nmax sum{i in 1..10} x[i]\ns.t.\nc{i in 1..10}: x[i] <= i")
    model.solve().write(tmp_path / "r.xlsx")
    verdict = model.verify(tmp_path / "r.xlsx")
    assert (verdict.status, verdict.criteria, verdict.warnings) == ("optimal", [55], [])


def test_a_result_wider_than_a_sheet_is_whole(tmp_path):
    text = (
        "param k = 1; set N = 1..5600\nvar x{N}: triangular\nmax sum{i in N} x[i]\ns.t.\nc{i in N}: x[i] <= k*(i,2i,3i)"
    )
    steps = fflang.loads(text).sweep("k", [1, 2])
    steps.write(tmp_path / "r.xlsx")
    book, found = CalamineWorkbook.from_path(tmp_path / "r.xlsx"), {}
    for name in book.sheet_names[:-1]:
        header, *rows = book.get_sheet_by_name(name).to_python()
        assert [row[0] for row in rows] == [1, 2]
        found |= {heading: [row[at] for row in rows] for at, heading in enumerate(header)}
    want = steps.to_polars().to_dict(as_series=False)
    assert len(want) > 16_384
    assert found == {name: ["" if cell is None else cell for cell in cells] for name, cells in want.items()}


BY_CITY = 'var x{{"Москва"}, 1..2}: crisp, within [0, 4]\nmax x["Москва", 1] - x["Москва", 2]'


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text.replace(",1,", ",1.0,"),
        lambda text: text + "Total,,,4,4,4,4\n",
        lambda text: text.replace("\n", "\n,,,t,t,t,t\n", 1),
    ],
    ids=["keys as decimals", "a total", "units"],
)
def test_a_result_that_went_through_a_spreadsheet(edit):
    model = fflang.loads(BY_CITY)
    text = edit(model.solve().to_csv())
    assert text != model.solve().to_csv()
    verdict = model.verify(text.encode())
    assert (verdict.status, verdict.criteria, verdict.warnings) == ("optimal", [4], [])


def test_a_result_between_fences():
    model = fflang.loads(BY_CITY)
    assert model.verify(f"```json\n{model.solve().to_json()}```\n".encode()).optimal


def test_a_result_in_another_code_page():
    model = fflang.loads(BY_CITY)
    with pytest.raises(fflang.ModelError, match="another code page"):
        model.verify(model.solve().to_csv().encode("cp1251"))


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


@pytest.mark.parametrize(
    "path", sorted([*CASES.glob("soft/*.ffl"), *CASES.glob("rog/tr*.ffl")]), ids=lambda path: path.stem
)
def test_our_own_solution_is_judged_optimal(path):
    model = fflang.load(path)
    if (solution := model.solve()).status == "optimal":
        verdict = model.verify(solution)
        assert (verdict.status, verdict.criteria) == ("optimal", pytest.approx(solution.criteria))


@pytest.mark.parametrize(("peak", "holds"), [(9.7e-8, True), (1e-3, False)])
def test_a_solver_may_leave_noise_in_a_zero(peak, holds, tmp_path):
    (tmp_path / "plan.sol").write_text(f"x.l 0\nx.m {peak}\nx.u 0\ny.l 3\ny.m 3\ny.u 3\n")
    model = fflang.loads("var x, y: triangular\nmax y - x\ns.t.\nx + y <= 3")
    assert model.verify(tmp_path / "plan.sol").verified == holds
