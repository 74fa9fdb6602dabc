"""The public result of `explain`, and its text."""

from collections.abc import Callable, Sequence

from fflang.analysis.bindings import BuiltIn, WordClass
from fflang.analysis.checked import CheckedModel
from fflang.base.diagnostics import listed
from fflang.base.document import Document, envelope
from fflang.base.wording import figure, table
from fflang.crisp.solvers.options import SolverOptions
from fflang.fuzzy.functions import FUNCTIONS
from fflang.methods.method import Method
from fflang.methods.running import run_to_stage
from fflang.methods.stages import Plan
from fflang.render.facts import LARGE, Fact, ProgramFacts, product_facts, variable_facts
from fflang.render.latex import crisp_latex
from fflang.render.model_latex import model_latex
from fflang.render.terminal import paragraphs
from fflang.solving.solve import model_warnings

_PREPARING_SECONDS = 10.0
_MOST_LINES = 60


class Explanation:
    """What was inferred and why, and the crisp program. `to_dict()` holds it all as data."""

    def __init__(self, model: CheckedModel, method: Method) -> None:
        assembly = method.assemble()
        self._model, self._program = model, method.problem.program
        plan, self._note = method.plan_without_solving(assembly), ""
        if plan is None:
            is_small = max(assembly.program.rows.size, assembly.program.columns.size) <= LARGE
            options = SolverOptions().within(_PREPARING_SECONDS)
            found = run_to_stage(method, assembly, 1, options)[1] if is_small else None
            plan = Plan(found[0], [found[1]]) if found else Plan(assembly.program, [])
            self._note = "" if found else f"The objective of {method.name} depends on solves, and is not shown."
        self.warnings = model_warnings(method, assembly)
        self._facts: Fact = {
            "method": str(method),
            "variables": list(variable_facts(assembly)),
            "products": list(product_facts(assembly)),
            "functions": _function_facts(model),
            "program": ProgramFacts(*plan.without_idle_choices()).to_dict(),
        }

    def to_dict(self) -> Document:
        return envelope("ok", self.warnings, **self._facts)

    def to_latex(self) -> str:
        """The model and its crisp program, as two displays that need only amsmath."""
        return (
            f"% Needs \\usepackage{{amsmath}}.\n{model_latex(self._model, self._program)}\n{crisp_latex(self._facts)}"
        )

    def to_text(self) -> str:
        facts, program = self._facts, self._facts["program"]
        size = f"Crisp program: {program['column_count']:,} columns, {program['row_count']:,} rows"
        blocks = [
            [f"method {facts['method']}"],
            ["Variables", *_limited(facts["variables"], _variable_rows)],
            ["Products with a fuzzy coefficient", *_limited(facts["products"], _product_rows)]
            if facts["products"]
            else [],
            ["Functions", *_limited(facts["functions"], _function_rows)] if facts["functions"] else [],
        ]
        if program["summarised"]:
            blocks += [[size, *_limited(program["declarations"], _declaration_rows)]]
        heading = "The first rows of each declaration" if program["summarised"] else size
        return paragraphs(
            [
                *blocks,
                [heading, *table(_program_rows(program), "  ")],
                _column_lines(program),
                [self._note] if self._note else [],
            ]
        )

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<Explanation of {self._program.source.name}>"


def _limited(facts: Sequence[Fact], rows_of: Callable[[Fact], list[list[str]]]) -> list[str]:
    lines = table([row for fact in facts[:_MOST_LINES] for row in rows_of(fact)], "  ")
    if len(facts) > _MOST_LINES:
        lines.append(f"  and {len(facts) - _MOST_LINES:,} more; --json lists them all")
    return lines


def _function_facts(model: CheckedModel) -> list[Fact]:
    """Each built-in function that the model calls, at its first call."""
    found: dict[str, Fact] = {}
    for node, meaning in model.bindings.meanings.items():
        if isinstance(meaning, BuiltIn) and meaning.sort is WordClass.FUNCTION and meaning.word not in found:
            function = FUNCTIONS[meaning.word]
            found[function.name] = {"line": node.span.line, "form": function.form, "meaning": function.summary}
    return list(found.values())


def _function_rows(fact: Fact) -> list[list[str]]:
    return [[f"line {fact['line']}", fact["form"], fact["meaning"]]]


def _variable_rows(fact: Fact) -> list[list[str]]:
    name = fact["name"] + (f" ({fact['size']:,})" if fact["size"] != 1 else "")
    rows = [[name, fact["kind"] + (", integer" if fact["integer"] else ""), fact["kind_reason"]]]
    if fact["shape"]:
        rows.append(["", f"sides {fact['shape']}", fact["shape_reason"]])
    return [*rows, ["", fact["sign"], fact["sign_reason"]]]


def _product_rows(fact: Fact) -> list[list[str]]:
    case = f"coefficient {fact['coefficient']}, operand {fact['operand']}" + (
        ": split by sign" if fact["split"] else ""
    )
    return [[f"line {fact['line']}", fact["text"], case + (f" ({fact['count']:,} terms)" if fact["count"] > 1 else "")]]


def _declaration_rows(fact: Fact) -> list[list[str]]:
    return [[f"line {fact['line']}", fact["name"], f"{fact['columns']:,} columns", f"{fact['rows']:,} rows"]]


def _sum(fact: Fact) -> str:
    terms = [(value, " ".join(names)) for value, *names in (*fact["terms"], *fact.get("products", ()))]
    if fact.get("constant"):
        terms.append((fact["constant"], ""))
    parts = []
    for value, name in terms:
        term = name if abs(value) == 1 and name else f"{figure(abs(value), 9)} {name}".rstrip()
        parts.append(f"{'-' if value < 0 else '+'} {term}")
    more = f" + ... ({fact['more_terms']:,} more)" if fact["more_terms"] else ""
    return (" ".join(parts).removeprefix("+ ") or "0") + more


def _program_rows(program: Fact) -> list[list[str]]:
    rows = [
        [f"line {o['line']}", f"{'then ' if at else ''}{o['sense']} {o['criterion']}", _sum(o)]
        for at, o in enumerate(program["objectives"])
    ]
    return rows + [
        [f"line {row['line']}", row["name"], f"{_sum(row)} {row['relation']} {figure(row['right_side'], 9)}"]
        for row in program["rows"]
    ]


def _column_lines(program: Fact) -> list[str]:
    groups: dict[str, list[str]] = {}
    for column in program["columns"]:
        lower, upper = (
            infinite if end is None else figure(end)
            for end, infinite in ((column["lower"], "-inf"), (column["upper"], "inf"))
        )
        groups.setdefault(f"[{lower}, {upper}]" + (" integer" if column["integer"] else ""), []).append(column["name"])
    rows = [
        [bounds, listed(names, 12) + (", ..." if program["summarised"] else "")] for bounds, names in groups.items()
    ]
    rows += [["one is 0", " or ".join(pair)] for pair in program["pairs"]]
    return ["Columns", *table(rows, "  ")]
