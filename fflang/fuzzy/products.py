"""The vertex and tangent products of fuzzy numbers, and division."""

from functools import partial

import numpy as np

from fflang.base.arrays import Floats, Mask, first
from fflang.fuzzy.array import FuzzyArray, add_pieces, bracketed, scale_pieces
from fflang.fuzzy.faults import Fault, Reason, curved_product, unknown_sign

VERTEX, TANGENT = "vertex", "tangent"
_CORE_NOISE = 1e-9


def multiply(k: FuzzyArray, x: FuzzyArray, product: str, nonpositive: Mask | None = None) -> FuzzyArray:
    """`k * x`, number by number. With a crisp factor the two products agree.

    Under `tangent`, a core of 0 has the sign that `nonpositive` gives it, or else that of its support.
    """
    k_crisp, x_crisp = k.is_crisp, x.is_crisp
    if k_crisp.all():
        return x.scaled(k.points[0])
    if x_crisp.all():
        return k.scaled(x.points[0])
    fuzzy = ~(k_crisp | x_crisp)
    general = _vertex if product == VERTEX else partial(_tangent, nonpositive=nonpositive)
    if fuzzy.all():
        return general(k, x)
    scalings = x.scaled(k.points[0] * k_crisp) + k.scaled(x.points[0] * (x_crisp & ~k_crisp))
    return scalings + general(k.only(fuzzy), x.only(fuzzy))


def divide(x: FuzzyArray, divisor: FuzzyArray, product: str) -> FuzzyArray:
    inverse = reciprocal(divisor, product)
    result = multiply(x, inverse, product)
    if divisor.is_crisp.all():  # 49 * (1/49) is not 1 in floating point
        return FuzzyArray(np.sort(x.points / divisor.points[0], axis=0), result.left, result.right)
    return result


def reciprocal(k: FuzzyArray, product: str) -> FuzzyArray:
    a, b, c, d = k.points
    if (position := first((a <= 0) & (d >= 0))) is not None:
        found = "0" if a[position] == d[position] else f"{bracketed(k.points[:, position].tolist())}, which holds 0"
        hint = "a divisor must be wholly positive or wholly negative"
        raise Fault(Reason.BAD_DIVISOR, f"cannot divide by {found}", hint, position)
    if product == VERTEX:
        points, to_left, to_right = 1 / k.points[::-1], 1 / (c * d), 1 / (a * b)
    else:
        to_left, to_right = 1 / c**2, 1 / b**2
        points = np.stack([1 / c - (d - c) * to_left, 1 / c, 1 / b, 1 / b + (b - a) * to_right])
    return FuzzyArray(points, scale_pieces(k.right, to_left), scale_pieces(k.left, to_right))


def _interval_product(k1: Floats, k2: Floats, x1: Floats, x2: Floats) -> tuple[Floats, Floats]:
    # Two candidates for each end, not four, so that a claimed solution whose points are out of
    # order is multiplied point by point, as its authors did.
    low = np.minimum(k1 * np.where(k1 >= 0, x1, x2), k2 * np.where(k2 > 0, x1, x2))
    high = np.maximum(k1 * np.where(k1 >= 0, x2, x1), k2 * np.where(k2 > 0, x2, x1))
    return low, high


def _vertex(k: FuzzyArray, x: FuzzyArray) -> FuzzyArray:
    if (position := first(k.is_curved | x.is_curved)) is not None:
        raise curved_product(position)
    a, d = _interval_product(k.points[0], k.points[3], x.points[0], x.points[3])
    b, c = _interval_product(k.points[1], k.points[2], x.points[1], x.points[2])
    return FuzzyArray(np.stack([a, b, c, d]))


def _core_signs(x: FuzzyArray, nonpositive: Mask | None = None) -> tuple[Mask, Mask]:
    """Where the core is non-negative, and where it is non-positive."""
    a, b, c, d = x.points
    noise = _CORE_NOISE * x.magnitude
    leans_down = (a < -noise) & (d <= noise) if nonpositive is None else nonpositive
    positive = (b >= -noise) & ~(leans_down & (c <= noise))
    return positive, ~positive & (c <= noise)


def _tangent(k: FuzzyArray, x: FuzzyArray, nonpositive: Mask | None = None) -> FuzzyArray:
    positive, negative = _core_signs(x, nonpositive)
    if positive.all():
        return _tangent_positive(k, x)
    result = _tangent_positive(k.only(positive), x) + _tangent_positive(-k.only(negative), -x)
    unknown = ~(positive | negative)
    if not unknown.any():
        return result
    if (position := first(unknown & ~np.logical_or(*_core_signs(k)))) is not None:
        raise unknown_sign(position)
    return result + _tangent(x.only(unknown), k.only(unknown))


def _tangent_positive(k: FuzzyArray, x: FuzzyArray) -> FuzzyArray:
    ka, kb, kc, kd = k.points
    xa, xb, xc, xd = x.points
    at_left, at_right = np.where(kb > 0, xb, xc), np.where(kc >= 0, xc, xb)
    left_spread = (kb - ka) * at_left + np.where(kb > 0, kb * (xb - xa), -kb * (xd - xc))
    right_spread = (kd - kc) * at_right + np.where(kc >= 0, kc * (xd - xc), -kc * (xb - xa))
    b, c = kb * at_left, kc * at_right
    return FuzzyArray(
        np.stack([b - left_spread, b, c, c + right_spread]),
        add_pieces(
            scale_pieces(k.left, at_left),
            scale_pieces(x.left, np.maximum(kb, 0)),
            scale_pieces(x.right, np.maximum(-kb, 0)),
        ),
        add_pieces(
            scale_pieces(k.right, at_right),
            scale_pieces(x.right, np.maximum(kc, 0)),
            scale_pieces(x.left, np.maximum(-kc, 0)),
        ),
    )
