"""What each name means, in every place."""

import pytest
from support import CASES, EXAMPLES, codes, errors_of, said, solve

import fflang
from fflang.analysis.bindings import BoundIndex, BuiltIn, Unresolved
from fflang.analysis.names import check_names
from fflang.base.diagnostics import Errors, Source
from fflang.base.limits import Limits
from fflang.methods.presets import option_forms
from fflang.syntax import tree
from fflang.syntax.parser import parse_model


def bound(text):
    errors = Errors(patient=True)
    module = parse_model(Source("m.ffl", text), Limits(), errors)
    return module, check_names(module, option_forms(), errors), list(errors.found)


def described(use):
    if isinstance(use.meaning, BuiltIn):
        return use.meaning.sort.value
    if isinstance(use.meaning, Unresolved):
        return "nothing"
    return f"{'index' if isinstance(use.meaning, BoundIndex) else 'declared'} on {use.declared_at.line}"


def test_each_use_has_its_word_and_its_target_also_after_errors():
    _, model, errors = bound(
        """method ranking(rank = upper_cut(width))
        param width = 0.5
        param broken = (1, 2
        set S = 1..2; shape S = (linear, linear)
        param c{S} = (2, 1, 1)_{S}
        var x: free
        max z: sum{c in S} c [c]*x by width
        subject to
          abs(width)*z <= broken + lost"""
    )
    assert [(found.line, found.code) for found in errors] == [(3, "E004"), (9, "E007")]
    lines = {}
    for use in model.bindings.uses():
        lines.setdefault(use.span.line, []).append(f"{use.span.text}: {described(use)}")
    assert lines[1] == ["ranking: method", "rank: option", "upper_cut: measure", "width: declared on 2"]
    assert lines[5] == ["c: declared on 5", "S: declared on 4", "S: declared on 4"]
    assert lines[7] == [
        *["z: declared on 7", "c: index on 7", "S: declared on 4", "c: declared on 5", "c: index on 7"],
        *["x: declared on 6", "width: measure"],
    ]
    assert lines[9] == ["abs: function", "width: declared on 2", "z: declared on 7", "broken: nothing", "lost: nothing"]
    targets = [type(use.meaning) for use in model.bindings.uses() if use.span.line == 5]
    assert targets[1:] == [tree.SetDeclaration, tree.ShapeDeclaration]


def test_every_name_of_every_model_is_bound():
    for path in [*EXAMPLES.rglob("*.ffl"), *CASES.glob("compute/*.ffl"), *CASES.glob("graded/*.ffl")]:
        module, model, errors = bound(path.read_text(encoding="utf-8"))
        nodes = [node for statement in module.statements for node in tree.walk(statement)]
        names = [node for node in nodes if isinstance(node, tree.Name | tree.Call)]
        assert (errors, [node.span.text for node in names if node not in model.bindings.meanings]) == ([], []), path


def test_an_editor_gets_every_error_with_its_end():
    _, model, errors = bound("var x\nmax x\ns.t.\n" + "\n".join(f"x <= lost{at}" for at in range(80)))
    assert (len(errors), len(model.constraints)) == (80, 80)
    assert (errors[0].line, errors[0].column, errors[0].end) == (4, 6, (4, 11))


def test_an_unclosed_bracket_does_not_hide_the_statements_after_it():
    found = errors_of("var x\nparam a = (1, 2\nparam b = (3, 2, 1)\nmax x\ns.t.\nsum{i in 1..2 x <= a\nx <= lost")
    assert [(error.line, error.code) for error in found] == [(2, "E004"), (3, "E012"), (6, "E004"), (7, "E007")]


@pytest.mark.parametrize(
    "line",
    [
        "method ranking(level = lost)",
        "method ranking(rank = lost*upper)",
        "method glr(criteria = [upper_cut(lost)])",
        "method glr(compare = necessity(lost))",
        "shape S = (power(lost), linear)",
        "param p{1..2} = {1: lost} default 0",
        "param p{1..2} = [1, 2] default lost",
        "var y <= lost",
        "var y: shape lost",
        "let a = if 1 > 2 then lost",
        "assert{i in {}} lost > 0",
        "c{i in {}}: x <= 1 by necessity(lost)",
        "x <= 1 tolerance lost",
        "x <= 1 tolerance 1 weight lost",
    ],
)
def test_an_unknown_name_is_an_error_wherever_it_stands(line):
    [error] = errors_of(f"var x\nmax x\ns.t.\nx <= 1\n{line}")
    assert (error.code, error.line, "lost" in error.message) == ("E007", 5, True)


def test_names_outside_the_file_are_bound_like_those_in_it():
    model = (
        "param half = 0.5\nparam cap = 1\nparam c{1..2} = [3, 4]\nvar x: crisp\nmax x\ns.t.\nx <= (cap, cap + 2, 99)"
    )
    assert solve(model, "componentwise(compare = necessity(half))", {"cap": "sum{c in 1..2} c[c]"})["x"] == 8
    assert [e.file for e in errors_of(model, {"cap": "lost"}, method="glr(level = gone)")] == ["method=", 'data["cap"]']
    assert fflang.loads("method ranking(level = lost)\nmax 1", method="glr").solve().status == "optimal"


def test_a_shared_bound_is_read_for_each_variable():
    solution = solve("param i = 7\nvar x{i in 1..2}, y: within [0, i]\nmax x[1] + x[2] + y")
    assert (solution["x"][2], solution["y"]) == (2, 7)


def test_an_index_is_never_a_set():
    assert solve("set T = 1..3\nvar x\nmax x\ns.t.\nc{T in T}: x <= sum{s in T} s*T")["x"] == 6


@pytest.mark.parametrize(
    ("model", "optimum", "warned"),
    [
        ("var x\nmax z: 3x\ns.t.\nz <= 6", 6, False),
        ("var x\nmax 3x\ns.t.\nobjective <= 6", 6, False),
        ("var x, z\nmax z: 3x\ns.t.\nz <= 6\nx <= 5", 15, False),
        ("param z = 1\nmax z = 3x\ns.t.\nx <= z", 3, False),
        ("s.t.\nz <= 6\nx <= 5\nmax z = 3x", 6, False),
        ("max z = 3z\ns.t.\nz <= 6", 18, False),
        ("max i = sum{i in 1..2} i*x\ns.t.\ni <= 6\nx <= 5", 6, False),
        ("max z: 3x\ns.t.\nz <= 6\nx <= 5", 15, True),
    ],
)
def test_the_name_of_an_objective(model, optimum, warned):
    solution = solve(model)
    assert (solution.criteria, codes(solution.warnings)) == ([optimum], ["W001"] if warned else [])


@pytest.mark.parametrize(
    ("line", "optimum"),
    [
        ("x <= a, y <= b", 5),
        ("a <= x, y <= b", 6),
        ("x <= a, y >= b", 11),
        ("b >= x, a >= y", 5),
        ("x, y <= a, y <= b", 4),
    ],
)
def test_commas_part_constraints_or_list_variables(line, optimum):
    assert solve(f"param a = 2; param b = 3\nmax x + y\ns.t.\n{line}\ny <= 9").criteria == [optimum]


def test_a_made_up_name_never_takes_a_stated_one():
    model = "var z <= (1, 2, 3)\nvar x, y\nmax x + y\ns.t.\n"
    model += "c2: x <= 1\ny <= 2\nboth: x, y <= 7\nboth_2: x <= 8\nz_upper: z <= 9"
    limits = {name: found["right"][0] for name, found in solve(model).to_dict()["constraints"].items()}
    assert limits == {"c2": 1, "c2_2": 2, "both": 7, "both_3": 7, "both_2": 8, "z_upper": 9, "z_upper_2": 1}


def test_only_a_sum_that_binds_nothing_warns_that_it_selects():
    start = "set A = {(1, 2), (2, 1)}\nvar x{A} <= 1\nmax x[1, 2]\ns.t.\n"
    [warning] = solve(start + "c{(i, j) in A}: sum{(i, j) in A} x[i, j] <= 1").warnings
    assert "selects" in said(warning)
    assert not solve(start + "c{i in 1..2}: sum{(i, j) in A} x[i, j] <= 1").warnings
    assert not solve(start + "sum{i in 1..2, j in 1..2, (i, j) in A} x[i, j] <= 1").warnings


def test_an_index_gets_no_tilde_from_a_parameter_of_its_name():
    latex = fflang.loads("param t = (1, 2, 3)\nvar x\nmax sum{t in 1..2} t*x\ns.t.\nx <= 1").explain().to_latex()
    assert "tilde" not in latex
