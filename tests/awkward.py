"""Models with awkward numbers whose answers are known: from a twin with plain numbers, or by enumeration.

usage: python tests/awkward.py COUNT [FIRST_SEED]
"""

import itertools
import random
import sys
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import fflang

METHODS = [
    "componentwise",
    "ranking",
    "glr",
    "weighted",
    "lexicographic",
    "lexicographic(criteria = [core, width])",
    "componentwise(compare = necessity(0.8))",
    "ranking(compare = jimenez(0.6), ties = narrowest)",
    "maxmin",
    "rog(tau = 0)",
]
FAR = ["1e15", "1e20", "1e30", str(2**63 - 1)]


class Case(NamedTuple):
    text: str
    method: str
    status: str
    criteria: list
    within: float = 1e-6
    unit: float = 1.0


class Plain:
    """A small model with one-digit numbers, which can be written in other units and with more terms."""

    def __init__(self, rng, whole=None):
        self.rng, self.method = rng, rng.choice(METHODS)
        count = rng.randint(2, 4)
        whole = rng.random() < 0.25 if whole is None else whole
        self.kinds = [
            rng.choice(["integer"] * 2 * whole + ["crisp", "triangular", "trapezoidal"]) for _ in range(count)
        ]
        self.sense = rng.choice(["max", "min"])
        self.costs = [self.number(1, 9) for _ in range(count)]
        self.rows = []
        for at in range(rng.randint(2, 4)):
            relation = "<=" if at == 0 and rng.random() < 0.9 else ">=" if at == 1 else rng.choice(["<=", ">="])
            uses = [self.number(1, 9) if at == 0 or rng.random() < 0.7 else self.number(-3, 0) for _ in range(count)]
            limit = self.number(40, 99) if relation == "<=" else self.number(1, 9)
            self.rows.append((uses, relation, limit, rng.randint(1, 5) if self.method == "maxmin" else 0))

    def number(self, low, high):
        return sorted(self.rng.randint(low, high) for _ in range(self.rng.choice([1, 3, 3, 4])))

    def text(self, rows=None, columns=None, objective=0, more=(), traits="", terms=lambda: "", declared=()):
        """`rows`, `columns` and `objective` are exponents of ten."""

        def written(points, exponent):
            return "(" + ", ".join(f"{point}e{exponent}" for point in points) + ")"

        def total(numbers, exponent):
            units = columns or [0] * len(numbers)
            return " + ".join(f"{written(k, exponent + units[at])}*x{at}" for at, k in enumerate(numbers)) + terms()

        lines = [*declared, *(f"var x{at}: {kind}{traits}" for at, kind in enumerate(self.kinds))]
        lines += [f"{self.sense} {total(self.costs, objective)}", "subject to"]
        for (uses, relation, limit, tolerance), exponent in zip(self.rows, rows or itertools.repeat(0), strict=False):
            soft = f" tolerance {tolerance}e{exponent}" if tolerance else ""
            lines.append(f"{total(uses, exponent)} {relation} {written(limit, exponent)}{soft}")
        return "\n".join([*lines, *more])

    def twin(self, text=None):
        return fflang.loads(text or self.text()).solve(self.method, solver="auto")

    def like_twin(self, text):
        twin = self.twin()
        return Case(text, self.method, twin.status, twin.criteria, 1e-5 if "rog" in self.method else 1e-6)


def far_limits(rng):
    plain, far = Plain(rng), rng.choice(FAR)
    if plain.twin().status in ("unbounded", "partial"):
        return binding_limit(rng)
    forms = [f"x0 <= {far}", f"x0 + 2*x1 <= {far}", f"-x1 >= -{far}", f"(1,2,3)*x1 - x0 <= {rng.choice(FAR)}"]
    boxed = rng.random() < 0.4 and plain.method != "glr"  # under signed spreads, a box bounds more points
    text = plain.text(more=rng.sample(forms, rng.randint(1, 3)), traits=f", within [0, {far}]" if boxed else "")
    return plain.like_twin(text)


def binding_limit(rng):
    """The far limit is all that bounds the objective."""
    far, (a, b, c) = rng.choice(FAR), (rng.randint(1, 9) for _ in range(3))
    row = rng.choice([f"y <= {far}", f"x + y <= {far}", f"y - x <= {far}"])
    text = f"var x, y: crisp\nmax ({a}, {a + 1}, {a + 2})*y - x\nsubject to\nx >= {b}\nx <= {b + c}\n{row}"
    return Case(text, rng.choice(["componentwise", "ranking"]), "optimal", [(a + 1) * float(far)])


def other_units(rng):
    plain = Plain(rng)
    rows = [rng.randint(-6, 9) for _ in plain.rows]
    columns = [0 if kind == "integer" or rng.random() < 0.5 else rng.randint(-4, 6) for kind in plain.kinds]
    objective = 0 if plain.method.startswith(("rog", "maxmin")) else rng.choice([0, rng.randint(-6, 9)])
    case = plain.like_twin(plain.text(rows, columns, objective))
    return case._replace(criteria=[value * 10.0**objective for value in case.criteria], unit=10.0**objective)


def cancelling_sums(rng):
    def zero():
        parts = [Decimal(rng.randint(1, 9999)).scaleb(rng.randint(-3, 3)) for _ in range(rng.randint(2, 4))]
        return "(" + " + ".join(f"{part:f}" for part in parts) + f" - {sum(parts):f})"

    plain, count, share = Plain(rng), rng.choice([3, 70, 1000]), Decimal(rng.randint(1, 99)).scaleb(-2)
    more = [
        f"{zero()} = 0",
        f"{zero()}*x0 <= 0",
        f"{zero()}*x1 >= 0",
        f"sum{{i in 1..{count}}} {share} = {share * count}",
    ]
    more.append(f"x0 + {zero()[1:-1]} >= 0 by possibility(1)")
    return plain.like_twin(plain.text(more=rng.sample(more, 3), terms=lambda: f" + {zero()}*x0"))


def forbidden_pairings(rng):
    size, big = rng.choice([3, 4]), 10 ** rng.randint(6, 12)
    cost = {}
    for pair in itertools.product(range(size), repeat=2):
        mode = rng.randint(10, 14)
        is_forbidden = pair[0] == pair[1] or rng.random() < 0.2
        cost[pair] = (big,) * 3 if is_forbidden else (mode - rng.randint(0, 9), mode, mode + rng.randint(0, 9))
    method, measures = rng.choice(
        [
            ("lexicographic(criteria = [core, width])", lambda a, m, d: [m, d - a]),
            ("lexicographic", lambda a, m, d: [m, a - d, a + d]),
            ("glr", lambda a, m, d: [m, a - d, a + d]),
            ("componentwise", lambda a, m, d: [Fraction(a + 2 * m + d, 4)]),
            ("ranking", lambda a, m, d: [Fraction(a + 2 * m + d, 4)]),
            ("weighted", lambda a, m, d: [Fraction(5 * m + 2 * (a - d) + 3 * (a + d), 10)]),
        ]
    )
    plans = ([cost[pair] for pair in enumerate(order)] for order in itertools.permutations(range(size)))
    best = min(measures(*map(sum, zip(*plan, strict=True))) for plan in plans)
    table = [[cost[i, j] for j in range(size)] for i in range(size)]
    text = f"""set N = 1..{size}\nparam cost{{N, N}} = {table}\nvar x{{N, N}}: {rng.choice(["crisp", "binary"])}
        min sum{{i in N, j in N}} cost[i,j]*x[i,j]
        subject to row{{i in N}}: sum{{j in N}} x[i,j] = 1; column{{j in N}}: sum{{i in N}} x[i,j] = 1"""
    return Case(text, method, "optimal", list(map(float, best)), 1e-13)


def forbidden_option(rng):
    """A variable that would ease a constraint, at a cost that rules it out."""
    plain, big = Plain(rng), f"1e{rng.randint(6, 12)}"
    twin = plain.twin()
    # Under maxmin the option pays at any cost if it raises the level that can be reached, or if whole numbers leave
    # the goal room to buy a trace of it. The twin is then another model.
    may_pay = plain.method == "maxmin" and (
        "integer" in plain.kinds or not any(row["level"] == 1 for row in twin.to_dict().get("payoff", ()))
    )
    if twin.status != "optimal" or plain.method.startswith("rog") or may_pay:
        return forbidden_pairings(rng)
    extra = iter([f" {'-' if plain.sense == 'max' else '+'} {big}*spare", " - spare"])
    return plain.like_twin(plain.text(terms=lambda: next(extra, ""), declared=["var spare: crisp"]))


def whole_bounds(rng):
    price, count = (
        Decimal(rng.randint(1, 999)).scaleb(-rng.randint(1, 4)),
        rng.randint(1, 999) * 10 ** rng.randint(0, 6),
    )
    budget, sense, relation = price * count, *rng.choice([("max", "<="), ("min", ">=")])
    names = rng.choice([["x"], ["x"], ["x", "y"]])
    row = " + ".join(f"{price:f}*{name}" for name in names) + f" {relation} {budget:f}"
    if len(names) == 1 and rng.random() < 0.3:
        row = f"x {relation} {budget:f}/{price:f}"
    text = f"var {', '.join(names)}: integer\n{sense} {' + '.join(names)}\nsubject to\n{row}"
    return Case(text, rng.choice(["componentwise", "ranking"]), "optimal", [count], 1e-15)


def big_switches(rng):
    """A fixed charge whose big constant is far above what the other constraints allow."""
    plain = Plain(rng, whole=False)
    if plain.sense == "min" and plain.method == "componentwise":  # the costs alone keep the amounts small
        plain.rows = [row for row in plain.rows if row[1] == ">=" and min(min(k) for k in row[0]) > 0]
    elif plain.rows[0][1] != "<=" or plain.method.startswith(("glr", "rog")):
        return whole_bounds(rng)
    charge = f" {'-' if plain.sense == 'max' else '+'} {rng.randint(1, 60)}*run"

    def text(big):
        extra = iter([charge])
        more = [f"x0 + x1 <= {big}*run by points"]
        return plain.text(more=more, terms=lambda: next(extra, ""), declared=["var run: binary"])

    if plain.method.startswith(("ranking", "weighted", "componentwise(")):  # these leave an upper point open
        plain.method = "componentwise"
    twin = plain.twin(text(500))
    return Case(text(rng.choice(["1e6", "1e9", "1e12", *FAR])), plain.method, twin.status, twin.criteria)


KINDS = [far_limits, other_units, cancelling_sums, forbidden_pairings, forbidden_option, whole_bounds, big_switches]


def tried(seed):
    """The case, its solution or error, and whether that is right."""
    rng = random.Random(seed)
    case = KINDS[seed % len(KINDS)](rng)
    solver = rng.choice(["scip", "auto"] if case.method.startswith("rog") else ["scip", "highs", "auto"])
    try:
        solution = fflang.loads(case.text).solve(case.method, solver=solver)
    except fflang.ModelError as problem:
        return case, problem, False
    is_right = (solution.status, len(solution.criteria)) == (case.status, len(case.criteria)) and all(
        abs(got - want) <= case.within * max(abs(want), case.unit)
        for got, want in zip(solution.criteria, case.criteria, strict=True)
    )
    was_normalised = case.method == "glr" and "raw_spreads" in solution.to_json()
    return case, solution, is_right and (solution.verified or not case.criteria or was_normalised)


def is_lp(case):
    return not ("integer" in case.text or "binary" in case.text or case.method.startswith("rog"))


if __name__ == "__main__":
    counts, first = Counter(), int(sys.argv[2]) if sys.argv[2:] else 0
    for seed in range(first, first + int(sys.argv[1])):
        case, found, is_right = tried(seed)
        proved = getattr(found, "proved", False)
        counts.update(models=1, wrong=not is_right, LPs=is_lp(case), proved_LPs=is_lp(case) and bool(proved))
        if not is_right or proved is False:
            said = (
                found.diagnostics[0].message
                if isinstance(found, Exception)
                else (found.status, found.criteria, found.verified)
            )
            print(
                seed,
                KINDS[seed % len(KINDS)].__name__,
                case.method,
                case.status,
                case.criteria,
                said,
                f"proved: {proved}",
            )
    print(", ".join(f"{count:,} {name.replace('_', ' ')}" for name, count in counts.items()))
