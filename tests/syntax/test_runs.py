"""Reading a run of terms as one token changes no node, no span and no error."""

import random

import attrs
import pytest
from support import seeds

from fflang.base.diagnostics import Errors, Source, Span
from fflang.base.limits import Limits
from fflang.syntax import tree
from fflang.syntax.parser import parse_model
from fflang.syntax.runs import SHORT_TEXT, TERMS, tokens_with_runs

PLAIN = ["x", "y_1", "2x", "2.5 * y", "(1,2,3)x", "( -1, -0, 2.5, 4 )*z", "0*e", "3 e1", "(3, 2, 1) y"]
ODD = [
    *[
        "2e1",
        "2e+1x",
        "2e",
        "2.x",
        ".5x",
        "1..2",
        "2**x",
        "x[1]",
        "x̃",
        "(1,2,3)_LR",
        "(1,2,3)_S*x",
        "(1,2)*x",
        "f(1,2,3)",
    ],
    *["2 div", "3goal", "2 THEN", "if", "3 free", "2 s.t.", "max", "assert", "9" * 400 + "x", "-2x", "2^-3x", "2/-3x"],
    *["sum{i in S} 2x", "if a > 1 then 2x", "1 else x", "(x", "y)", "x <= 1", "x, y", "x by upper", "$", '"a + b + c"'],
]
SIGNS = [" + ", " - ", "+", "-", " + ", " - ", " +\n", "\n- ", "\n+ ", " * ", " ⊕ ", " -> ", " # a + b + c\n", "; "]
FRAMES = ["max @", "s.t.\nc: @ <= @", "let a = @", "param p = @", "var v <= @", "s.t.\n@ = 0", "set S = @", "data\n@"]


def as_data(value):
    if isinstance(value, Span):
        return value[1:]
    if isinstance(value, tree.Node):
        return type(value).__name__, as_data(attrs.astuple(value, recurse=False))
    return [as_data(part) for part in value] if isinstance(value, tuple) else repr(value)


def parsed(text):
    errors = Errors(patient=True)
    module = parse_model(Source("m.ffl", text), Limits(), errors)
    return as_data(module.statements), list(errors.found), list(module.broken)


@pytest.mark.parametrize("seed", seeds(5))
def test_a_long_text_reads_like_a_short_one(seed):
    rng = random.Random(seed)

    def total():
        terms = [rng.choice(PLAIN if rng.random() < 0.85 else ODD) for _ in range(rng.randint(1, 7))]
        return "".join(term + rng.choice(SIGNS[:6] if rng.random() < 0.85 else SIGNS) for term in terms) + "x"

    with_runs = 0
    for _ in range(200):
        text = rng.choice(FRAMES).replace("@", total(), 1).replace("@", total())
        assert parsed(text + "\n" + "#" * SHORT_TEXT) == parsed(text + "\n"), text
        with_runs += any(token.type == TERMS for token in tokens_with_runs(Source("m.ffl", text), ()))
    assert with_runs > 100
