"""Lowered forms, evaluated at random solutions, equal plain fuzzy arithmetic."""

import random

import numpy as np
import pytest
from attrs import evolve
from oracle import MEMBERSHIP, Fuzzy, four, random_points, text
from support import seeds

import fflang
from fflang.checking.arithmetic import evaluate
from fflang.checking.searching import find_any
from fflang.crisp.solvers.options import SolverOptions
from fflang.fuzzy.measures import POINTS, YAGER, measure

KINDS = {"crisp": 1, "triangular": 3, "trapezoidal": 4}
RANGES = {"nonnegative": (0, 9), "nonpositive": (-9, 0), "free": (-9, 9)}
MEASURES = [*POINTS, YAGER, measure("lower_cut", 0.3), measure("upper_cut", 0.3)]


class Generator:
    """Builds an expression as text, and its value by the oracle."""

    def __init__(self, rng, product, curved):
        self.rng, self.product = rng, product
        self.shapes = {name: rng.choices(list(MEMBERSHIP) if curved else ["linear"], k=2) for name in "AB"}
        self.lines = [f"method componentwise(product = {product})"]
        self.lines += [f"shape {name} = ({left}, {right})" for name, (left, right) in self.shapes.items()]
        self.variables = []
        for at in range(5):
            kind, sign, shape = rng.choice(list(KINDS)), rng.choice(list(RANGES)), rng.choice("AB")
            points = random_points(rng, KINDS[kind], *RANGES[sign])
            self.lines.append(f"var x{at}: {kind}, {sign}" + f", shape {shape}" * (kind != "crisp"))
            self.variables.append((f"x{at}", kind, sign, points, Fuzzy.of(points, self.shapes[shape])))
        self.fuzzy_products = product == "tangent" or not curved

    def number(self, crisp):
        points = random_points(self.rng, 1 if crisp else self.rng.choice([3, 4]))
        if crisp or self.rng.random() < 0.5:
            return f"({text(points)})" if crisp else text(points), Fuzzy.of(points)
        shape = self.rng.choice("AB")
        parts = [*points[1:-1], points[1] - points[0], points[-1] - points[-2]]
        return f"{text(parts)}_{shape}", Fuzzy.of(points, self.shapes[shape])

    def term(self, depth):
        rng = self.rng
        if depth and rng.random() < 0.3:
            if self.product == "tangent":  # a bracket needs a known sign
                sign = rng.choice(["nonnegative", "nonpositive"])
                chosen = [v for v in self.variables if v[2] == sign]
                inner = " + ".join(["0", *(v[0] for v in chosen)]), sum((v[4] for v in chosen), Fuzzy(0, 0))
            else:
                inner = self.expression(depth - 1)
            written, k = self.number(crisp=not self.fuzzy_products or rng.random() < 0.2)
            return f"{written}*({inner[0]})", k.times(inner[1], self.product)
        if rng.random() < 0.15:
            return self.number(crisp=False)
        name, kind, sign, _, value = rng.choice(self.variables)
        allowed = kind == "crisp" or (self.fuzzy_products and (sign != "free" or self.product == "vertex"))
        written, k = self.number(crisp=not allowed or rng.random() < 0.2)
        return rng.choice([f"{written}*{name}", f"{name}*{written}"]), k.times(value, self.product)

    def expression(self, depth):
        written, value = self.term(depth)
        for _ in range(self.rng.randint(0, 3)):
            sign, (more, added) = self.rng.choice("+-"), self.term(depth)
            written, value = f"{written} {sign} {more}", value + (added if sign == "+" else -added)
        return written, value


def columns_at(assembly, points):
    """The variables' columns, and the sign choices that they leave."""
    program = assembly.program
    lower, upper = program.columns.lower.copy(), program.columns.upper.copy()
    lower[assembly.point_columns] = upper[assembly.point_columns] = points
    if not len(program.pairs):
        return lower
    fixed = evolve(program, columns=program.columns._replace(lower=lower, upper=upper))
    return find_any(fixed, SolverOptions()).values


@pytest.mark.parametrize("curved", [False, True])
@pytest.mark.parametrize("product", ["vertex", "tangent"])
def test_forms_and_the_verifier_agree_with_the_oracle(product, curved):
    for seed in seeds(150):
        generator = Generator(random.Random(seed), product, curved)
        written, value = generator.expression(2)
        model = "\n".join([*generator.lines, f"max {written}"])
        assembly = fflang.loads(model)._posed(None).assemble()
        points = np.array([four(variable[3]) for variable in generator.variables], dtype=float).T
        want = pytest.approx([*value.points, value.yager, *value.cut(0.3)], abs=1e-6)
        columns = columns_at(assembly, points)
        assert [assembly.forms[0].measured(m).at(columns)[0] for m in MEASURES] == want, model
        program = assembly.problem.program
        checked = evaluate(
            program.objectives[0].value, program.variables.shaped(points), product, assembly.operand_signs
        )
        assert [m.of(checked)[0] for m in MEASURES] == want, model


@pytest.mark.parametrize(
    ("constraint", "rows"),
    [
        ("(1,2,3)*t + u <= (4,5,9)", 3),
        ("(1,2,3,4)*t + u <= (4,5,9)", 4),
        ("2*c + k <= 9", 1),
        ("2*c + k <= (7,8,9)", 1),
        ("(1,2,3)*c + k <= 9", 3),
        ("(1,1,3)*c + k = 9", 2),
        ("2*c + k = 9 by possibility(0.5)", 1),
        ("2*c + k = 9 by jimenez(0.3)", 1),
        ("(1,2,3)*t + u >= (4,5,9) by slack", 2),
        ("t + u <= 4 by rank", 1),
    ],
)
def test_no_row_is_emitted_twice(constraint, rows):
    model = fflang.loads(f"var t, u: triangular\nvar c, k: crisp\nmax t\nsubject to\n{constraint}")
    assert sum(row["role"] == "constraint" for row in model.explain().to_dict()["program"]["rows"]) == rows
