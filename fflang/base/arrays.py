"""NumPy types and index helpers that every layer shares."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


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
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - offsets(counts)[:-1])[owner]


def run_of(starts: Ints | Sequence[int], positions: Ints) -> Ints:
    """Which run each position lies in, given the `offsets` of the runs."""
    return np.searchsorted(starts, positions, side="right") - 1


def totals(groups: Ints, values: Floats, size: int) -> Floats:
    return floats(np.bincount(groups, weights=values, minlength=size))


def first(mask: Mask | np.bool_) -> int | None:
    """The position of the first true entry."""
    return int(mask.argmax()) if mask.any() else None
