"""The radius-of-gyration rank of a number with linear sides."""

import math
from collections.abc import Sequence

# Mean square over the left triangle, the core and the right triangle, as (point, point, weight).
_MEAN_SQUARES = (
    ((0, 0, 1 / 6), (0, 1, 2 / 6), (1, 1, 3 / 6)),
    ((1, 1, 1 / 3), (1, 2, 1 / 3), (2, 2, 1 / 3)),
    ((2, 2, 3 / 6), (2, 3, 2 / 6), (3, 3, 1 / 6)),
)
_CRISP_WIDTH = 1e-9


def counts_as_crisp(points: Sequence[float]) -> bool:
    return points[3] - points[0] <= _CRISP_WIDTH * max(abs(points[0]), abs(points[3]))


def gyration_rank(points: Sequence[float], tau: float) -> float:
    a, b, c, d = points
    parts = (0.0, 1.0, 0.0) if counts_as_crisp(points) else ((b - a) / 2, c - b, (d - c) / 2)
    shares = [part / sum(parts) for part in parts]
    ry_squared = sum(
        share * weight * points[i] * points[j]
        for share, terms in zip(shares, _MEAN_SQUARES, strict=True)
        for i, j, weight in terms
    )
    rx = math.sqrt(max(1 + shares[1], 0.0) / 6)
    return math.hypot(rx - tau, math.sqrt(max(ry_squared, 0.0)))
