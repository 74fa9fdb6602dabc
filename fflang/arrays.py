"""NumPy types and index helpers that every layer shares."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]


def ints(values: object = ()) -> Ints:
    return np.asarray(values, dtype=np.int64)


def floats(values: object = ()) -> Floats:
    return np.asarray(values, dtype=np.float64)


def join_ints(parts: Sequence[Ints]) -> Ints:
    return parts[0] if len(parts) == 1 else np.concatenate([ints(), *parts])


def join_floats(parts: Sequence[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.concatenate([floats(), *parts])


def offsets(counts: Ints) -> Ints:
    """Where each run of the given lengths starts, and then the total."""
    return np.concatenate([ints([0]), np.cumsum(counts, dtype=np.int64)])


def runs(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The ranges `start .. start + count - 1` end to end: each entry's range, and the entry."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - offsets(counts)[:-1])[owner]


def totals(groups: Ints, values: Floats, size: int) -> Floats:
    return floats(np.bincount(groups, weights=values, minlength=size))


def first(mask: Mask | np.bool_) -> int | None:
    """The position of the first true entry."""
    return int(mask.argmax()) if mask.any() else None
