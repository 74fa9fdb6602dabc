"""Reads the JSON, CSV and workbook results that fflang writes."""

import json
from collections import Counter
from collections.abc import Mapping
from numbers import Real

import numpy as np
import polars as pl

from fflang.base.arrays import ints
from fflang.base.diagnostics import ModelError, shortened
from fflang.base.document import SCHEMA
from fflang.base.reading import code_page_hint
from fflang.checking.claims.claim import Claim
from fflang.data.cells import Cells, numbers
from fflang.data.grid import Grid
from fflang.data.margins import total_row, without_notes
from fflang.data.members import Vocabulary, as_integer
from fflang.data.result_sheet import NAME_COLUMN, POINT_COLUMNS, index_columns, unguarded
from fflang.data.sets import indexed_name
from fflang.fuzzy.number import FuzzyNumber

_WRONG_CODE_PAGE = "the file was saved in another code page; save it as UTF-8"


def read_json(text: str, claim: Claim) -> None:
    def without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
        if len(found := dict(pairs)) < len(pairs):
            repeated, _ = Counter(name for name, _ in pairs).most_common(1)[0]
            raise claim.bad(None, f"{shortened(repeated)} is given twice", "keep one of the two")
        return found

    try:
        document = json.loads(text, object_pairs_hook=without_repeats)
    except ModelError:
        raise
    except (ValueError, RecursionError) as problem:
        reason = getattr(problem, "msg", "it is nested too deeply, or a number is too long")
        raise claim.bad(
            getattr(problem, "lineno", None), f"this is not valid JSON: {reason}", "is it cut short, or edited by hand?"
        ) from None
    read_mapping(document, claim)


def read_mapping(document: Mapping[str, object], claim: Claim) -> None:
    """A result of `solve --json`, or names with their values."""
    variables = document.get("variables")
    if not isinstance(variables, Mapping) or ("schema" not in document and "variables" in claim.table.by_name):
        variables = document
    elif document.get("schema", SCHEMA) != SCHEMA:
        raise claim.bad(None, f"this result has schema {document['schema']!r}", f"this release reads schema {SCHEMA}")
    elif isinstance(method := document.get("method"), str):
        claim.method = method
    wanted = claim.table.elements_by_name() if len(variables) > 1000 else {}
    for name, value in variables.items():
        if isinstance(value, Mapping) and "points" not in value:
            for key, inner in value.items():
                claim.set(indexed_name(str(name), key if isinstance(key, tuple) else (key,)), _parts(inner))
        else:
            claim.set(
                str(name), _parts(value["points"] if isinstance(value, Mapping) else value), None, wanted.get(name)
            )


def _parts(value: object) -> list[object]:
    if isinstance(value, FuzzyNumber):
        return list(value.points)
    if isinstance(value, np.ndarray):
        return _parts(value.tolist())
    parts = value if isinstance(value, list | tuple) else [value]
    return [float(part) if isinstance(part, Real) and not isinstance(part, int) else part for part in parts]


def read_sheet(grid: Grid, claim: Claim) -> None:
    name_at, *point_at = (grid.find_column(name) for name in (NAME_COLUMN, *POINT_COLUMNS))
    grid = without_notes(grid.filled_in([name_at, *point_at]), [name_at])
    if (total := total_row(grid, [name_at])) is not None and total not in claim.table.by_name:
        grid = grid.without(grid.height - 1)
    grid = grid._replace(header=unguarded(pl.Series(grid.header)).to_list())
    points = numbers(Cells.of(grid, point_at)).reshape(4, grid.height)
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(grid.column(name_at).to_list()):
        rows_of.setdefault(name, []).append(row)
    for name, rows in rows_of.items():
        if (variable := claim.table.by_name.get(name)) is None:
            raise claim.unknown(name, int(grid.lines[rows[0]]))
        cells = [grid.column(grid.find_column(label)).gather(rows) for label in index_columns(variable.domain)]
        keys = [(unguarded(column) if grid.delimiter else column).to_list() for column in cells]
        vocabulary = variable.domain.vocabulary
        codes = [ints([_code_of(member, vocabulary) for member in column]) for column in keys]
        for at, (row, position) in enumerate(zip(rows, variable.domain.locate(codes, len(rows)).tolist(), strict=True)):
            line = int(grid.lines[row])
            if position < 0:
                key = [column[at] for column in keys]
                problem = claim.unknown(indexed_name(name, key), line)
                if any(code_page_hint(part, vocabulary.texts) for part in key):
                    problem = claim.bad(line, problem.diagnostics[0].message, _WRONG_CODE_PAGE)
                raise problem
            claim.set(name, points[:, row].tolist(), line, variable.start + position)


def _code_of(key: str, vocabulary: Vocabulary) -> int:
    code = vocabulary.find(key)
    return vocabulary.find_or_miss(as_integer(key)) if code is None else code
