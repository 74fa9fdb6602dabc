"""Models beside their expected results, which come from a separate reference program, FuzzyLP and PyLexFLP.

Beside the keys of a result, a case may have `command` (in place of `solve`), `at` (values by their path in the result,
where `*` is every item of a list), `within` (a relative tolerance for those), `warns` (a word that a warning holds) and
`quiet` (there is no warning). An error has `mentions`, and `line` if it stands in the model.
"""

import json

import pytest
from support import CASES, EXAMPLES, run_json

import fflang

PAPERS = json.loads((CASES / "papers.json").read_text(encoding="utf-8"))
EXPECTED = {EXAMPLES / "papers" / f"{name}.ffl": want for name, want in PAPERS.items()}
EXPECTED |= {path: json.loads(path.with_suffix(".json").read_bytes()) for path in sorted(CASES.glob("*/*.ffl"))}
COMMANDS = [path for path, want in EXPECTED.items() if "command" in want]
SOLVES = [path for path in EXPECTED if path not in COMMANDS]
EXIT_CODES = {"optimal": 0, "partial": 0, "error": 1, "infeasible": 3, "unbounded": 3}
RESULT_KEYS = {"status", "criteria", "level", "objective", "variables", "verified"}
OTHER_KEYS = {"command", "at", "within", "warns", "quiet", "line", "mentions"}


def case_name(path):
    return f"{path.parent.name}/{path.stem}"


def near(values):
    return pytest.approx(values, abs=1e-5 + 2e-6 * max(map(abs, values), default=0))


def follow(value, steps):
    if not steps:
        return value
    if steps[0] == "*":
        return [follow(item, steps[1:]) for item in value]
    return follow(value[int(steps[0]) if isinstance(value, list) else steps[0]], steps[1:])


def is_same(got, want, within):
    if isinstance(want, list):
        return isinstance(got, list) and len(got) == len(want) and all(map(is_same, got, want, [within] * len(want)))
    if type(want) in (int, float) and type(got) in (int, float):
        return abs(got - want) <= within * max(1, abs(want))
    return type(got) is type(want) and got == want


def said(found):
    return f"{found['message']} {found['hint']}"


def assert_error(first, want, path):
    if first["file"] == str(path):
        assert first["line"] == want["line"]
    else:
        assert (path.parent / first["file"]).is_file()
        assert "line" not in want or first["line"] == want["line"]
    assert [word for word in want["mentions"] if word.replace(" ", "") not in said(first).replace(" ", "")] == []


def should_verify(got):
    """Any solution, but for one with signed spreads that warns of having failed once they were made fuzzy numbers."""
    is_excused = "spreads = signed" in got["method"] and any(found["code"] == "W005" for found in got["warnings"])
    return got["status"] in ("optimal", "partial") and not is_excused


def assert_result(got, want, path):
    assert want.keys() <= RESULT_KEYS | OTHER_KEYS
    if want.get("status") == "error":
        assert got["status"] == "error"
        assert_error(got["errors"][0], want, path)
        return
    assert got["errors"] == []
    if "status" in want:
        assert got["status"] == want["status"]
        assert got["verified"] is want.get("verified", should_verify(got))
    if "criteria" in want:
        assert got["criteria"] == near(want["criteria"])
    if "level" in want:
        assert [got["level"]] == near([want["level"]])
    if "objective" in want:
        assert next(iter(got["objectives"].values()))["points"] == near(want["objective"])
    for name, points in want.get("variables", {}).items():
        assert got["variables"][name]["points"] == near(points), name
    for place, value in want.get("at", {}).items():
        found = follow(got, place.split("/"))
        assert is_same(found, value, want.get("within", 1e-5)), f"{place} is {found}, not {value}"
    if "warns" in want:
        assert any(want["warns"] in said(warning) for warning in got["warnings"])
    if want.get("quiet"):
        assert got["warnings"] == []


def result_of(path, solver):
    try:
        return fflang.load(path).solve(solver=solver).to_dict()
    except fflang.ModelError as problem:
        return {"status": "error", "errors": [found.to_dict() for found in problem.diagnostics]}


def needs_scip(path):
    """HiGHS has neither the quadratic rows of `rog` nor the SOS1 sets of a choice without bounds."""
    model = fflang.load(path)
    return model.solve().method.startswith("rog") or "\nSOS\n" in model.compile().to_text("lp")


@pytest.mark.parametrize("solver", ["scip", "highs"])
@pytest.mark.parametrize("path", SOLVES, ids=case_name)
def test_case(path, solver):
    got, want = result_of(path, solver), EXPECTED[path]
    assert "status" in want
    if solver == "highs" and got["errors"] and got["errors"][0]["message"].startswith("HiGHS cannot"):
        assert needs_scip(path)
    else:
        assert_result(got, want, path)


@pytest.mark.parametrize("path", COMMANDS, ids=case_name)
def test_command(path):
    want = EXPECTED[path]
    command, *flags = want["command"]
    code, got = run_json(command, path, *flags)
    assert code == EXIT_CODES[want.get("status", "optimal")], got
    assert_result({"errors": [], **got}, want, path)


def test_every_paper_example_has_an_expected_result():
    assert {path.stem for path in (EXAMPLES / "papers").glob("*.ffl")} == set(PAPERS)


@pytest.mark.parametrize("path", sorted(set(EXAMPLES.glob("*/*.ffl")) - set(EXPECTED)), ids=lambda path: path.stem)
def test_other_examples_solve_cleanly(path):
    solution = fflang.load(path).solve()
    assert (solution.status, solution.verified, solution.warnings) == ("optimal", True, [])
