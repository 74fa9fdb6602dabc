"""GLPK, CBC, HiGHS and SCIP must read our MPS and LP files as the model that we solve."""

import gzip
import re

import pytest
from outside import SOLVERS, optimum
from support import CASES, EXAMPLES, codes

import fflang

WORDS = """end min max name OBJSENSE RHS BND bounds free inf infinity inflow nan nancy e e1 E12 st ST s1 sos general
binary integers MARKER subject to rows ENDATA ranges obj objective c1 _split1 größe grösse α 变量"""
NAMES = WORDS.split()
LONG = "n" * 150

# Each known trap of the two formats, with the optimum worked out by hand.
TRAPS = {
    "maximum": ("max 3x + 2y\ns.t.\nx + y <= 4\nx + 3y <= 6", 12),
    "constant in a maximum": ("max x + y + 100\ns.t.\nx + y <= 4", 104),
    "constant in a minimum": ("min x + y - 7\ns.t.\nx + y >= 4", -3),
    "all name lengths": (
        f"max {' + '.join('v' * n for n in range(1, 30))}\ns.t.\n"
        + "\n".join(f"{'r' * n}: {'v' * n} + w <= 1" for n in range(1, 30)),
        29,
    ),
    "no right side": ("var x, y: within [0, 3]\nmax x\ns.t.\nx - y <= 0", 3),
    "integer without bounds": ("var n, k: integer\nmax n + k\ns.t.\n2n + 2k <= 15", 7),
    "free integer": ("var n, k: integer, free\nmin n + k\ns.t.\n2n + 2k >= -15\nn - k = 1", -7),
    "negative upper bound": ("var x, y: crisp, free\nmax x + y\ns.t.\nx <= -2\ny <= -3\nx + y >= -90", -5),
    "negative box": ("var x: within [-5, -2]\nvar y: nonpositive\nmin x + y\ns.t.\nx + 2y >= -9", -7),
    "fractional integer bounds": ("var n, k: integer, within [0.5, 3.7]\nmax n - k", 2),
    "crossed bounds": ("max x\ns.t.\nx <= 1\nx >= 2", "infeasible"),
    "negative upper bound on a non-negative": ("max x\ns.t.\nx <= -1", "infeasible"),
    "no integer in the box": ("var n: integer, within [0.2, 0.8]\nmax n", "infeasible"),
    "binary with tighter bounds": ("var a, b, c: binary\nmax a - b + c\ns.t.\na <= 0\nb >= 1", 0),
    "range": ("min x + 2y\ns.t.\n2 <= x + y <= 3\n-1 <= x - y <= 1", 2.5),
    "infinite bounds": (
        "var x: free\nvar y: within [-inf, 4]\nvar z: within [-3, inf]\nmax y - x - z\ns.t.\nx - y >= 1",
        2,
    ),
    "no rows": ("var x: within [1, 2]\nmax x", 2),
    "no columns": ("max 5", 5),
    "empty objective": ("min 0*x\ns.t.\nx + y >= 1", 0),
    "empty true row": ("max x\ns.t.\n0*x <= 1\nx + y <= 3", 3),
    "empty false row": ("max x\ns.t.\n0*x >= 1\nx + y <= 3", "infeasible"),
    "column in no row": ("var x, y: crisp\nvar idle: within [1, 2]\nvar n: integer\nmax x\ns.t.\nx + y <= 3", 3),
    "entry given twice": ("max x + x\ns.t.\nx + y + x + 2x <= 8 + y - y", 4),
    "negative zero": ("max -0*y + x\ns.t.\n-0.0*y - x - z >= -3\n-x + z <= -0", 3),
    "round-trip precision": ("max 1e6*x\ns.t.\n3x + y <= 1/7", 1e6 / 21),
    "exponents": ("max 1e-5*x + 1e7*y\ns.t.\n1e-5*x + 2e7*y <= 3", 3),
    "long comment": (
        f"method lexicographic(criteria = [core, {', '.join(['0.123456789*ends'] * 90)}])\nmax x\ns.t.\nx + y <= 2",
        2,
    ),
    "awkward names": (
        f"var {', '.join(NAMES)}, w: crisp\nmax 0 + {' + '.join(NAMES)}\ns.t.\n"
        + "\n".join(f"{name}: w + {name} <= {at}" for at, name in enumerate(NAMES)),
        sum(range(len(NAMES))),
    ),
    "awkward fuzzy names": (
        f"var {', '.join(NAMES)}: triangular\nmax 0 + {' + '.join(NAMES)}\ns.t.\n{', '.join(NAMES)} <= (0, 1, 2)",
        len(NAMES),
    ),
    "long names": (
        f'set S = {{"{LONG}a", "{LONG}b"}}\nvar {LONG}a{{S, S}}, {LONG}b: triangular\n'
        f"max sum{{i in S, j in S}} {LONG}a[i, j] + {LONG}b\ns.t.\n"
        f"{LONG}{{i in S, j in S}}: {LONG}a[i, j] + 4*{LONG}b <= 1",
        4,
    ),
    "awkward members": (
        'set S = {"a b", "a_b", "a-b", "x[1]", "1:2", "a,b", "é", "e", -1, "_1", "*", "/", "\\", "END", ""}\n'
        "var x{S}, y: crisp\nmax sum{i in S} x[i]\ns.t.\nc{i in S}: x[i] + y <= 1",
        15,
    ),
}
MODELS = [
    *(EXAMPLES / "papers" / f"{name}.ffl" for name in ("nasseri-1", "nasseri-2", "khalifa", "kumar-7.3", "gong-5.1")),
    *(EXAMPLES / name / f"{name}.ffl" for name in ("transport", "production", "blending", "location")),
    *(EXAMPLES / "methods" / f"{name}.ffl" for name in ("free", "goals", "safety")),
    *(path for group in ("signs", "formats", "graded") for path in sorted((CASES / group).glob("*.ffl"))),
    *(CASES / "soft" / f"{name}.ffl" for name in ("werners", "goal", "two-objectives", "fuzzy-matrix")),
    *(CASES / "free" / f"{name}.ffl" for name in ("componentwise-6a", "lexicographic-7a", "no-distributing")),
]


def exported_optimum(compiled, path, solver, **options):
    negated = "W012" in codes(compiled.write(path, **options))
    found = optimum(path, solver)
    return -found if negated and found != "infeasible" else found


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("trap", TRAPS)
def test_trap(trap, ending, solver, tmp_path):
    text, want = TRAPS[trap]
    got = exported_optimum(fflang.loads(text).compile(), tmp_path / f"m.{ending}", solver)
    assert got == (want if want == "infeasible" else pytest.approx(want, abs=1e-7))


@pytest.mark.parametrize("trap", TRAPS)
def test_our_own_solve_agrees(trap):
    text, want = TRAPS[trap]
    solution = fflang.loads(text).solve()
    assert solution.status == want if want == "infeasible" else solution.criteria[0] == pytest.approx(want)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_every_stage_of_a_model(path, solver, tmp_path):
    model = fflang.load(path)
    for stage, want in enumerate(model.solve().criteria, 1):
        for ending in ("mps", "lp"):
            got = exported_optimum(model.compile(stage=stage), tmp_path / f"m.{ending}", solver)
            assert got == pytest.approx(want, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_lexicographic_order_with_bounds_is_read_by_all(solver, tmp_path):
    model = fflang.loads("var x: triangular, within [0, 9]\nmax x by upper\ns.t.\nx <= (1,2,3) by lexicographic")
    assert exported_optimum(model.compile(), tmp_path / "m.mps", solver) == pytest.approx(9)


@pytest.mark.parametrize("solver", ["cbc", "scip"])
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize(
    ("text", "want"),
    [((CASES / "free" / "no-bounds.ffl").read_text(), -4000), ("min x\ns.t.\nx >= (1,2,7) by lexicographic", 1.5)],
    ids=["free", "lexicographic"],
)
def test_sos1(text, want, ending, solver, tmp_path):
    compiled = fflang.loads(text).compile()
    assert "CBC and SCIP" in next(w.message for w in compiled.warnings if w.code == "W014")
    assert exported_optimum(compiled, tmp_path / f"m.{ending}", solver) == pytest.approx(want)


@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("path", sorted((CASES / "rog").glob("*.ffl")), ids=lambda path: path.stem)
def test_scip_reads_quadratic_rows(path, ending, tmp_path):
    model = fflang.load(path)
    square = exported_optimum(model.compile(), tmp_path / f"m.{ending}", "scip")
    assert square**0.5 == pytest.approx(model.solve().criteria[0], rel=1e-5)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_objsense(solver, tmp_path):
    compiled = fflang.loads(TRAPS["maximum"][0]).compile()
    assert compiled.write(tmp_path / "m.mps", objsense=True) == []
    assert "OBJSENSE\n    MAX\n" in (tmp_path / "m.mps").read_text()
    assert optimum(tmp_path / "m.mps", solver) == pytest.approx(12)


@pytest.mark.parametrize("number", ["1e-9", "1e15"])
def test_a_size_that_solvers_drop_or_refuse_is_named(number):
    [warning] = fflang.loads(f"max x\ns.t.\nx + y <= 1\n{number}*x + {number}*y <= 1").compile().warnings
    assert (warning.code, warning.line) == ("W004", 4)


def test_names_are_readable_and_safe():
    written = fflang.load(EXAMPLES / "transport" / "transport.ffl").compile().to_text("mps")
    assert " ship(Koln,Zurich).m served(Zurich).m 1.0\n" in written
    written = fflang.loads(TRAPS["long names"][0]).compile().to_text("mps")
    assert all(
        re.fullmatch(r"[A-Za-z0-9_(),.]{1,100}", name) for name in re.findall(r"^ [LN] (.*)", written, re.MULTILINE)
    )


@pytest.mark.parametrize("ending", ["mps", "lp"])
def test_a_file_written_in_many_parts_is_the_same(ending, monkeypatch):
    from fflang.crisp.formats import export, lp, mps

    compiled = fflang.load(EXAMPLES / "papers" / "nasseri-2.ffl").compile()
    whole = compiled.to_text(ending)
    for module, name in ((export, "PART"), (lp, "PART"), (mps, "_NARROWEST_BAND")):
        monkeypatch.setattr(module, name, 5)
    assert compiled.to_text(ending) == whole


def test_the_same_input_gives_the_same_bytes(tmp_path):
    for name in ("a.mps.gz", "b.mps.gz", "c.mps"):
        fflang.load(EXAMPLES / "methods" / "free.ffl").compile().write(tmp_path / name)
    assert (tmp_path / "a.mps.gz").read_bytes() == (tmp_path / "b.mps.gz").read_bytes()
    assert gzip.decompress((tmp_path / "a.mps.gz").read_bytes()) == (tmp_path / "c.mps").read_bytes()
