"""Imported models mean what their files mean, and what cannot be trusted is refused."""

import gzip
import random
import subprocess
from pathlib import Path

import outside
import pytest
from support import codes, require, run, run_json, said, seeds

import fflang
from fflang.importing import reading
from fflang.importing.agreement import agreed_reading

WRITTEN = Path(__file__).parent / "written"
MPS = """NAME plan
ROWS
 N cost
 L room
 G need
COLUMNS
 x cost -1 room 2
 x need 1
 y cost -3 room 4
RHS
 RHS room 10 need 1
BOUNDS
 UP BND x 4
ENDATA
"""
LP = """max
 gain: x + 3 y + 5
st
 room: 2 x + 4 y <= 10
 need: x >= 1
bounds
 x <= 4
end
"""
CARDS = """NAME          PLAN
ROWS
 N  COST      $ what it all costs
 L  ROOM
 G  NEED
COLUMNS
    X         COST              -1.0   ROOM               2.0
              NEED               1.0   $ the same column
    Y         COST              -3.0   ROOM               4.0
RHS
              ROOM              10.0   NEED               1.0
ENDATA
"""
SPACED = """NAME          PLAN
ROWS
 N  COST
 L  MY ROOM
COLUMNS
    MY X      COST              -7.0   MY ROOM            2.0
RHS
    RHS       MY ROOM            2.0
ENDATA
"""


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Without the separate process, which takes longer to start than these files take to read."""
    monkeypatch.setattr(reading, "read_isolated", lambda file: agreed_reading(file, tmp_path))

    def read(content, **options):
        (path := tmp_path / "problem").write_bytes(content.encode() if isinstance(content, str) else content)
        return fflang.import_model(path, **options)

    return read


def optimum(model, data=None):
    solution = fflang.loads(model.text, data).solve()
    return pytest.approx(solution.criteria[0], abs=1e-7) if solution.status == "optimal" else solution.status


def test_the_text(imported):
    assert imported(LP, costs="10%", rhs=0.05, coefficients="2.5%").text == (
        "# Imported from problem\n\n"
        "param cost_spread = 0.1\nparam rhs_spread = 0.05\nparam coefficient_spread = 0.025\n\n"
        "var x: crisp, within [0, 4]\nvar y: crisp\n\n"
        "max gain: about(1, cost_spread)*x + about(3, cost_spread)*y + 5\n\n"
        "subject to\n"
        "  room: about(2, coefficient_spread)*x + about(4, coefficient_spread)*y <= about(10, rhs_spread)\n"
        "  need: x >= about(1, rhs_spread)\n"
    )


def test_equalities_zeros_and_ones_stay_crisp(imported):
    model = imported("min\n x\nst\n a: 2 x + 3 y = 6\n b: x - y >= 0\nend", rhs=0.1, coefficients=0.1)
    assert model.text.endswith("  a: 2*x + 3*y = 6\n  b: x - y >= 0\n")
    assert codes(model.warnings) == ["W002", "W002"]


def test_a_share_is_a_parameter(imported):
    model = imported(LP.replace("y", "cost_spread"), costs="10%")
    assert model.parameters == {"costs": "cost_spread_2"}
    assert fflang.loads(model.text, {"cost_spread_2": 0.5}).solve().objective.points == (8.5, 12, 12, 15.5)


@pytest.mark.parametrize("share", ["10", 1, "-5%", "ten", "", "nan", "inf%", "1e9999999%", True])
def test_a_bad_share(share, imported):
    with pytest.raises(fflang.ModelError, match="is not a share for rhs"):
        imported(LP, rhs=share)


@pytest.mark.parametrize(
    ("name", "best"),
    [
        *[(name, 57.4) for name in ("pyomo.lp", "pyomo.mps", "glpsol.lp")],
        *[(name, 52.4) for name in ("pulp.lp", "pulp.mps", "pulp-objsense.mps")],  # PuLP writes no constant
    ],
)
def test_one_model_as_each_tool_writes_it(name, best):
    model = fflang.import_model(WRITTEN / name)
    assert (optimum(model), model.variables, model.warnings) == (best, 5, [])
    assert "max profit: " in model.text
    assert "  cap: " in model.text
    assert ("  band: 2 <= x_a_b - f <= 6" if name == "glpsol.lp" else "  band_upper: ") in model.text


@pytest.mark.parametrize("name", ["glpsol.mps", "glpsol-fixed.mps"])
def test_glpk_loses_the_direction(name):
    assert "--sense" in said(fflang.import_model(WRITTEN / name).warnings[0])
    model = fflang.import_model(WRITTEN / name, sense="max")
    assert (optimum(model), model.warnings) == (52.4, [])


def test_glpk_gives_the_constant_the_other_sign(tmp_path):
    (path := tmp_path / "in.mps").write_text(MPS.replace("BOUNDS", " RHS cost 100\nBOUNDS"))
    subprocess.run([require("glpsol"), "--freemps", path, "--wfreemps", tmp_path / "out.mps"], check=True)
    assert optimum(fflang.import_model(path)) == -107
    assert optimum(fflang.import_model(tmp_path / "out.mps")) == outside.optimum(tmp_path / "out.mps", "glpk") == 93


@pytest.mark.parametrize(
    ("content", "best"),
    [
        (gzip.compress(MPS.encode()), -7),
        (LP.replace("\n", "\r\n").encode("utf-16"), 12),
        (LP.replace("y", "größe").encode("cp1252"), 12),
        (LP.replace("y", "y[1,2]"), 12),
        (LP.replace("4 y", "3 y + y"), 12),
        (LP.replace("room:", "").replace("gain:", ""), 12),
        (LP.replace("need", "room"), 12),
        (LP.replace("x <= 4", "5 <= x <= 4"), "infeasible"),
        (LP.replace("x <= 4", "x <= 1e30").replace(">= 1", ">= -1e30"), 12.5),
        (LP.replace("x + 3 y + 5", ""), 0),
        (LP.replace("2 x + 4 y <=", "0 x >="), "infeasible"),
        ("max\n x\nst\nbounds\n -inf <= x <= -2\nend", -2),
        ("max\n x\nst\n 1e-14 x + y <= 1e-8\nbounds\n x <= 1e7\nend", 1e6),
        (MPS.replace("ROWS", "OBJSENSE MAXIMIZE\nROWS"), -1),
        (MPS.replace(" G need", "LAZYCONS\n G need"), -7),
        (MPS.replace(" G need", " N need"), -7.5),
        (MPS.replace("BOUNDS", "RANGES\n RNG room 1 need 0.5\nBOUNDS").replace("-3", "3"), 3),
        (MPS.replace(" y ", " NAME "), -7),
        (MPS.replace("COLUMNS", " columns"), -7),
        (CARDS, -7),
        (SPACED, -7),
    ],
)
def test_files_as_they_come(content, best, imported):
    assert optimum(imported(content)) == best


@pytest.mark.parametrize(
    ("content", "code", "line", "words"),
    [
        ("", "E001", None, "empty"),
        ("a,b\n1,2\n", "E001", 1, "neither"),
        ("max: 3x + 2y;\nc1: x + y <= 4;\n", "E001", 1, "not valid LP"),
        (bytes(range(256)), "E001", 2, "not text"),
        (gzip.compress(MPS.encode())[:-20], "E001", None, "cut short"),
        (MPS + "QUADOBJ\n x x 1\nENDATA\n", "E001", 15, "after ENDATA"),
        (MPS.replace("room 2", "room 2,5"), "E001", 7, "2,5"),
        (MPS.replace("room 2", "rom 2"), "E001", 7, "rom"),
        (MPS.replace("x need", "x room"), "E001", None, "duplicate"),
        (MPS.replace("UP BND x 4", "FR BND"), "E001", 13, "names no variable"),
        (MPS.replace("L room", "Lroom"), "E001", 4, "a type and a name"),
        (MPS.replace("x 4", "x -4"), "E001", 13, "negative upper bound"),
        (MPS.replace("room 2", "room 1e-25"), "E001", 7, "1e-12 or less"),
        (SPACED.replace("-7.0", "-7,5"), "E001", 6, "-7,5"),
        (MPS.replace("ROWS", "OBJNAME\n need\nROWS").replace("G need", "N need"), "E001", None, "the objective"),
        (LP.replace("4 y", "4 y + 3"), "E001", 4, "move the constant"),
        (LP.replace("end", "binary\n x\nend"), "E001", None, "the bounds of x"),
        (LP.replace("3 y", "1e999 y"), "E018", None, "infinite"),
        (MPS.replace("UP", "SC"), "E042", 13, "semi-continuous"),
        (MPS.replace("ENDATA", "SOS\n S1 s\n x 1\n y 2\nENDATA"), "E042", 14, "SOS"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "E042", 14, "quadratic objective"),
        (MPS.replace("ENDATA", "QCMATRIX room\n x x 1\nENDATA"), "E042", 14, "quadratic constraints"),
        (MPS.replace("ENDATA", "INDICATORS\n IF room x 1\nENDATA"), "E042", 14, "indicator"),
        (LP.replace("+ 5", "+ [ x ^ 2 ] / 2"), "E042", 2, "quadratic objective"),
        (LP.replace("4 y", "[ y ^ 2 ]"), "E042", 4, "quadratic constraints"),
        (LP.replace("end", "sos\n s: S1:: x:1 y:2\nend"), "E042", 8, "SOS"),
        (LP.replace("end", "semi\n x\nend"), "E042", 8, "semi-continuous"),
        (LP.replace("need:", "need: y = 1 ->"), "E042", 5, "indicator"),
    ],
)
def test_refusals(content, code, line, words, imported, capfd):
    with pytest.raises(fflang.ModelError) as raised:
        imported(content)
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == (code, line)
    assert words in said(found)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
def test_no_part_of_a_file_passes_for_all_of_it(text, imported):
    for size in range(len(text) - 1):
        with pytest.raises(fflang.ModelError):
            imported(text[:size])


def test_a_misspelt_bound_is_noticed(imported):
    (warning,) = imported(MPS.replace("BND x", "BND xx")).warnings
    assert "xx" in warning.message


def test_odd_names_stay_names(imported):
    words = "max MIN sum if then by goal weight mod in not and var param let assert about inf free crisp within e1"
    odd = ["x[1]", "x(1)", "x_1", "x_1_2", "x[-1]", "1", "...", "a·b", "x̃₁", "x1", "größe", "倉庫", "😀", "s.t.", "_a"]
    names = [*words.split(), *odd, "y;max", "y#z", 'y"', "y\x1b[0m", "y<=0", "y" * 300, "subject", "to"]
    rows = "".join(f" L {name}\n" for name in names)
    entries = "".join(f" {name} z -1 {name} 2\n" for name in names)
    sides = "".join(f" RHS {name} {2 * at}\n" for at, name in enumerate(names))
    model = imported(f"NAME\nROWS\n N z\n{rows}COLUMNS\n{entries}RHS\n{sides}ENDATA\n", costs=0, coefficients=0)
    solution = fflang.loads(model.text).solve().to_dict()
    values = {name: found["points"][0] for name, found in solution["variables"].items()}
    assert list(values.values()) == list(range(len(names)))
    assert len(solution["constraints"]) == len(names)
    kept = {"max": "max_", "x_1": "x_1", "x_1_2": "x_1_2", "x[1]": "x_1_3", "x[-1]": "x_minus1", "倉庫": "倉庫"}
    assert {old: list(values)[names.index(old)] for old in kept} == kept
    assert "var x_1_3: crisp  # x[1]\n" in model.text
    assert model.text.replace("\n", "").isprintable()


def random_mps(seed):
    rng = random.Random(seed)
    rows, columns = [f"row{at}" for at in range(rng.randint(1, 5))], [f"column{at}" for at in range(rng.randint(2, 12))]
    lines = ["NAME random", "ROWS", " N cost", *(f" {rng.choice('LLGE')} {row}" for row in rows), "COLUMNS"]
    for column in columns:
        entries = [f" {column} {row} {rng.choice([1, -1, rng.randint(-90, 90) / 8])}" for row in ["cost", *rows]]
        is_whole = rng.random() < 0.2
        lines += [" M 'MARKER' 'INTORG'", *entries, " M 'MARKER' 'INTEND'"] if is_whole else entries
    lines += ["RHS", *(f" RHS {row} {rng.randint(-9, 9)}" for row in rows), "RANGES"]
    lines += [*(f" RNG {row} {rng.choice([-6, 4])}" for row in rows if rng.random() < 0.4), "BOUNDS"]
    for column in columns:
        lower = rng.randint(-6, 2)
        lines += [f" LO BND {column} {lower}", f" UP BND {column} {lower + rng.randint(0, 9)}"]
    return "\n".join([*lines, "ENDATA\n"])


@pytest.mark.parametrize("seed", seeds(20))
def test_random_problems_against_glpk(seed, tmp_path, imported):
    (mps := tmp_path / "random.mps").write_text(random_mps(seed))
    lp = tmp_path / "random.lp"
    subprocess.run([require("glpsol"), "--freemps", mps, "--check", "--wlp", lp], check=True)
    best = outside.optimum(mps, "glpk")
    assert optimum(imported(mps.read_text())) == best
    assert optimum(imported(lp.read_text(), costs=0, rhs=0, coefficients=0)) == best


def test_the_command(tmp_path):
    (tmp_path / "plan.lp").write_text(LP)
    code, result = run_json("import", "plan.lp", "-o", "plan.ffl", "--costs", "10%", cwd=tmp_path)
    assert (code, result["variables"], result["parameters"]) == (0, 2, {"costs": "cost_spread"})
    assert run("import", "plan.lp", "--costs", "0.1", cwd=tmp_path).stdout == (tmp_path / "plan.ffl").read_text()
    code, result = run_json("import", "plan.lp", "-o", "plan.lp", cwd=tmp_path)
    assert (code, result["status"], (tmp_path / "plan.lp").read_text()) == (1, "error", LP)


def test_a_small_file_cannot_unpack_without_end(imported):
    with pytest.raises(fflang.ModelError, match="file_size limit"):
        imported(gzip.compress(b" " * 3_000_000), limits={"file_size": 100_000})


def test_a_crash_of_a_reader_is_an_error(tmp_path, monkeypatch, capfd):
    (tmp_path / "highspy.py").write_text("import os\nos.abort()")
    (path := tmp_path / "plan.lp").write_text(LP)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(fflang.ModelError, match="crashed while reading"):
        fflang.import_model(path)
    assert capfd.readouterr() == ("", "")


def test_a_refusal_keeps_its_line_across_processes(tmp_path):
    (path := tmp_path / "plan.mps").write_text(MPS.replace("room 2", "rom 2"))
    with pytest.raises(fflang.ModelError, match=r"plan\.mps:7"):
        fflang.import_model(path)
