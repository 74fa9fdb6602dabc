"""Dubois and Prade's first-order product of constant coefficients and linear operands."""

import numpy as np

from fflang.base.arrays import Mask
from fflang.crisp.linear import Linear
from fflang.fuzzy.array import FuzzyArray
from fflang.lowering.form import Form, Operand, add_curves, scale_curves


def tangent_product(k: FuzzyArray, x: Operand, positive: Mask, negative: Mask) -> Form:
    """`positive` and `negative` give the sign of the operand's core; the product needs no more."""
    parts = [_times_positive(k.only(positive), x.form)]
    if negative.any():
        parts.append(_times_positive(-k.only(negative), x.form.negated()))
    return Form.total(parts)


def _times_positive(k: FuzzyArray, x: Form) -> Form:
    ka, kb, kc, kd = k.points
    xa, xb, xc, xd = x.points
    at_left = xb.times(kb > 0).plus(xc.times(kb <= 0))
    at_right = xc.times(kc >= 0).plus(xb.times(kc < 0))
    b_up, b_down, c_up, c_down = np.maximum(kb, 0), np.maximum(-kb, 0), np.maximum(kc, 0), np.maximum(-kc, 0)
    a = Linear.total([xa.times(b_up), xd.times(-b_down), at_left.times(ka - kb)])
    d = Linear.total([xd.times(c_up), xa.times(-c_down), at_right.times(kd - kc)])
    own_left = {shape: at_left.times(piece) for shape, piece in k.left.items()}
    own_right = {shape: at_right.times(piece) for shape, piece in k.right.items()}
    return Form(
        [a, at_left.times(kb), at_right.times(kc), d],
        add_curves(own_left, scale_curves(x.left, b_up), scale_curves(x.right, b_down)),
        add_curves(own_right, scale_curves(x.right, c_up), scale_curves(x.left, c_down)),
    )
