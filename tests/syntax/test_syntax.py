"""Each way of writing a model gives the same answer."""

import pytest
from support import codes, errors_of, solve

import fflang

PLAIN = "max (1,2,4)*x1 + 2*x2\nsubject to\n  x1 + x2 <= (3,4,6)\n  x1 - 2*x2 <= 1\n"


@pytest.mark.parametrize(
    "text",
    [
        "MAXIMISE z: (1,2,4)x1 + 2x2; S.T. x1 + x2 <= (3,4,6); x1 - 2x2 <= 1;",
        "max z = (1,2,4) ⊗ x̃₁ ⊕ 2·x̃₂\nSubject To:\nx̃₁ ⊕ x̃₂ ⪯ (3,4,6)\nx̃₁ ⊖ 2×x̃₂ ≤ 1\nx̃₁, x̃₂ ≥ 0",
        "max:\n(1,2,4)*x1\n+ 2*x2 # a comment\n\ns.t.\nx1 +\nx2\n<= (3,\n4,6)\nx1\n- 2*x2 <=\n1",
        "max (1,2,4)*x1\n - -2x2\ns.t.\na:\nx1 + x2 <= (3,4,6)\n-x1 + 2x2 >= −1",
        "max (2,1,2)_LR*x1 + 4/2x2 subject to (3,4,6) >= x1 + x2; x1 >= 0, x2 >= 0, x1 - x2*2 <= 1",
        "max\t(2,1,2)_{LR}x1\u00a0+\u200b2x2\r\ns.t.\r\nx1+x2<=(3,4,6)\rx1-2x2<=1e0",
        "max k*x1 + 2*x2\ns.t.\nx1 + x2 <= limit\nparam limit = k + 2\nx1 - 2*x2 <= .5*2\nparam k = (1,2,4)",
    ],
)
def test_spellings(text):
    assert solve(text).objective.points == pytest.approx(solve(PLAIN).objective.points)


WORDS = """name end limit level core width method shape set param var max min sum by goal tolerance from default sheet
matrix within free integer crisp binary in then else and or not if subject to rank auto st"""


@pytest.mark.parametrize("word", WORDS.split())
def test_words_stay_usable_as_names(word):
    model = (
        f"var {word}, y: crisp\nmax 2*{word} + y\nsubject to\n{word}: {word} + y <= 4\n{word} <= 3\ny + 3{word} >= 1"
    )
    assert solve(model)[word] == 3
    assert solve(f"param {word} = 3\nmax x\nsubject to\nx <= {word}\nx >= 1")["x"] == 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, ending, tmp_path):
    (tmp_path / "m.ffl").write_bytes(PLAIN.replace("x1", "größe").replace("\n", ending).encode(encoding))
    assert fflang.load(tmp_path / "m.ffl").solve()["größe"] == solve(PLAIN)["x1"]


def test_a_relation_inside_a_condition_does_not_end_a_constraint():
    assert solve("param t = 2\nmax x\ns.t.\n(if t > 1 then x else 0)\n- 3 <= 1")["x"] == 4


@pytest.mark.parametrize(
    ("model", "kinds"),
    [
        ("max x + y\ns.t.\nx + y <= 3", {"x": "crisp", "y": "crisp"}),
        ("max x\ns.t.\nx <= (1,2,3)\ny <= 1\nx, y >= 0", {"x": "triangular", "y": "crisp"}),
        ("max x\ns.t.\nx + y <= (1,2,3)\ny + z <= (1,2,3,4)", dict.fromkeys("xyz", "trapezoidal")),
        ("var x\nvar y: trapezoidal\nvar n: integer\nmax x\ns.t.\nx + y + n <= 1", {"x": "trapezoidal", "n": "crisp"}),
        ("param p = 2*q\nparam q = (1,2,3)\nmax x\ns.t.\nx <= p", {"x": "triangular"}),
        ("max x\ns.t.\nx <= 4 tolerance (1,2,3)", {"x": "crisp"}),
    ],
)
def test_inferred_kinds(model, kinds):
    variables = solve(model).to_dict()["variables"]
    assert {name: variables[name]["kind"] for name in kinds} == kinds


def test_inferred_shapes():
    start = "method ranking\nshape A = (power(2), linear)\nshape B = (linear, power(3))\n"
    model = fflang.loads(start + "max (2,1,1)_A*x - (2,1,1)_B*y\ns.t.\nx + y <= (4,1,1)_A")
    shapes = [variable["shape"] for variable in model.explain().to_dict()["variables"]]
    assert shapes == ["(power(2), linear)", "(linear, power(3))"]
    assert "_A" in str(solve(start + "max x\ns.t.\nx <= (4,1,1)_A by points"))
    [error] = errors_of(start + "max x\ns.t.\nx <= (4,1,1)_A\nx <= (4,1,1)_B")
    assert (error.code, "var x" in error.hint) == ("E016", True)


@pytest.mark.parametrize(
    ("product", "expression", "points"),
    [
        ("vertex", "(1,2,3)*(2,4,5)", (2, 8, 8, 15)),
        ("tangent", "(1,2,3)*(2,4,5)", (0, 8, 8, 14)),
        ("vertex", "1/(1,2,4,5)", (0.2, 0.25, 0.5, 1)),
        ("tangent", "1/(1,2,4,5)", (0.25 - 1 / 16, 0.25, 0.5, 0.75)),
        ("vertex", "(2,4,6)/-2", (-3, -2, -2, -1)),
    ],
)
def test_constants_fold_under_the_product(product, expression, points):
    model = f"param k = {expression}\nvar x: crisp, within [1, 1]\nmax k*x"
    assert solve(model, f"componentwise(product = {product})").objective.points == pytest.approx(points)


@pytest.mark.parametrize("model", ["max x²\ns.t.\nx2 <= 1", "max 2e1 + e1\ns.t.\ne1 <= 1", "max y\ns.t.\ny + ỹ <= 1"])
def test_lookalikes_get_a_warning(model):
    assert codes(solve(model).warnings) == ["W001"]


def test_a_line_of_20000_terms():
    names = [f"x{at}" for at in range(20_000)]
    compiled = fflang.loads(f"max {' + '.join('(1,2,3)' + name for name in names)}\ns.t.\nx0 + x1 <= 1").compile()
    assert compiled.columns == 60_000


NEW_WORDS = "let assert weight mod div union diff inter cross prod setof exists forall inf abs card data min max"


@pytest.mark.parametrize("word", NEW_WORDS.split())
def test_no_new_word_is_reserved(word):
    lines = [
        "var @, y: crisp",
        "max 2 @ - y by upper",
        "subject to",
        "@{i in 1..2}: y + 2 @ <= 4 + 2*i",
        "@ - y <= 9",
        "y <= 2 @ by rank",
        "y <= sum{i in 1..2} @",
        "y <= if 1 > 0 then 2 @ else @",
        "y <= 3 @ tolerance 1",
    ]
    assert solve("\n".join(lines).replace("@", word)).criteria == [6]
    indexed = "set S = 1..2\nvar @{S}\nparam p{S} = 1\nmax sum{i in S} @[i]\ns.t.\n@[1] + 2 @[2] <= 4"
    assert solve(indexed.replace("@", word)).criteria == [4]


def test_new_forms_go_on_over_line_ends():
    model = """set A = {1, 2} union
          {3}
          diff {2}
        param top = max{i in A}
          i
          ^ 2
        let net = x
          - 1
        max net
        subject to
        max(1, 2)*x
          - 1 <= top"""
    assert solve(model).criteria == [4]


def test_a_model_as_ampl_writes_it():
    model = """set S := 1..2; param c{i in S} := 2^i; var x{S} integer >= 0, <= 3;
        maximize gain: sum{i in S} c[i]*x[i];
        s.t. one: x[1] <= 1; s.t. both{i in S: i > 1}: x[i] + x[i-1] <= 3;"""
    assert solve(model).criteria == [12]


@pytest.mark.parametrize(
    ("ending", "words"),
    [
        ("data;\nset S := a b;\nparam c := a 1 b 2;\nend;", '{"nut": 4'),
        ("set S := a b c;\nparam c := a 1 b 2;", '{"nut": 4'),
        ("param : c d := a 1 2;", '{"nut": 4'),
        ("set T := (a, b) (b, c);", '{"nut": 4'),
        ("solve;", "fflang solve"),
        ("display x;", "let"),
        ("var y = 2*x;", "let"),
        ("param n integer > 0;", "assert"),
        ("param d{S} >= 0;", "assert"),
    ],
)
def test_ampl_that_has_no_twin_gets_a_hint(ending, words):
    data = None if "set S" in ending else {"S": ["a"], "c": {"a": 1}}
    found = errors_of(f"set S; param c{{S}}; var x;\nmaximize z: sum{{i in S}} c[i]*x;\n{ending}", data)
    assert all(words in error.hint for error in found), found
