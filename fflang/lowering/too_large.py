"""Refuses a crisp program whose numbers have lost their meaning on the way."""

from collections.abc import Iterable

import numpy as np

from fflang.base.arrays import first
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, Span, error
from fflang.crisp.program import Program, Target

_DROWNING = 1e15  # a number this many times another leaves none of its digits in their sum


def refuse_too_large(program: Program, targets: Iterable[Target]) -> None:
    forms = program.rows.forms
    overflows = ~np.isfinite(forms.constant)
    overflows[forms.row[~np.isfinite(forms.value)]] = True
    if (row := first(overflows)) is not None:
        raise _overflow(program.row_span(row))
    for form, _, owner in targets:
        if not (np.isfinite(form.value).all() and np.isfinite(form.constant).all()):
            raise _overflow(program.catalogue.family(owner).span)
    if (row := _drowned_row(program)) is not None:
        big = f"{abs(forms.constant[row]):g}"
        message = f"a whole variable can cancel the {big} here, but a sum that large loses its other numbers"
        hint = f"use a smaller constant, or write it with a bracket, as in {big}*(1 - on)"
        raise error(Code.NOT_FINITE, program.row_span(row), message, hint)


def _overflow(span: Span) -> ModelError:
    return error(Code.NOT_FINITE, span, "a number in this statement is too large", "use a larger unit")


def _drowned_row(program: Program) -> int | None:
    """One such as `x >= 2 - 1e20 + 1e20 * on`."""
    row, column, value, constant = program.rows.forms
    if not program.columns.integer.any() or np.abs(constant).max(initial=0.0) < _DROWNING:
        return None
    least = np.full(len(constant), np.inf)
    np.minimum.at(least, row, np.abs(value))
    is_far = np.abs(constant) >= _DROWNING * np.maximum(least, 1.0)
    cancels = program.columns.integer[column] & is_far[row] & np.isclose(value, -constant[row])
    return int(row[cancels][0]) if cancels.any() else None
