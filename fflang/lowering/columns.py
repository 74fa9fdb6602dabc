"""The crisp columns of each fuzzy variable: one for each distinct point, kept in order by rows."""

import numpy as np

from fflang.base.arrays import Floats, Ints, ints, narrow, offsets, ranges
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, Family, ProgramBuilder, Rows
from fflang.expansion.program import VariableTable
from fflang.fuzzy.array import PART_AT_POINT, Kind
from fflang.lowering.form import Form, Operand

VARIABLE = "variable"
POINT_NAMES = {Kind.CRISP: [""], Kind.TRIANGULAR: ["l", "m", "u"], Kind.TRAPEZOIDAL: ["l", "m1", "m2", "u"]}
_WIDTH = ints([len(POINT_NAMES[kind]) for kind in Kind])
_STEP_TO_POINT = ints([PART_AT_POINT[len(POINT_NAMES[kind])] for kind in Kind]).T


def point_columns(variables: VariableTable) -> Ints:
    """For each of the four points, the column of every element. These columns come first in a program."""
    return narrow(offsets(_WIDTH[variables.kind])[:-1]) + narrow(_STEP_TO_POINT).take(variables.kind, axis=1)


class VariableColumns:
    def __init__(self, variables: VariableTable, signed_spreads: bool, builder: ProgramBuilder) -> None:
        catalogue = builder.catalogue
        for variable in variables.declared:
            catalogue.add(Family(variable.name, VARIABLE, variable.span, variable.domain))
        self._variables, self.has_signed_spreads = variables, signed_spreads
        self.of_point = point_columns(variables)
        width = _WIDTH[variables.kind]
        element = np.repeat(np.arange(len(width), dtype=np.int32), width)
        step = ranges(np.zeros(len(width), dtype=np.int32), narrow(width))
        kind, last = (np.repeat(small.astype(np.int8), width) for small in (variables.kind, width - 1))
        parts = ints([[catalogue.part(name) for name in (POINT_NAMES[kind] + [""] * 3)[:4]] for kind in Kind])
        lower, upper = self._declared = variables.lower[element], variables.upper[element]
        ordered = step < last
        if signed_spreads:
            # A sign holds for the core and for the end nearest 0; `within` holds for every point.
            boxed = np.array([v.is_boxed for v in variables.declared], dtype=bool)[variables.owners(element)]
            loose = (kind != Kind.CRISP) & ~boxed
            lower, upper = (
                np.where(loose & (step == last), -np.inf, lower),
                np.where(loose & (step == 0), np.inf, upper),
            )
            ordered = (kind == Kind.TRAPEZOIDAL) & (step == 1)
        builder.add_columns(element, narrow(parts)[kind, step], lower, upper, variables.integer[element])
        self._ordered = narrow(np.flatnonzero(ordered))
        order_parts = ints([catalogue.part(f"order{number}") for number in (1, 2, 3)])
        self._order_labels = element[ordered], narrow(order_parts)[step[ordered]]

    def for_signs(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """A product takes a variable's declared sign for all its points, though signed spreads may cross 0."""
        if not self.has_signed_spreads:
            return lower, upper
        least, most = self._declared
        size = len(least)
        return np.append(np.maximum(lower[:size], least), lower[size:]), np.append(
            np.minimum(upper[:size], most), upper[size:]
        )

    def ordering(self) -> Rows:
        """Each point is at most the next."""
        size, pairs = len(self._ordered), np.stack([self._ordered, self._ordered + 1], axis=1).ravel()
        forms = Linear(np.arange(2 * size, dtype=np.int32) // 2, pairs, np.tile([1.0, -1.0], size), np.zeros(size))
        return Rows.of(forms, AT_MOST, *self._order_labels)

    def form(self, elements: Ints) -> Form:
        columns = self.of_point.take(elements, axis=1)
        rows, ones, zeros = narrow(np.arange(len(elements))), np.ones(len(elements)), np.zeros(len(elements))
        a, b, c, d = points = [Linear(rows, column, ones, zeros) for column in columns]
        left, right = (
            {shape: outer.minus(inner).times(has[elements]).merged() for shape, has in side.items()}
            for side, outer, inner in zip(self._variables.curved, (b, d), (a, c), strict=True)
        )
        return Form(points, left, right)

    def operand(self, elements: Ints, lower: Floats, upper: Floats) -> Operand:
        """Some elements as the right factor of a product, given bounds on all columns."""
        form, kind = self.form(elements), self._variables.kind[elements]
        columns = ints([point.column for point in form.points])
        return Operand(
            form,
            lower.take(columns),
            upper.take(columns),
            kind == Kind.CRISP,
            kind != Kind.TRAPEZOIDAL,
        )
