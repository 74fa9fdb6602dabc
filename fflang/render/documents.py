"""The JSON form of a solution."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fflang.base.document import Document, Encoded, encode, envelope
from fflang.expansion.program import Variable
from fflang.fuzzy.array import Kind
from fflang.fuzzy.number import number_at
from fflang.fuzzy.shapes import STRAIGHT
from fflang.render.numbers import number_dict
from fflang.solving.answer import Answer
from fflang.solving.constraints import ConstraintValues
from fflang.solving.values import Values

_KIND_NAMES = list(map(str, Kind))


def solution_document(answer: Answer, variables: Callable[[Values], object]) -> Document:
    prices = answer.prices
    optional: Document = {
        "interrupted": answer.interrupted or None,
        **answer.details.keys,
        "satisfaction": answer.soft_satisfaction or None,
        "prices": prices and {"degenerate": prices.degenerate, "choices_fixed": prices.choices_fixed},
        "violations": [violation.to_dict() for violation in answer.check.violations] or None if answer.check else None,
        "conflict": answer.conflict.to_dict() if answer.conflict else None,
        "runaway": answer.runaway.to_dict() if answer.runaway else None,
    }
    return envelope(
        answer.status,
        answer.warnings,
        method=str(answer.method),
        solver=answer.solver,
        criteria=list(answer.criteria),
        criteria_names=list(answer.labels),
        objectives={name: number_dict(value) for name, value in answer.objectives.items()},
        variables=variables(answer.values) if answer.values else {},
        expressions=expressions_dict(answer.values) if answer.values else {},
        constraints=constraints_dict(answer.constraints),
        level=answer.level,
        verified=answer.verified,
        proved=answer.proved,
        gap=answer.gap,
        **{key: value for key, value in optional.items() if value is not None},
    )


def figure_or_none(value: float) -> float | None:
    return None if math.isnan(value) else value


def constraints_dict(found: ConstraintValues) -> Document:
    left, right = ((side.points.T + 0.0).tolist() for side in (found.left, found.right))
    rows = zip(found.names(), left, right, found.slack.tolist(), found.price.tolist(), strict=True)
    return {
        name: {"left": left, "right": right, "slack": figure_or_none(slack), "price": figure_or_none(price)}
        for name, left, right, slack, price in rows
    }


def expressions_dict(values: Values) -> Document:
    found: Document = {}
    for named, array in values.expressions:
        names, curved = named.domain.element_names(named.name), np.flatnonzero(array.is_curved).tolist()
        found |= {name: {"points": points} for name, points in zip(names, (array.points.T + 0.0).tolist(), strict=True)}
        found |= {names[at]: number_dict(number_at(array, at)) for at in curved}
    return found


def _entry(values: Values, variable: Variable, element: int, points: list[float]) -> dict[str, Any]:
    kind, (left, right), _, _ = variable.inferred
    entry: dict[str, Any] = {"points": points, "kind": _KIND_NAMES[kind]}
    if kind and (left, right) != STRAIGHT:
        a, b, c, d = points
        entry["shapes"] = {"left": {str(left): b - a}, "right": {str(right): d - c}}
    if values.raw is not None and (spreads := values.raw_spreads(element)):
        entry["raw_spreads"] = spreads
    return entry


def variables_dict(values: Values) -> dict[str, dict[str, Any]]:
    every = (values.array.points.T + 0.0).tolist()
    return {
        name: _entry(values, variable, element, every[element])
        for variable in values.table.declared
        for element, name in enumerate(variable.domain.element_names(variable.name), variable.start)
    }


def variables_json(values: Values) -> Encoded:
    """The JSON of `variables_dict`. Most of a large solution is zero, and that entry is encoded only once."""
    points, parts = values.array.points, list[str]()
    for variable in values.table.declared:
        if names := variable.domain.element_names(variable.name):
            is_zero = ~points[:, variable.elements].any(axis=0)
            texts = [encode(_entry(values, variable, variable.start + int(is_zero.argmax()), [0.0] * 4))] * len(names)
            for at in np.flatnonzero(~is_zero).tolist():
                element = variable.start + at
                texts[at] = encode(_entry(values, variable, element, (points[:, element] + 0.0).tolist()))
            parts += map(": ".join, zip(map(encode, names), texts, strict=True))
    return Encoded("{" + ", ".join(parts) + "}")
