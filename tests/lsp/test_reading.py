"""Hover, definitions, references and the outline."""

import pytest

MODEL = """shape S = (power(2), linear)
set S = {"a", "b`c"}
param cost{S} = [(3,1,1)_S, (4,1,2)_S]
var x{S}; var y: free
let spent = sum{i in S} cost[i]*x[i]
min total: spent + abs(-2)*y
subject to
  floor{i in S}: x[i] >= 1
  -5 <= y <= 5
method ranking(rank = mean)
"""


def marked(word, text=MODEL):
    """The cursor goes where `word` has its `|`."""
    assert word.replace("|", "") in text
    return text.replace(word.replace("|", ""), word, 1)


def test_a_variable_shows_what_was_inferred_and_why(client):
    text = "max (1,2,3)*x + 2*y\nsubject to\n  x + |y <= (1,2,3,4)"
    assert client.open(text).hover("kind:").splitlines()[-5:] == [
        "declared by its use on line 1",
        "",
        "- kind: `trapezoidal` (it is linked to a trapezoidal number on line 3)",
        "- shape: `(linear, linear)` (the numbers linked to it have these sides)",
        "- sign: `nonnegative` (the default)",
    ]


@pytest.mark.parametrize(
    ("word", "wanted"),
    [
        ("*|x[i]", "- shape: `(power(2), linear)` (its coefficients have these sides)"),
        ("*x|[i]", "- elements: `2`"),
        ("*|y", "- sign: `free` (declared)"),
        ("co|st[i]", "- value: `cost[a] = (3, 1, 1)_S`"),
        ("in |S", "- members: `` {a, b`c} `` (2 in all)"),
        ("_|S", "shape S = (power(2), linear)"),
        ("cost[|i]", "i in S"),
        ("|spent +", "let spent = sum{i in S} cost[i]*x[i]"),
        ("|abs", "the size of x"),
        ("|floor", "floor{i in S}: x[i] >= 1"),
        ("|ranking", "`product = tangent`"),
        ("|mean", "a measure"),
    ],
)
def test_hover(client, word, wanted):
    assert wanted in client.open(marked(word)).hover(wanted)


def test_a_sign_may_follow_from_the_constraints(client):
    text = "method ranking\nvar x: free\nmin (1,2,3)*|x\nsubject to x >= 1 by points"
    assert "`nonnegative` (it follows from the constraints)" in client.open(text).hover("sign:")


def test_a_method_that_does_not_fit_hides_no_facts(client):
    client.open("method ranking\nvar x: free\nmin (1,2,3)*|x")
    assert client.diagnostics()[0]["code"] == "E023"
    assert "- sign: `free` (declared)" in client.hover()


def test_facts_of_an_earlier_text_say_so(client):
    assert "earlier" not in client.open("max (1,2,3)*|x").hover("triangular")
    stale = client.edit("max (1,2,3)*|x\nsubject to x <=").hover()
    assert "triangular" in stale
    assert "earlier text" in stale
    assert "earlier" not in client.edit("max 2*|x").hover("`crisp`")


@pytest.mark.parametrize(
    ("data", "traits", "wanted"),
    [
        ("param c{S}", "", "kind: `not yet known`"),
        ("param c{S}", ": binary", "kind: `crisp, integer`"),
        ("param c{S} = [1, 2]", "", "kind: `crisp`"),
        ("param c{S} = [[1, 2], 3]", "", "kind: `trapezoidal`"),
        ('param c{S} = {"a": (1, 2, 3)}', "", "kind: `triangular` ("),
        ("param c{S} = 2", "", "kind: `crisp` (all its data is crisp)"),
        ("param c{S} = (1, 2, 3)", "", "kind: `triangular` (it is linked to a triangular number"),
        ("param c{S} default (1, 2, 3)", "", "kind: `triangular or trapezoidal`"),
        ("param b{S}; param c{s in S} = b[s] * (1, 2, 3, 4)", "", "kind: `trapezoidal`"),
        ("param b{S}; param c{s in S} = yager(b[s])", "", "kind: `crisp`"),
        ('param c{S} from "lost.csv" (s -> low, mode, high)', "", "kind: `triangular` ("),
        ('param c{S} from "lost.csv" (s -> c)', "", "kind: `not yet known`"),
        ("param c{S} = 2; param cap", ": <= cap", "kind: `not yet known`"),
        ("param c{S} = 2; param least", ": >= least", "sign: `not yet known`"),
        ("param c{S}", ": nonpositive", "sign: `nonpositive` (declared)"),
    ],
)
def test_what_is_known_without_the_data(client, data, traits, wanted):
    text = f"set S\n{data}\nvar x{{S}}{traits}\nmax sum{{s in S}} c[s] * |x[s]"
    assert wanted in client.open(text).hover("sign:")


def test_data_that_is_there_shows_beside_what_is_missing(client):
    assert "`{a, b}`" in client.open('set |T = {"a", "b"}\nparam c\nmax c*x').hover("members")


def test_nothing_to_say(client):
    for text in ("# |x\nmax x", "max |2*x", "var x\nmax |y", "|"):
        assert client.open(text).at_cursor("hover") is None
        assert client.at_cursor("definition") is None


@pytest.mark.parametrize(
    ("word", "home", "count"),
    [
        ("_|S", (0, 6), 3),
        ("in |S", (1, 4), 5),
        ("cost[|i]", (4, 16), 3),
        ("x[|i] >=", (7, 8), 2),
        ("|y <=", (3, 14), 3),
    ],
)
def test_definition_and_references(client, word, home, count):
    start = client.open(marked(word)).at_cursor("definition")["range"]["start"]
    assert (start["line"], start["character"]) == home
    for with_home in (True, False):
        found = client.at_cursor("references", context={"includeDeclaration": with_home})
        assert len(found) == (count if with_home else count - 1)


def test_outline(client):
    client.open(MODEL + "  broken <=\n")
    found = client.ask("textDocument/documentSymbol", textDocument={"uri": client.uri})
    assert ", ".join(f"{symbol['detail']} {symbol['name']}" for symbol in found) == (
        "shape S, set S, parameter cost, variable x, variable y, expression spent, objective total, "
        "constraint floor, constraint c2, method ranking"
    )
    assert client.covered(found[2]["range"]) == MODEL.splitlines()[2]
    assert client.covered(found[2]["selectionRange"]) == "cost"
