"""The MPS writer (free format)."""

from typing import IO

import numpy as np
import polars as pl

from fflang.base.arrays import Mask
from fflang.crisp.formats.export import Export, formatted, stated_bounds, write_fields, write_in_parts, write_lines

_BANDS, _NARROWEST_BAND = 64, 1 << 13


def write_mps(stream: IO[bytes], export: Export, objsense: bool) -> None:
    """GLPK refuses OBJSENSE and CBC ignores it, so without `objsense` a maximum is written negated."""
    row_names = export.row_names()
    negated = export.maximise and not objsense
    write_lines(stream, *(f"* {comment}" for comment in export.comments))
    if negated:
        write_lines(stream, "* The model maximises. This file minimises the negated objective.")
    write_lines(stream, "NAME model FREE")
    if objsense:
        write_lines(stream, "OBJSENSE", "    MAX" if export.maximise else "    MIN")
    write_lines(stream, "ROWS", f" N {export.objective_name}")
    write_fields(stream, pl.Series([" L", " E", " G"]).gather(export.rows.sense + 1), row_names)
    write_lines(stream, "COLUMNS")
    _write_columns(stream, export, row_names, -1.0 if negated else 1.0)
    write_lines(stream, "RHS")
    stated = np.flatnonzero(export.rows.right_side)
    write_fields(stream, " RHS", row_names.gather(stated), export.rows.right_side[stated])
    _write_bounds(stream, export)
    names = export.column_names
    if len(export.pairs):
        write_lines(stream, "SOS")
    for number, (first, second) in enumerate(export.pairs.tolist(), 1):
        write_lines(stream, f" S1 s{number}", f"    {names[first]} 1", f"    {names[second]} 2")
    for row, products in export.products.items():
        write_lines(stream, f"QCMATRIX {row_names[row]}")
        for i, j, value in products:
            halves = [(i, j, value)] if i == j else [(i, j, value / 2), (j, i, value / 2)]
            write_lines(stream, *(f"    {names[a]} {names[b]} {float(part)!r}" for a, b, part in halves))
    write_lines(stream, "ENDATA")


def _write_columns(stream: IO[bytes], export: Export, row_names: pl.Series, sign: float) -> None:
    integer = export.columns.integer
    _write_entries(stream, export, row_names, sign, ~integer if integer.any() else None)
    if integer.any():
        write_lines(stream, " MARKER 'MARKER' 'INTORG'")
        _write_entries(stream, export, row_names, sign, integer)
        write_lines(stream, " MARKER 'MARKER' 'INTEND'")


def _write_entries(stream: IO[bytes], export: Export, row_names: pl.Series, sign: float, chosen: Mask | None) -> None:
    """Turns the matrix from rows to columns a band at a time, to bound the memory."""
    forms, cost = export.rows.forms, export.cost
    row_names = pl.concat([row_names, pl.Series([export.objective_name])], rechunk=True)
    width = max(export.columns.size // _BANDS + 1, _NARROWEST_BAND)
    banded = [(part, (part.column // width).astype(np.uint8)) for part in (cost, forms)]

    def format_band(band: slice) -> memoryview:
        costs, entries = (part.with_entries(np.flatnonzero(bands == band.start // width)) for part, bands in banded)
        column = np.concatenate([costs.column, entries.column])
        order = np.argsort(column, kind="stable")
        order = order if chosen is None else order[chosen[column[order]]]
        row = np.concatenate([costs.row + forms.size, entries.row])[order]
        value = np.concatenate([costs.value * sign, entries.value])[order]
        return formatted("", export.column_names.gather(column[order]), row_names.gather(row), value)

    write_in_parts(stream, export.columns.size, width, format_band)


def _write_bounds(stream: IO[bytes], export: Export) -> None:
    stated = stated_bounds(export.columns)
    if not len(stated):
        return
    write_lines(stream, "BOUNDS")
    lower, upper = export.columns.lower[stated], export.columns.upper[stated]
    fixed, free = lower == upper, np.isinf(lower) & np.isinf(upper)
    for kind, chosen, values in (
        ("FX", fixed, lower),
        ("FR", free, None),
        ("MI", np.isinf(lower) & ~free, None),
        ("LO", np.isfinite(lower) & ~fixed, lower),
        ("UP", np.isfinite(upper) & ~fixed, upper),
        ("PL", np.isinf(upper) & ~free, None),
    ):
        names = export.column_names.gather(stated[chosen])
        write_fields(stream, f" {kind} BND", names, *([] if values is None else [values[chosen]]))
