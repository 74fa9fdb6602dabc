"""The model in LaTeX, as it was written."""

import re
from collections.abc import Collection, Iterator, Sequence

from fflang.analysis.bindings import Bindings, WordClass
from fflang.analysis.checked import CheckedModel, body_of
from fflang.expansion.program import FuzzyProgram
from fflang.fuzzy.functions import FUNCTIONS, Function, Role
from fflang.render.latex import OPERATORS, display, escaped, number, subject_to, symbol, wrapped
from fflang.syntax import tree

_MOST_STATEMENTS, _MOST_TERMS = 60, 40
_SET_SIGNS = {"union": r"\cup", "inter": r"\cap", "diff": r"\setminus", "cross": r"\times"}


class _Printer:
    def __init__(self, bindings: Bindings, fuzzy_names: Collection[str]) -> None:
        self._bindings, self._fuzzy = bindings, fuzzy_names

    def _function(self, node: tree.Node) -> Function | None:
        if isinstance(node, tree.Operation):
            return FUNCTIONS.get(node.operator)
        return FUNCTIONS.get(
            "interval" if isinstance(node, tree.Row) else self._bindings.word(node, WordClass.FUNCTION)
        )

    def _is_fuzzy(self, node: tree.Node) -> bool:
        if isinstance(node, tree.Name):
            return node.name in self._fuzzy and not self._bindings.index(node)
        if (function := self._function(node)) and function.role is not Role.EXTREME:
            return function.role is Role.FUZZY
        if isinstance(node, tree.Iterated):
            return self._is_fuzzy(node.body)
        if isinstance(node, tree.Operation):
            return False
        return isinstance(node, tree.Group) or any(map(self._is_fuzzy, node.children()))

    def _applied(self, function: Function, items: Sequence[tree.Node]) -> str:
        parts = [self._factor(item) if function.name in tree.ARITHMETIC else self.show(item) for item in items]
        if function.name == "^":
            parts[1] = self.show(items[1])
        form = function.latex or rf"\operatorname{{{escaped(function.name)}}}(#*)"
        return re.sub(r"#(.)", lambda match: ", ".join(parts) if match[1] == "*" else parts[int(match[1]) - 1], form)

    def _list(self, nodes: Sequence[tree.Node]) -> str:
        return ", ".join(map(self.show, nodes))

    def _factor(self, node: tree.Node) -> str:
        needs_brackets = (
            isinstance(node, tree.Joined | tree.Iterated)
            or tree.is_operation(node, "mod")
            or (isinstance(node, tree.Number) and node.value < 0)
        )
        return rf"\left({self.show(node)}\right)" if needs_brackets else self.show(node)

    def terms(self, node: tree.Node) -> list[str]:
        if not isinstance(node, tree.Sum):
            return [self.show(node)]
        plus, minus = (r"\oplus", r"\ominus") if self._is_fuzzy(node) else ("+", "-")
        terms = [
            f"{(minus if subtracted else plus) if at else '-' if subtracted else ''} "
            + (
                self._factor(item)
                if isinstance(item, tree.Sum | tree.Number) and (at or subtracted)
                else self.show(item)
            )
            for at, (item, subtracted) in enumerate(zip(node.items[:_MOST_TERMS], node.inverted, strict=False))
        ]
        return [*terms, rf"{plus} \cdots"] if len(node.items) > _MOST_TERMS else terms

    def indexing(self, node: tree.Braces) -> str:
        return self._list(node.items) + (f" : {self.show(node.condition)}" if node.condition else "")

    def show(self, node: tree.Node) -> str:
        if function := self._function(node):
            return self._applied(function, node.children())
        match node:
            case tree.Number():
                return number(node.value).replace("inf", r"\infty")
            case tree.Name() if self._bindings.word(node, WordClass.INFINITY):
                return r"\infty"
            case tree.Text():
                return rf"\text{{{escaped(node.value)}}}"
            case tree.Name():
                return symbol(node.name, [self.show(part) for part in node.subscripts], self._is_fuzzy(node))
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
            case tree.Iterated(operator="setof"):
                return rf"\{{{self.show(node.body)} : {self.indexing(node.indexing)}\}}"
            case tree.Iterated():
                body = self._factor(node.body) if isinstance(node.body, tree.Sum) else self.show(node.body)
                return rf"\{node.operator}_{{{self.indexing(node.indexing)}}} {body}"
            case tree.Choice():
                cases = "".join(
                    rf"{self.show(value)} & \text{{if }} {self.show(test)} \\ " for test, value in node.cases
                )
                return rf"\begin{{cases}} {cases}{self.show(node.otherwise)} & \text{{otherwise}} \end{{cases}}"
            case tree.Braces():
                return rf"\{{{self.indexing(node)}\}}"
            case tree.Operation(operator="not"):
                return rf"\lnot({self.show(node.items[0])})"
            case tree.Operation(operator=".."):
                low, high, *step = map(self.show, node.items)
                return rf"\{{{low} {OPERATORS['..']} {high}\}}" + "".join(rf" \text{{ by }} {by}" for by in step)
            case tree.Operation():
                looser = tree.SET_OPERATORS if node.operator in tree.SET_OPERATORS else ("or",)
                parts = (f"({self.show(i)})" if tree.is_operation(i, *looser) else self.show(i) for i in node.items)
                return f" {(OPERATORS | _SET_SIGNS).get(node.operator, node.operator)} ".join(parts)
        return rf"\text{{{escaped(node.span.brief)}}}"

    def remarks(self, node: tree.Statement) -> str:
        parts = [rf"\forall\, {self.indexing(node.indexing)}"] if node.indexing else []
        clauses = (("goal", node.goal), ("tolerance", node.tolerance), ("weight", node.weight))
        parts += [rf"\text{{{word} }} {self.show(part)}" for word, part in clauses if part]
        parts += [rf"\text{{by {escaped(node.by.span.flat)}}}"] if node.by else []
        return "".join(rf" \quad {part}" for part in parts)


def model_latex(model: CheckedModel, program: FuzzyProgram) -> str:
    fuzzy = {v.name for v in program.variables.declared if v.inferred.kind} | program.fuzzy_parameters
    printer, lines = _Printer(model.bindings, fuzzy), []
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
    if len(constraints) > _MOST_STATEMENTS:
        body.append(rf"\text{{and {len(constraints) - _MOST_STATEMENTS} more constraints}}")
    for let in model.lets[:_MOST_STATEMENTS]:
        pattern = [part for item in (let.indexing.items if let.indexing else ()) for part in tree.binder(item)[0]]
        name = symbol(let.name, [printer.show(part) for part in pattern])
        over = rf" \quad \forall\, {printer.indexing(let.indexing)}" if let.indexing else ""
        body.append(f"{name} := {wrapped(printer.terms(body_of(let)))}{over}")
    return display([*lines, *subject_to([*body, *_declarations(model, program)])])


def _declarations(model: CheckedModel, program: FuzzyProgram) -> Iterator[str]:
    groups: dict[str, list[str]] = {}
    for node, variable in zip(model.variables[:_MOST_TERMS], program.variables.declared, strict=False):
        kind = variable.inferred.kind
        words = dict.fromkeys([str(kind), *(trait.name.lower() for trait in node.traits)])
        lower, upper = (end.span.flat if end else None for end in (node.lower, node.upper))
        if lower and upper:
            words[f"within [{lower}, {upper}]"] = None
        elif lower or upper:
            words[f"at least {lower}" if lower else f"at most {upper}"] = None
        if not lower and not words.keys() & {"free", "nonpositive", "binary"}:
            words["nonnegative"] = None
        groups.setdefault(", ".join(words), []).append(symbol(variable.name, (), bool(kind)))
    for words_text, symbols in groups.items():
        yield rf"{', '.join(symbols)} \text{{ {escaped(words_text)}}}"
