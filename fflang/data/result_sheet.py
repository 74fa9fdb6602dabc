"""How a solution stands in a sheet, for the code that writes one and the code that reads it back."""

import polars as pl

from fflang.data.sets import Domain

POINT_COLUMNS = ("lower", "core_lower", "core_upper", "upper")
NAME_COLUMN = "variable"
VARIABLES_SHEET = "Variables"
# A spreadsheet runs a cell that starts like this as a formula. A negative integer is only a number.
_FORMULA = r"^'*[=+\-@\t\r]"
_NEGATIVE_INTEGER = r"^-[1-9][0-9]*$"


def index_columns(domain: Domain) -> list[str]:
    taken = (NAME_COLUMN, *POINT_COLUMNS)
    labels: list[str] = []
    for label in domain.labels:
        clashes = label.casefold() in (*taken, *map(str.casefold, labels))
        labels.append(f"{label}_{len(labels) + 1}" if clashes else label)
    return labels


def guarded(texts: pl.Series) -> pl.Series:
    risky = texts.str.contains(_FORMULA) & ~texts.str.contains(_NEGATIVE_INTEGER)
    return ("'" + texts).zip_with(risky.fill_null(False), texts).alias(texts.name) if risky.any() else texts


def unguarded(texts: pl.Series) -> pl.Series:
    return texts.str.slice(1).zip_with(texts.str.starts_with("'") & texts.str.contains(_FORMULA), texts)
