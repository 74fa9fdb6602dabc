"""The part of a circuit that some results need, in rounds that each are one operation on whole arrays."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fflang.base.arrays import Floats, Ints, ints, join_ints, offsets, ranges
from fflang.studies.draws.circuit import ONE, OPERATIONS, Circuit, Traced


class _Round(NamedTuple):
    """Each run of operands, from one of `starts` to the next, gives one of the `columns`."""

    operation: np.ufunc
    operands: Traced
    starts: Ints
    columns: slice


class Schedule:
    """`uses` counts the ways by which each register reaches a result, up to 2. `needed` are the data that do."""

    def __init__(self, circuit: Circuit, results: Traced) -> None:
        gates = circuit.gates
        operands, output = Traced.joined([g.operands for g in gates]), join_ints([g.output for g in gates])
        kind = np.repeat(ints([OPERATIONS.index(g.operation) for g in gates]), ints([len(g.output) for g in gates]))
        rank = _depths(operands.register, output, circuit.size)[output] * len(OPERATIONS) + kind
        order = np.lexsort((output, rank))
        operands, output, rank = operands.take(order), output[order], rank[order]

        self.uses = np.bincount(results.register, minlength=circuit.size)
        for start, end in reversed(list(pairwise(_changes(rank).tolist()))):
            np.add.at(self.uses, operands.register[start:end], np.minimum(self.uses[output[start:end]], 2))
        data = circuit.data()[1]
        self.needed = np.flatnonzero(self.uses[data])
        is_used = self.uses[output] > 0
        operands, output, rank = operands.take(is_used), output[is_used], rank[is_used]

        # The table's columns: 1, the data, then each round's results side by side.
        firsts, column = _changes(output), np.zeros(circuit.size, dtype=np.int64)
        in_order = join_ints([ints([ONE]), data[self.needed], output[firsts[:-1]]])
        column[in_order] = np.arange(len(in_order))
        operands, self._results = (part._replace(register=column[part.register]) for part in (operands, results))
        self._rounds = [
            _Round(
                OPERATIONS[rank[start] % len(OPERATIONS)],
                Traced(operands.weight[start:end], operands.register[start:end]),
                _changes(output[start:end])[:-1],
                slice(column[output[start]], column[output[end - 1]] + 1),
            )
            for start, end in pairwise(_changes(rank).tolist())
        ]
        self._columns, self.depth = len(in_order), len(self._rounds)
        self.width = max(self._columns, len(results.weight), *(len(r.operands.weight) for r in self._rounds))

    def run(self, data: Floats) -> Floats:
        """From a row of the needed data for each draw, a row of results."""
        table = np.empty((len(data), self._columns))
        table[:, ONE], table[:, 1 : 1 + len(self.needed)] = 1.0, data
        for operation, operands, starts, columns in self._rounds:
            values = _read(table, operands)
            table[:, columns] = operation(values) if operation.nin == 1 else operation.reduceat(values, starts, axis=1)
        return _read(table, self._results)


def _read(table: Floats, numbers: Traced) -> Floats:
    values = table.take(numbers.register, axis=1)
    values *= numbers.weight
    return values


def _changes(values: Ints) -> Ints:
    """Where each run of equal values starts, and then the end. No value is negative."""
    return np.flatnonzero(np.diff(values, prepend=-1, append=-1))


def _depths(source: Ints, target: Ints, size: int) -> Ints:
    """The longest chain of gates that leads to each register. There is no cycle, or the model would have no value."""
    counts, waiting = np.bincount(source, minlength=size), np.bincount(target, minlength=size)
    starts, following = offsets(counts), target[np.argsort(source, kind="stable")]
    depths, ready, depth = np.zeros(size, dtype=np.int64), np.flatnonzero(waiting == 0), 0
    while len(ready):
        depths[ready] = depth
        reached, times = np.unique(following[ranges(starts[ready], counts[ready])], return_counts=True)
        waiting[reached] -= times
        ready, depth = reached[waiting[reached] == 0], depth + 1
    return depths
