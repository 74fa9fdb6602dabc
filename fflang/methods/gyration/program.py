"""The square of the radius-of-gyration rank, as columns and rows that are at most quadratic.

A diagonal cuts a trapezoid into the triangles (a, b, d) and (b, c, d), and the second holds half the
core's share w2 of the area. So one share is enough, which needs far less branching than three:

    ry^2 = (a^2 + b^2 + d^2 + (a + b + d)^2 + w2 (c - a) (a + b + c + d)) / 12
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, Program, ProgramBuilder, QuadraticRow, Rows, Target
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.methods.gyration.region import Region

Products = Sequence[tuple[int, int, float]]
_POINTS = "abcd"
NEARLY_CRISP = 1e-4  # in the box's unit; below this width the solver cannot tell the core's share


class Box(NamedTuple):
    """Bounds on each of the objective's points, less the origin."""

    lower: Floats
    upper: Floats
    kind: Kind

    @property
    def unit(self) -> float:
        """The point columns count in this unit, so that the quadratic rows hold numbers near 1."""
        return float(np.exp2(np.ceil(np.log2(np.abs([self.lower, self.upper]).max() or 1.0))))

    def is_nearly_crisp(self, points: Floats, margin: float) -> bool:
        return bool(points[3] - points[0] < margin * NEARLY_CRISP * self.unit)


class _QuadraticBuilder:
    def __init__(self, program: Program, owner: int) -> None:
        self.builder = ProgramBuilder(program.catalogue, program)
        self.owner = owner

    def column(self, part: str, lower: float, upper: float) -> int:
        return self.builder.add_column(self.owner, part, lower, upper)

    def defined(self, part: str, columns: Sequence[int], weights: Sequence[float], lower: float = -4.0) -> int:
        """A column that equals a sum of the point columns, each of which lies in [-1, 1]."""
        column = self.column(part, lower, 4.0)
        self.add(part, _form([*columns, column], [*weights, -1.0]), EQUAL)
        return column

    def add(self, part: str, form: Linear, sense: int, products: Products = ()) -> None:
        row = Rows.of(form, sense, self.owner, self.builder.catalogue.part(part + "_row"))
        if products:
            self.builder.quadratic.append(QuadraticRow(row, tuple(products)))
        else:
            self.builder.add_rows(row)


def _form(columns: Sequence[int], weights: Sequence[float] | Floats) -> Linear:
    return Linear.of_columns(columns).times(np.array(weights)).summed_into(np.zeros(len(columns), dtype=np.int64), 1)


def squared_rank(region: Region, box: Box, tau: float) -> tuple[Program, Target]:
    """The region's columns come first."""
    program, _, aim = region
    rows, unit = _QuadraticBuilder(program, aim.owner), box.unit
    distinct = STANDING_FOR[box.kind]
    column = {at: rows.column(_POINTS[at], box.lower[at] / unit, box.upper[at] / unit) for at in sorted(set(distinct))}
    for at, own in column.items():
        rows.add(_POINTS[at], region.points[at].minus(_form([own], [unit])), EQUAL)
    points = [column[at] for at in distinct]
    a, b, c, d = points
    across, products = _rx_part(np.sqrt(1 / 3), tau), [(a, a, 1.0)]
    if box.kind != Kind.CRISP:
        total = rows.defined("sum", [a, b, d], [1.0, 1.0, 1.0])
        across, products = _rx_part(np.sqrt(1 / 6), tau), [(corner, corner, 1 / 12) for corner in (a, b, d, total)]
    if box.kind == Kind.TRAPEZOIDAL:
        share, reach = rows.column("w2", 0.0, 1.0), rows.column("reach", 0.0, 2.0)
        area, rise = (
            rows.defined("area", points, [-0.5, -0.5, 0.5, 0.5], 0.0),
            rows.defined("rise", [a, c], [-1.0, 1.0], 0.0),
        )
        rows.add("w2", _form([b, c], [1.0, -1.0]), EQUAL, [(share, area, 1.0)])
        rows.add("reach", _form([reach], [-1.0]), EQUAL, [(share, rise, 1.0)])
        products.append((reach, rows.defined("all", points, [1.0] * 4), 1 / 12))
        rx, rx_squared = rows.column("rx", np.sqrt(1 / 6), np.sqrt(1 / 3)), _form([share], [1 / 6]).shifted(1 / 6)
        rows.add("rx", rx_squared.times(-1.0), EQUAL, [(rx, rx, 1.0)])
        across = rx_squared.plus(_form([rx], [-2 * tau])).shifted(tau**2)
    ry_squared = rows.column("ry2", 0.0, 1.0)
    rows.add("ry2", _form([ry_squared], [-1.0]), AT_LEAST if aim.maximise else AT_MOST, products)
    return rows.builder.build(), aim._replace(form=across.plus(_form([ry_squared], [unit**2])).merged())


def _rx_part(rx: float, tau: float) -> Linear:
    return Linear.of_constants(np.array([(rx - tau) ** 2]))
