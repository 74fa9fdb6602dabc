"""Membership curves through matplotlib."""

import math
from collections.abc import Mapping
from typing import Any

from fflang.base.codes import Code
from fflang.base.diagnostics import error
from fflang.fuzzy.number import FuzzyNumber, number_at
from fflang.render.curves import outline
from fflang.solving.values import Values

_MOST, _COLUMNS = 11, 3


def plot(values: Values, named: Mapping[str, Any]) -> Any:
    """The `named` numbers and mappings to numbers or, with none, the objectives and the first variables."""
    try:
        from matplotlib import pyplot
    except ImportError:
        hint = 'pip install matplotlib, or install fflang with its extra: pip install ".[plot]"'
        raise error(Code.BAD_REQUEST, None, "plot() needs matplotlib", hint) from None
    shown = [] if named else list(values.objectives.items())
    if not named:
        shown += [(values.table.name_of(at), number_at(values.array, at)) for at in values.shown(_MOST).tolist()]
    for name, found in named.items():
        shown += (
            [(name, found)]
            if isinstance(found, FuzzyNumber)
            else [(f"{name} {k}", found[k]) for k in list(found)[:_MOST]]
        )
    columns, rows = max(min(len(shown), _COLUMNS), 1), max(math.ceil(len(shown) / _COLUMNS), 1)
    figure = pyplot.figure(figsize=(3.4 * columns, 2.2 * rows), layout="constrained")
    for at, (name, number) in enumerate(shown, 1):
        axes = figure.add_subplot(rows, columns, at)
        axes.fill_between(*outline(number), alpha=0.15)
        axes.plot(*outline(number))
        axes.set_title(name, parse_math=False)
        axes.set(ylim=(0, 1.05), ylabel="membership")
    return figure
