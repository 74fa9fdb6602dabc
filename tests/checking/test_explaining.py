"""Conflicts, runaways and `explain`."""

import random

import pytest
from oracle import random_points, text
from support import EXAMPLES, seeds, solve

import fflang
from fflang.checking import conflicts


def test_a_conflict_names_indices_lines_points_and_bounds():
    model = """set S = {"a", "b", "c"}
        var x{S}: triangular
        max x["a"]
        subject to
          cap{i in S}: x[i] <= (1, 2, 3)
          spare: x["a"] + x["c"] <= 50
          need: x["a"] + x["b"] - x["c"] >= (1, 2, 7)"""
    conflict = solve(model).conflict
    found = [(member.name, member.line, member.points) for member in conflict.constraints]
    assert found == [(name, line, ("the upper point",)) for name, line in (("cap[a]", 5), ("cap[b]", 5), ("need", 7))]
    assert (conflict.bounds, conflict.minimal, conflict.only_ordering) == (("x[c] >= 0",), True, False)


def test_a_conflict_of_ordering_alone():
    solution = solve("max x\ns.t.\nx + (1, 2, 5) = (4, 6, 7)")
    assert (solution.conflict.only_ordering, solution.conflict.ordering) == (True, ("x",))
    assert "rising order" in solution.warnings[0].message
    assert "compare = rank" in solution.warnings[0].hint


def test_a_conflict_of_whole_numbers_alone():
    assert solve("var n, k: integer\nmax n\ns.t.\n2n + 4k = 5").conflict.only_integers


def test_a_constraint_that_gave_a_sign_is_part_of_the_conflict():
    conflict = solve("var x: triangular, free\nmax x\ns.t.\nsign: x >= 0\nlow: (1,2,3)*x <= -1").conflict
    assert [member.name for member in conflict.constraints] == ["sign", "low"]


@pytest.mark.parametrize("seed", seeds(12))
def test_a_conflict_is_infeasible_and_minimal(seed):
    rng = random.Random(seed)
    rows = {
        f"r{at}": " + ".join(f"{text(random_points(rng, 3, -3, 6))}*{x}" for x in rng.sample("xyz", 2))
        + f" {rng.choice(['<=', '>='])} {text(random_points(rng, 3, 1, 30))}"
        for at in range(14)
    }
    traits = rng.choice(["triangular", "triangular, integer, within [0, 20]", "triangular, free"])

    def solved(names):
        return solve("\n".join([f"var x, y, z: {traits}\nmax 0\ns.t.", *(f"{name}: {rows[name]}" for name in names)]))

    conflict = solved(rows).conflict
    names = {member.name for member in conflict.constraints}
    assert (conflict.minimal, solved(names).status) == (True, "infeasible")
    assert all(solved(names - {name}).status == "optimal" for name in names)


LARGE = """set I = 1..3000\nvar x{I}, y{I}: triangular\nmax 0\ns.t.
    pair{i in I}: x[i] + y[i] >= (1, 2, 3)
    few: x[77] <= 1
    fewer: y[77] + y[78] <= (1, 1, 1.5)"""


def test_a_small_conflict_in_a_large_model():
    conflict = solve(LARGE).conflict
    assert ([member.name for member in conflict.constraints], conflict.minimal) == (["pair[77]", "few", "fewer"], True)


def test_the_search_stops_at_its_time_bound(monkeypatch):
    monkeypatch.setattr(conflicts, "SEARCH_SECONDS", 0.0)
    solution = solve(LARGE)
    assert not solution.conflict.minimal
    assert "time ran out" in str(solution)


@pytest.mark.parametrize(
    ("model", "said"),
    [
        ("max x + y\ns.t.\nx <= 4\ny >= x", "y can rise"),
        ("var x{1..2}: triangular, free\nmin (1,2,3)*x[2]\ns.t.\nx[1] = 0\nx[2] <= 4", "of x[2] can fall"),
        ("var n: integer\nmax n", "n can rise"),
    ],
)
def test_an_unbounded_model_names_a_variable(model, said):
    solution = solve(model)
    assert solution.status == "unbounded"
    assert said in solution.warnings[0].message


def test_explain_gives_reasons_cases_and_lines():
    facts = (
        fflang.loads("var x: free\nvar y\nmax (-1,2,3)*x - (1,2,3)*(y - 1)\ns.t.\nc: x >= (1,2,3,4)")
        .explain()
        .to_dict()
    )
    x = facts["variables"][0]
    assert (x["kind"], x["sign"], x["sign_reason"]) == ("trapezoidal", "nonnegative", "it follows from the constraints")
    assert "line 5" in x["kind_reason"]
    cases = [(p["coefficient"], p["operand"], p["split"]) for p in facts["products"]]
    assert cases == [("straddles 0", "non-negative", False), ("negative", "of either sign", True)]
    row = next(row for row in facts["program"]["rows"] if row["name"] == "c.m2")
    assert (row["line"], row["terms"], row["relation"], row["right_side"]) == (5, [[1, "x.m2"]], ">=", 3)


def test_a_large_model_is_summarised():
    explanation = fflang.loads(LARGE).explain()
    assert {"name": "pair", "line": 5, "columns": 0, "rows": 9000} in explanation.to_dict()["program"]["declarations"]
    assert len(str(explanation).splitlines()) < 60


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*/*.ffl")), ids=lambda path: path.stem)
def test_every_example_has_balanced_latex(path):
    latex = fflang.load(path).explain().to_latex().replace(r"\{", "").replace(r"\}", "")
    assert latex.count("{") == latex.count("}")
    assert latex.count(r"\begin{align*}") == 2


def test_latex_escapes_users_text():
    latex = fflang.loads('set S = {"50% & \\input{x}"}\nvar a_b{S}\nmax a_b["50% & \\input{x}"]').explain().to_latex()
    assert r"50\% \& \textbackslash{}input\{x\}" in latex
    assert r"\input" not in latex
    assert "a_b" not in latex
