import random

import pytest
from lsp_client import Refused
from support import EXAMPLES

import fflang
from fflang.base.diagnostics import Source
from fflang.lsp.draft import Draft
from fflang.lsp.renaming import Refusal, spans_to_rename


@pytest.mark.parametrize(
    ("text", "name", "wanted"),
    [
        ("max 3x̃₁ + x2\ns.t. |x1 + 2x₁ <= 4 # x1", "a", "max 3a + x2\ns.t. a + 2a <= 4 # x1"),
        ("max |x1 + x₁", "x̃₁", "max x̃₁ + x̃₁"),
        (
            "shape |S = (linear, linear); set S = 1..2; max (2,1,1)_S*x + (2,1,1)_{S}*card(S)",
            "T",
            "shape T = (linear, linear); set S = 1..2; max (2,1,1)_T*x + (2,1,1)_{T}*card(S)",
        ),
        (
            "set S = 1..2; var i{S}; max sum{|i in S} i*i[i] + sum{i in S} i[i]",
            "k",
            "set S = 1..2; var i{S}; max sum{k in S} k*i[k] + sum{i in S} i[i]",
        ),
        (
            'param |level from "level.csv" (-> level); method maxmin(level = level); max x',
            "h",
            'param h from "level.csv" (-> level); method maxmin(level = h); max x',
        ),
        ("max z = 2x\ns.t. |z <= 4", "profit", "max profit = 2x\ns.t. profit <= 4"),
        ("max x\ns.t. |x: x, y <= 4", "cap", "max x\ns.t. cap: x, y <= 4"),
        ("max |x\ns.t. 0 <= x, y <= 4", "core", "max core\ns.t. 0 <= core, y <= 4"),
    ],
)
def test_renamed(client, text, name, wanted):
    assert client.open(text).renamed(name) == wanted


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("max |x + y1", "y₁", "line 1 would then mean"),
        ("var |y, x1\nmax y", "x̃₁", "x1 is given twice"),
        ("set S = 1..2\nparam |a = 2\nmax sum{i in S} a*x", "i", "line 3 would then mean"),
        ("set S = 1..2\nmax sum{i in S} sum{|j in S} j*x", "i", "line 2 would then mean"),
        ("max 3|x", "e2", "line 1 would then mean"),
        ("var |x\nmax x\ns.t. x <= inf", "inf", "line 3 would then mean"),
        ("var |x\nmax x\ns.t. x <= typo", "typo", "line 3 would then mean"),
        ("shape |S = (power(2), linear)\nmax (2,1,1)_LR*x", "LR", "line 2 would then mean"),
        ("param |w = 2\nmax x by w*lower", "upper", "line 2"),
        ("max x\ns.t. |a: x <= 1\nb: x <= 2", "b", "b is given twice"),
        ("var |x\nmax x\ns.t. x <= (1,", "y", "error on line 3"),
        ("max |abs(-1)*x", "y", "a word of the language"),
        ("var x\nmax x\ns.t. |objective <= 1", "z", "not declared"),
        *(("max |x", name, "is not a name") for name in ("", "2x", "a b", "a#", "x+y", "∑", "😀", "a\nb")),
    ],
)
def test_refused(client, text, name, reason):
    with pytest.raises(Refused, match=reason):
        client.open(text).renamed(name)


def test_the_editor_learns_first_what_can_be_renamed(client):
    assert client.covered(client.open("max 3x̃₁|").at_cursor("prepareRename")) == "x̃₁"
    with pytest.raises(Refused, match="no name here"):
        client.open("ma|x 3x").at_cursor("prepareRename")


def numbers(text, folder):
    """The crisp program without its names."""
    program = fflang.loads(text, base_dir=folder).explain().to_dict()["program"]
    rows = [([term[0] for term in row["terms"]], row["relation"], row["right_side"]) for row in program["rows"]]
    return program["column_count"], program["row_count"], rows


@pytest.mark.parametrize("name", ["transport/transport", "production/production", "papers/gong-5.1"])
def test_no_rename_changes_the_program(name):
    path, rng = EXAMPLES / f"{name}.ffl", random.Random(name)
    text = path.read_text(encoding="utf-8")
    draft, wanted, outcomes = Draft(Source(name, text)), numbers(text, path.parent), set()
    names = [word.span.text for word in draft.words] + ["fresh", "goal", "sum", "in", "if", "e1", "inf", "LR"] * 5
    for _ in range(30):
        new, changed = rng.choice(names), text
        try:
            spans = spans_to_rename(draft, rng.choice(draft.words).span.start, new)
        except Refusal:
            outcomes.add("refused")
            continue
        for span in reversed(spans):
            changed = changed[: span.start] + new + changed[span.end :]
        assert numbers(changed, path.parent) == wanted, changed
        outcomes.add("renamed")
    assert outcomes == {"refused", "renamed"}
