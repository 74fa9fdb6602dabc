"""Which words are keywords. None is reserved: where a word could also be a name, its neighbours decide."""

from collections.abc import Container, Sequence

from fflang.syntax.tokens import NAME, NUMBER, STRING, Token

DECLARATIONS = frozenset(["method", "shape", "set", "param", "var", "let"])
SENSES = frozenset(["max", "min", "maximize", "minimize", "maximise", "minimise"])
ITERATED = frozenset(["sum", "prod", "min", "max", "setof", "exists", "forall"])
JOINING = frozenset(["then", "else", "by", "goal", "tolerance", "from", "sheet", "default", "and", "or"])
# Wherever one of these could be a factor, as in `2 div - y`, it is one.
YIELDING = frozenset(["mod", "div", "union", "diff", "inter", "cross", "weight"])
INFIX = JOINING | YIELDING | {"in", "not"}


def opens_declaration(tokens: Sequence[Token]) -> bool:
    return tokens[0].word in DECLARATIONS and len(tokens) > 1 and tokens[1].type == NAME


def type_at(tokens: Sequence[Token], at: int) -> str:
    return tokens[at].type if at < len(tokens) else ""


def is_label(tokens: Sequence[Token], at: int) -> bool:
    """Whether the word at `at` and the braces after it name a statement, as in `prod{p in P}:`."""
    depth = 0
    for end in range(at + 1, len(tokens)):
        depth += (tokens[end].type == "{") - (tokens[end].type == "}")
        if not depth:
            return tokens[end].type == "}" and type_at(tokens, end + 1) in (":", "=")
    return False


def opens_assertion(tokens: Sequence[Token], in_constraints: bool) -> bool:
    """After `subject to`, `assert: ...` is a constraint of that name, and `assert - x` has a variable."""
    if tokens[0].word != "assert":
        return False
    following = type_at(tokens, 1)
    if following in (":", "-") or is_label(tokens, 0):
        return not in_constraints
    return following in (NAME, NUMBER, STRING, "(", "{")


def is_keyword(tokens: Sequence[Token], at: int, acceptable: Container[str]) -> bool:
    """Judges a word that the parser could take as a keyword; `acceptable` is all that it could take."""
    word = tokens[at].word
    if at == 0 and word in DECLARATIONS:
        return opens_declaration(tokens)
    if NAME not in acceptable:
        return True
    if at + 1 == len(tokens):
        return False
    following = tokens[at + 1]
    if word in ITERATED:
        return following.type == "{" and not is_label(tokens, at)
    if following.type == "-":  # in `3goal - x`, goal is a name
        is_attached = tokens[at - 1].type == NUMBER and tokens[at - 1].span.end == tokens[at].span.start
        return word not in YIELDING and not is_attached
    if word in YIELDING and following.word in INFIX and _has_operand_after(tokens, at + 1):
        return False
    return following.starts_operand and (following.type != "[" or word == "within" or _is_interval(tokens, at))


def _has_operand_after(tokens: Sequence[Token], at: int) -> bool:
    if at + 1 == len(tokens):
        return False
    following = tokens[at + 1]
    return following.starts_operand and following.type != "["


def _is_interval(tokens: Sequence[Token], at: int) -> bool:
    """`then [1, 2]` has an interval, while `goal[i, j]` and `weight [i, j]` have subscripts."""
    return tokens[at].word in ("then", "else", "default") and tokens[at].span.end < tokens[at + 1].span.start
