"""NumPy types and index helpers that every layer shares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]
_TRUSTED_DIGITS, _ROUNDING, _CANCELLED = 13, 4e-16, 2e-15


def ints(values: object = ()) -> Ints:
    return np.asarray(values, dtype=np.int64)


def narrow(positions: Ints) -> Ints:
    """Row and column numbers in half the memory."""
    return positions.astype(np.int32, copy=False)


def floats(values: object = ()) -> Floats:
    return np.asarray(values, dtype=np.float64)


def join_ints(parts: Sequence[Ints]) -> Ints:
    return parts[0] if len(parts) == 1 else np.concatenate(parts or [ints()])


def join_floats(parts: Sequence[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate(parts or [floats()])


def offsets(counts: Ints) -> Ints:
    """Where each run of the given lengths starts, and then the total."""
    return np.concatenate([ints([0]), np.cumsum(counts, dtype=np.int64)])


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The ranges `start .. start + count - 1` end to end: each entry's range, and the entry."""
    return np.repeat(np.arange(len(counts)), counts), ranges(ints(starts), counts)


def ranges(starts: Ints, counts: Ints) -> Ints:
    """The entries of `runs` alone, of the same width as `starts`."""
    shifts = np.repeat(starts - (np.cumsum(counts, dtype=starts.dtype) - counts), counts)
    shifts += np.arange(len(shifts), dtype=shifts.dtype)
    return shifts


def run_of(starts: Ints | Sequence[int], positions: Ints) -> Ints:
    """Which run each position lies in, given the `offsets` of the runs."""
    return np.searchsorted(starts, positions, side="right") - 1


def totals(groups: Ints, values: Floats, size: int) -> Floats:
    return floats(np.bincount(groups, weights=values, minlength=size))


def first(mask: Mask | np.bool_) -> int | None:
    """The position of the first true entry."""
    return int(mask.argmax()) if mask.any() else None


def exact_totals(groups: Ints, values: Floats, size: int) -> Floats:
    """Like `totals`, but the error does not grow with the number of terms, and what cancels comes out `settled`."""
    sizes = totals(groups, np.abs(values), size)
    if not sizes.any() or not np.isfinite(sizes).all():
        return totals(groups, values, size)
    # Rounded to the last digit of this power of two, the terms add up without error; their small rests follow.
    power = np.ldexp(2.0, np.frexp(sizes)[1])[groups]
    leading = (values + power) - power
    return settled(totals(groups, leading, size) + totals(groups, values - leading, size), sizes)


@np.errstate(all="ignore")
def settled(sums: Floats, sizes: Floats) -> Floats:
    """Sums without the rounding error that cancelling lays bare; `sizes` are the sums of their terms' sizes.

    So `0.1 + 0.2 - 0.3` is 0, and `1000.1 - 1000` is 0.1.
    """
    cancelled = (np.abs(sums) < sizes / 16) & (sums != 0) & np.isfinite(sizes)
    if not cancelled.any():
        return sums
    found, size = sums[cancelled], sizes[cancelled]
    digits = _TRUSTED_DIGITS - np.ceil(np.log10(size))
    scale = 10.0 ** np.clip(digits, 0, 300)
    short = np.rint(found * scale) / scale
    is_noise = (np.abs(found) <= _CANCELLED * size) & ((found != np.rint(found)) | (size > 2.0**53))
    sums = sums.copy()
    sums[cancelled] = np.where(is_noise, 0.0, np.where(np.abs(short - found) <= _ROUNDING * size, short, found))
    return sums
