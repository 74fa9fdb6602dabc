"""The public result of `explain`."""

from fflang.analysis.bindings import BuiltIn, WordClass
from fflang.analysis.checked import CheckedModel
from fflang.base.document import Document, envelope
from fflang.crisp.solvers.options import SolverOptions
from fflang.fuzzy.functions import FUNCTIONS
from fflang.methods.method import Method
from fflang.methods.running import run_to_stage
from fflang.methods.stages import Plan
from fflang.render.explanation import explanation_text
from fflang.render.facts import LARGE, Fact, ProgramFacts, product_facts, variable_facts
from fflang.render.latex import crisp_latex
from fflang.render.model_latex import model_latex
from fflang.solving.solve import model_warnings

_PREPARING_SECONDS = 10.0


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
        return explanation_text(self._facts, self._note)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return f"<Explanation of {self._program.source.name}>"


def _function_facts(model: CheckedModel) -> list[Fact]:
    """Each built-in function that the model calls, at its first call."""
    found: dict[str, Fact] = {}
    for node, meaning in model.bindings.meanings.items():
        if isinstance(meaning, BuiltIn) and meaning.sort is WordClass.FUNCTION and meaning.word not in found:
            function = FUNCTIONS[meaning.word]
            found[function.name] = {"line": node.span.line, "form": function.form, "meaning": function.summary}
    return list(found.values())
