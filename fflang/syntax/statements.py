"""Where one statement ends and the next begins, and which word opens it."""

from collections.abc import Iterator

from fflang.base.limits import Limits
from fflang.syntax.keywords import (
    DECLARATIONS,
    INFIX,
    ITERATED,
    JOINING,
    SENSES,
    YIELDING,
    is_label,
    opens_assertion,
    opens_declaration,
    type_at,
)
from fflang.syntax.tokens import (
    NAME,
    NEWLINE,
    NUMBER,
    OPENERS,
    OPERAND_ENDS,
    RELATIONS,
    STRING,
    SUBJECT_TO,
    Token,
)

_LEADS_ON = RELATIONS | {"+", "*", "/", "^"}
_TRAILS_OFF = _LEADS_ON | {"-", ",", ":", "..", "->"}
_CLOSERS = frozenset(OPENERS.values())
_TAKES_A_NAME = INFIX | DECLARATIONS | SENSES | {"if"}
TRAITS = frozenset(
    ["crisp", "triangular", "trapezoidal", "nonnegative", "nonpositive", "free", "integer", "binary", "within", "shape"]
)


class _Pending:
    """The statement being read."""

    def __init__(self, in_constraints: bool) -> None:
        self.in_constraints = in_constraints
        self.tokens: list[Token] = []
        self.open: list[int] = []
        self.last_opened = 0
        self.open_conditions = 0
        self.has_relation = False

    def add(self, token: Token) -> None:
        if token.type in OPENERS:
            self.open.append(len(self.tokens))
        elif self.open:
            if token.type in _CLOSERS:
                self.last_opened = self.open.pop()
        elif token.type in RELATIONS:
            self.has_relation |= not self.open_conditions
        elif token.type == NAME:
            word = token.word
            self.open_conditions = max(0, self.open_conditions + (word == "if") - (word == "then"))
        self.tokens.append(token)

    def is_objective(self) -> bool:
        """After `subject to`, `min + x <= 3` is about a variable called `min`, and `min(a, b)` is the function."""
        tokens = self.tokens
        if tokens[0].word not in SENSES:
            return False
        following = type_at(tokens, 1) or NAME
        if following in (":", "+", "-", "(") or is_label(tokens, 0):
            return not (self.in_constraints and self.has_relation)
        if following == "[":
            return not self.has_relation
        return following in (NAME, NUMBER)

    def finished(self) -> list[Token]:
        tokens = self.tokens
        if self.is_objective():
            tokens[0] = tokens[0]._replace(type="SENSE")
        elif opens_assertion(tokens, self.in_constraints):
            tokens[0] = tokens[0]._replace(type="ASSERT")
        elif opens_declaration(tokens) and tokens[0].word == "var":
            return _with_trait_marks(tokens)
        return tokens

    def goes_on(self, text: list[Token], at: int) -> bool:
        """Whether the line that starts at `text[at]` belongs to this statement."""
        tokens, opening, following = self.tokens, text[at], type_at(text, at + 1)
        if self.open or tokens[-1].type in _TRAILS_OFF or opening.type in _LEADS_ON:
            return True
        if opening.type == "-":
            if opens_declaration(tokens):
                return tokens[0].word == "let" and not (self.in_constraints and _line_has_relation(text, at))
            return self.is_objective() or not self.has_relation
        if opening.word in JOINING | YIELDING and following in (NAME, NUMBER, STRING, "("):
            return True
        if opening.word in YIELDING and following == "{" and not is_label(text, at):
            return True
        return self._ends_in_a_keyword()

    def _ends_in_a_keyword(self) -> bool:
        tokens, last = self.tokens, self.tokens[-1]
        if len(tokens) == 1:
            return last.word in SENSES
        if last.type == "}":
            word = tokens[self.last_opened - 1].word
            if self.last_opened == 1 and word == "assert":
                return True
            return word == "sum" or (word in ITERATED and (self.has_relation or not opens_declaration(tokens)))
        before = tokens[-2]
        if last.word in YIELDING:  # after a literal or the braces of a sum, it is a factor
            is_listed = before.type == "}" and tokens[self.last_opened - 1].word not in ITERATED | {"assert"}
            is_name = before.type == NAME and before.word not in _TAKES_A_NAME
            return is_listed or is_name or before.type == "]"
        return last.word in JOINING and len(tokens) > 2 and before.type in OPERAND_ENDS


def _line_has_relation(text: list[Token], start: int) -> bool:
    """Outside brackets and conditions."""
    line = _Pending(in_constraints=True)
    for at in range(start, len(text)):
        if text[at].type in (NEWLINE, ";") and not line.open:
            break
        line.add(text[at])
    return line.has_relation


def _with_trait_marks(tokens: list[Token]) -> list[Token]:
    """`var x >= 0 integer` as `var x: >= 0, integer`."""
    marked, depth, conditions, has_colon = tokens[:2], 0, 0, False
    for token in tokens[2:]:
        previous = marked[-1]
        follows_operand = previous.type in OPERAND_ENDS and not (has_colon and previous.word in INFIX | {"shape", "if"})
        is_bound = token.type in (">=", "<=")
        if not depth and not conditions:
            if is_bound and previous.type == "," and not has_colon:
                marked[-1] = previous._replace(type=":")
            elif follows_operand and (is_bound or token.word in TRAITS):
                marked.append(token._replace(type="," if has_colon else ":"))
            has_colon |= marked[-1].type == ":" or token.type == ":"
        depth += (token.type in OPENERS) - (token.type in _CLOSERS)
        if has_colon and not depth:
            conditions += (token.word == "if") - (token.word == "then")
        marked.append(token)
    return marked


def _unclosed(tokens: list[Token]) -> set[int]:
    """Where a bracket opens and never closes. It must not swallow the statements after it."""
    opened: list[int] = []
    found = set()
    for at, token in enumerate(tokens):
        if token.type in OPENERS:
            opened.append(at)
        elif token.type in _CLOSERS and opened:
            if len(opened) > 1 and OPENERS[tokens[opened[-1]].type] != token.type == OPENERS[tokens[opened[-2]].type]:
                found.add(opened.pop())
            opened.pop()
    return found.union(opened)


def split_statements(tokens: list[Token], limits: Limits) -> Iterator[list[Token]]:
    """Each statement's tokens. The word that opens an objective or an assertion gets a type of its own."""
    pending, on_new_line, unclosed = _Pending(False), False, _unclosed(tokens)
    for at, token in enumerate(tokens):
        kind = token.type
        if kind == NEWLINE:
            on_new_line = True
            continue
        if pending.tokens and (
            kind == SUBJECT_TO
            or (kind == ";" and not pending.open)
            or (pending.tokens[0].type == SUBJECT_TO and kind != ":")
            or (on_new_line and not pending.goes_on(tokens, at))
        ):
            yield pending.finished()
            pending = _Pending(pending.in_constraints)
        pending.in_constraints |= kind == SUBJECT_TO
        on_new_line = False
        if at in unclosed:
            pending.tokens.append(token)
        elif kind != ";" or pending.open:
            pending.add(token)
            if len(pending.open) > limits.nesting:
                limits.check("nesting", len(pending.open), "brackets are nested {} deep", token.span)
    if pending.tokens:
        yield pending.finished()
