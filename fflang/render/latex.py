"""The model and its crisp program in LaTeX."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence

from fflang.base.diagnostics import printable
from fflang.expansion.problem import Problem
from fflang.render.facts import Fact
from fflang.render.wording import figure
from fflang.syntax import tree

_OPERATORS = {
    "<=": r"\le",
    ">=": r"\ge",
    "!=": r"\ne",
    "in": r"\in",
    "..": r", \dots,",
    "and": r"\text{ and }",
    "or": r"\text{ or }",
}
_SPECIAL = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
}
_GREEK = re.compile(r"GREEK SMALL LETTER (?!OMICRON|FINAL)(\w+)$")
_TERMS_ON_A_LINE, _MOST_STATEMENTS, _MOST_TERMS = 4, 60, 40


def escaped(text: str) -> str:
    return re.sub(r"[\\~^<>&%$#_{}]", lambda match: _SPECIAL.get(match[0], "\\" + match[0]), printable(text))


def _number(value: float) -> str:
    return re.sub(r"e([-+]\d+)", lambda match: rf" \cdot 10^{{{int(match[1])}}}", figure(value, 9))


def _symbol(name: str, subscripts: Sequence[str] = (), tilde: bool = False) -> str:
    stem, digits = re.fullmatch(r"(.+?)([0-9]*)", name, re.DOTALL).groups()  # type: ignore[union-attr]
    if len(stem) == 1 and (greek := _GREEK.match(unicodedata.name(stem, ""))):
        text = "\\" + greek[1].lower().replace("lamda", "lambda")
    else:
        text = stem if len(stem) == 1 and stem.isascii() and stem.isalpha() else rf"\textit{{{escaped(stem)}}}"
    if tilde:
        text = rf"\{'tilde' if len(stem) == 1 else 'widetilde'}{{{text}}}"
    below = ",".join([digits] * bool(digits) + list(subscripts))
    return f"{text}_{{{below}}}" if below else text


def _wrapped(terms: Sequence[str]) -> str:
    lines = (" ".join(terms[at : at + _TERMS_ON_A_LINE]) for at in range(0, len(terms), _TERMS_ON_A_LINE))
    return " \\\\\n  & \\quad ".join(lines)


def _display(lines: Sequence[str]) -> str:
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}\n"


class _Printer:
    def __init__(self, fuzzy_names: Collection[str]) -> None:
        self._fuzzy = fuzzy_names

    def _is_fuzzy(self, node: tree.Node) -> bool:
        return any(
            isinstance(n, tree.Group) or (isinstance(n, tree.Name) and n.name in self._fuzzy) for n in tree.walk(node)
        )

    def _list(self, nodes: Sequence[tree.Node]) -> str:
        return ", ".join(map(self.show, nodes))

    def _factor(self, node: tree.Node) -> str:
        needs_brackets = isinstance(node, tree.Chain | tree.Total) or (isinstance(node, tree.Number) and node.value < 0)
        return rf"\left({self.show(node)}\right)" if needs_brackets else self.show(node)

    def terms(self, node: tree.Node) -> list[str]:
        if not isinstance(node, tree.Sum):
            return [self.show(node)]
        plus, minus = (r"\oplus", r"\ominus") if self._is_fuzzy(node) else ("+", "-")
        terms = [
            f"{(minus if subtracted else plus) if at else '-' * subtracted} "
            + (
                self._factor(item)
                if isinstance(item, tree.Sum | tree.Number) and (at or subtracted)
                else self.show(item)
            )
            for at, (item, subtracted) in enumerate(zip(node.items[:_MOST_TERMS], node.inverted, strict=False))
        ]
        return terms + [rf"{plus} \cdots"] * (len(node.items) > _MOST_TERMS)

    def indexing(self, node: tree.Braces) -> str:
        return self._list(node.items) + (f" : {self.show(node.condition)}" if node.condition else "")

    def show(self, node: tree.Node) -> str:
        match node:
            case tree.Number():
                return _number(node.value)
            case tree.Text():
                return rf"\text{{{escaped(node.value)}}}"
            case tree.Name():
                return _symbol(node.name, [self.show(part) for part in node.subscripts], node.name in self._fuzzy)
            case tree.Group():
                return f"({self._list(node.items)})" + (
                    rf"_{{\textit{{{escaped(node.shape.name)}}}}}" if node.shape else ""
                )
            case tree.Sum():
                return " ".join(self.terms(node)).strip()
            case tree.Product():
                times = r" \otimes " if sum(map(self._is_fuzzy, node.items)) > 1 else r" \, "
                signs = [
                    "",
                    *(
                        " / " if divides else r" \cdot " if isinstance(item, tree.Number) else times
                        for item, divides in zip(node.items[1:], node.inverted[1:], strict=True)
                    ),
                ]
                return "".join(sign + self._factor(item) for sign, item in zip(signs, node.items, strict=True))
            case tree.Total():
                body = self._factor(node.body) if isinstance(node.body, tree.Sum) else self.show(node.body)
                return rf"\sum_{{{self.indexing(node.indexing)}}} {body}"
            case tree.Choice():
                cases = "".join(
                    rf"{self.show(value)} & \text{{if }} {self.show(test)} \\ " for test, value in node.cases
                )
                return rf"\begin{{cases}} {cases}{self.show(node.otherwise)} & \text{{otherwise}} \end{{cases}}"
            case tree.Braces():
                return rf"\{{{self.indexing(node)}\}}"
            case tree.Operation(operator="not"):
                return rf"\lnot({self.show(node.items[0])})"
            case tree.Operation():
                parts = (
                    f"({self.show(item)})" if tree.is_operation(item, "or") else self.show(item) for item in node.items
                )
                text = f" {_OPERATORS.get(node.operator, node.operator)} ".join(parts)
                return rf"\{{{text}\}}" if node.operator == ".." else text
        return rf"\text{{{escaped(node.span.brief)}}}"

    def remarks(self, node: tree.Statement) -> str:
        parts = [rf"\forall\, {self.indexing(node.indexing)}"] if node.indexing else []
        clauses = (("goal", node.goal), ("tolerance", node.tolerance))
        parts += [rf"\text{{{word} }} {self.show(part)}" for word, part in clauses if part]
        parts += [rf"\text{{by {escaped(node.by.span.flat)}}}"] if node.by else []
        return "".join(rf" \quad {part}" for part in parts)


def model_latex(problem: Problem) -> str:
    program = problem.program
    parameters = program.evaluator.environment.parameters
    fuzzy = {v.name for v in program.variables.declared if v.inferred.kind} | {
        n for n, p in parameters.items() if p.notation.kind
    }
    printer, lines = _Printer(fuzzy), []
    for objective in program.objectives:
        node = objective.node
        sense = r"\max" if node.maximise else r"\min"
        lines.append(rf"{sense} \quad & {_wrapped(printer.terms(node.items[0]))}{printer.remarks(node)}")
    constraints = list(dict.fromkeys(constraint.node for constraint in program.constraints))
    body = []
    for constraint in constraints[:_MOST_STATEMENTS]:
        terms = printer.terms(constraint.items[0])
        for relation, side in zip(constraint.relations, constraint.items[1:], strict=True):
            opening, *rest = printer.terms(side)
            terms = [*terms[:-1], f"{terms[-1]} {_OPERATORS.get(relation, relation)} {opening}", *rest]
        body.append(_wrapped(terms) + printer.remarks(constraint))
    body += [rf"\text{{and {len(constraints) - _MOST_STATEMENTS} more constraints}}"] * (
        len(constraints) > _MOST_STATEMENTS
    )
    return _display([*lines, *_subject_to([*body, *_declarations(problem)])])


def _declarations(problem: Problem) -> Iterator[str]:
    groups: dict[str, list[str]] = {}
    for variable in problem.program.variables.declared[:_MOST_TERMS]:
        node, kind = variable.node, variable.inferred.kind
        words = dict.fromkeys([str(kind), *(trait.name.lower() for trait in node.traits)])
        words |= dict.fromkeys([f"within [{', '.join(end.span.flat for end in node.within)}]"] if node.within else [])
        if not node.within and not words.keys() & {"free", "nonpositive", "binary"}:
            words["nonnegative"] = None
        groups.setdefault(", ".join(words), []).append(_symbol(variable.name, (), bool(kind)))
    for words_text, symbols in groups.items():
        yield rf"{', '.join(symbols)} \text{{ {escaped(words_text)}}}"


def _subject_to(lines: Sequence[str]) -> list[str]:
    return [(r"\text{s.t.} \quad" if not at else " ") + f" & {line}" for at, line in enumerate(lines)]


def _column(name: str) -> str:
    match = re.fullmatch(r"([^\[.]+)(?:\[(.*)\])?(?:\.(\w+))?", name, re.DOTALL)
    stem, key, part = match.groups() if match else (name, None, None)
    symbol = _symbol(stem.lstrip("_") or stem, [rf"\text{{{escaped(key)}}}"] if key else [])
    return symbol + (rf"^{{\text{{{escaped(part)}}}}}" if part else "")


def _crisp_terms(fact: Fact) -> str:
    terms = [(value, r"\,".join(map(_column, names))) for value, *names in (*fact["terms"], *fact.get("products", ()))]
    terms += [(fact["constant"], "")] if fact.get("constant") else []
    texts = [
        ("-" if value < 0 else "+" * bool(at))
        + " "
        + (name if abs(value) == 1 and name else rf"{_number(abs(value))}\,{name}")
        for at, (value, name) in enumerate(terms)
    ]
    return _wrapped((texts or ["0"]) + [r"+ \cdots"] * bool(fact["more_terms"]))


def crisp_latex(facts: Fact) -> str:
    program = facts["program"]
    lines = [
        r"\text{then }" * bool(at) + rf"\{o['sense']} \quad & {_crisp_terms(o)}"
        for at, o in enumerate(program["objectives"])
    ]
    body = [
        f"{_crisp_terms(row)} {_OPERATORS.get(row['relation'], '=')} {_number(row['right_side'])}"
        for row in program["rows"]
    ]
    body += [rf"{_column(first)}\,{_column(second)} = 0" for first, second in program["pairs"]]
    groups: dict[tuple[float | None, float | None, bool], list[str]] = {}
    for column in program["columns"]:
        groups.setdefault((column["lower"], column["upper"], column["integer"]), []).append(_column(column["name"]))
    for (lower, upper, integer), names in groups.items():
        ends = [
            rf"{relation} {_number(end)}" for relation, end in ((r"\ge", lower), (r"\le", upper)) if end is not None
        ]
        remark = r",\; ".join([*ends, *[r"\text{ integer}"] * integer]) or r"\text{ free}"
        body += (f"{', '.join(names[at : at + 8])} {remark}" for at in range(0, len(names), 8))
    body += [rf"\text{{(a sample of {program['row_count']} rows)}}"] * program["summarised"]
    return f"% The crisp program under {facts['method']}\n" + _display([*lines, *_subject_to(body)])
