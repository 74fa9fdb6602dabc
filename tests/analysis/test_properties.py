"""Seeded properties of names: order and spelling never matter, and no statement is ever dropped."""

import random
import re

import pytest
from support import seeds, solve

import fflang
from fflang.base.diagnostics import Errors, ModelError

# Upper-case I, J and K are indices. These names are never used bare within their reach.
UNUSED_BARE = ["gain", "use", "room", "x", "load", "NEAR", "worth", "spare", "loose", "budget", "profit"]


def random_model(rng):
    size = rng.randint(2, 4)

    def numbers():
        modes = (rng.randint(2, 9) for _ in range(size))
        return ", ".join(rng.choice([f"{m}", f"({m - 1}, {m}, {m + 2})"]) for m in modes)

    declarations = [
        f"param n = {size}",
        "set S = 1..n",
        "set NEAR{I in S} = {J in S: abs(I - J) <= 1}",
        f"param gain{{S}} = [{numbers()}]",
        f"param use{{S}} = [{numbers()}]",
        "param room{I in S} = sum{J in NEAR[I]} upper(use[J]) + I",
        "param worth{K in S} = if K = 1 then 1 else 0.9*worth[K - 1]",
        "param budget = sum{I in S} room[I]/2",
        "param spare = (1, 2, 3, 4)",
        "param loose = 0.25",
        f"var x{{I in S}}: {rng.choice(['', 'crisp, ', 'triangular, '])}within [0, room[I]]",
        "let load{K in S} = sum{J in NEAR[K]} use[J]*x[J]",
        "assert{I in S} room[I] > 0",
        f"method {rng.choice(['ranking', 'componentwise'])}(rank = upper_cut(loose))",
        "max profit: sum{I in S} worth[I]*gain[I]*x[I]",
    ]
    constraints = ["near{I in S}: load[I] <= 3*room[I] by necessity(1/(I + 1))", "sum{K in S} x[K] <= budget"]
    return declarations, constraints


def text_of(declarations, constraints):
    return "\n".join([*declarations, "subject to", *constraints])


def answer(text):
    solution = solve(text)
    assert (solution.status, solution.verified) == ("optimal", True), text
    return solution.criteria, [found["kind"] for found in solution.to_dict()["variables"].values()]


@pytest.mark.parametrize("seed", seeds(12))
def test_shuffling_and_renaming_never_change_the_answer(seed):
    rng = random.Random(seed)
    declarations, constraints = random_model(rng)
    criteria, kinds = answer(text_of(declarations, constraints))
    rng.shuffle(declarations)
    cut = rng.randrange(len(declarations))
    shuffled = text_of(declarations[:cut], rng.sample(constraints + declarations[cut:], len(declarations) - cut + 2))
    assert answer(shuffled) == (pytest.approx(criteria), kinds)
    names = dict(zip("IJK", rng.sample(UNUSED_BARE, 3), strict=True))
    assert answer(re.sub(r"\b[IJK]\b", lambda match: names[match[0]], shuffled)) == (pytest.approx(criteria), kinds)


@pytest.mark.parametrize("seed", seeds(12))
def test_a_constraint_that_cuts_off_the_optimum_changes_it(seed):
    rng = random.Random(seed)
    declarations, constraints = random_model(rng)
    best = solve(text_of(declarations, constraints)).criteria[0]
    index = rng.choice([*UNUSED_BARE[:-1], "share"])
    added = [f"param cap = sum{{{index} in S}} share[{index}]", f"param share{{S}} = {best / 2}/n"]
    rank = "upper_cut(profit, loose)"
    cut = rng.choice([f"{rank} <= cap", f"cut{{I in 1..1}}: -cap <= {rank} <= cap", f"cap >= {rank}"])
    found = solve(text_of(rng.sample(declarations + added, len(declarations) + 2), [*constraints, cut]))
    assert found.criteria == pytest.approx([best / 2])


@pytest.mark.parametrize("seed", seeds(150))
def test_a_statement_is_in_the_program_or_in_an_error(seed):
    """After a random change to a word, a model is refused with a reason, or has all its constraints."""
    rng = random.Random(seed)
    declarations, constraints = random_model(rng)
    lines = [*declarations, *constraints]
    at = rng.randrange(len(declarations) - 1)
    words = list(re.finditer(r"\w+", lines[at]))[1:]
    word = rng.choice(words)
    other = rng.choice([*UNUSED_BARE, "I", "S", "n", "lost", "(3, 2, 1)", "(1, 0, 0)_Lost", "1/0", "0", "("])
    lines[at] = lines[at][: word.start()] + other + lines[at][word.end() :]
    try:
        loaded = fflang.loads(text_of(lines[:-2], lines[-2:]))._loaded
        program = loaded.posed(loaded.method_node(None)).problem.program
    except ModelError as problem:
        assert problem.diagnostics
    else:
        assert [c.name for c in program.constraints][:2] == ["near", "c2"]
        assert [o.name for o in program.objectives] == ["profit"]


def test_work_cannot_be_given_up_without_an_error():
    errors = Errors()
    with pytest.raises(AssertionError), errors.catching():
        raise ModelError([])
