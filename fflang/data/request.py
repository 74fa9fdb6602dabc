"""What a declaration asks of a table."""

from typing import NamedTuple


class TableRequest(NamedTuple):
    """All that a table's reading depends on, so that an equal request has an equal answer.

    `down` and `across` are the members that a matrix's rows and columns may have, where they are known.
    `named_rows` and `named_columns` are those that any declaration names in this table.
    `kept` are keys that look like totals, but are members.
    """

    path: str
    sheet: str | None
    encoding: str | None
    layout: str
    labels: tuple[str, ...]
    keys: tuple[str, ...]
    values: tuple[str, ...]
    has_default: bool = False
    down: tuple[str, ...] = ()
    across: tuple[str, ...] = ()
    is_product: bool = False
    named_rows: tuple[str, ...] = ()
    named_columns: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()
