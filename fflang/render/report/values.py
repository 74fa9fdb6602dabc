"""The variables and the `let` values of a report, each in the view that suits its indices."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fflang.base.arrays import Ints, ints
from fflang.base.diagnostics import listed
from fflang.base.wording import figure
from fflang.expansion.program import Variable
from fflang.fuzzy.array import FuzzyArray
from fflang.fuzzy.number import number_at
from fflang.render import html
from fflang.render.numbers import written, written_variable
from fflang.render.report.bars import bar_table, tracks
from fflang.render.report.grids import grid_or_lists
from fflang.render.report.indexed import IndexedValues
from fflang.render.svg import membership_chart
from fflang.solving.values import Values

_FEW, _LEAST_SHARE = 30, 20
# A row of its own takes about this many times the room of a value in a grid.
_ROW_COST = 4
_VARIABLES_ARE_IN, _EXPRESSIONS_ARE_IN = "the CSV, workbook or JSON result", "the workbook or JSON result"


def variable_section(values: Values, most: int, most_charts: int) -> str:
    def written_at(variable: Variable, position: int) -> str:
        return written_variable(values, variable.start + position)

    declared = values.table.declared
    indexed = [
        IndexedValues(v.name, v.domain, values.array.take(v.elements), partial(written_at, v))
        for v in declared
        if v.domain.width
    ]
    body = _scalar_variables(values, ints([v.start for v in declared if not v.domain.width]), most, most_charts)
    body += _indexed_views(indexed, most, _VARIABLES_ARE_IN) + _raw_spreads(values, most // _ROW_COST)
    return body and html.heading("Variables") + body


def expression_section(values: Values, most: int) -> str:
    def written_at(array: FuzzyArray, position: int) -> str:
        return written(number_at(array, position), values.program)

    every = [IndexedValues(e.name, e.domain, array, partial(written_at, array)) for e, array in values.expressions]
    scalars = [found for found in every if not found.domain.width]
    rows = [[found.name, found.written(0)] for found in scalars[: most // _ROW_COST]]
    body = html.table([["expression", "value"], *rows]) if rows else ""
    body += html.note(_left_out(len(scalars) - len(rows), "more", _EXPRESSIONS_ARE_IN))
    body += _indexed_views([found for found in every if found.domain.width], most, _EXPRESSIONS_ARE_IN)
    return body and html.heading("Expressions") + body


def _left_out(count: int, what: str, where: str) -> str:
    return f"Not shown: {count:,} {what}; see {where}." if count else ""


def _scalar_variables(values: Values, elements: Ints, most: int, most_charts: int) -> str:
    """A few fuzzy ones get a curve each, and the others a row."""
    table = values.table
    is_drawn = (table.kind[elements] > 0) & (np.count_nonzero(table.kind[elements]) <= most_charts)
    cards = [
        html.card(name, [written_variable(values, at)], membership_chart([number_at(values.array, at)], name))
        for at in elements[is_drawn].tolist()
        for name in [table.name_of(at)]
    ]
    rest = elements[~is_drawn]
    wanted = rest if len(rest) <= _FEW else rest[values.array.points[:, rest].any(axis=0)]
    rows = [[table.name_of(at), written_variable(values, at)] for at in wanted[: most // _ROW_COST].tolist()]
    notes = [f"{len(rest) - len(wanted):,} that are zero are left out." if len(wanted) < len(rest) else ""]
    notes.append(_left_out(len(wanted) - len(rows), "more that are not zero", _VARIABLES_ARE_IN))
    body = (html.cards(cards) if cards else "") + (html.table([["variable", "value"], *rows]) if rows else "")
    return body + html.note(" ".join(filter(None, notes)))


def _raw_spreads(values: Values, most: int) -> str:
    """What the method found, before negative spreads were moved to the other side."""
    if values.raw is None:
        return ""
    a, b, c, d = values.raw
    changed = np.flatnonzero((b < a) | (d < c))
    rows = [[values.table.name_of(at), ", ".join(map(figure, values.raw_spreads(at) or ()))] for at in changed[:most]]
    left_out = html.note(_left_out(len(changed) - len(rows), "more", "the JSON result"))
    return html.table([["variable", "raw spreads"], *rows]) + left_out


def _indexed_views(every: Sequence[IndexedValues], most: int, where: str) -> str:
    """They share room for `most` values. What a small one does not need goes to the larger ones."""
    shown = every[: most // _LEAST_SHARE]
    needs = [max(len(found.non_zero()) * (_ROW_COST if found.domain.width == 1 else 1), 1) for found in shown]
    views, room = {}, most
    for done, at in enumerate(np.argsort(needs, kind="stable").tolist()):
        share = room // (len(shown) - done)
        views[at] = _indexed_view(shown[at], share, where)
        room -= min(needs[at], share)
    names = listed(found.name for found in every[len(shown) :])
    return "".join(views[at] for at in range(len(shown))) + html.note(names and f"Not shown: {names}; see {where}.")


def _indexed_view(values: IndexedValues, most: int, where: str) -> str:
    size, count = values.domain.size, len(values.non_zero())
    title = html.text(f"{values.name}[{', '.join(values.titles)}]")
    tally = f"not zero: {count:,} of {size:,}" if count else f"all {size:,} are zero" if size else "no elements"
    heading = f'<h3>{title} <span class="note">{tally}</span></h3>'
    if not count:
        return heading
    is_listed = values.domain.width == 1
    body, notes, left_out = _bars(values, most // _ROW_COST) if is_listed else grid_or_lists(values, most)
    if not values.array.is_crisp.all():
        key = "A bar reaches the core, and its line runs" if is_listed else "The core is in bold; the small figures run"
        notes.append(f"{key} from the lower to the upper point.")
    notes.append(_left_out(left_out, "more that are not zero, none of them larger", where))
    return heading + body + html.note(" ".join(filter(None, notes)))


def _bars(values: IndexedValues, most: int) -> tuple[str, list[str], int]:
    domain, non_zero = values.domain, values.non_zero()
    has_zeros = domain.size <= _FEW and len(non_zero) <= most
    shown = np.arange(domain.size) if has_zeros else values.largest(non_zero, most)
    members = (html.text(str(domain.vocabulary.member(code))) for code in domain.columns(shown)[0].tolist())
    texts = (html.text(values.written(at)) for at in shown.tolist())
    rows = list(zip(members, texts, tracks(values.array.points[:, shown]), strict=True))
    notes = [] if has_zeros or len(non_zero) == domain.size else ["Zeros are left out."]
    return bar_table([values.titles[0], "value", ""], rows), notes, max(len(non_zero) - len(shown), 0)
