"""The warnings that go with an answer which is less than a verified optimum."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, Span, diagnostic, listed
from fflang.base.wording import figure
from fflang.crisp.outcome import Status
from fflang.methods.stages import Run
from fflang.solving.answer import Answer

if TYPE_CHECKING:
    from fflang.checking.conflicts import Conflict
    from fflang.checking.runaway import Runaway

RESCALE = "choose units that bring the model's numbers nearer to 1"


def about(answer: Answer, run: Run) -> Iterator[Diagnostic]:
    objective = answer.problem.span
    was_normalised = answer.values is not None and answer.values.raw is not None
    if answer.check and answer.check.violations:
        worst = answer.check.largest
        cause = "with its negative spreads normalised, the solution" if was_normalised else "the solver's solution"
        message = f"{cause} breaks the model; the largest violation is {figure(worst.size)}, in {worst.name}"
        hint = "use spreads = nonnegative" if was_normalised else f"line {worst.line} may be badly scaled: {RESCALE}"
        yield diagnostic(Code.NOT_VERIFIED, answer.check.spans[worst], message, hint)
    elif was_normalised:
        message = "negative spreads were normalised, so the objective may differ from the criteria"
        yield diagnostic(Code.NORMALISED, objective, message, "use spreads = nonnegative to rule them out")
    if answer.status == Status.PARTIAL and run.failure and run.failure.stage:
        cause = f"is unbounded: {answer.runaway}" if answer.runaway else "is unbounded"
        if run.failure.outcome.status != Status.UNBOUNDED:
            cause = "could not be solved"
        label = run.failure.stage.label
        message = f"criterion {len(answer.criteria) + 1}, {label}, {cause}; the earlier ones are optimal"
        signed = ", or use spreads = nonnegative" if answer.problem.rules.signed_spreads else ""
        yield diagnostic(Code.PARTIAL, objective, message, f"bound the variables{signed}")
    if answer.proved is False:
        message = f"no solver's claim passed the check, so the status {answer.status} may be wrong"
        hint = f"tighten any big constant that multiplies a binary, or {RESCALE}"
        yield diagnostic(Code.NOT_PROVED, objective, message, hint)
    gap = "" if answer.gap is None else f", within {answer.gap:.2%} of the bound"
    if answer.status == Status.LIMIT:
        cause = "the solve was interrupted" if answer.interrupted else "the time limit was reached"
        result = f"this is the best solution found{gap}" if answer.values else "no solution had been found"
        yield diagnostic(Code.STOPPED, objective, f"{cause}; {result}", "allow more time, or accept a --gap")
    elif run.options.gap and answer.gap and answer.gap > 1e-9:
        yield diagnostic(Code.STOPPED, objective, f"the solve stopped at the allowed gap{gap}", "use a smaller --gap")


def infeasible(conflict: "Conflict", where: Span) -> Diagnostic:
    names = listed(f"{member.name} (line {member.line})" for member in conflict.constraints)
    if not names:
        return diagnostic(Code.INFEASIBLE, where, "no value meets the declarations", "widen within [lo, hi]")
    message = f"no solution: {names} cannot {'hold' if len(conflict.constraints) == 1 else 'all hold'}"
    hint = "relax or remove one of them, or give it a tolerance under method maxmin"
    if conflict.only_ordering:
        message += ", only because the points of a variable must be in rising order"
        hint = (
            "adding or multiplying never narrows a fuzzy number, so a fuzzy equality often has no solution; "
            "try <= or >= in place of =, compare = rank, or method glr"
        )
    elif conflict.only_integers:
        message += " in whole numbers"
    return diagnostic(Code.INFEASIBLE, where, message, hint)


def unbounded(runaway: "Runaway | None", where: Span) -> Diagnostic:
    message = "the objective is unbounded" + (f": {runaway}" if runaway else "")
    hint = f"add a constraint that limits {runaway.variable if runaway else 'the variables'}, or check max against min"
    return diagnostic(Code.UNBOUNDED, where, message, hint)
