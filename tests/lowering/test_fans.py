"""One choice for each interval, and none where it is convex, against one plain split for each product."""

import random

import numpy as np
import pytest
from oracle import Fuzzy, random_points, text
from support import seeds, solve

import fflang
from fflang.crisp.reductions import convex
from fflang.crisp.solvers import attempt
from fflang.lowering import assembly

METHODS = ["componentwise"] * 3 + ["lexicographic", "componentwise(rank = lower)", "componentwise(rank = upper)"]
CLAUSES = ["", "", "", " by necessity(0.7)", " by possibility(0.4)", " by rank"]


def random_model(seed):
    """Most have a hidden solution. Some are unbounded, some infeasible."""
    rng = random.Random(seed)
    count = rng.choice([3, 3, 4])
    hidden = {name: Fuzzy.of(random_points(rng, count)) for name in "xyz"[: rng.randint(2, 3)]}
    operands = {**hidden, "(x - y)": hidden["x"] + -hidden["y"], "(2*y + 1)": hidden["y"].by(2) + Fuzzy(1, 1)}

    def total():
        terms = [(random_points(rng, count), name) for name in rng.sample(list(operands), 2)]
        value = sum((Fuzzy.of(k).times(operands[name], "vertex") for k, name in terms), Fuzzy(0, 0))
        return " + ".join(f"{text(k)}*{name}" for k, name in terms), value.points

    lines = []
    for name in hidden:
        within = rng.choice(["", ", within [-20, 20]", ", within [-7, 300]", ", within [-12, 9]"])
        lines.append(f"var {name}: {'triangular' if count == 3 else 'trapezoidal'}, free{within}")
    lines += [f"{rng.choice(['min', 'max'])} {total()[0]}", "subject to"]
    for _ in range(rng.randint(2, 3)):
        left, points = total()
        right = points if rng.random() < 0.85 else random_points(rng, count)
        lines.append(f"{left} {rng.choice(['=', '<=', '>='])} {text(list(right))}{rng.choice(CLAUSES)}")
    return "\n".join(lines), rng.choice(METHODS)


@pytest.mark.parametrize("seed", seeds(25))
def test_against_plain_splits(seed, monkeypatch):
    monkeypatch.setattr(attempt, "_MANY_PAIRS", 1 if seed % 2 else 100)
    found = solve(*random_model(seed))
    monkeypatch.undo()
    monkeypatch.setattr(assembly, "with_fans", lambda *_: None)
    monkeypatch.setattr(convex, "idle_pairs", lambda program, _: np.zeros(len(program.pairs), dtype=bool))
    plain = solve(*random_model(seed))
    assert found.status == plain.status
    assert found.criteria == pytest.approx(plain.criteria, rel=1e-6, abs=1e-5)
    assert found.verified == bool(found.criteria)


def test_choices_grow_with_the_logarithm_of_the_products():
    rows = "\n".join(f"({-at}, 1, 20)*x = ({-2 * at - 20}, 1, 40)" for at in range(1, 16))
    program = fflang.loads(f"var x: triangular, free\nmax x\ns.t.\n{rows}").explain().to_dict()["program"]
    assert len(program["pairs"]) == 5  # 30 splits make 31 cells


CONVEX = """var x, y: triangular, free
    min (-1, 2, 3)*x + (1, 2, 4)*y by upper
    subject to
    (1, 2, 3)*x + (-2, 1, 2)*y >= 4 by necessity(1)
    (-3, -1, 1)*x + (2, 3, 5)*(x - y) <= 30 by necessity(0.9)"""


@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_only_the_convex_side_makes_a_proved_lp(solver):
    solution = solve(CONVEX, solver=solver)
    assert (solution.status, solution.verified, solution.proved) == ("optimal", True, True)
    assert solution.criteria == pytest.approx(
        [12]
    )  # x = 4 alone; y >= 0 costs 4 and takes 2, y < 0 gives 1 and takes 2
    compiled = fflang.loads(CONVEX).compile()
    assert not any(word in compiled.to_text("lp") for word in ("SOS", "General", "Binar"))
    assert compiled.warnings == []
