"""The checker accepts true evidence, and rejects each kind of false evidence."""

import random

import numpy as np
import pytest
from attrs import evolve
from oracle import random_points, text
from support import codes, seeds, solve

import fflang
from fflang.checking import proving
from fflang.checking.certificates import proves_infeasible, proves_optimal, proves_unbounded
from fflang.crisp.outcome import Duals, Outcome, Status
from fflang.crisp.program import NO_COST
from fflang.crisp.solvers.options import SolverOptions

TRANSPORT = """param cost{1..3, 1..3} = [[4, 6, 9], [5, 3, 7], [8, 6, 2]]
    var x{1..3, 1..3}: crisp
    min sum{i in 1..3, j in 1..3} cost[i, j]*x[i, j]
    subject to
      out{i in 1..3}: sum{j in 1..3} x[i, j] = 1
      into{j in 1..3}: sum{i in 1..3} x[i, j] = 1"""


def program_of(model):
    assembly = fflang.loads(model)._posed(None).assemble()
    return assembly.program.aimed_at(assembly.targets[0][0])


def solved(program, solver="auto"):
    return proving.solve_lp(program, SolverOptions(solver))


def random_program(seed):
    rng = random.Random(seed)

    def total():
        return " + ".join(f"{text(random_points(rng, 3, -2, 9))}*x{at}" for at in range(3))

    rows = [f"{total()} {rng.choice(['<=', '<=', '>='])} {text(random_points(rng, 3, 1, 40))}" for _ in range(3)]
    return program_of("\n".join([f"max {total()}", "s.t.", *rows]))


@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_mutated_evidence_is_rejected(solver):
    met = set()
    for seed in seeds(80):
        program, rng = random_program(seed), np.random.default_rng(seed)
        found = solved(program, solver)
        assert found.proved, seed
        met.add(found.status)
        anything = rng.normal(size=program.rows.size) * 10.0 ** rng.integers(-3, 9)
        if found.status == Status.INFEASIBLE:
            assert not proves_optimal(program, rng.random(program.columns.size), anything), seed
            continue
        assert not proves_infeasible(program, anything), seed
        some = solved(evolve(program, cost=NO_COST)).values
        if found.status == Status.UNBOUNDED:
            assert not proves_optimal(program, some, anything), seed
            assert not proves_unbounded(program, some, -found.ray), seed
            assert not proves_unbounded(program, some - 1, found.ray), seed
            continue
        values, duals = found.values, found.duals.rows
        assert not proves_infeasible(program, duals), seed
        assert not proves_unbounded(program, values, values - some), seed
        if (loss := program.cost.at(some)[0] - found.cost) > 1e-3:
            slightly_worse = values + (some - values) * 1e-5 * max(abs(found.cost), 1) / max(loss, abs(found.cost))
            assert not proves_optimal(program, some, duals), seed
            assert loss < abs(found.cost) or not proves_optimal(program, slightly_worse, duals), seed
        if found.cost:
            assert not proves_optimal(program, values, duals * 1.001), seed
            assert not proves_optimal(program, values, duals * 0.999), seed
            assert not proves_optimal(program, values * 1.001, duals), seed
    assert met == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}


@pytest.mark.parametrize("shift", [0, 1e3, 1e9, 1e12, 1e17, 1e30])
def test_huge_duals_do_not_hide_a_gain(shift):
    program = program_of(TRANSPORT)
    worse = np.eye(3)[[1, 0, 2]].ravel()
    fitting = np.array([6.0, 5, 2, 0, 0, 0])  # these leave no cost on the worse plan's own columns
    assert proves_optimal(program, np.eye(3).ravel(), np.array([4.0, 3, 2, 0, 0, 0]))
    assert not proves_optimal(program, worse, fitting + np.repeat([shift, -shift], 3))


def test_a_ray_must_not_live_on_tolerances():
    program = program_of("var x, y: crisp\nmax x - y\ns.t.\nx - y <= 1")
    assert not any(proves_unbounded(program, np.zeros(2), np.array([1 + gain, 1])) for gain in (0, 1e-12, 1e-9, 1e-3))


def test_a_combination_must_not_live_on_tolerances():
    program = program_of("var x, y: crisp\nmax x\ns.t.\nx - y >= 1\nx - 1.00000001y <= 0")
    assert not proves_infeasible(program, np.array([1.0, -1.0]))


def lying(monkeypatch, lie, times):
    honest, calls = proving.attempt, []

    def attempt(program, options):
        calls.append(options)
        return lie(honest(program, options)) if len(calls) <= times else honest(program, options)

    monkeypatch.setattr(proving, "attempt", attempt)
    return calls


LIES = {
    "a worse plan": lambda found: found._replace(values=np.eye(3)[[1, 0, 2]].ravel()),
    "infeasible": lambda found: Outcome(Status.INFEASIBLE, duals=Duals(np.ones(6), np.zeros(9))),
    "unbounded": lambda found: Outcome(Status.UNBOUNDED, ray=np.ones(9)),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_false_claim_is_tried_again_with_the_other_solver(lie, monkeypatch):
    calls = lying(monkeypatch, LIES[lie], 1)
    solution = solve(TRANSPORT, solver="scip")
    assert (solution.status, solution.criteria, solution.proved, solution.warnings) == ("optimal", [9], True, [])
    assert (calls[-1].solver, calls[-1].strict) == ("highs", True)


def test_a_claim_that_never_holds_is_not_proved(monkeypatch):
    calls = lying(monkeypatch, LIES["a worse plan"], 99)
    solution = solve(TRANSPORT)
    assert (solution.proved, solution.to_dict()["proved"], codes(solution.warnings)) == (False, False, ["W017"])
    assert "optimal, verified, NOT proved" in str(solution)
    assert {(call.solver, call.scaled) for call in calls} == {(s, b) for s in ("scip", "highs") for b in (True, False)}


@pytest.mark.parametrize(
    ("model", "status", "proved"),
    [
        ("var x: integer\nmax x\ns.t.\n2x <= 3", "optimal", None),
        ("var x, y: integer\nmax x\ns.t.\n2x + 2y = 3", "infeasible", None),
        ("var x, y: integer\nmax x\ns.t.\nx + y <= -1", "infeasible", True),
        ("var x, y: integer\nmax 1.00000001x - y\ns.t.\nx - y <= 1", "unbounded", None),
        ("method rog\nmax (1,2,3)*x\ns.t.\nx <= 4", "optimal", None),
        ("method maxmin\nmax x\ns.t.\nx <= 4 tolerance 2", "optimal", True),
        (
            "method lexicographic(criteria = [core, upper])\nmax (1,2,3)*x\ns.t.\nx <= 4 by possibility(1)",
            "partial",
            True,
        ),
    ],
)
def test_what_can_be_proved(model, status, proved):
    solution = solve(model)
    assert (solution.status, solution.proved) == (status, proved)


def test_a_second_criterion_that_the_plan_does_not_have_is_not_verified(monkeypatch):
    from fflang.methods import stages

    honest = stages.Run._reached

    def reached(run, stage, values):
        honest(run, stage, values)
        run.criteria[-1] += len(run.criteria) - 1

    monkeypatch.setattr(stages.Run, "_reached", reached)
    solution = solve("method maxmin\nmax x\ns.t.\nx <= 4 tolerance 2")
    assert (solution.verified, "scaled objectives" in solution.warnings[0].message) == (False, True)
