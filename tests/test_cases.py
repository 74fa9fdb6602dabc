"""Models beside their expected results, which come from a separate reference program, FuzzyLP and PyLexFLP."""

import json

import pytest
from support import CASES, EXAMPLES, said

import fflang

PAPERS = json.loads((CASES / "papers.json").read_text(encoding="utf-8"))
EXPECTED = {EXAMPLES / "papers" / f"{name}.ffl": want for name, want in PAPERS.items()}
EXPECTED |= {path: json.loads(path.with_suffix(".json").read_bytes()) for path in sorted(CASES.glob("*/*.ffl"))}


def near(values):
    return pytest.approx(values, abs=1e-5 + 2e-6 * max(map(abs, values)))


def assert_result(got, want):
    assert got["status"] == want["status"]
    if "criteria" in want:
        assert got["criteria"] == near(want["criteria"])
    if "level" in want:
        assert [got["level"]] == near([want["level"]])
    if "objective" in want:
        assert next(iter(got["objectives"].values()))["points"] == near(want["objective"])
    for name, points in want.get("variables", {}).items():
        assert got["variables"][name]["points"] == near(points), name
    assert got["verified"] == want.get("verified", got["verified"])


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_case(path, solver):
    want = EXPECTED[path]
    try:
        solution = fflang.load(path).solve(solver=solver)
    except fflang.ModelError as problem:
        first = problem.diagnostics[0]
        if first.message.startswith("HiGHS cannot"):
            assert path.parent.name in ("free", "rog")
            return
        assert want["status"] == "error", problem
        assert first.line == want.get("line", first.line)
        assert all(word.replace(" ", "") in said(first).replace(" ", "") for word in want["mentions"])
    else:
        assert_result(solution.to_dict(), want)


def test_every_paper_example_has_an_expected_result():
    assert {path.stem for path in (EXAMPLES / "papers").glob("*.ffl")} == set(PAPERS)


@pytest.mark.parametrize("path", sorted(set(EXAMPLES.glob("*/*.ffl")) - set(EXPECTED)), ids=lambda path: path.stem)
def test_other_examples_solve_cleanly(path):
    solution = fflang.load(path).solve()
    assert (solution.status, solution.verified, solution.warnings) == ("optimal", True, [])
