"""The LP writer (CPLEX format)."""

from collections.abc import Callable
from functools import partial
from typing import IO

import numpy as np
import polars as pl

from fflang.base.arrays import Floats, Ints, offsets
from fflang.crisp.formats.export import (
    PART,
    Export,
    Field,
    formatted,
    stated_bounds,
    write_fields,
    write_in_parts,
    write_lines,
)
from fflang.crisp.linear import Linear

_TERMS_ON_A_LINE = 4  # a power of two
_SIGNS, _RELATIONS = pl.Series(["+", "-"]), pl.Series(["<=", "=", ">="])
_Endings = Callable[[slice], pl.Series]


def write_lp(stream: IO[bytes], export: Export) -> None:
    names = export.column_names
    write_lines(
        stream, *(f"\\ {comment}" for comment in export.comments), "Maximize" if export.maximise else "Minimize"
    )
    _write_forms(stream, export.cost, names, pl.Series([export.objective_name + ":"]), lambda _: pl.Series([""]))
    write_lines(stream, "Subject To")
    _write_rows(stream, export)
    if len(stated := stated_bounds(export.columns)):
        lower, upper = (_text(bound[stated]).replace("inf", "+inf") for bound in export.columns[:2])
        write_lines(stream, "Bounds")
        write_fields(stream, "", lower, "<=", names.gather(stated), "<=", upper)
    if export.columns.integer.any():  # readers disagree about a Binary with bounds, so all are General
        write_lines(stream, "General")
        write_fields(stream, "", names.filter(pl.Series(export.columns.integer)))
    if len(export.pairs):
        write_lines(stream, "SOS")
    for number, (first, second) in enumerate(export.pairs.tolist(), 1):
        write_lines(stream, f" s{number}: S1:: {names[first]}:1 {names[second]}:2")
    write_lines(stream, "End")


def _write_rows(stream: IO[bytes], export: Export) -> None:
    """Most rows of a large model order its points, and stand last. Being alike, they are written a row at a time."""
    forms, counts = export.rows.forms, export.rows.forms.counts
    width = int(counts[-1])
    alike = int(np.flatnonzero(counts != width).max(initial=-1)) + 1
    if export.products or not 0 < width <= _TERMS_ON_A_LINE:
        alike = forms.size
    end = len(forms.row) - width * (forms.size - alike)
    if alike:
        empty = np.flatnonzero(counts[:alike] == 0)
        others = forms.with_entries(slice(end))._replace(constant=forms.constant[:alike]).with_zeros(empty, 0 * empty)
        _write_forms(
            stream, others, export.column_names, export.row_names(slice(alike), ":"), partial(_endings, export)
        )
    if alike < forms.size:
        columns, values = forms.column[end:].reshape(-1, width), forms.value[end:].reshape(-1, width)

        def format_part(part: slice) -> memoryview:
            rows = slice(alike + part.start, alike + part.stop)
            fields: list[Field] = ["", export.row_names(rows, ":")]
            for column, value in zip(columns[part].T, values[part].T, strict=True):
                fields += [*_marked(_SIGNS, (value < 0) * 1, np.abs(value)), export.column_names.gather(column)]
            return formatted(*fields, *_marked(_RELATIONS, export.rows.sense[rows] + 1, -forms.constant[rows]))

        write_in_parts(stream, len(columns), PART // width, format_part)


def _marked(marks: pl.Series, which: Ints, numbers: Floats) -> list[Field]:
    """A sign or relation, then a number. If all lines have the same, it is formatted only once."""
    if (which == which[0]).all() and (numbers == numbers[0]).all():
        return [f"{marks[int(which[0])]} {_text(numbers[:1])[0]}"]
    return [marks.gather(which), numbers]


def _endings(export: Export, rows: slice) -> pl.Series:
    """What follows the linear terms of some rows."""
    right_sides = _text(-export.rows.forms.constant[rows])
    endings = (" " + _RELATIONS + " ").gather(export.rows.sense[rows] + 1) + right_sides
    for row in (row for row in export.products if rows.start <= row < rows.stop):
        names = export.column_names
        terms = " ".join(f"{float(value):+} {names[i]} * {names[j]}" for i, j, value in export.products[row])
        endings[row - rows.start] = f"\n   + [ {terms} ]{endings[row - rows.start]}"
    return endings


def _text(values: Floats) -> pl.Series:
    return pl.Series(values + 0.0).cast(pl.String)


def _write_forms(stream: IO[bytes], forms: Linear, names: pl.Series, labels: pl.Series, endings: _Endings) -> None:
    """Writes term by term. Before a row's first term stand the last row's ending and the new label."""
    starts = offsets(forms.counts)

    def format_part(chunk: slice) -> memoryview:
        row, value = forms.row[chunk], forms.value[chunk]
        first, last = int(row[0]), int(row[-1])
        closings = (endings(slice(max(first - 1, 0), last + 1)) + "\n").shift(int(first == 0), fill_value="")
        openings = closings.head(last + 1 - first) + " " + labels[first : last + 1]
        negative = value < 0
        openings += pl.Series([" +", " -"]).gather((forms.value[starts[first : last + 1]] < 0).astype(np.uint8))
        leads = pl.concat([pl.Series([" +", " -", "\n   +", "\n   -"]), openings], rechunk=True)
        place = np.arange(chunk.start, chunk.start + len(row)) - starts[row]
        lead = np.where(place == 0, row + (4 - first), (place & (_TERMS_ON_A_LINE - 1) == 0) * 2 + negative)
        sizes, columns = np.abs(value), names.gather(forms.column[chunk])
        if (sizes == sizes[0]).all():  # as in a plain sum
            return formatted((leads + f" {_text(sizes[:1])[0]}").gather(lead), columns, end="")
        return formatted(leads.gather(lead), sizes, columns, end="")

    write_in_parts(stream, len(forms.row), PART, format_part)
    write_lines(stream, endings(slice(forms.size - 1, forms.size))[0])
