"""The vertex product of constant coefficients and linear operands, for every sign."""

import numpy as np

from fflang.base.arrays import Floats, Ints, Mask
from fflang.crisp.linear import Linear
from fflang.fuzzy.array import FuzzyArray
from fflang.lowering.form import Form, Operand, add_curves, scale_curves
from fflang.lowering.splits import Bounded, Mix, Splits


def vertex_product(k: FuzzyArray, x: Operand, splits: Splits, sites: Ints) -> Form:
    """Curved pieces carry over only where one factor is crisp; the caller refuses the other cases."""
    point = [Bounded(x.form.points[at], x.lower[at], x.upper[at]) for at in range(4)]
    a, d = _interval(k.points[0], k.points[3], point[0], point[3], x.is_crisp, splits, sites)
    b, c = _interval(k.points[1], k.points[2], point[1], point[2], x.is_peaked, splits, sites)
    if not (k.left or k.right or x.form.left or x.form.right):
        return Form([a, b, c, d], {}, {})
    zero, up, down = np.zeros(len(k)), np.maximum(k.points[0], 0), np.maximum(-k.points[0], 0)
    left, right = (
        add_curves(
            {shape: splits.bent(point[0], piece, zero, sites) for shape, piece in own.items()},
            {shape: splits.bent(point[0], zero, -piece, sites) for shape, piece in mirrored.items()},
            scale_curves(same, up),
            scale_curves(opposite, down),
        )
        for own, mirrored, same, opposite in (
            (k.left, k.right, x.form.left, x.form.right),
            (k.right, k.left, x.form.right, x.form.left),
        )
    )
    return Form([a, b, c, d], left, right)


def _interval(
    k1: Floats, k2: Floats, x1: Bounded, x2: Bounded, is_point: Mask, splits: Splits, sites: Ints
) -> tuple[Linear, Linear]:
    """The ends of `[k1, k2] * [x1, x2]`."""
    positive, ones, zeros = k1 >= 0, *(np.broadcast_to(weight, len(k1)) for weight in (1.0, 0.0))
    x1, x2 = x1._replace(mix=Mix(x1, x2, ones, zeros)), x2._replace(mix=Mix(x1, x2, zeros, ones))
    if positive.all():
        return splits.bent(x1, k1, k2, sites), splits.bent(x2, k2, k1, sites)
    negative = ~positive & (k2 <= 0)
    # When k straddles 0 and x keeps to one side of it, one of the two candidates for each end is 0.
    one_sided = ~positive & ~negative & (is_point | (x1.lower >= 0) | (x2.upper <= 0))
    low = [
        splits.bent(x1, k1 * positive, k2 * (positive | one_sided), sites),
        splits.bent(x2, k1 * (negative | one_sided), k2 * negative, sites),
    ]
    high = [
        splits.bent(x2, k2 * (positive | one_sided), k1 * positive, sites),
        splits.bent(x1, k2 * negative, k1 * (negative | one_sided), sites),
    ]
    if (both := ~(positive | negative | one_sided)).any():
        k1, k2 = k1 * both, k2 * both
        low.append(_least(k1, x2, k2, x1, splits, sites))
        high.append(_least(-k2, x2, -k1, x1, splits, sites).times(-1.0))
    return Linear.total(low), Linear.total(high)


@np.errstate(invalid="ignore")
def _least(falling: Floats, x2: Bounded, rising: Floats, x1: Bounded, splits: Splits, sites: Ints) -> Linear:
    """`min(u, v) = u - max(u - v, 0)`, for `u = falling * x2` and `v = rising * x1`."""
    u, used = x2.forms.times(falling), falling != 0
    lower = np.where(used, falling * x2.upper - rising * x1.upper, 0.0)
    upper = np.where(used, falling * x2.lower - rising * x1.lower, 0.0)
    gap = u.minus(x1.forms.times(rising)).merged()
    fixed = gap.counts == 0
    lower, upper = (np.where(fixed, gap.constant, bound) for bound in (lower, upper))
    bounded = Bounded(gap, lower, upper, Mix(x1, x2, -rising, falling))
    return u.minus(splits.bent(bounded, used * 1.0, np.zeros(len(used)), sites))
