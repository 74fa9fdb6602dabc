"""Where one statement ends and the next begins, and which word opens it."""

from collections.abc import Iterator

from fflang.base.limits import Limits
from fflang.syntax.tokens import NAME, NEWLINE, NUMBER, OPENERS, RELATIONS, STRING, SUBJECT_TO, SUFFIX, Token

DECLARATIONS = frozenset(["method", "shape", "set", "param", "var"])
SENSES = frozenset(["max", "min", "maximize", "minimize", "maximise", "minimise"])
_LEADS_ON = RELATIONS | {"+", "*", "/"}
_TRAILS_OFF = _LEADS_ON | {"-", ",", ":", "..", "->"}
_JOINING_WORDS = frozenset(["then", "else", "by", "goal", "tolerance", "from", "sheet", "default", "and", "or"])
_OPERAND_ENDS = frozenset([NAME, NUMBER, STRING, SUFFIX, ")", "]", "}"])


def opens_declaration(tokens: list[Token]) -> bool:
    return tokens[0].word in DECLARATIONS and len(tokens) > 1 and tokens[1].type == NAME


class _Pending:
    """The statement being read."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.open: list[int] = []
        self.last_opened = 0
        self.open_conditions = 0
        self.has_relation = False

    def add(self, token: Token, limits: Limits) -> None:
        if token.type in OPENERS:
            self.open.append(len(self.tokens))
            limits.check("nesting", len(self.open), "brackets are nested {} deep", token.span)
        elif self.open:
            if token.type in OPENERS.values():
                self.last_opened = self.open.pop()
        elif token.type in RELATIONS:
            self.has_relation |= not self.open_conditions
        elif token.type == NAME:
            self.open_conditions = max(0, self.open_conditions + (token.word == "if") - (token.word == "then"))
        self.tokens.append(token)

    def is_objective(self, in_constraints: bool) -> bool:
        """After `subject to`, a line such as `min + x <= 3` is about a variable called `min`."""
        tokens = self.tokens
        if tokens[0].word not in SENSES:
            return False
        following = tokens[1].type if len(tokens) > 1 else NAME
        if following in (":", "+", "-"):
            return not (in_constraints and self.has_relation)
        return following in (NAME, NUMBER, "(")

    def goes_on(self, line: list[Token], in_constraints: bool) -> bool:
        """Whether the next line, whose first tokens are `line`, belongs to this statement."""
        tokens, last = self.tokens, self.tokens[-1]
        if self.open or last.type in _TRAILS_OFF or line[0].type in _LEADS_ON:
            return True
        if line[0].type == "-":
            return self.is_objective(in_constraints) or not (self.has_relation or opens_declaration(tokens))
        if (
            line[0].word in _JOINING_WORDS | {"weight"}
            and len(line) > 1
            and line[1].type in (NAME, NUMBER, STRING, "(")
        ):
            return True
        if len(tokens) == 1:
            return last.word in SENSES
        if last.type == "}":
            return tokens[self.last_opened - 1].word == "sum"
        return last.word in _JOINING_WORDS and len(tokens) > 2 and tokens[-2].type in _OPERAND_ENDS


def split_statements(tokens: list[Token], limits: Limits) -> Iterator[tuple[list[Token], bool]]:
    """Each statement's tokens, and whether it is an objective."""
    pending, in_constraints, on_new_line = _Pending(), False, False
    for at, token in enumerate(tokens):
        if token.type == NEWLINE:
            on_new_line = True
            continue
        if pending.tokens and (
            token.type == SUBJECT_TO
            or (token.type == ";" and not pending.open)
            or (pending.tokens[0].type == SUBJECT_TO and token.type != ":")
            or (on_new_line and not pending.goes_on(tokens[at : at + 2], in_constraints))
        ):
            yield pending.tokens, pending.is_objective(in_constraints)
            pending = _Pending()
        in_constraints |= token.type == SUBJECT_TO
        on_new_line = False
        if token.type != ";" or pending.open:
            pending.add(token, limits)
    if pending.tokens:
        yield pending.tokens, pending.is_objective(in_constraints)
