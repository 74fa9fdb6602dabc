"""What a `var` statement says about its variables."""

from typing import NamedTuple

from fflang.base.codes import Code
from fflang.base.diagnostics import did_you_mean, error
from fflang.fuzzy.array import Kind
from fflang.syntax import tree

NONNEGATIVE, NONPOSITIVE, FREE = "nonnegative", "nonpositive", "free"
_KINDS = {str(kind): kind for kind in Kind}
_GROUP = dict.fromkeys(_KINDS, "kind") | dict.fromkeys([NONNEGATIVE, NONPOSITIVE, FREE], "sign")
_GROUP |= dict.fromkeys(["integer", "binary"], "integrality")
TRAITS = tuple(_GROUP)


class Traits(NamedTuple):
    """None marks what the declaration leaves open."""

    kind: Kind | None
    sign: str | None
    integer: bool
    binary: bool


def stated_traits(declaration: tree.VarDeclaration) -> Traits:
    said: dict[str, str] = {}
    for trait in declaration.traits:
        word = trait.name.lower()
        if word not in _GROUP:
            every = f"the traits are {', '.join(_GROUP)}, shape NAME, within [lo, hi], >= lo and <= hi"
            hint = did_you_mean(word, _GROUP, f"{every}; another variable needs a var statement of its own")
            raise error(Code.BAD_TRAIT, trait.span, f"there is no trait called {trait.name}", hint)
        if (earlier := said.setdefault(_GROUP[word], word)) != word:
            raise error(Code.BAD_TRAIT, trait.span, f"a variable cannot be {earlier} and {word}", "keep one of the two")
    binary = said.get("integrality") == "binary"
    kind = _KINDS.get(said.get("kind", "crisp" if "integrality" in said else ""))
    if binary and (kind != Kind.CRISP or said.get("sign", NONNEGATIVE) != NONNEGATIVE):
        hint = "remove the other trait, or use integer with within [0, 1]"
        raise error(Code.BAD_TRAIT, declaration.span, "a binary variable is crisp, and is 0 or 1", hint)
    if kind == Kind.CRISP and declaration.shape:
        hint = "make it triangular or trapezoidal, or remove the shape"
        raise error(Code.BAD_TRAIT, declaration.shape.span, "a crisp variable has no shape", hint)
    return Traits(kind, said.get("sign"), "integrality" in said, binary)
