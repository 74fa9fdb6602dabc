"""The square of the radius-of-gyration rank, as columns and rows that are at most quadratic."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fflang.arrays import Floats
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_LEAST, AT_MOST, EQUAL, Builder, Program, QuadraticRow, Rows, Target
from fflang.fuzzy.array import STANDING_FOR, Kind
from fflang.fuzzy.gyration import MEAN_SQUARES

Products = Sequence[tuple[int, int, float]]
_POINTS = "abcd"
# Each of the left triangle, the core and the right triangle: its area as weights on the points.
_AREAS = np.array([[-0.5, 0.5, 0, 0], [0, -1, 1, 0], [0, 0, -0.5, 0.5]])


class Box(NamedTuple):
    """The objective's points less the origin, and bounds on each."""

    points: Sequence[Linear]
    lower: Floats
    upper: Floats
    kind: Kind

    @property
    def unit(self) -> float:
        """The point columns count in this unit, so that the quadratic rows hold numbers near 1."""
        return float(np.exp2(np.ceil(np.log2(np.abs([self.lower, self.upper]).max() or 1.0))))


class _Rows:
    def __init__(self, program: Program, owner: int) -> None:
        self.builder = Builder(program.catalogue, program)
        self.owner = owner

    def column(self, part: str, lower: float, upper: float) -> int:
        return self.builder.add_column(self.owner, part, lower, upper)

    def add(self, part: str, form: Linear, sense: int, products: Products = ()) -> None:
        row = Rows.of(form, sense, self.owner, self.builder.catalogue.part(part + "_row"))
        if products:
            self.builder.quadratic.append(QuadraticRow(row, tuple(products)))
        else:
            self.builder.add_rows(row)


def _form(columns: Sequence[int], weights: Sequence[float] | Floats) -> Linear:
    return Linear.of_columns(columns).times(np.array(weights)).summed_into(np.zeros(len(columns), dtype=np.int64), 1)


def squared_rank(program: Program, box: Box, tau: float, aim: Target) -> tuple[Program, Target]:
    """`aim` gives the direction and the owner of what is added."""
    rows, unit = _Rows(program, aim.owner), box.unit
    distinct = STANDING_FOR[box.kind]
    column = {at: rows.column(_POINTS[at], box.lower[at] / unit, box.upper[at] / unit) for at in sorted(set(distinct))}
    for at, own in column.items():
        rows.add(_POINTS[at], box.points[at].minus(_form([own], [unit])), EQUAL)
    points = [column[at] for at in distinct]
    ry_squared = rows.column("ry2", 0.0, 1.0)
    if box.kind == Kind.TRAPEZOIDAL:
        across, products = _trapezoid(rows, points, tau)
    else:
        # A triangle's mean square needs no shares: it is that of the triangular distribution.
        corners = list(column.values())
        weight = 1 / 6 if box.kind else 1.0
        products = [(i, j, weight) for i in corners for j in corners if i <= j]
        across = Linear.of_constants(np.array([(np.sqrt(1 / 6 if box.kind else 1 / 3) - tau) ** 2]))
    rows.add("ry2", _form([ry_squared], [-1.0]), AT_LEAST if aim.maximise else AT_MOST, products)
    return rows.builder.build(), aim._replace(form=across.plus(_form([ry_squared], [unit**2])).merged())


def _trapezoid(rows: _Rows, points: Sequence[int], tau: float) -> tuple[Linear, Products]:
    """`(rx - tau)^2` as a linear form, and the products that add up to `ry^2`."""
    area = rows.column("area", 0.0, 2.0)
    rows.add("area", _form([*points, area], [*_AREAS.sum(axis=0), -1.0]), EQUAL)
    shares = [rows.column(f"w{number}", 0.0, 1.0) for number in (1, 2, 3)]
    rows.add("shares", _form(shares, [1.0] * 3).shifted(-1.0), EQUAL)
    products = []
    for number, (share, part, terms) in enumerate(zip(shares, _AREAS, MEAN_SQUARES, strict=True), 1):
        rows.add(f"w{number}", _form(points, -part), EQUAL, [(share, area, 1.0)])
        mean_square = rows.column(f"ms{number}", 0.0, 1.0)
        rows.add(f"ms{number}", _form([mean_square], [-1.0]), EQUAL, [(points[i], points[j], w) for i, j, w in terms])
        products.append((share, mean_square, 1.0))
    rx = rows.column("rx", np.sqrt(1 / 6), np.sqrt(1 / 3))
    rx_squared = _form([shares[1]], [1 / 6]).shifted(1 / 6)
    rows.add("rx", rx_squared.times(-1.0), EQUAL, [(rx, rx, 1.0)])
    return rx_squared.plus(_form([rx], [-2 * tau])).shifted(tau**2), products
