"""Data from 1e-6 to 1e9 gives the right answer, and proves it."""

import random
import re
import subprocess

import awkward
import pytest
from support import codes, errors_of, require, seeds, solve

import fflang


def random_model(rng, wild):
    """Units that differ by row and column or, if `wild`, every number of its own size."""
    units = [10 ** rng.uniform(-3, 4) for _ in range(4)]

    def estimate(size):
        mode = rng.uniform(1, 3) * (10 ** rng.uniform(-6, 8.5) if wild else size)
        return f"({mode * rng.uniform(0.7, 1):.4g}, {mode:.4g}, {mode * rng.uniform(1, 1.3):.4g})"

    def row(relation):
        size = 10 ** rng.uniform(-3, 4)
        total = " + ".join(f"{estimate(size * unit)}*x{at}" for at, unit in enumerate(units))
        return total + (f" {relation} {estimate(size * 10 ** rng.uniform(-2, 3))}" if relation else "")

    return "\n".join([f"max {row('')}", "s.t.", *(row(rng.choice(["<=", "<=", "<=", ">="])) for _ in range(3))])


def exact_optimum(model, folder):
    model.compile().write(folder / "m.lp")
    command = [require("glpsol"), "--lp", folder / "m.lp", "--exact", "-w", folder / "m.sol"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "NO FEASIBLE" in output:
        return "infeasible", []
    if "UNBOUNDED" in output:
        return "unbounded", []
    return "optimal", [float(re.search(r"^s .* (\S+)$", (folder / "m.sol").read_text(), re.MULTILINE)[1])]


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize("wild", [False, True])
def test_against_rational_arithmetic(wild, solver, tmp_path):
    for seed in seeds(40):
        model = fflang.loads(random_model(random.Random(seed), wild))
        solution, (status, want) = model.solve(solver=solver), exact_optimum(model, tmp_path)
        assert solution.status == status, seed
        assert solution.criteria == pytest.approx(want, rel=1e-6, abs=0), seed
        assert (solution.verified, solution.proved, solution.warnings if want else []) == (bool(want), True, []), seed


@pytest.mark.parametrize("size", [1e-6, 1, 1e9])
def test_verified_tells_rounding_from_error_at_any_size(size):
    model = fflang.loads(f"max x\ns.t.\n3*x + 0.1*y <= (1,2,7)*{size}\ny = (0.1,0.2,0.3)*{size}")
    solution = model.solve()
    assert solution.verified
    assert model.verify({"x": solution["x"] * (1 + 1e-9), "y": solution["y"]}).verified
    assert not model.verify({"x": solution["x"] * (1 + 1e-4), "y": solution["y"]}).verified


@pytest.mark.parametrize(("low", "high"), [(2e-6, 1e-6), (1e9 + 50, 1e9)])
def test_a_narrow_infeasibility_is_proved(low, high):
    solution = solve(f"max x\ns.t.\nx + y >= {low}\nx + y <= {high}")
    assert (solution.status, solution.proved) == ("infeasible", True)


def test_a_number_that_the_solver_refuses_is_an_error_at_its_line():
    [error] = errors_of("var n, k: integer, free\nmax k\ns.t.\nk <= 5\n1e90*n + k = 9")
    assert (error.code, error.line) == ("E035", 5)


def test_a_big_constant_does_not_let_a_binary_leak():
    solution = solve("var run: binary\nvar x: crisp\nmax x - 500*run\ns.t.\nx <= 1e9*run\nx + 0.5*run <= 100")
    assert (solution.criteria, solution.verified) == ([0], True)
    costly = solve("var run: binary\nvar x, y: crisp\nmin x + 3y + 50*run\ns.t.\nx <= 1e30*run\nx + y >= 20")
    assert (costly.criteria, costly.verified) == ([60], True)


@pytest.mark.parametrize("kind", range(len(awkward.KINDS)), ids=[kind.__name__ for kind in awkward.KINDS])
def test_awkward_models(kind):
    for seed in seeds(25):
        case, solution, is_right = awkward.tried(seed * len(awkward.KINDS) + kind)
        assert is_right, case
        assert solution.proved if awkward.is_lp(case) else solution.proved is not False, case


@pytest.mark.parametrize(
    ("limit", "most"),
    [("1000.1 - 1000", 1), ("1e15 + 5 - 1e15", 50), ("sum{i in 1..100000} 0.1 - 9999.7", 3), ("0.7 - 0.4", 3)],
)
def test_a_whole_bound_forgives_only_rounding(limit, most):
    assert solve(f"var x: integer\nmax x\ns.t.\n0.1*x <= {limit}").criteria == [most]
    assert solve("var x: integer\nmax x\ns.t.\n1e9*x <= 999999999.5").criteria == [0]


def test_the_library_prints_nothing_when_a_solver_gives_up(capfd):
    errors_of("var n, k: integer, free\nmax k\ns.t.\nk <= 5\n1e90*n + k = 9")
    assert capfd.readouterr() == ("", "")


def test_a_wrong_lowering_would_not_be_verified(monkeypatch):
    from fflang.lowering import vertex

    correct = vertex._interval
    monkeypatch.setattr(vertex, "_interval", lambda k1, k2, *rest: correct(k1, k1, *rest))
    solution = solve("max x\ns.t.\n(1,2,3)*x <= (4,8,12)")
    assert (solution.verified, codes(solution.warnings)) == (False, ["W005"])


@pytest.mark.parametrize("big", ["1e9", "1e12", "1e15"])
@pytest.mark.parametrize(("charge", "want"), [(3, 17), (30, 0)])
@pytest.mark.parametrize("bounds", ["", ", within [0, 5]"])
def test_a_big_constant_on_a_count(big, charge, want, bounds):
    """One unit of n frees x, which then earns 20."""
    rows = f"x <= {big}*n\n3*x - y <= 30"
    solution = solve(f"var x, y: crisp\nvar n: crisp, integer{bounds}\nmax 2*x - {charge}*n - y\ns.t.\n{rows}")
    assert (solution.criteria, solution.verified, solution.proved) == (pytest.approx([want]), True, None)


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize("big", ["1e9", "1e12", "1e15"])
def test_big_constants_on_two_counts(big, solver):
    """m must be 1, at a cost of 9, and x earns 6. One unit of n costs 3 and frees z, which earns 9."""
    head = "var x, y, z: crisp\nvar m, n: crisp, integer, within [0, 3]\nmax 3*x + 3*z - 9*m - 3*n - 3*y"
    rows = f"x <= {big}*m - 1\n3*x - y <= 6\nz <= {big}*n\n3*z - y <= 9\nx <= 14*n + 9 + y"
    solution = fflang.loads(f"{head}\ns.t.\n{rows}").solve(solver=solver)
    assert (solution.criteria, solution.verified, solution.proved) == (pytest.approx([3]), True, None)


@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_a_big_constant_that_binds_beside_one_that_does_not(solver):
    """50,000 of z take three units of m, which cost 21. One unit of n costs 3 and frees x, which earns 20."""
    head = "var x, y, z: crisp\nvar m, n: crisp, integer\nmax 2*x - 3*n - y - 7*m"
    rows = "x <= 1e12*n\n3*x - y <= 30\nz <= 20000*m\nz >= 50000"
    solution = fflang.loads(f"{head}\ns.t.\n{rows}").solve(solver=solver)
    assert (solution.criteria, solution.verified, solution.proved) == (pytest.approx([-4]), True, None)


@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_a_search_ends_where_counts_have_no_bound(solver):
    """One unit of n costs 6 and frees both x, which earns 29/3, and z, which earns 64/3."""
    head = "var x, z, y: crisp\nvar m, n: crisp, integer\nmax x + 4*z - 10*m - 6*n - 3*y"
    rows = "1e13*m + 1e13*n >= x\n3*x - y <= 29\n1e13*n - 1 >= z\n3*z - y <= 16\nm + n >= 0\nx <= 21*n + 9 + y"
    solution = fflang.loads(f"{head}\ns.t.\n{rows}").solve(solver=solver, time_limit=60)
    assert (solution.status, solution.criteria, solution.verified) == ("optimal", pytest.approx([25]), True)
