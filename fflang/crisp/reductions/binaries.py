"""Writes "at most one of two columns is not zero" with binaries, where bounds make that exact."""

import numpy as np
from attrs import evolve

from fflang.base.arrays import Ints, ints
from fflang.crisp.linear import Linear
from fflang.crisp.program import AT_MOST, Builder, Program, Rows


def pairs_to_binaries(program: Program) -> Program:
    """Pairs with an unbounded member stay pairs: no big-M is ever guessed. New columns come last."""
    lower, upper, integer, labels = program.columns
    catalogue = program.catalogue
    bounded = np.isfinite(upper[program.pairs]).all(axis=1)
    if not bounded.any():
        return program
    first, second = program.pairs[bounded].T
    builder = Builder(catalogue, evolve(program, pairs=program.pairs[~bounded]))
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
