"""The `data` that a caller gives, kept as it was at the call."""

import copy
import pickle
from collections.abc import Iterator, KeysView, Mapping, ValuesView
from contextlib import suppress
from typing import Any

import numpy as np

from fflang.data.frames import is_frame
from fflang.fuzzy.number import FuzzyNumber


def snapshot(value: Any) -> object:
    """Data is read again for another product, a sweep or a copy, and must not have changed or run out by then."""
    if isinstance(value, str | int | float | FuzzyNumber):
        return value
    if isinstance(value, tuple):
        return tuple(map(snapshot, value))
    if isinstance(value, list | Iterator | KeysView | ValuesView):
        return list(map(snapshot, value))
    if isinstance(value, Mapping):
        return {key: snapshot(part) for key, part in value.items()}
    if type(value).__name__ == "LazyFrame":
        return snapshot(value.collect())
    if is_frame(value) or (isinstance(value, np.ndarray) and value.dtype == object):
        # A frame's own deep copy still shares the lists in its cells, or the array that it was made from.
        with suppress(Exception):  # a cell that cannot be pickled is reported where it is read
            return pickle.loads(pickle.dumps(value))
    return copy.copy(value)
