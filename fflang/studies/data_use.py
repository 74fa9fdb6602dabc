"""How the data reach the coefficients that `bounds` lets range."""

from collections.abc import Iterator

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic
from fflang.expansion.environment import Environment
from fflang.expansion.expression import span_of
from fflang.expansion.halves import range_halves
from fflang.expansion.program import FuzzyProgram
from fflang.studies.draws.circuit import Traced
from fflang.studies.draws.schedule import Schedule
from fflang.studies.draws.tracing import Trace


class DataUse:
    """`is_linear` says that fuzzy data are only added, and multiplied by crisp values."""

    @np.errstate(all="ignore")
    def __init__(self, program: FuzzyProgram, environment: Environment) -> None:
        self._program, (self._objective,) = program, program.objectives
        # At a plan without a pattern, no term drops out.
        self._trace = trace = Trace(environment, 1 + np.random.default_rng(0).random(program.variables.size))
        sides = [trace.sides(constraint) for constraint in program.constraints]
        left, right = (Traced.joined([pair[at] for pair in sides]) for at in (0, 1))
        is_own = np.ones(len(left.weight), dtype=bool)
        is_own[range_halves(program)[1]] = False  # the middle of a range stands once
        results = Traced.joined([trace.objectives()[self._objective.name], left.take(is_own), right])
        uses = Schedule(trace.circuit, results).uses
        self._uses = uses[trace.circuit.data()[1]]
        self.is_linear = all(g.operation is np.add or not uses[g.output].any() for g in trace.circuit.gates)

    def caveats(self) -> Iterator[Diagnostic]:
        if not self._uses.any():
            hint = "write an uncertain number as (low, likely, high); a measure such as core(c) is crisp"
            message = "nothing is fuzzy, so the optimum is one number"
            yield diagnostic(Code.STUDY_CAVEAT, self._objective.span, message, hint)
        for span in self._trace.measured:
            message = f"{span.brief} is a measure, so it is the same at every level"
            yield diagnostic(Code.STUDY_CAVEAT, span, message, "to let the data in it range, leave the measure out")
        yield from self._measured_variables()
        if len(repeated := np.flatnonzero(self._uses > 1)):
            name, span = self._trace.circuit.describe(int(repeated[0]))
            subject = f"{name} and {len(repeated) - 1:,} more each stand" if len(repeated) > 1 else f"{name} stands"
            message = f"{subject} in several places; each place ranges on its own, so the bounds may be wide"
            hint = "where you can, write it once, as in c*(x + y); simulate gives a datum one value everywhere"
            yield diagnostic(Code.STUDY_CAVEAT, span, message, hint)

    def _measured_variables(self) -> Iterator[Diagnostic]:
        program = self._program
        parts = [self._objective.value, *(side for c in program.constraints for side in (c.left, c.right))]
        for bracket in (b for part in parts for inner in part.nested() for b in inner.brackets if b.measure):
            if any(program.variables.kind[inner.terms.variable].any() for inner in bracket.operand.nested()):
                span = span_of(bracket.site[0], program.source)
                message = f"bounds takes variables as crisp, so in {span.brief} they have no spread"
                yield diagnostic(Code.STUDY_CAVEAT, span, message, "leave out what speaks of a variable's spread")
