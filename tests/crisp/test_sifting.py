"""A wide LP solved on a few of its columns, against the same LP solved whole."""

import random

import pytest
from support import seeds

import fflang
from fflang.crisp.solvers import sifting

MODEL = """set I = 1..4; set J = 1..400
    param cost{{J}}; param use{{I, J}}; param need{{I}}; param growth = 1
    var x{{J}}: crisp{bounds}
    var spare: crisp, free
    min sum{{j in J}} cost[j] * x[j] + spare
    subject to
    spare >= x[1] - 3
    row{{i in I}}: sum{{j in J}} use[i, j] * x[j] {relation} growth * need[i]"""


def wide_model(seed):
    """Some are unbounded, some infeasible, and in some only dear columns make a plan feasible."""
    rng = random.Random(seed)
    bounds = rng.choice(["", "", ", within [0, 1]", ", within [0, 0.01]", ", within [-1, 0]"])
    least_cost, least_use = rng.choice([1, 1, -3]), rng.choice([0, -9])
    costs = [rng.randint(least_cost, 99) for _ in range(400)]
    uses = [[rng.randint(least_use, 9) * (rng.random() < 0.3) for _ in costs] for _ in range(4)]
    data = {"cost": costs, "use": uses, "need": [rng.randint(-2, 30) for _ in uses]}
    return fflang.loads(MODEL.format(bounds=bounds, relation=rng.choice(["=", ">=", "<="])), data)


@pytest.mark.parametrize("seed", seeds(30))
def test_against_the_whole_program(seed, monkeypatch):
    model = wide_model(seed)
    whole = model.solve(solver="highs")
    monkeypatch.setattr(sifting, "_VERY_WIDE", (0, 0))
    monkeypatch.setattr(sifting, "_CHEAPEST_IN_A_ROW", 2)
    monkeypatch.setattr("fflang.checking.proving.tries", lambda _, options: [options])  # no retry may mend it
    sifted = model.solve(solver="highs")
    assert (sifted.status, sifted.proved) == (whole.status, True)
    assert sifted.criteria == pytest.approx(whole.criteria, abs=1e-7)


@pytest.mark.parametrize("seed", seeds(10))
def test_a_sweep_against_separate_solves(seed, monkeypatch):
    model, growths = wide_model(seed), [1, 1.1, 3, 0, -2, 50, 1]
    alone = [model.with_data(growth=growth).solve() for growth in growths]
    monkeypatch.setattr(sifting, "_WIDE", (0, 0))
    monkeypatch.setattr("fflang.studies.runner._LARGE", 0)
    monkeypatch.setattr("fflang.checking.proving.tries", lambda _, options: [options])
    for step, whole in zip(model.sweep("growth", growths, solver="highs"), alone, strict=True):
        assert (step.solution.status, step.solution.proved) == (whole.status, True)
        assert step.solution.criteria == pytest.approx(whole.criteria, abs=1e-7)
