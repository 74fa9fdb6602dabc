"""The JSON form of a solution."""

from collections.abc import Callable

from fflang.base.document import Document, envelope
from fflang.checking.verification import soft_satisfaction
from fflang.solving.answer import Answer
from fflang.solving.values import Values, number_dict


def solution_document(answer: Answer, variables: Callable[[Values], object]) -> Document:
    satisfaction = soft_satisfaction(answer.problem, answer.check.sides) if answer.check else {}
    names = [objective.name for objective in answer.problem.program.objectives]
    optional: Document = {
        "interrupted": answer.interrupted or None,
        "tau": answer.tau,
        "origin": answer.origin,
        "goals": {goal.name: dict(list(goal._asdict().items())[1:]) for goal in answer.goals} or None,
        "payoff": [
            {"optimised": row.optimised, "level": row.level, "values": dict(zip(names, row.values, strict=True))}
            for row in answer.payoff
        ]
        or None,
        "satisfaction": satisfaction or None,
        "violations": [violation.to_dict() for violation in answer.check.violations] or None if answer.check else None,
        "conflict": answer.conflict.to_dict() if answer.conflict else None,
        "runaway": answer.runaway.to_dict() if answer.runaway else None,
    }
    return envelope(
        answer.status,
        answer.warnings,
        method=str(answer.problem.settings),
        solver=answer.solver,
        criteria=list(answer.criteria),
        criteria_names=list(answer.labels),
        objectives={name: number_dict(value) for name, value in answer.objectives.items()},
        variables=variables(answer.values) if answer.values else {},
        level=answer.level,
        verified=answer.verified,
        gap=answer.gap,
        **{key: value for key, value in optional.items() if value is not None},
    )
