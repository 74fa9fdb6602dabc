"""The LP writer (CPLEX format)."""

from typing import IO

import numpy as np
import polars as pl

from fflang.arrays import Floats, offsets
from fflang.crisp.export import Export, chunks, stated_bounds, write_fields, write_lines
from fflang.crisp.linear import Linear

_TERMS_ON_A_LINE = 4


def write_lp(stream: IO[bytes], export: Export) -> None:
    names, rows = export.column_names, export.rows
    write_lines(
        stream, *(f"\\ {comment}" for comment in export.comments), "Maximize" if export.maximise else "Minimize"
    )
    _write_forms(stream, export.cost, names, pl.Series([export.objective_name]), pl.Series([""]))
    write_lines(stream, "Subject To")
    endings = pl.Series([" <= ", " = ", " >= "]).gather(rows.sense + 1) + _text(rows.right_side)
    for row, products in export.products.items():
        terms = " ".join(f"{float(value):+} {names[i]} * {names[j]}" for i, j, value in products)
        endings[row] = f"\n   + [ {terms} ]{endings[row]}"
    _write_forms(stream, _never_empty(rows.forms), names, export.row_names, endings)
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


def _text(values: Floats) -> pl.Series:
    return pl.Series(values + 0.0).cast(pl.String)


def _never_empty(forms: Linear) -> Linear:
    empty = np.flatnonzero(forms.counts == 0)
    if not len(empty):
        return forms
    at = np.searchsorted(forms.row, empty)
    return Linear(
        np.insert(forms.row, at, empty), np.insert(forms.column, at, 0), np.insert(forms.value, at, 0), forms.constant
    )


def _write_forms(stream: IO[bytes], forms: Linear, names: pl.Series, labels: pl.Series, endings: pl.Series) -> None:
    """Writes term by term. Before a row's first term stand the last row's ending and the new label."""
    openings = (endings + "\n").shift(1, fill_value="") + " " + labels + ":"
    leads = pl.concat([pl.Series(["", "\n  "]), openings], rechunk=True)
    starts, signs = offsets(forms.counts), pl.Series(["+", "-"])
    for chunk in chunks(len(forms.row)):
        row, value = forms.row[chunk], forms.value[chunk]
        place = np.arange(chunk.start, chunk.start + len(row)) - starts[row]
        lead = leads.gather(np.where(place == 0, row + 2, place % _TERMS_ON_A_LINE == 0))
        sign = signs.gather((value < 0).astype(np.uint8))
        write_fields(stream, lead, sign, np.abs(value), names.gather(forms.column[chunk]), end="")
    write_lines(stream, endings[-1])
