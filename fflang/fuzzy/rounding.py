"""Whole numbers and remainders that forgive rounding error: `0.29*100` counts as 29. NaN marks no value."""

import numpy as np

from fflang.base.arrays import Floats, floats

_RELATIVE, _AT_MOST, _LAST_DIGITS = 1e-12, 1e-9, 4e-16


def snapped(x: Floats) -> Floats:
    """The nearest integer, where `x` misses it only by rounding error."""
    nearest, size = np.rint(x), np.abs(x)
    allowed = np.maximum(np.minimum(_RELATIVE * size, _AT_MOST), _LAST_DIGITS * size)
    return np.where(np.abs(x - nearest) <= allowed, nearest, x)


def floor(x: Floats) -> Floats:
    return floats(np.floor(snapped(x)))


def ceil(x: Floats) -> Floats:
    return floats(np.ceil(snapped(x)))


def rounded(x: Floats, digits: Floats | float = 0.0) -> Floats:
    """Halves go away from 0."""
    scale = 10.0 ** np.minimum(np.abs(digits), 308)
    scaled = np.where(floats(digits) < 0, np.abs(x) / scale, np.abs(x) * scale)
    whole = np.copysign(np.floor(snapped(2 * scaled) / 2 + 0.5), x)
    found = np.where(scaled >= 2.0**52, x, np.where(floats(digits) < 0, whole * scale, whole / scale))
    return np.where(digits == np.rint(digits), found, np.nan)


def _divides(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    quotient, rest = np.divmod(a, b)
    if ((a != np.rint(a)) | (b != np.rint(b))).any():  # integers divide exactly
        ratio = snapped(a / b)
        is_whole = (ratio == np.rint(ratio)) & (ratio != 0) & ((a != np.rint(a)) | (b != np.rint(b)))
        quotient, rest = np.where(is_whole, ratio, quotient), np.where(is_whole & np.isfinite(ratio), 0.0, rest)
    return np.where(b == 0, np.nan, quotient), np.where(b == 0, np.nan, rest)


def quotient(a: Floats, b: Floats) -> Floats:
    return _divides(a, b)[0]


def remainder(a: Floats, b: Floats) -> Floats:
    return _divides(a, b)[1]
