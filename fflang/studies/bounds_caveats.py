"""Where the ranges of a model's coefficients say less than the ranges of its data."""

from collections.abc import Iterator

import numpy as np

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic
from fflang.expansion.environment import Environment
from fflang.expansion.halves import range_halves
from fflang.expansion.program import FuzzyProgram
from fflang.studies.draws.circuit import Traced
from fflang.studies.draws.schedule import Schedule
from fflang.studies.draws.tracing import Trace


@np.errstate(all="ignore")
def caveats(program: FuzzyProgram, environment: Environment) -> Iterator[Diagnostic]:
    (objective,) = program.objectives
    # At a plan without a pattern, no term drops out.
    trace = Trace(environment, 1 + np.random.default_rng(0).random(program.variables.size))
    sides = [trace.sides(constraint) for constraint in program.constraints]
    left, right = (Traced.joined([pair[at] for pair in sides]) for at in (0, 1))
    is_own = np.ones(len(left.weight), dtype=bool)
    is_own[range_halves(program)[1]] = False  # the middle of a range stands once
    schedule = Schedule(trace.circuit, Traced.joined([trace.objectives()[objective.name], left.take(is_own), right]))

    if not len(schedule.needed):
        hint = "write an uncertain number as (low, likely, high); a measure such as core(c) is crisp"
        yield diagnostic(Code.STUDY_CAVEAT, objective.span, "nothing is fuzzy, so the optimum is one number", hint)
    for span in trace.measured:
        hint = "to let the data in it range, write it without the measure"
        yield diagnostic(Code.STUDY_CAVEAT, span, f"{span.brief} is a measure, so it is the same at every level", hint)
    if len(repeated := np.flatnonzero(schedule.uses[trace.circuit.data()[1]] > 1)):
        name, span = trace.circuit.describe(int(repeated[0]))
        others = (
            f", as do {len(repeated) - 1:,} more" if len(repeated) > 2 else ", as does 1 more" * (len(repeated) - 1)
        )
        message = f"{name} stands in several places{others}; each place ranges on its own, so the bounds may be wide"
        hint = "where you can, write it once, as in c*(x + y); simulate gives a datum one value everywhere"
        yield diagnostic(Code.STUDY_CAVEAT, span, message, hint)
    for gates in trace.circuit.gates:
        if gates.operation is not np.add and schedule.uses[gates.output].any():
            message = (
                f"{gates.span.brief} is not linear in its fuzzy data, and ranges over the cuts of its fuzzy value, "
                "which may differ a little from what the data's cuts give"
            )
            hint = "under the vertex product they agree at levels 0 and 1; to choose its cuts, give it as one number"
            yield diagnostic(Code.STUDY_CAVEAT, gates.span, message, hint)
