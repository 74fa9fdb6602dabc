"""Warnings about numbers that solvers drop, refuse or blur."""

from collections.abc import Sequence

import numpy as np

from fflang.base.arrays import Floats, Ints, ints
from fflang.base.codes import Code
from fflang.base.diagnostics import Diagnostic, diagnostic
from fflang.crisp.program import Program, Target

_DROPPED, _REFUSED, _WIDEST_RATIO = 1e-9, 1e15, 1e8
_MOST_WARNINGS = 10
_HINT = "choose units that bring this line's numbers nearer to 1"


@np.errstate(over="ignore")
def scaling_warnings(program: Program, targets: Sequence[Target]) -> list[Diagnostic]:
    """At most one for each statement."""
    rows, columns = program.rows, program.columns
    found: dict[int, Diagnostic] = {}

    def warn(owners: Ints, sizes: Floats, problem: str) -> None:
        for number, at in zip(*np.unique(program.catalogue.family_numbers(owners), return_index=True), strict=True):
            if len(found) < _MOST_WARNINGS:
                span = program.catalogue.families[number].span
                message = f"line {span.line} is badly scaled: {problem.format(sizes[at])}"
                found.setdefault(span.start, diagnostic(Code.BADLY_SCALED, span, message, _HINT))

    for forms, owner in ((rows.forms, rows.labels.owner), *((t.form, ints([t.owner])) for t in targets)):
        sizes = np.abs(forms.value)
        if not len(sizes) or (sizes.min() > _DROPPED and sizes.max() < min(_REFUSED, sizes.min() * _WIDEST_RATIO)):
            continue
        odd = (sizes <= _DROPPED) | (sizes >= _REFUSED)
        warn(owner[forms.row[odd]], sizes[odd], "it gives a coefficient of {:.3g}, which solvers drop or refuse")
        largest = np.zeros(forms.size)
        np.maximum.at(largest, forms.row, sizes)
        ratio = largest[forms.row] / sizes
        wide = ratio >= _WIDEST_RATIO
        warn(owner[forms.row[wide]], ratio[wide], "its coefficients differ by a factor of {:.3g}")
    for values, owner in ((rows.forms.constant, rows.labels.owner), *((b, columns.labels.owner) for b in columns[:2])):
        odd = np.isfinite(values) & (np.abs(values) >= _REFUSED)
        warn(owner[odd], np.abs(values[odd]), "solvers may take its {:.3g} for infinity")
    return list(found.values())
