"""A parameter that uses its own other elements, in any order that has no cycle."""

from collections.abc import Sequence

import numpy as np

from fflang.analysis.order import cycle_text
from fflang.base.arrays import ints
from fflang.base.codes import Code
from fflang.base.diagnostics import ModelError, error
from fflang.data.sets import Domain
from fflang.expansion.environment import Constant, Parameter
from fflang.expansion.frame import Frame
from fflang.expansion.reading import Piece, Reader, without_variable
from fflang.expansion.scalars import Partial, Waits, scalars_of
from fflang.expansion.steps import StepCompiler, ValueStep
from fflang.expansion.written import Formula
from fflang.syntax import tree


def run_recurrence(
    reader: Reader,
    node: tree.Declaration,
    domain: Domain,
    frame: Frame,
    known: Sequence[Piece],
    recurring: Sequence[Formula],
) -> Constant:
    """An element that needs others waits on a stack of our own, so no chain is too long."""
    partial = Partial(domain.size, node)
    for rows, value, part in known:
        for row, scalar in zip(rows.tolist(), scalars_of(without_variable(value, part)), strict=True):
            partial.put(row, scalar)
    reader.environment.parameters[node.name] = Parameter(domain, partial)
    compiler = StepCompiler(reader, node, domain, partial)
    steps: dict[int, tuple[ValueStep, int]] = {}
    for rows, part in recurring:
        step = compiler.value(part, frame.take(rows), np.ones(len(rows), dtype=bool))
        steps.update((row, (step, at)) for at, row in enumerate(rows.tolist()))
    values = partial.values
    waiting: dict[int, None] = {}  # the chain of elements, each of which waits for the next
    for start in steps:
        stack = [start]
        while stack:
            row = stack[-1]
            if values[row] is None:
                step, at = steps[row]
                try:
                    partial.put(row, step(at))
                except Waits as waits:
                    waiting[row] = None
                    if circular := [needed for needed in waits.positions if needed in waiting]:
                        raise _cycle(node, domain, [*waiting], circular[0]) from None
                    stack += waits.positions
                    continue
                waiting.pop(row, None)
            stack.pop()
    return partial.take(np.arange(domain.size))


def _cycle(node: tree.Declaration, domain: Domain, chain: list[int], start: int) -> ModelError:
    names = domain.element_names(node.name, ints([*chain[chain.index(start) :], start]))
    hint = "give one of these elements a value of its own, as in if t = 1 then 100 else ..."
    return error(Code.CYCLE, node.span, cycle_text(names), hint)
