"""The model in LaTeX, as it was written."""

from collections.abc import Collection, Iterator, Sequence

from fflang.analysis.checked import CheckedModel
from fflang.expansion.program import FuzzyProgram
from fflang.render.latex import OPERATORS, display, escaped, number, subject_to, symbol, wrapped
from fflang.syntax import tree

_MOST_STATEMENTS, _MOST_TERMS = 60, 40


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
                return number(node.value)
            case tree.Text():
                return rf"\text{{{escaped(node.value)}}}"
            case tree.Name():
                return symbol(node.name, [self.show(part) for part in node.subscripts], node.name in self._fuzzy)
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
                text = f" {OPERATORS.get(node.operator, node.operator)} ".join(parts)
                return rf"\{{{text}\}}" if node.operator == ".." else text
        return rf"\text{{{escaped(node.span.brief)}}}"

    def remarks(self, node: tree.Statement) -> str:
        parts = [rf"\forall\, {self.indexing(node.indexing)}"] if node.indexing else []
        clauses = (("goal", node.goal), ("tolerance", node.tolerance))
        parts += [rf"\text{{{word} }} {self.show(part)}" for word, part in clauses if part]
        parts += [rf"\text{{by {escaped(node.by.span.flat)}}}"] if node.by else []
        return "".join(rf" \quad {part}" for part in parts)


def model_latex(model: CheckedModel, program: FuzzyProgram) -> str:
    fuzzy = {v.name for v in program.variables.declared if v.inferred.kind} | program.fuzzy_parameters
    printer, lines = _Printer(fuzzy), []
    for node in model.objectives:
        sense = r"\max" if node.maximise else r"\min"
        lines.append(rf"{sense} \quad & {wrapped(printer.terms(node.items[0]))}{printer.remarks(node)}")
    constraints = model.constraints
    body = []
    for constraint in constraints[:_MOST_STATEMENTS]:
        terms = printer.terms(constraint.items[0])
        for relation, side in zip(constraint.relations, constraint.items[1:], strict=True):
            opening, *rest = printer.terms(side)
            terms = [*terms[:-1], f"{terms[-1]} {OPERATORS.get(relation, relation)} {opening}", *rest]
        body.append(wrapped(terms) + printer.remarks(constraint))
    body += [rf"\text{{and {len(constraints) - _MOST_STATEMENTS} more constraints}}"] * (
        len(constraints) > _MOST_STATEMENTS
    )
    return display([*lines, *subject_to([*body, *_declarations(model, program)])])


def _declarations(model: CheckedModel, program: FuzzyProgram) -> Iterator[str]:
    groups: dict[str, list[str]] = {}
    for node, variable in zip(model.variables[:_MOST_TERMS], program.variables.declared, strict=False):
        kind = variable.inferred.kind
        words = dict.fromkeys([str(kind), *(trait.name.lower() for trait in node.traits)])
        words |= dict.fromkeys([f"within [{', '.join(end.span.flat for end in node.within)}]"] if node.within else [])
        if not node.within and not words.keys() & {"free", "nonpositive", "binary"}:
            words["nonnegative"] = None
        groups.setdefault(", ".join(words), []).append(symbol(variable.name, (), bool(kind)))
    for words_text, symbols in groups.items():
        yield rf"{', '.join(symbols)} \text{{ {escaped(words_text)}}}"
