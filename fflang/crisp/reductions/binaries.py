"""Writes "at most one of two columns is not zero" with binaries, where bounds make that exact."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Floats, Ints, ints
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, Program, ProgramBuilder, Rows
from fflang.crisp.reductions.chain import Reduction


class PairsToBinaries(Reduction):
    """`p <= P` and `q <= Q`, at most one not zero, become `p <= P (1 - on)` and `q <= Q on`, for a binary `on`.

    A pair with an unbounded member stays a pair: no big-M is ever guessed. New columns come last.
    """

    def applies(self, program: Program) -> bool:
        return bool(np.isfinite(program.columns.upper[program.pairs]).all(axis=1).any())

    def values(self, values: Floats) -> Floats:
        return values[: self._column_count]

    def rewrite(self, program: Program) -> Program:
        self._column_count = program.columns.size
        lower, upper, integer, labels = program.columns
        catalogue = program.catalogue
        bounded = np.isfinite(upper[program.pairs]).all(axis=1)
        first, second = program.pairs[bounded].T
        builder = ProgramBuilder(catalogue, evolve(program, pairs=program.pairs[~bounded]))
        needs_switch = ~(integer[second] & (lower[second] == 0) & (upper[second] == 1))
        names = list(catalogue.parts)

        def parts(columns: Ints, ending: str) -> Ints:
            return ints([catalogue.part(names[part] + ending) for part in labels.part[columns].tolist()])

        switch, switched = second.copy(), second[needs_switch]
        switch[needs_switch] = builder.add_columns(labels.owner[switched], parts(switched, "_on"), 0.0, 1.0, True)
        on = Linear.of_columns(switch)
        first_rows = Linear.of_columns(first).plus(on.shifted(-1.0).times(upper[first]))
        second_rows = Linear.of_columns(second).minus(on.times(upper[second])).only(needs_switch)
        builder.add_rows(Rows.of(first_rows, AT_MOST, labels.owner[first], parts(first, "_max")))
        builder.add_rows(Rows.of(second_rows, AT_MOST, labels.owner[switched], parts(switched, "_max")))
        return builder.build()
