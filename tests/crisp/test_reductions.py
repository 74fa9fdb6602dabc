"""Each reduction carries back values, duals and rays that prove the program it was given."""

import random

import numpy as np
import pytest
from attrs import evolve
from oracle import random_points, text
from support import seeds

import fflang
from fflang.checking.certificates import proves_infeasible, proves_optimal, proves_unbounded, reduced_costs
from fflang.checking.proving import solve_lp
from fflang.crisp.outcome import Status
from fflang.crisp.program import NO_COST
from fflang.crisp.reductions.bounds import RowsToBounds
from fflang.crisp.reductions.fixed import DropFixedColumns
from fflang.crisp.reductions.increments import StepsForPoints
from fflang.crisp.reductions.scaling import ScaleCost, ScaleMatrix
from fflang.crisp.solvers.options import SolverOptions


def random_program(seed):
    rng = random.Random(seed)

    def total():
        return " + ".join(f"{text(random_points(rng, 3, -2, 9))}*{name}" for name in "xyk")

    lines = ["var x: triangular; var y: trapezoidal; var k: crisp, within [2, 2]", f"max {total()}", "s.t."]
    lines += [f"{total()} {rng.choice(['<=', '>='])} {text(random_points(rng, 3, 1, 90))}*1e6" for _ in range(2)]
    lines.append(f"3*x {rng.choice(['<=', '>=', '='])} {text(random_points(rng, 3, 1, 9))}*1e6")
    assembly = fflang.loads("\n".join(lines))._posed(None).assemble()
    return assembly.program.aimed_at(assembly.targets[0][0])


@pytest.mark.parametrize("kind", [RowsToBounds, StepsForPoints, DropFixedColumns, ScaleMatrix, ScaleCost])
def test_the_way_back(kind):
    met = set()
    for seed in seeds(60):
        program, reduction = random_program(seed), kind()
        assert reduction.applies(program)
        found = reduction.back(solve_lp(reduction.rewrite(program), SolverOptions()))
        met.add(found.status)
        if found.status == Status.UNBOUNDED:
            some = solve_lp(evolve(program, cost=NO_COST), SolverOptions()).values
            assert proves_unbounded(program, some, found.ray), seed
            continue
        is_optimal = found.status == Status.OPTIMAL
        left, sizes = reduced_costs(program, found.duals.rows, is_optimal)
        if is_optimal:
            assert (np.abs(found.duals.columns - left) <= 1e-9 * sizes.max()).all(), seed
            assert proves_optimal(program, found.values, found.duals.rows), seed
            assert found.cost == pytest.approx(program.cost.at(found.values)[0]), seed
        else:
            assert proves_infeasible(program, found.duals.rows), seed
    assert met == {Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED}
